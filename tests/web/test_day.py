"""A dispatcher's day, through the routes behind the page."""

import json

import pytest
from dispatching import TRACKS, Dispatcher, client_of, file_of, fine, new_yard
from files import as_csv, number, rows_of, types_of

import railpull
from railpull._report.documents import document
from railpull._report.switch_list import lines

LIST = as_csv(rows_of(TRACKS))


def test_a_proposal_has_the_steps_of_the_library_and_stores_nothing(desk):
    order = railpull.Order.by_destination({"": {"Eanos": 3}, "Hall 1": {"Res": 1}})
    expected = lines(railpull.solve(railpull.read_yard(LIST), order))
    steps = fine(desk.plan(("Eanos", 3), ("Res", 1, "Hall 1")))["steps"]
    assert [(s["track"], s["sign"], s["count"], s["on_engine"]) for s in steps] == [
        (line.step.track, line.sign, line.step.count, len(line.engine)) for line in expected
    ]
    assert desk.get()["revision"] == 1


def test_a_printed_sheet_stays_as_it_was(desk):
    proposed = desk.plan(("Eanos", 2))
    assert desk.print(proposed) == 1
    desk.write("cars/remove", cars=[number(1)])  # now S-1 would do as well
    desk.write("settings", settings={"collect-track": "Hall 9"})
    (sheet,) = desk.get()["sheets"]
    assert (sheet["steps"], sheet["fault"]) == (proposed.json()["steps"], "")
    printed = desk.client.get(f"{desk.url}/entries/2/documents/html").text
    assert "collecting track" in printed and "Hall 9" not in printed


def test_a_sheet_says_when_it_no_longer_fits(desk):
    sheet = desk.print(desk.plan(("Eanos", 2)))
    desk.write("cars/hold", cars=[number(4)])
    assert number(4) in desk.get()["sheets"][0]["fault"]
    assert desk.attempt(f"sheets/{sheet}/done").status_code == 409
    desk.write(f"sheets/{sheet}/done", left=[number(4)])  # since it was held, it stayed
    assert desk.get()["sheets"] == []


def test_only_one_pull_is_open_at_a_time(desk):
    desk.print(desk.plan(("Eanos", 2)))
    answer = desk.attempt("sheets", proposal=fine(desk.plan(("Eanos", 1)))["proposal"])
    assert (answer.status_code, "Sheet 1 is still open" in answer.text) == (409, True)


def test_an_empty_plan_is_not_printed(desk):
    assert desk.attempt("sheets", proposal=fine(desk.plan())["proposal"]).status_code == 422


def test_what_stayed_or_was_short_is_left_over_with_its_destination(desk):
    proposed = desk.plan(("Eanos", 2, "Hall 1"), ("Zas", 2), partial=True)
    desk.write(f"sheets/{desk.print(proposed)}/done", left=[number(2)])
    assert desk.types() == {"S-1": ["Eanos"], "S-2": TRACKS["S-2"]}
    assert desk.get()["left_over"]["lines"] == [
        {"type": "Eanos", "quantity": 1, "to": "Hall 1", "rank": None, "where": []},
        {"type": "Zas", "quantity": 1, "to": "", "rank": None, "where": []},
    ]
    desk.write(f"sheets/{desk.print(desk.plan(('Eanos', 1)))}/done")
    assert desk.get()["left_over"] is None


def test_a_short_order_is_counted_as_a_whole(desk):
    answer = desk.plan(("Eanos", 4), ("Res", 2))
    assert answer.json()["message"] == "5 of the 6 ordered cars can be sent."
    assert [(it["type"], it["line"]) for it in answer.json()["shortages"]] == [("Res", 1)]


def test_rules_of_thumb_are_given_on_request(desk):
    key = fine(desk.plan(("Eanos", 2)))["proposal"]
    rules = dict(desk.get(f"proposals/{key}/rules-of-thumb?revision=1")["rules"])
    assert "this plan saves" in rules["first cars found"]


def test_an_arrival_is_parked_with_the_day(tmp_path):
    desk = Dispatcher.starting(client_of(tmp_path, flags={"today": "2026-03-02"}), LIST)
    desk.write("tracks", tracks=["S-1"], capacity=3)
    proposed = desk.park(f"{number(7)}\tFalns\n{number(8)}\tRes\n")
    assert [track["name"] for track in fine(proposed)["tracks"]] == ["S-2"]
    desk.write(f"sheets/{desk.print(proposed)}/done")
    assert desk.types()["S-2"] == ["Falns", "Res", *TRACKS["S-2"]]
    assert desk.car(number(7))["since"] == "2026-03-02"


@pytest.mark.parametrize(
    "lines",
    [
        "4711\tEanos\n4712 Res",
        "4711 Eanos\n 4712  Res\n\n",
        "4711, Eanos\n4712;Res",
        "car,type\n4711,Eanos\n4712,Res",
    ],
)
def test_typed_lines_are_a_number_and_a_type(desk, lines):
    (parked,) = fine(desk.post("park", file={"text": lines}))["deliveries"]
    assert [(c["label"], c["type"]) for c in parked["cars"]] == [("4711", "Eanos"), ("4712", "Res")]


@pytest.mark.parametrize(
    ("lines", "odd"),
    [("4711 Eanos\n\n4712", 'line 3: "4712"'), ("From Linz\n4711 Res", "From Linz")],
)
def test_a_typed_line_that_is_no_car_is_named(desk, lines, odd):
    answer = desk.post("park", file={"text": lines})
    assert answer.is_client_error and odd in str(answer.json())


def test_a_pasted_date_is_no_car_number(desk):
    (parked,) = fine(desk.post("park", file={"text": "2026-01-02\tEanos"}))["deliveries"]
    assert parked["cars"][0]["label"] != "2026-01-02"


@pytest.mark.parametrize(("first", "has_headers"), [("9001\tEanos", False), ("Wg\tSorte", True)])
def test_a_car_is_not_offered_as_the_header(desk, first, has_headers):
    file = {"text": first + "\n9002\tSgns"}
    seen = fine(desk.client.post("/api/yards/look", json={"file": file}))
    assert bool(seen["headers"]) == has_headers


def test_a_type_that_is_new_to_the_yard_is_pointed_out(desk):
    warnings = fine(desk.post("park", file={"text": "4711 eanos\n4712 Eansos"}))["warnings"]
    assert "never had a car of type “Eansos”. Check" in warnings[0]


def test_arrivals_keep_off_the_tracks_of_an_open_pull_if_they_can(desk):
    pull = desk.print(desk.plan(("Zas", 1)))
    assert [track["name"] for track in fine(desk.park("type\nRes"))["tracks"]] == ["S-2"]
    desk.write("tracks", tracks=["S-2"], capacity=4)
    assert "Sheet 1 is open, and also works S-1" in fine(desk.park("type\nA\nB"))["warnings"][-1]
    desk.write(f"sheets/{desk.print(desk.park('type' + chr(10) + 'Res'))}/done")
    desk.write(f"sheets/{pull}/done")
    assert desk.types() == {"S-1": ["Eanos", "Eanos"], "S-2": ["Res", *TRACKS["S-2"]]}


def test_cars_and_tracks_are_corrected_and_undone(desk):
    desk.write("tracks", tracks=["S-3"], capacity=2)
    desk.write("cars/add", type="Falns", id="4711", track="S-3")
    desk.write("cars/move", car=number(1), track="S-3", position=2)
    desk.write("cars/remove", cars=["S-2/3"])
    assert desk.types() == {"S-1": ["Eanos"] * 2, "S-2": ["Eanos"] * 2, "S-3": ["Falns", "Zas"]}
    desk.write("tracks", tracks=["S-3"], closed=True)
    desk.write("tracks/only", tracks=["S-3"])
    assert [track.get("closed") for track in desk.get()["tracks"]] == [True, True, None]
    assert desk.get()["undo"]["summary"] == "Closed all tracks but S-3."
    desk.write("undo")
    assert [track.get("closed") for track in desk.get()["tracks"]] == [None, None, True]


def test_a_car_is_edited_and_undated_cars_get_a_date(desk):
    desk.write("cars/edit", cars=[number(1)], remark="do not kick", since="2026-01-05")
    desk.write("cars/date", since="2026-02-01")
    first, second = desk.car(number(1)), desk.car(number(2))
    assert (first["type"], first["remark"]) == ("Zas", "do not kick")
    assert (first["since"], second["since"]) == ("2026-01-05", "2026-02-01")


def test_a_backup_that_is_put_in_the_folder_is_a_yard(desk, tmp_path):
    desk.write("cars/hold", cars=[number(1)])
    backup = desk.client.get(f"{desk.url}/backup").content
    (tmp_path / "data/Copy.db").write_bytes(backup)
    copy = Dispatcher(desk.client, fine(desk.client.get("/api/yards"))["yards"][0]["id"])
    assert (copy.get()["name"], copy.get("entries")) == ("Copy", desk.get("entries"))


def test_no_warning_names_a_command(api):
    warnings = fine(api.post("/api/yards/difference", json={"file": file_of(LIST)}))["warnings"]
    assert "no date" in warnings[0] and "railpull" not in warnings[0]


def test_a_list_from_before_the_last_pull_is_not_to_be_accepted(desk):
    desk.write(f"sheets/{desk.print(desk.plan(('Eanos', 2)))}/done")
    said = " ".join(fine(desk.post("difference", file=file_of(LIST)))["warnings"])
    assert "do not accept it" in said and "undo" not in said


def test_a_list_of_tracks_gives_capacities(desk):
    file = file_of("track,capacity\nS-1,9\nS-7,4\n")
    assert fine(desk.client.post("/api/yards/look", json={"file": file}))["kind"] == "tracks"
    desk.write("tracks/import", file=file)
    assert [track["capacity"] for track in desk.get()["tracks"]] == [9, None, 4]


def test_a_newer_list_is_shown_first_and_keeps_marks(desk):
    desk.write("cars/hold", cars=[number(2)], reason="no wheelsets")
    rows = rows_of(TRACKS)
    file = file_of(as_csv([rows[0], *rows[2:], ["S-3", 1, "4711", "Falns"]]))
    seen = fine(desk.post("difference", file=file))
    groups = {group["title"]: [car["id"] for car in group["cars"]] for group in seen["groups"]}
    assert groups == {"Came": ["4711"], "Left the yard": [number(1)]}
    assert desk.get()["revision"] == seen["revision"]
    desk.write("import", file=file)
    assert desk.car(number(2))["reason"] == "no wheelsets"


def test_a_type_keeps_its_code_and_colour(desk):
    before = {key["type"]: (key["code"], key["tint"]) for key in desk.get()["types"]}
    desk.write("import", file=file_of(as_csv(rows_of({"1": ["Eaos"] * 5 + ["Res", "Eanos"]}))))
    after = {key["type"]: (key["code"], key["tint"]) for key in desk.get()["types"]}
    assert after.items() > before.items()


def test_overdue_cars_are_marked(tmp_path):
    client = client_of(tmp_path, flags={"today": "2026-03-31"})
    desk = Dispatcher.starting(client, "track,type,since\n1,A,2026-03-01\n1,A,2026-02-28\n")
    desk.write("settings", settings={"max-wait": 30})
    cars = desk.get()["tracks"][0]["cars"]
    assert [(car["days"], "overdue" in car) for car in cars] == [(30, False), (31, True)]
    assert "1 of 1 overdue car" in fine(desk.plan(("A", 1)))["overdue"]


def test_the_history_pages_and_exports_any_day(desk):
    desk.write(f"sheets/{desk.print(desk.plan(('Res', 1)))}/done")
    assert [e["kind"] for e in desk.get("entries?count=2")["entries"]] == ["pull", "print"]
    assert [e["kind"] for e in desk.get("entries?before=2")["entries"]] == ["import"]
    assert desk.get("entries/3")["groups"][0]["cars"][0]["id"] == number(6)
    for query, expected in (("?entry=1", TRACKS), ("", desk.types())):
        exported = desk.client.get(f"{desk.url}/export/xlsx{query}").content
        assert types_of(railpull.read_yard(exported)) == expected


def test_a_saved_plan_is_no_yard_list(desk):
    saved = document(railpull.solve(railpull.read_yard(LIST), {"Eanos": 2}), "json")
    assert json.loads(saved)["consist"]  # these rows have a track and a type
    for answer in (desk.attempt("import", file=file_of(saved)), new_yard(desk.client, saved, "B")):
        assert "is a saved switch list" in answer.json()["message"]


def test_a_new_yard_takes_marks_and_settings_and_reports_what_it_cannot(api):
    settings = {"hold": [number(2), "4711"], "immovable": ["S-2/3"], "close": ["S-1"]}
    settings |= {"lead-cars": 0, "block-cost": 9, "sheet": None}
    made = fine(new_yard(api, LIST, settings=settings, tracks=file_of("track,ends\nS-2,both")))
    desk = Dispatcher(api, made["id"])
    yard = desk.get()
    assert yard["settings"] == {"block-cost": 9}
    assert [(t.get("closed"), t["ends"]) for t in yard["tracks"]] == [
        (True, "head"),
        (None, "both"),
    ]
    assert desk.car(number(2))["hold"] and desk.car(number(6))["immovable"]
    assert all(word in " ".join(made["warnings"]) for word in ("4711", "Most cars on the lead"))


def test_the_example_is_one_yard_of_its_own(desk):
    first, again = (desk.client.post("/api/yards/example", json={"request": k}) for k in "ab")
    example = Dispatcher(desk.client, fine(first)["id"])
    assert fine(again)["id"] == example.id != desk.id
    assert fine(example.post("plan", **first.json()["order"]))["summary"].startswith("30 cars")
    assert fine(example.park(first.json()["train"]))["summary"].startswith("30 cars")


def test_the_servers_settings_win_over_a_yards_own(tmp_path):
    desk = Dispatcher.starting(client_of(tmp_path, flags={"block-cost": 7}), LIST)
    desk.write("settings", settings={"block-cost": 3})
    assert (fine(desk.plan(("Res", 1)))["cost"], desk.get()["fixed"]) == ("7", ["block-cost"])


@pytest.mark.parametrize(
    ("route", "body", "field", "says"),
    [
        ("settings", {"settings": {"head-cost": 9}}, "block-cost", "“Cost of any other block” in"),
        ("settings", {"settings": {"lead-cars": 0}}, "lead-cars", "“Most cars on the lead” in"),
        ("cars/move", {"car": "S-1/1", "track": "S-2", "position": 9}, "position", "“Position”"),
        ("cars/add", {"type": "A", "track": "S-2", "since": "May"}, "since", "valid date"),
        ("import", {"file": file_of("track,Sorte\n1,A")}, "column type", "“Type”"),
    ],
)
def test_an_error_names_a_field_of_the_page(desk, route, body, field, says):
    answer = desk.attempt(route, **body)
    assert answer.status_code == 422
    assert field in answer.json()["fields"]
    assert says in answer.json()["message"] and "--" not in answer.json()["message"]
