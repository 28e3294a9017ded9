"""What plan, park, show and check print of steps, languages, waiting and room."""

import json
from pathlib import Path

import pytest
from files import number

from railpull._model.validation import LANGUAGES

WAITING = "--max-wait 30 --today 2026-03-02"


def flat(result):
    return " ".join(result.stdout.split())


@pytest.fixture
def dated(run):
    Path("dated.csv").write_text(
        "track,car,type,since,length,hold\n"
        "1,N1,A,2026-03-01,10,\n"
        "1,N2,B,2025-12-01,10,\n"
        "2,N3,B,,10,\n"
        "2,N4,A,2026-01-01,10,\n"
        "2,N5,A,2026-01-11,10,yes\n"
    )
    Path("tracks.csv").write_text("track,capacity,length\n1,4,\n2,10,40\n3,2,\n")
    Path("train.csv").write_text("car,type,length\nN6,A,10\nN7,A,10\nN8,C,10\n")


def test_a_plan_accounts_for_overdue_cars(run, dated):
    screen = flat(run(f"plan dated.csv --want A=1 {WAITING}"))
    assert "Sends 1 of 3 overdue cars (more than 30 days by 2026-03-02)." in screen
    assert "That costs 1 more than the cheapest plan without the limit." in screen
    assert "N2 B 1/2 91 of a type that is not ordered N5 A 2/3 50 held" in screen
    assert "No car has waited" in flat(run("plan dated.csv --want A=1 --max-wait 99999"))
    assert "overdue" not in flat(run("plan dated.csv --want A=1"))


def test_many_overdue_cars_are_counted_by_reason(run):
    rows = [f"1,{'AB'[at > 4]},2026-01-01\n" for at in range(14)]
    Path("old.csv").write_text("track,type,since\n" + "".join(rows))
    screen = flat(run(f"plan old.csv --want A=1 {WAITING}"))
    assert "and 3 more: 3 of a type that is not ordered." in screen


def test_check_says_that_the_best_plan_sends_more_overdue_cars(run, dated):
    run("plan dated.csv --want A=1 -o plan.json")
    screen = flat(run(f"check dated.csv plan.json {WAITING}"))
    assert ("It sends 1 more overdue car." in screen, "That is optimal" in screen) == (True, False)


def test_show_gives_waiting_times_and_how_full_the_tracks_are(run, dated):
    screen = flat(run(f"show dated.csv --tracks tracks.csv {WAITING}"))
    for words in ("1 2 of 4 20 50%", "2 3 of 10 30 of 40 75%", "3 0 of 2 0 0%", "A 3 50 60 2"):
        assert words in screen
    assert "N2 B 1/2 91 overdue N4 A 2/2 60 overdue N5 A 2/3 50 overdue, held N1" in screen
    assert "for want of a date: 1 car" in screen
    shown = json.loads(run(f"show dated.csv --tracks tracks.csv {WAITING} --json").stdout)
    assert (shown["waiting"]["overdue"], shown["waiting"]["longest"][0]["id"]) == (3, "N2")
    assert [fill["percent"] for fill in shown["fill"]] == [50, 75, 0]


def test_show_counts_the_cars_of_tracks_without_limits(run):
    result = run("show yard.csv --max-wait 5")
    assert ("S-1: 4, S-2: 3" in result.stdout, "no car has a date" in result.stderr) == (True, True)


def test_park_prints_its_steps_and_writes_every_document(run, dated):
    endings = ("html", "svg", "xlsx", "csv", "json")
    outputs = " ".join(f"-o parking.{ending}" for ending in endings)
    result = run(f"park dated.csv train.csv --tracks tracks.csv {outputs}")
    assert "1 arrival track + 3 pick up N8 (C) 3" in flat(result)
    assert result.stdout.endswith(
        "3 cars in 3 steps, about 15 min.\n2 set-outs, proved the fewest.\n"
    )
    assert all(Path(f"parking.{ending}").stat().st_size for ending in endings)


def test_check_takes_a_parking(run, dated):
    run("park dated.csv train.csv --tracks tracks.csv -o parking.json")
    check = "check dated.csv parking.json"
    assert "valid. 2 set-outs, proved the fewest" in flat(run(f"{check} --tracks tracks.csv"))
    alone = run(check)
    assert ("not proved the fewest" in alone.stdout, "--tracks" in alone.stderr) == (True, True)
    Path("roomy.csv").write_text("track,capacity\n1,9\n2,9\n3,9\n")
    assert "The best parking: 3 cars in 2 steps" in run(f"{check} --tracks roomy.csv").stdout
    assert "no longer fits" in run(f"{check} --lead-cars 1", code=1).stderr
    assert "has no order" in run(f"{check} order.csv", code=2).stderr


def test_check_takes_a_parking_on_a_ledger_until_it_is_recorded(run, dated):
    run("ledger import yard.db dated.csv --tracks tracks.csv")
    run("park yard.db train.csv -o parking.json -o sheet.html")
    assert json.loads(run("check yard.db parking.json --json").stdout)["status"] == "optimal"
    run("apply yard.db parking.json")
    assert "N6" in run("check yard.db parking.json", code=1).stderr


def test_check_warns_when_it_replaces_the_saved_steps(run):
    run("plan yard.csv order.csv -o plan.json")
    assert "Warning" not in run("check yard.csv plan.json").stderr
    assert "print the switch list again" in run("check yard.csv plan.json --lead-cars 2").stderr


@pytest.mark.parametrize("language", LANGUAGES)
def test_check_keeps_the_destinations_in_every_document(run, language):
    wants = "--want Eanos=1:Hall --want Eanos=1:Paint --want Zas=1"
    run(f"plan yard.csv {wants} --language {language} -o p.json -o p.csv -o p.xlsx")
    steps = json.loads(Path("p.json").read_text())["steps"]
    for ending in ("json", "csv", "xlsx"):
        checked = json.loads(run(f"check yard.csv p.{ending} --json").stdout)
        assert (checked["steps"], checked["status"]) == (steps, "optimal")


@pytest.mark.parametrize("places", [("Hall", "Paint"), ("Paint", "Hall")])
def test_each_picked_car_goes_where_the_list_says_and_other_cars_are_compared(run, places):
    Path("picks.csv").write_text(f"car,to\n{number(2)},{places[0]}\n{number(6)},{places[1]}\n")
    checked = json.loads(run("check yard.csv picks.csv --json").stdout)
    sent = {step["track"]: step["cars"] for step in checked["steps"] if step["action"] == "set"}
    assert [sent[to] for to in places] == [[number(2)], [number(6)]]
    assert (checked["cost"], checked["best"]["cost"]) == (4, 1)


def test_the_language_comes_from_a_flag_the_settings_or_the_ledger(run):
    Path("yard.toml").write_text('language = "pl"\n')
    assert "Sammelgleis" in run("plan yard.csv order.csv --language de").stdout
    assert "tor zbiorczy" in run("plan yard.csv order.csv --settings yard.toml").stdout
    run("ledger import yard.db yard.csv")
    run("ledger settings yard.db --language nl")
    run("plan yard.db order.csv -o plan.json")
    run("check yard.db plan.json -o sheet.html")
    assert "verzamelspoor" in Path("sheet.html").read_text("utf-8")
    for command in ("plan yard.csv order.csv", "ledger settings yard.db"):
        assert "Choose from: en, de" in run(f"{command} --language xx", code=2).stderr


def test_show_counts_the_empty_slots_of_a_form(run):
    slots = "".join(f"1,{at},\n" for at in range(2, 12))
    Path("form.csv").write_text("track,position,type\n1,1,A\n" + slots)
    screen = run("show form.csv").stdout
    assert (screen.count("empty slot"), "and 7 more empty slots" in screen) == (4, True)


def test_a_type_has_the_same_letter_in_every_picture_of_a_yard(run):
    Path("train.csv").write_text("car,type\nX1,Zas\nX2,Eaos\n")
    assert "E Eanos (3)   R Res (2)   Z Zas (2)" in run("show yard.csv").stdout
    assert "\nZ Zas   . other" in run("plan yard.csv --want Zas=1 --close S-1").stdout
    assert "\nA Eaos   Z Zas   . other" in run("park yard.csv train.csv").stdout


def test_long_names_keep_the_steps_in_their_columns(run):
    row = "Восточная-Приемоотправочная 2,31 80 5377 614-8,Tanks for dark loading"
    Path("yard.csv").write_text(f"track,car,type\n{row}\n", "utf-8")
    screen = run("plan yard.csv --language ru --want Tanks*=1").stdout
    (step,) = (line for line in screen.splitlines() if "+ 1" in line)
    assert "31 80 5377 614-8" in step
    assert step.endswith("  1")


def test_show_gives_the_rules_of_tracks_and_no_car_in_a_shed_is_overdue(run, dated):
    Path("tracks.csv").write_text("track,storage,via,area\n1,no,2,Works\n2,,,\n")
    screen = flat(run(f"show dated.csv --tracks tracks.csv {WAITING}"))
    assert "Rules of the tracks 1 storage: no, reached via: 2, area: Works Days" in screen
    assert "N2 B 1/2 91 N4 A 2/2 60 overdue" in screen


def test_a_car_that_is_yet_to_come_has_not_waited(run, dated):
    assert "N1 A 1/1 0" in flat(run("show dated.csv --today 2026-02-01"))
