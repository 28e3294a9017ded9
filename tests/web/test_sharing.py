"""Colleagues share a yard, and strangers stay out."""

import contextlib
import os
import re
import socket
import sqlite3
from concurrent.futures import ThreadPoolExecutor

import pytest
from dispatching import TRACKS, Dispatcher, client_of, file_of, fine, new_yard
from files import as_csv, number, rows_of

import railpull
from railpull._ledger import detect
from railpull._web import yard_store
from railpull._web.server import Listener, token_for

LIST = as_csv(rows_of(TRACKS))


def test_a_change_against_an_older_state_is_refused(desk):
    desk.write("cars/remove", cars=["S-1/1"])
    answer = desk.attempt("cars/remove", cars=["S-1/1"], revision=1)
    assert (answer.status_code, answer.json()["error"]) == (409, "conflict")
    assert f"Removed {number(1)}" in answer.json()["message"]
    assert desk.types()["S-1"] == ["Eanos", "Eanos"]


def test_a_plan_made_on_an_older_state_is_not_printed(desk):
    key = fine(desk.plan(("Eanos", 2)))["proposal"]
    desk.write("settings", settings={"lead-cars": 1})
    assert desk.attempt("sheets", proposal=key).status_code == 409
    assert desk.attempt("sheets", proposal=key, revision=1).status_code == 409


def test_a_repeated_request_is_recorded_once_even_across_a_restart(desk, tmp_path):
    again = Dispatcher(client_of(tmp_path / "data"), desk.id)
    printing = {"proposal": fine(desk.plan(("Eanos", 2)))["proposal"], "revision": 1}
    for route, body in (("sheets", printing), ("sheets/1/done", {"revision": 2})):
        first = desk.write(route, request=route, **body)
        assert again.write(route, request=route, **body) == first
    assert desk.get()["revision"] == 3
    made = [fine(new_yard(desk.client, LIST, "North", request="same")) for _ in range(2)]
    assert made[0]["id"] == made[1]["id"]


def test_of_writers_at_one_revision_exactly_one_wins(desk):
    def hold(serial):
        return desk.attempt("cars/hold", cars=[number(serial)], revision=1).status_code

    with ThreadPoolExecutor(6) as pool:
        assert sorted(pool.map(hold, range(1, 7))) == [200, *[409] * 5]
    assert desk.get()["revision"] == 2


def test_old_proposals_are_forgotten(desk, monkeypatch):
    monkeypatch.setattr(yard_store, "_MOST_PROPOSALS", 2)
    first, _, last = (fine(desk.plan(("Eanos", n)))["proposal"] for n in (1, 2, 3))
    assert desk.attempt("sheets", proposal=first).status_code == 409
    assert desk.attempt("sheets", proposal=last).status_code == 200


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({"Sec-Fetch-Site": "cross-site"}, 403),
        ({"Sec-Fetch-Site": "same-site"}, 403),
        ({"Origin": "http://other.invalid"}, 403),
        ({"Origin": "null"}, 403),
        ({"Content-Type": "text/plain"}, 422),  # all that a form can send without asking first
        ({"Host": "other.invalid"}, 400),
        ({"Origin": "http://testserver", "Sec-Fetch-Site": "same-origin"}, 200),
        ({"Origin": "http://proxy.invalid", "X-Requested-With": "railpull"}, 200),
    ],
)
def test_no_other_website_can_write(desk, headers, status):
    body = {"cars": [number(1)], "revision": 1, "request": "a"}
    answer = desk.client.post(f"{desk.url}/cars/remove", json=body, headers=headers)
    assert (answer.status_code, desk.get()["revision"]) == (status, 1 + (status == 200))


def test_no_other_website_is_allowed_our_header(desk):
    asking = {"Origin": "http://other.invalid", "Access-Control-Request-Method": "POST"}
    answer = desk.client.options(f"{desk.url}/undo", headers=asking)
    assert not [name for name in answer.headers if name.startswith("access-control")]


def test_every_route_of_the_ledgers_needs_the_token(desk, tmp_path):
    client = client_of(tmp_path / "data", token="sesame")
    paths = client.get("/openapi.json").json()["paths"]
    guarded = [(m, p) for p, methods in paths.items() for m in methods if "/yards" in p]
    assert len(guarded) > 25
    for method, path in guarded:
        url = re.sub(r"{\w+}", "1", path.replace("{yard}", desk.id))
        for headers in ({}, {"X-Railpull-Token": "sesam"}):
            assert client.request(method, url, json={}, headers=headers).status_code == 401, path
    assert client.get(desk.url, headers={"X-Railpull-Token": "sesame"}).status_code == 200
    assert client.get("/api/example").status_code == client.get("/").status_code == 200


def test_off_loopback_there_is_always_a_token(monkeypatch):
    monkeypatch.delenv("RAILPULL_TOKEN", raising=False)
    with socket.socket() as unbound:
        near, far = (Listener(unbound, "", loopback, []) for loopback in (True, False))
    assert token_for(near) is None
    assert len(token_for(far)) >= 32 and token_for(far) != token_for(far)
    monkeypatch.setenv("RAILPULL_TOKEN", "sesame")
    assert token_for(near) == token_for(far) == "sesame"


@pytest.mark.parametrize(
    ("name", "file"),
    [
        ("../North", "North.db"),
        ("C:\\yards\\North.db", "C yards North db.db"),
        ("nul", "nul yard.db"),
        ("福州东" * 30, ("福州东" * 30)[:50] + ".db"),
    ],
)
def test_a_name_is_never_a_path(api, tmp_path, name, file):
    fine(new_yard(api, LIST, name))
    assert list(tmp_path.rglob("*.db")) == [tmp_path / "data" / file]


def test_a_request_can_name_no_file(desk):
    assert desk.client.get("/api/yards/Depot.db").status_code == 404
    assert new_yard(desk.client, LIST, "..").status_code == 422
    answer = desk.post("difference", file=file_of(LIST), settings={"tracks": "tracks.csv"})
    assert "Send files as content" in answer.json()["message"]


def test_a_name_is_given_once(desk):
    assert "called Depot already" in new_yard(desk.client, LIST, "depot").json()["message"]


def test_a_refused_list_leaves_no_yard(api):
    assert new_yard(api, "track,pos,type\n1,1,A\n1,1,A").status_code == 422
    assert fine(api.get("/api/yards"))["yards"] == []


def test_the_number_and_the_size_of_ledgers_are_limited(desk, monkeypatch):
    monkeypatch.setattr(yard_store, "MOST_YARDS", 1)
    monkeypatch.setattr(yard_store, "MOST_BYTES", 1000)
    assert "at most" in new_yard(desk.client, LIST, "North").json()["message"]
    assert "the limit" in desk.attempt("cars/remove", cars=["S-1/1"]).json()["message"]
    assert desk.client.get(f"{desk.url}/export/csv").status_code == 200
    desk.write("remove")
    assert "at most" in new_yard(desk.client, LIST, "North").json()["message"]


def test_a_removed_yard_is_only_put_aside(desk, tmp_path):
    assert desk.attempt("remove", revision=0).status_code == 409
    desk.write("remove")
    assert desk.client.get(desk.url).status_code == 404
    (file,) = tmp_path.rglob("*.db")
    assert len(railpull.read_yard(file).cars) == 6


def test_a_served_ledger_is_used_where_it_is(tmp_path):
    (ledger := railpull.Ledger(tmp_path / "own.db")).import_list(LIST)
    client = client_of(tmp_path / "data", served=tmp_path / "own.db")
    desk = Dispatcher(client, fine(client.get("/api/yards"))["served"]["id"])
    desk.write("cars/hold", cars=[number(1)])
    ledger.remove(number(2))
    assert ledger.yard().cars[0].hold and desk.types()["S-1"] == ["Zas", "Eanos"]
    assert desk.attempt("remove").status_code == 422


def test_a_served_list_is_offered_again_once_it_is_written_anew(tmp_path):
    (path := tmp_path / "Depot.csv").write_bytes(LIST)
    client = client_of(tmp_path / "data", yard_path=str(path))
    desk = Dispatcher.starting(client, LIST)
    assert (
        fine(client.get("/api/yards"))["served"].items() >= {"id": desk.id, "newer": None}.items()
    )
    os.utime(path, (0, path.stat().st_mtime + 60))
    assert fine(client.get("/api/yards"))["served"]["newer"]


def test_the_released_routes_store_nothing(api, tmp_path):
    fine(api.post("/api/plan", json={"yard": file_of(LIST), "order": {"Res": 1}}))
    assert not (tmp_path / "data").exists()


def test_a_write_with_a_mark_passes_if_its_own_car_is_unchanged(desk):
    seen = {key: desk.get()[key] for key in ("revision", "mark")}
    desk.write("cars/remove", cars=[number(1)])
    desk.write("cars/hold", cars=[number(2)], **seen)
    assert desk.car(number(2))["hold"]
    assert desk.attempt("cars/remove", cars=[number(2)], **seen).status_code == 409
    assert desk.attempt("undo", **seen).status_code == 409


def test_nothing_that_was_meant_for_a_removed_yard_reaches_its_namesake(desk):
    proposed = fine(desk.plan(("Eanos", 2)))
    desk.write("remove")
    again = Dispatcher.starting(desk.client, LIST)
    assert (again.id, again.get()["revision"]) == (desk.id, proposed["revision"])
    assert again.get("revision")["mark"] == again.get()["mark"] != proposed["mark"]
    assert again.attempt("cars/hold", cars=[number(1)], mark=proposed["mark"]).status_code == 409
    assert again.attempt("remove", mark=proposed["mark"]).status_code == 409
    assert again.attempt("sheets", proposal=proposed["proposal"]).status_code == 409


def test_a_ledger_that_another_program_holds_is_locked(desk, tmp_path, monkeypatch):
    monkeypatch.setattr(detect, "PATIENCE", 0)
    with contextlib.closing(sqlite3.connect(tmp_path / "data/Depot.db")) as other:
        other.execute("BEGIN IMMEDIATE")
        answer = desk.attempt("cars/hold", cars=[number(1)])
    assert (answer.status_code, answer.json()["error"]) == (423, "locked")
