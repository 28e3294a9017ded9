import base64
import json
import mimetypes
import random
import threading
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from urllib.parse import urljoin

import httpx2
import pytest
from fastapi.testclient import TestClient
from files import as_csv, as_xlsx, rows_of

import railpull
from railpull._report.documents import MEDIA_TYPES, document
from railpull._web import stateless
from railpull._web.app import create_app
from railpull._web.defaults import Defaults

DATA = as_csv(rows_of({"1": "BAA", "2": "AB"}))
YARD = {"name": "yard.csv", "text": DATA.decode()}
REQUEST = {"yard": YARD, "order": {"A": 2}}


@pytest.fixture
def client():
    with TestClient(create_app(Defaults(), ["testserver"])) as started:
        yield started


def test_the_plan_is_that_of_the_library(client):
    expected = json.loads(document(railpull.solve(railpull.read_yard(DATA), {"A": 2}), "json"))
    assert client.post("/api/plan", json=REQUEST).json().items() >= expected.items()


def test_files_may_be_binary_and_settings_are_flags(client):
    book = base64.b64encode(as_xlsx(rows_of({"1": "BAA"}))).decode()
    request = {
        "yard": {"base64": book},
        "order_file": {"text": "A,2"},
        "settings": {"block-cost": 9},
    }
    assert client.post("/api/plan", json=request).json()["cost"] == 9


def test_a_short_order_is_a_conflict_with_its_lines(client):
    answer = client.post("/api/plan", json={**REQUEST, "order": {"A": 4}})
    assert answer.status_code == 409
    assert (
        answer.json()["shortages"][0].items() >= {"type": "A", "wanted": 4, "available": 3}.items()
    )


@pytest.mark.parametrize(
    ("change", "says"),
    [
        (
            {"yard": {"name": "y.csv", "text": "track,pos,type\n1,1,A\n1,1,A"}},
            "y.csv, row 3: position",
        ),
        ({"yard": "yard.csv"}, "body.yard"),
        ({"yard": {"name": "yard.csv"}}, "either base64 or text"),
        ({"yard": {"base64": "a"}}, "not encoded properly"),
        ({"yard": {"text": "\ud800"}}, "not encoded properly"),
        ({"yard": None}, "started with none"),
        ({"order": {"A": -1}}, "The quantity of A"),
        ({"order": {"A": 10**400}}, "The quantity of A"),
        ({"settings": {"tracks": "tracks.csv"}}, "Send files as content"),
        ({"settings": {"head-cost": float("nan")}}, "--head-cost"),
        ({"settings": {"led-cars": 3}}, "Did you mean lead-cars"),
    ],
)
def test_bad_input_gets_422_and_a_message(client, change, says):
    body, headers = json.dumps({**REQUEST, **change}), {"Content-Type": "application/json"}
    answer = client.post("/api/plan", content=body, headers=headers)
    assert (answer.status_code, says in answer.json()["message"]) == (422, True)


def test_an_upload_is_capped(client):
    chunks = (b" " * 2**20 for _ in range(80))
    headers = {"Content-Type": "application/json"}
    assert client.post("/api/plan", content=chunks, headers=headers).status_code == 413


@pytest.mark.parametrize("kind", MEDIA_TYPES)
def test_documents_are_made_only_of_plans_that_pass_the_audit(client, kind):
    plan = client.post("/api/plan", json=REQUEST).json()
    answer = client.post(f"/api/documents/{kind}", json={"yard": YARD, "plan": plan})
    assert (answer.status_code, answer.headers["content-type"]) == (200, MEDIA_TYPES[kind])
    held = {"yard": YARD, "plan": plan, "settings": {"hold": ["1/2"]}}
    assert client.post(f"/api/documents/{kind}", json=held).status_code == 409


def test_a_client_cannot_have_its_plan_called_optimal(client):
    blocks = [{"track": "1", "first": 2, "last": 2}]
    plan = {"format": 1, "status": "optimal", "blocks": blocks}
    checked = client.post("/api/documents/json", json={"yard": YARD, "plan": plan}).json()
    assert (checked["status"], checked["cost"], checked["lower_bound"]) == ("feasible", 2, 1)


def test_the_solve_time_is_capped():
    rng = random.Random(0)
    cars = [["track", "type"], *([at // 40, rng.randrange(50)] for at in range(2000))]
    request = {
        "yard": {"text": as_csv(cars).decode()},
        "order": dict.fromkeys(map(str, range(50)), 3),
        "settings": {"time-limit": 3600, "method": "mip"},
    }
    client = TestClient(create_app(Defaults(time_limit=0.2), ["testserver"]))
    assert client.post("/api/plan", json=request).json()["status"] == "feasible"


def test_a_slow_solve_does_not_block_others(client, monkeypatch):
    started, released, solve = threading.Event(), threading.Event(), stateless.propose

    def slow_for_b(snapshot, order, *arguments):
        if "B" in order.quantities:
            started.set()
            assert released.wait(30)
        return solve(snapshot, order, *arguments)

    monkeypatch.setattr(stateless, "propose", slow_for_b)
    with ThreadPoolExecutor() as pool:
        slow = pool.submit(client.post, "/api/plan", json={**REQUEST, "order": {"B": 1}})
        assert started.wait(30)
        assert client.post("/api/plan", json=REQUEST).status_code == 200
        released.set()
        assert slow.result().status_code == 200


def test_every_route_is_in_the_api_description(client):
    paths = client.get("/openapi.json").json()["paths"]
    assert set(paths) == {route.path for route in stateless.router.routes}


def test_the_api_description_holds_behind_a_path_prefix(client):
    (server,) = client.get("/openapi.json").json()["servers"]
    described_at = "http://proxy.invalid/railpull/openapi.json"
    assert urljoin(described_at, server["url"]) == "http://proxy.invalid/railpull/"


def test_styles_and_scripts_keep_their_type_whatever_the_system_says():
    for ending in (".css", ".js"):
        mimetypes.add_type("text/plain", ending)
    client = TestClient(create_app(Defaults(), ["testserver"]))
    assert client.get("/page.css").headers["content-type"].startswith("text/css")
    assert client.get("/main.js").headers["content-type"].startswith("text/javascript")


def test_an_order_may_name_destinations(client):
    request = {"yard": YARD, "order": {"A": 1}, "destinations": {"Hall 1": {"A": 1, "B": 1}}}
    plan = client.post("/api/plan", json=request).json()
    set_out = Counter(s["track"] for s in plan["steps"] if s["action"] == "set" for _ in s["cars"])
    assert (set_out["Hall 1"], set_out["collecting track"]) == (2, 1)
    german = {"yard": YARD, "plan": plan, "settings": {"language": "de"}}
    sheet = client.post("/api/documents/html", json=german).text
    assert "Hall 1" in sheet and 'lang="de"' in sheet
    file = {"text": "type,quantity,to\na,2,Hall 1\nA,1,"}
    read = client.post("/api/order", json={"yard": YARD, "order_file": file}).json()
    assert (read["lines"], read["destinations"]["Hall 1"]["lines"]) == ([["A", 3]], [["A", 2]])


def test_a_foreign_host_is_refused_on_loopback(address):
    with httpx2.Client(trust_env=False) as client:
        assert client.get(address).status_code == 200
        assert client.get(address, headers={"Host": "yard.invalid"}).status_code == 400


def test_the_served_yard_is_read_anew_with_the_servers_settings(serving, tmp_path):
    (path := tmp_path / "yard.csv").write_text("Line,type\n1,B\n1,A\n2,A\n")
    with (
        serving(path, "--column", "track=Line", "--close", "2") as url,
        httpx2.Client(trust_env=False) as client,
    ):
        assert client.post(f"{url}api/plan", json={"order": {"A": 1}}).json()["cost"] == 2
        own = {"order": {"A": 1}, "settings": {"block-cost": 7, "close": None}}
        assert client.post(f"{url}api/plan", json=own).json()["cost"] == 1
        plan = client.post(f"{url}api/plan", json={**own, "settings": {"block-cost": 7}}).json()
        assert client.post(f"{url}api/documents/json", json={"plan": plan}).json()["cost"] == 7
        path.write_text("Line,type\n1,A\n")
        assert client.post(f"{url}api/plan", json={"order": {"A": 1}}).json()["cost"] == 1
