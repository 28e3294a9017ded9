"""What a bad week asks of the routes: shifts, departures, debts, conditions and corrections."""

import pytest
from dispatching import Dispatcher, client_of, file_of, fine

import railpull
from railpull._model.settings import STANDING_KEYS
from railpull._model.yard import CAR_FIELDS, TRACK_FIELDS

LIST = """track,position,car,type,length,Owner
A,1,4711,Zas,12,Agri
A,2,4712,Eanos,14,Agri
A,3,4713,Eanos,14,Chem
B,1,5001,Eanos,14,agri
B,2,5002,Res,20,
B,3,5003,Res,20,Chem
"""
PICTURE = b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR"


@pytest.fixture
def desk(tmp_path):
    with client_of(tmp_path / "data", flags={"today": "2026-03-02"}) as client:
        tracks = file_of("track,storage\nShed,no\n")
        yield Dispatcher.starting(client, LIST, tracks=tracks)


def named(desk, *cars, to="", **more):
    return desk.post("plan", named=[{"car": car, "to": to} for car in cars], **more)


def test_the_forms_have_every_setting_and_editable_field(api):
    forms = fine(api.get("/api/yards"))["fields"]
    keys = {name: {field["key"] for field in form} for name, form in forms.items()}
    assert keys["settings"] == set(STANDING_KEYS)
    assert keys["car"] == {field.name for field in CAR_FIELDS if field.editable}
    assert keys["track"] == {"closed", *(field.name for field in TRACK_FIELDS)}


def test_a_tracks_fields_are_set_and_null_gives_their_defaults(desk):
    before = desk.get()["tracks"][0]
    facts = {"ends": "both", "extra_cost": 2, "capacity": 9, "length": 99, "storage": False}
    facts |= {"temporary": False, "via": "B", "area": "West", "accepts": "Owner=Agri"}
    desk.write("tracks", tracks=["A"], **facts)
    assert desk.get()["tracks"][0] == before | facts
    desk.write("tracks", tracks=["A"], **dict.fromkeys(facts))
    assert desk.get()["tracks"][0] == before


def test_a_new_track_must_have_a_new_name(desk):
    answer = desk.attempt("tracks", tracks=["a"], capacity=1, new=True)
    assert (answer.status_code, "Name of the yard" in answer.text) == (422, False)
    desk.write("tracks", tracks=["C"], new=True)
    assert list(desk.numbers()) == ["A", "B", "C", "Shed"]


def test_a_reason_stays_unless_it_is_cleared(desk):
    desk.write("cars/hold", cars=["4711"], reason="brake")
    desk.write("cars/hold", cars=["4711"], immovable=True)
    assert desk.car("4711")["reason"] == "brake"
    desk.write("cars/hold", cars=["4711"], reason="")
    assert "reason" not in desk.car("4711")


def test_a_cars_own_columns_are_shown_and_edited(desk):
    assert (desk.get()["columns"], desk.car("4713")["other"]) == (["Owner"], {"Owner": "Chem"})
    entry = desk.write("cars/edit", cars=["4713"], other={"Owner": ""}, length=None)
    desk.write("cars/add", id="77", type="Res", track="A", other={"Owner": "Steel"})
    assert desk.car("4713") == {"id": "4713", "type": "Eanos"}
    assert desk.car("77")["other"] == {"Owner": "Steel"}
    (group,) = desk.get(f"entries/{entry['number']}")["groups"]
    assert "Owner none, was Chem" in group["cars"][0]["note"]


def test_a_fault_in_a_car_names_the_field_of_its_form(desk):
    answer = desk.attempt("cars/add", type="Res", track="A", since="0026-01-01").json()
    assert (answer["fields"], "“Arrival date”" in answer["message"]) == (["since"], True)


def test_a_fault_in_an_order_names_its_line(desk):
    assert "“Quantity” in line 2" in desk.plan(("Res", 1), ("Zas", -1)).json()["message"]


def test_a_block_moves_as_one_entry_which_is_undone_and_redone(desk):
    desk.write("cars/move", cars=["4712..4713"], track="Shed")
    desk.write("undo")
    assert (desk.numbers()["Shed"], desk.get()["redo"]["kind"]) == ([], "move")
    desk.write("redo")
    assert (desk.numbers()["Shed"], desk.get()["redo"]) == (["4712", "4713"], None)


def test_a_german_sheet_is_printed_again_in_english(desk):
    desk.write("settings", settings={"language": "de"})
    desk.print(named(desk, "4711"))
    desk.write("settings", settings={"language": None})
    assert 'lang="en"' in desk.client.get(f"{desk.url}/entries/3/documents/html").text


def test_a_shift_shows_whole_tracks_and_leaves_its_cars_in_the_yard(desk):
    cars = [{"car": "4713", "to": "Shed", "rank": 1}, {"car": "5001", "to": "Shed", "rank": 2}]
    proposed = desk.post("plan", named=[*cars, {"car": "4711", "to": "Port"}])
    shift = fine(proposed)
    assert (shift["kind"], shift["shift"]) == ("pull", True)
    assert {it["track"]: it["inside"] for it in shift["deliveries"]} == {
        "Port": False,
        "Shed": True,
    }
    assert {t["name"]: [car["id"] for car in t["cars"]] for t in shift["tracks"]} == desk.numbers()
    keys = {car.get("key") for track in shift["tracks"] for car in track["cars"]} - {None}
    assert keys == {key for step in shift["steps"] for key in step["cars"]}
    compared = desk.client.get(
        f"{desk.url}/proposals/{shift['proposal']}/rules-of-thumb?revision=1"
    )
    assert compared.status_code == 422
    desk.write(f"sheets/{desk.print(proposed)}/done")
    assert desk.numbers() == {"A": ["4712"], "B": ["5002", "5003"], "Shed": ["4713", "5001"]}
    assert desk.get("entries")["entries"][0]["has_sheet"]


def test_a_price_on_set_outs_is_offered_while_it_would_save_steps(api):
    rows = [f"1,{kind}" for kind in "ABABAB"] + [f"2,{kind}" for kind in "CAAABBB"]
    desk, order = Dispatcher.starting(api, "\n".join(["track,type", *rows])), ("A", 3, "X")
    before = fine(desk.plan(order, ("B", 3, "Y")))
    assert "--" not in before["advice"]["text"]
    desk.write("settings", settings=before["advice"]["settings"])
    after = fine(desk.plan(order, ("B", 3, "Y")))
    assert len(after["steps"]) < len(before["steps"]) and "advice" not in after


def test_what_happened_is_shown_and_then_recorded(desk):
    proposed = named(desk, "4711", "4712", to="Port")
    sheet = desk.print(proposed)
    key = next(c["key"] for c in proposed.json()["deliveries"][0]["cars"] if c["label"] == "4712")
    told = {"left": [key], "took": [{"car": "5001"}]}
    told |= {"put": [{"cars": ["5002..5003"], "track": "Shed"}]}
    expected = {"A": ["4712", "4713"], "B": [], "Shed": ["5002", "5003"]}
    seen = fine(desk.post(f"sheets/{sheet}/outcome", **told))
    assert {t["name"]: [car["id"] for car in t["cars"]] for t in seen["tracks"]} == expected
    assert desk.get()["revision"] == 2
    assert desk.write(f"sheets/{sheet}/done", **told)["summary"] == seen["summary"]
    assert desk.numbers() == expected


def test_only_the_tracks_that_change_are_shown_beforehand(desk):
    seen = fine(desk.post(f"sheets/{desk.print(named(desk, '4711'))}/outcome"))
    assert [track["name"] for track in seen["tracks"]] == ["A"]


def test_an_overtaken_sheet_is_recorded_on_request(desk):
    sheet = desk.print(named(desk, "4712"))
    desk.write("cars/move", car="4712", track="B")
    assert desk.attempt(f"sheets/{sheet}/done").status_code == 409
    desk.write(f"sheets/{sheet}/done", despite_changes=True)
    assert desk.numbers()["B"] == ["5001", "5002", "5003"]


def test_a_car_of_a_train_is_left_by_its_key(desk):
    proposed = desk.park("6001 Res\n6002 Zas")
    key = next(
        c["key"] for d in fine(proposed)["deliveries"] for c in d["cars"] if c["label"] == "6002"
    )
    desk.write(f"sheets/{desk.print(proposed)}/done", left=[key])
    assert {"6001", "6002"} & {car for row in desk.numbers().values() for car in row} == {"6001"}


def test_what_is_owed_goes_into_an_order_once(desk):
    line = {"type": "Eanos", "quantity": 1, "to": "Port", "rank": None, "where": ["Owner=Chem"]}
    desk.write(f"sheets/{desk.print(desk.post('plan', lines=[line]))}/done", left=["4713"])
    assert desk.get()["owed"] == {"lines": [line], "named": []}
    desk.write(f"sheets/{desk.print(named(desk, '4711', owed=True))}/cancel")
    order = desk.get()["withdrawn"][0]["order"]
    assert (order["lines"], order["owed"]) == ([], True)
    desk.write(f"sheets/{desk.print(desk.post('plan', **order))}/done")
    assert (desk.numbers()["A"], desk.get()["owed"]["lines"]) == (["4712"], [])


def test_what_is_owed_is_cleared(desk):
    desk.write(f"sheets/{desk.print(named(desk, '4711'))}/done", left=["4711"])
    assert desk.get()["owed"]["named"][0]["car"] == "4711"
    desk.write("owed/clear")
    assert desk.get()["owed"] == {"lines": [], "named": []}


def test_a_print_is_followed_by_its_request(desk):
    def state():
        yard = fine(desk.client.get(desk.url, params={"printed": ["mine", "other"]}))
        assert yard["printed"]["other"] is None
        assert desk.get("entries/2")["sheet_state"] == yard["printed"]["mine"]
        return yard["printed"]["mine"], [sheet["request"] for sheet in yard["withdrawn"]]

    desk.write("sheets", proposal=fine(named(desk, "4711"))["proposal"], request="mine")
    assert state() == ("open", [])
    for route, expected in [
        ("sheets/1/cancel", ("cancelled", ["mine"])),
        ("undo", ("open", [])),
        ("undo", ("undone", ["mine"])),
        ("redo", ("open", [])),
        ("sheets/1/done", ("done", [])),
    ]:
        desk.write(route)
        assert state() == expected


def test_the_train_of_a_cancelled_sheet_comes_back_whole(desk):
    train = "car,type,length (m),hold,reason,since,Owner\n61,Res,20.5,yes,brake,2026-03-01,Agri\n"
    first = desk.park(train + '62,Zas,12,,,,"A ""B"""\n')
    desk.write(f"sheets/{desk.print(first)}/cancel")
    (withdrawn,) = desk.get()["withdrawn"]
    again = fine(desk.post("park", file={"text": withdrawn["train"]}))
    assert again["train"]["cars"] == first.json()["train"]["cars"]


def test_a_train_is_read_as_the_commands_read_it(desk):
    file, settings = {"text": "car,type\n185 001,Lok\n61,Res\n62,Zas"}, {"train-count-from": "rear"}
    read = fine(desk.post("park", file=file, settings=settings))["train"]
    expected = railpull.read_train(file["text"].encode(), count_from="rear").cars
    assert [car["id"] for car in read["cars"]] == [car.id for car in expected] == ["62", "61"]
    assert read["rows"] == ["Row 2, engine: Lok 185 001"]


def test_a_dropped_train_is_turned_into_text(api):
    answer = api.post("/api/yards/text", json={"file": file_of("car;type\n61;Res\n62;Zas")})
    assert fine(answer)["text"] == "car\ttype\n61\tRes\n62\tZas\n"
    assert api.post("/api/yards/text", json={"file": file_of(PICTURE)}).status_code == 422


@pytest.mark.parametrize(
    ("data", "kind", "readable"),
    [(LIST, "yard", True), ("type,quantity,track\nRes,2,A", "order", True), (PICTURE, None, False)],
)
def test_a_look_tells_what_a_file_is(api, data, kind, readable):
    seen = fine(api.post("/api/yards/look", json={"file": file_of(data)}))
    assert (seen["kind"], seen["readable"], not seen["message"]) == (kind, readable, readable)


def test_a_list_of_some_tracks_leaves_the_others(desk):
    listed = {"file": file_of("track,car,type\nA,4712,Eanos"), "settings": {"part": True}}
    desk.write("import", **listed, mark=fine(desk.post("difference", **listed))["mark"])
    assert (desk.numbers()["A"], len(desk.numbers()["B"])) == (["4712"], 3)


def test_a_newer_list_is_read_as_the_last_one_but_an_export_is_not(api):
    desk = Dispatcher.starting(api, LIST, settings={"count-from": "rear"})
    export = desk.client.get(f"{desk.url}/export/csv").content
    for data, reading in ((LIST, {"count-from": "rear"}), (export, {})):
        seen = fine(desk.post("difference", file=file_of(data)))
        assert (seen["reading"], seen["groups"]) == (reading, [])


@pytest.mark.parametrize(
    ("text", "cars", "tracks"),
    [
        ("04711", ["A/1"], []),
        ("50-0", ["B/1", "B/2", "B/3"], []),
        ("zas", ["A/1"], []),
        ("chem", ["A/3", "B/3"], []),
        ("she", [], ["Shed"]),
        ("Owner=Ag* and length>12", ["A/2", "B/1"], []),
    ],
)
def test_cars_and_tracks_are_found(desk, text, cars, tracks):
    desk.write("tracks", tracks=["B"], closed=True)
    found = fine(desk.client.get(f"{desk.url}/find", params={"q": text}))
    assert [f"{car['track']}/{car['position']}" for car in found["cars"]] == cars
    assert (found["tracks"], found["note"]) == (tracks, "")


def test_a_search_says_why_it_found_nothing(desk):
    desk.write(f"sheets/{desk.print(named(desk, '4711', to='Port'))}/done")
    assert "left on 2026-03-02, for Port" in desk.get("find?q=4711")["note"]
    assert "Did you mean Owner" in desk.get("find?q=Ownr%3DAgri")["note"]
    assert desk.get("find?q=Owner<5")["note"].count("is not a number") == 1
    assert desk.get("find?q=4711&entry=1")["cars"] == [{"track": "A", "position": 1}]


def test_the_supply_counts_the_free_cars_and_lists_their_values(desk):
    desk.write("cars/hold", cars=["4712"])
    lines = [{"type": "Eanos"}, {"type": "Eanos", "where": ["Owner=Agri"]}, {"type": "Falns"}]
    every, agri, none = fine(desk.post("supply", lines=lines, values=True))["lines"]
    assert (every["available"], agri["available"], none) == (2, 1, {"available": 0, "columns": []})
    values = [(it["condition"].lower(), it["count"]) for it in every["columns"][0]["values"]]
    assert values == [("owner=agri", 2), ("owner=chem", 1)]


def test_a_blank_value_is_offered_and_one_that_makes_no_condition_is_counted(api):
    desk = Dispatcher.starting(api, "track,type,Owner\n1,A,Agri\n1,A,\n1,A,\n1,A,<5")
    [owners] = fine(desk.post("supply", lines=[{"type": "A"}], values=True))["lines"][0]["columns"]
    blank = owners["values"][0]
    assert (blank["value"], blank["count"], owners["unlisted"]) == ("", 2, 1)
    lines = [{"type": "A", "where": [blank["condition"]]}]
    assert fine(desk.post("supply", lines=lines))["lines"] == [{"available": 2}]


def test_a_shortage_names_the_held_car_and_its_reason(desk):
    desk.write("cars/hold", cars=["5002"], reason="no wheelsets")
    reason = desk.plan(("Res", 2)).json()["shortages"][0]["reason"]
    missing = fine(desk.plan(("Res", 2), partial=True))["missing"]
    assert all("5002" in said and "no wheelsets" in said for said in (reason, missing))


def test_chosen_cars_are_exported_in_their_order(desk):
    desk.write("cars/remove", cars=["4711"])
    rows = fine(desk.post("export/json", cars=["B/3", "A/1"], entry=1))["cars"]
    assert [row["car"] for row in rows] == ["5003", "4711"]


def test_the_history_shows_an_earlier_yard_and_all_cars_of_an_entry(api):
    desk = Dispatcher.starting(api, "track,type\n" + "1,A\n" * 301)
    then = desk.get()["tracks"]
    desk.write("cars/remove", cars=["1/1..1/301"])
    assert desk.get("entries/1/yard")["tracks"] == then != desk.get("entries/2/yard")["tracks"]
    listed = [len(desk.get(f"entries/2{all_}")["groups"][0]["cars"]) for all_ in ("", "?all=true")]
    assert listed == [300, 301]


def test_the_report_covers_the_period_that_is_asked_for(desk):
    desk.write(f"sheets/{desk.print(named(desk, '4713'))}/done")
    report = desk.get("report/json?from=2026-03-02&to=2026-03-02&by=Owner")
    assert (report["to"], report["gone"]) == ("2026-03-02", 1)
    assert [row["value"] for row in report["by"] if row["gone"]] == ["Chem"]
    assert desk.client.get(f"{desk.url}/report/xlsx").content.startswith(b"PK")


@pytest.mark.parametrize(
    "cells", [["9,5", "12,25", "due 2", "due 10"], ["30.10.2026", "1.2.2027", "soon"]]
)
def test_a_columns_values_ascend_as_numbers_or_dates(api, cells):
    rows = [f"1;A;{cell}" for cell in ("", *reversed(cells), cells[0])]
    desk = Dispatcher.starting(api, "\n".join(["track;type;Test", *rows]))
    assert desk.get("values?column=Test")["values"] == cells


def test_a_car_is_found_by_its_day_of_arrival(desk):
    desk.write("cars/edit", cars=["5002"], since="2026-01-05")
    assert desk.get("find?q=2026-01")["cars"] == [{"track": "B", "position": 2}]


def test_a_fault_in_what_happened_names_the_controls_of_its_dialog(desk):
    route, took = f"sheets/{desk.print(named(desk, '4711'))}/outcome", [{"car": "4711"}]
    assert "write its track under “It went to”" in desk.post(route, took=took).json()["message"]
    both = desk.post(route, took=took, left=["4711"]).json()["message"]
    assert "in the unticked cars and in “Another car went”" in both
