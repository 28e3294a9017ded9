"""The ledger on the command line."""

import datetime
import json
import re
import shlex
from pathlib import Path

import pytest
from click.testing import CliRunner
from files import as_xlsx
from ledgers import listed, standing

import railpull
from railpull import Ledger
from railpull._cli.app import app
from railpull._ledger import sheets
from railpull._ledger.entry import field_name
from railpull._model.yard import CAR_FIELDS, TRACK_FIELDS
from railpull._read.columns import cell_text

CARS = ["N,X1,A,2026-03-01", "N,X2,B,2026-03-01", "S,X3,A,2026-01-01", "S,X4,B,2026-01-01"]


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Runs a line in a folder with yard.csv, train.csv, and yard.db made from that list."""
    monkeypatch.chdir(tmp_path)
    Path("yard.csv").write_bytes(listed("track,car,type,since", *CARS))
    Path("train.csv").write_bytes(listed("car,type", "X5,C", "X6,A"))

    def invoke(line, code=0):
        result = CliRunner().invoke(app, shlex.split(line), catch_exceptions=False)
        assert result.exit_code == code, result.output
        return result.stdout if "--json" in line and not code else result.output

    invoke("ledger import yard.db yard.csv")
    return invoke


def now():
    return standing(Ledger("yard.db").yard())


def sent(run, line):
    blocks = json.loads(run(f"{line} --json"))["blocks"]
    return [car["id"] for block in blocks for car in block["cars"]]


def test_every_command_takes_a_ledger_by_its_content_and_leaves_it_alone(run):
    ledger = Path("yard.db").rename("north yard")
    before = ledger.read_bytes()
    for line in (
        "plan {} --want A=1 -o plan.json",
        "check {} plan.json",
        "compare {} --want A=1",
        "show {}",
        "park {} train.csv",
        "study heuristics --yard {} --instances 2 --order-size 2 --processes 1",
    ):
        assert "as of entry 1" in run(line.format('"north yard"'))
    assert ledger.read_bytes() == before


@pytest.mark.parametrize("line", ["show {}", "apply {} plan.json", "ledger log {}"])
def test_a_slip_in_the_name_of_a_ledger(run, line):
    run("plan yard.db --want A=1 -o plan.json")
    assert "yrad.db: there is no such ledger" in run(line.format("yrad.db"), 2)


def test_the_oldest_car_goes_unless_told_otherwise(run):
    assert sent(run, "plan yard.db --want B=1") == ["X4"]
    assert sent(run, "plan yard.db --want B=1 --close S") == ["X2"]
    run("ledger settings yard.db --prefer shallow")
    assert json.loads(run("plan yard.db --want B=1 --json"))["settings"]["prefer"] == "shallow"


def test_a_flag_wins_over_a_settings_file_and_that_over_the_ledger(run):
    def cost(more=""):
        return json.loads(run(f"plan yard.db --want B=1 --json {more}"))["cost"]

    run("ledger import yard.db yard.csv --block-cost 7")
    Path("own.toml").write_text("block-cost = 8")
    assert cost() == 7
    assert [cost("--settings own.toml"), cost("--settings own.toml --block-cost 9")] == [8, 9]
    assert "block-cost 7" in run("ledger settings yard.db")
    run("ledger settings yard.db --unset block-cost")
    assert cost() == 2


def test_a_pull_is_recorded_once_and_says_what_is_still_owed(run):
    run("plan yard.db --want A=2 -o plan.json")
    assert "The order still lacks 1 car of type A." in run(
        "apply yard.db plan.json --left X3 -o after.csv"
    )
    assert "already recorded" in run("apply yard.db plan.json", 1)
    assert now() == {"N": "X2", "S": "X3 X4"}
    assert "X1" not in Path("after.csv").read_text("utf-8")


def test_a_wrong_name_for_the_export_stops_the_recording(run):
    run("plan yard.db --want A=2 -o plan.json")
    run("apply yard.db plan.json -o after.pdf", 2)
    run("apply yard.db plan.json -o plan.json", 2)
    assert len(Ledger("yard.db").log()) == 1


@pytest.mark.parametrize("work", ["plan yard.db --want A=2", "park yard.db train.csv"])
def test_a_reprint_is_the_sheet_that_the_crew_had_but_for_its_time_and_its_stamp(
    run, work, monkeypatch
):
    def timeless(file):
        return re.sub(r"\d{4}-\d\d-\d\d \d\d:\d\d", "", Path(file).read_text("utf-8"))

    monkeypatch.setattr(sheets, "void_of", lambda *_: None)
    kinds = ("html", "svg", "csv", "json")
    run(f"{work} --language de --max-wait 30" + "".join(f" -o then.{kind}" for kind in kinds))
    run("ledger hold yard.db X4 --reason later")
    run("apply yard.db then.json")
    run("ledger remove yard.db X2 X4")
    run("ledger reprint yard.db 3 -o now.xlsx" + "".join(f" -o now.{kind}" for kind in kinds))
    for kind in kinds:
        assert timeless(f"now.{kind}") == timeless(f"then.{kind}")
    run("ledger reprint yard.db 3 -o now.html --language fr")
    assert 'lang="fr"' in timeless("now.html")


def test_an_import_lists_the_differences_and_a_dry_run_records_nothing(run):
    Path("new.csv").write_bytes(listed("track,car,type", "N,X4,B", "N,X1,C", "N,X9,A", "S,X3,A"))
    screen = run("ledger import yard.db new.csv --dry-run")
    for line in ("X9 (A), N/3", "X2 (B), N/2", "X4 (B), N/1, from S/2", "type C, was A"):
        assert line in screen
    assert "Would record" in screen and now()["N"] == "X1 X2"
    assert json.loads(run("ledger import yard.db new.csv --json"))["gone"][0]["id"] == "X2"


def test_a_train_may_have_the_headers_of_the_list_or_the_usual_ones(run):
    Path("own.csv").write_bytes(listed("Where,Which,What", "N,X1,A"))
    Path("own train.csv").write_bytes(listed("Which,What", "X5,C", "X6,A"))
    run("ledger import own.db own.csv --column track=Where --column car=Which --column type=What")
    for line in (
        'own.db "own train.csv"',
        "own.db train.csv",
        'yard.db "own train.csv" --column car=Which --column type=What',
    ):
        train = json.loads(run(f"park {line} --json"))["train"]
        assert [(car["id"], car["type"]) for car in train] == [("X5", "C"), ("X6", "A")]


def test_corrections_and_the_story_of_one_car(run):
    for line in (
        "track yard.db W --capacity 2 --length 50 --ends both --extra-cost 1",
        'add yard.db "Y 7" --type C --track W --length 12 --since 2026-02-02 --remark slow',
        "move yard.db X2 --track W --position 2",
        "hold yard.db W/2 --reason bogie --immovable",
        "release yard.db X2",
        "edit yard.db X2 --number X22",
        "remove yard.db X1",
        "track yard.db N --remove",
        "track yard.db W --capacity none --close",
        "undo yard.db",
    ):
        assert "Entry " in run(f"ledger {line}")
    assert now() == {"S": "X3 X4", "W": "Y 7 X22"}
    story = json.loads(run("ledger log yard.db --car x2 --json"))["entries"]
    assert [entry["kind"] for entry in story] == ["import", "move", "hold", "release", "edit"]
    assert "(taken back) Track W" in run("ledger log yard.db --last 2").splitlines()[0]
    assert "X2 (B), W/2: immovable; bogie" in run("ledger log yard.db --entry 5")
    assert "No entry is about" in run("ledger log yard.db --car Z1")


def test_cars_with_no_date_are_pointed_out_until_they_have_one(run):
    run("ledger import bare.db yard.csv --column since=")
    assert "ledger date" not in run("plan bare.db --want A=1")
    assert "ledger date" in run("plan bare.db --want A=1 --max-wait 9", 2)
    run("ledger add bare.db --type A --track N")
    assert "4 cars with no date" in run("plan bare.db --want A=1")
    run("ledger date bare.db 2026-03-02")
    assert "ledger date" not in run("plan bare.db --want A=1 --max-wait 9")


def test_a_reason_cannot_steer_the_terminal(run):
    assert "\x1b" not in run("ledger hold yard.db X1 --reason '\x1b[2J {x} [red]'")
    assert "?[2J {x} [red]" in run("ledger log yard.db --entry 2").splitlines()[-1]


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("import yard.csv yard.db", "Name the ledger first"),
        ("log yard.db --last 0", "--last"),
        ("log yard.db --entry 9", "from 1 to 1"),
        ("reprint yard.db 1", "as in -o sheet.html"),
        ("track yard.db N --capacity many", "none for no limit"),
        ("track yard.db N --remove --close", "give no other flag"),
        ("settings yard.db --unset colour", "no setting called colour"),
        ("backup yard.db yard.csv", "no ledger"),
        ("hold yard.db", "No car is named"),
        ("edit yard.db X1 --set Owner", 'as in "Clean=Y"'),
        ("add yard.db --track N", "number or its --type"),
        ("track yard.db N --storage perhaps", "Give yes or no"),
        ("settings yard.db --backup-folder ''", "--unset backup-folder"),
        ("redo yard.db", "nothing to redo"),
    ],
)
def test_bad_usage(run, line, words):
    assert words in run(f"ledger {line}", 2)


def test_every_command_and_flag_of_the_ledger_is_in_its_manual():
    pages = Path(__file__).parents[2].glob("docs/*.md")
    manual = "".join(p.read_text("utf-8") for p in pages if p.stem in ("ledger", "report"))
    for name, command in app.commands["ledger"].commands.items():
        assert f"railpull ledger {name}" in manual
        own = (option for option in command.params if not hasattr(option, "section"))
        for flags in (option.opts for option in own if option.opts[0][0] == "-"):
            assert any(re.search(rf"[ `]{flag}\b", manual) for flag in flags), flags


@pytest.mark.parametrize(
    ("file", "words"),
    [
        ("yard.csv", "is a yard list, not a pull"),
        ("train.csv", "the train whose arrival is recorded as entry 2"),
        ("parked.csv", "the cars of a parking"),
        ("parked.xlsx", "the cars of a parking"),
        ("parked.html", "is a crew sheet"),
    ],
)
def test_other_lists_of_cars_are_not_recorded_as_a_pull(run, file, words):
    run("park yard.db train.csv -o parked.json -o parked.csv -o parked.xlsx -o parked.html")
    assert "railpull park" in run("apply yard.db train.csv", code=1)
    run("apply yard.db parked.json")
    before = now()
    assert words in run(f"apply yard.db {file}", code=2)
    assert now() == before


def test_a_few_rows_of_the_yard_list_are_a_pull_and_all_of_them_can_be_made_one(run):
    Path("picks.csv").write_bytes(listed("track,car,type,since", CARS[0]))
    run("apply yard.db picks.csv")
    Path("picks.csv").write_bytes(listed("track,car,type,since", *CARS[1:]))
    run("check yard.db picks.csv -o all.json")
    run("apply yard.db all.json")
    assert now() == {"N": "", "S": ""}


def test_dates_in_a_train_make_no_car_overdue_in_silence(run):
    rows = ["X5,C,2019-05-01", "X6,A,2026-03-01", "X7,A,2027-01-01", "X8,A,"]
    Path("train.csv").write_bytes(listed("car,type,arrival", *rows))
    run("ledger settings yard.db --max-wait 90")
    for line in (
        "park yard.db train.csv -o parking.json",
        "apply yard.csv parking.json -o next.csv",
        "apply yard.db parking.json",
    ):
        said = run(f"{line} --today 2026-03-02")
        assert "2 cars counts from 2019-05-01, 2027-01-01, and not from 2026-03-02" in said
        assert "1 car overdue at once" in said


@pytest.mark.parametrize("yard", ["yard.db", "yard.csv"])
def test_the_sheet_of_a_train_is_chosen_by_a_flag_of_its_own(run, yard):
    monday, tuesday = ([["car", "type"], [number, "A"]] for number in ("X5", "X6"))
    Path("trains.xlsx").write_bytes(as_xlsx(tuesday, Monday=monday))
    assert "see --train-sheet" in run(f"park {yard} trains.xlsx")
    assert "X6" in run(f"park {yard} trains.xlsx --train-sheet Yard")
    assert "--train-sheet Friday" in run(f"park {yard} trains.xlsx --train-sheet Friday", code=2)


def test_a_train_is_read_in_the_encoding_that_is_given(run):
    Path("train.csv").write_bytes(listed("car,type", "X5,Węglarka", encoding="cp852"))
    assert "Węglarka" in run("park yard.db train.csv --encoding cp852")


@pytest.mark.parametrize("name", ["plan", "park", "check", "apply"])
def test_a_ledger_in_the_second_place_is_pointed_out(run, name):
    assert "Name it first, and train.csv after it" in run(f"{name} train.csv yard.db", code=2)


def test_flags_for_reading_a_list_are_not_ignored_in_silence(run):
    assert "--hold-words is ignored" in run("plan yard.db --want A=1 --hold-words broken")
    assert "--count-from is ignored" in run("park yard.db train.csv --count-from rear")
    assert "--hold-words" not in run("park yard.db train.csv --hold-words broken")
    Path("yard.toml").write_text('count-from = "rear"')
    assert "ignored" not in run("plan yard.db --want A=1 --settings yard.toml")


def test_the_library_is_told_how_to_record_in_a_ledger(run):
    plan = railpull.solve(Ledger("yard.db").yard(), {"A": 1})
    with pytest.raises(railpull.InputError, match=r"Ledger\.record"):
        railpull.apply_plan("yard.db", plan, "next.csv")


def test_what_an_order_still_lacks_is_said_with_its_destinations(run):
    run("plan yard.db --want A=1:Hall --want A=1 --want B=3:Paint --partial -o plan.json")
    assert "lacks 1 car of type A for Hall, 1 car of type B for Paint, 1 car of type A." in run(
        "apply yard.db plan.json --left X1 --left X3"
    )


def test_no_storage_track_is_stored_as_a_track_outside_the_yard(run):
    assert "open track" in run("ledger settings yard.db --collect-track N", code=2)
    assert "both name" in run("ledger settings yard.db --collect-track Z --spare-track Z", code=2)


@pytest.mark.parametrize("table", ["plan.csv", "plan.xlsx"])
def test_a_plans_table_does_not_pull_the_cars_that_moved_up(run, table):
    Path("bare.csv").write_bytes(listed("track,type", "N,A", "N,B", "N,B"))
    run("ledger import bare.db bare.csv")
    run(f"plan bare.db --want A=1 -o plan.json -o {table}")
    run("apply bare.db plan.json")
    assert "Give the .json" in run(f"apply bare.db {table}", code=2)
    Path("picks.csv").write_text("N/1")
    run("apply bare.db picks.csv")


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("ledger show yard.db", "Did you mean: railpull show"),
        ("undo yard.db", "Did you mean: railpull ledger undo"),
        ("apply yard.db plan.json --left 31 80 4674", "in double quotes"),
        ("plan yard.db --want A=1:Hall 1", "in double quotes"),
        ("park yard.db numbered.csv", "not those of one train"),
    ],
)
def test_common_slips_are_answered_with_the_remedy(run, line, words):
    Path("numbered.csv").write_bytes(listed("track,position,type", "N,1,A", "S,1,A"))
    assert words in run(line, code=2)


def test_a_list_of_tracks_is_taken_in_without_a_yard_list(run):
    Path("tracks.csv").write_bytes(listed("track,capacity,closed", "N,5,", "S,,yes", "Z,3,"))
    assert "nothing else" in run("ledger track yard.db N --tracks tracks.csv", code=2)
    assert "No track is named" in run("ledger track yard.db --capacity 3", code=2)
    run("ledger track yard.db --tracks tracks.csv")
    assert now() == {"N": "X1 X2", "Z": "", "S": "X3 X4"}
    assert [track.capacity for track in Ledger("yard.db").yard().tracks] == [5, 3]


def test_an_exit_of_2_means_that_nothing_was_recorded(run):
    run("plan yard.db --want A=2 -o plan.json")
    Path("open.csv").write_text("old")
    Path("open.csv").chmod(0o444)
    for output in ("open.csv", "nowhere/after.csv", "yard.db"):
        run(f"apply yard.db plan.json -o {output}", 2)
    assert len(Ledger("yard.db").log()) == 1
    assert not list(Path().glob(".railpull*"))


def test_an_export_that_fails_after_the_commit_is_only_a_warning(run, monkeypatch):
    def held(*_):
        raise PermissionError

    run("plan yard.db --want A=2 -o plan.json")
    monkeypatch.setattr(railpull._files, "_rename", held)
    screen = run("apply yard.db plan.json -o after.csv")
    assert "recorded all the same" in screen and "Wrote" not in screen
    assert now() == {"N": "X2", "S": "X4"}


def test_a_reprint_writes_all_its_documents_or_none(run):
    run("plan yard.db --want A=2 -o plan.json")
    run("apply yard.db plan.json")
    run("ledger reprint yard.db 2 -o again.html -o nowhere/again.csv", 2)
    assert not Path("again.html").exists()


def test_what_is_owed_is_shown_planned_and_cleared(run):
    run("plan yard.db --want A=2:Hall -o plan.json")
    run("apply yard.db plan.json --left X1 --left X3")
    line = {"type": "A", "quantity": 2, "to": "Hall"}
    assert json.loads(run("ledger owed yard.db --json")) == {"owed": [line]}
    run("plan yard.db --owed -o owed.json")
    run("apply yard.db owed.json --left X3")
    assert "Owed: 1 car of type A for Hall." in run("ledger owed yard.db")
    for _ in range(2):
        assert json.loads(run("ledger owed yard.db --clear --json")) == {"owed": []}
    assert [entry.kind for entry in Ledger("yard.db").log()][-2:] == ["pull", "owed"]


def test_every_field_that_can_be_edited_has_a_flag_that_reaches_it(run):
    samples = {str: "A", int: "7", float: "7", datetime.date: "2026-01-07", bool: "no"}
    special = {"id": "X9", "type": "C", "ends": "both", "via": "S", "accepts": "type=A"}
    for command, fields in (("edit yard.db X1", CAR_FIELDS), ("track yard.db N", TRACK_FIELDS)):
        texts = {
            one.name: special.get(one.name, samples[one.kind]) for one in fields if one.editable
        }
        flags = (f"--{field_name(name).replace('_', '-')} {text}" for name, text in texts.items())
        run(f"ledger {command} {' '.join(flags)}")
        track = Ledger("yard.db").yard().track("N")
        thing = track.cars[0] if fields is CAR_FIELDS else track
        assert {name: cell_text(getattr(thing, name)) for name in texts} == texts


def test_cells_are_set_and_cars_are_picked_by_them(run):
    run('ledger edit yard.db X1..X2 --set "Owner=A=B {x}"')
    run('ledger hold yard.db --where "Owner=A=B*" --reason invoice')
    assert "X2 (B), N/2: Owner A=B {x}, was none" in run("ledger log yard.db --entry 2")
    run('ledger hold yard.db X1 --reason ""')
    run("ledger export yard.db -o some.csv --where reason=invoice")
    assert [row[:11] for row in Path("some.csv").read_text("utf-8").splitlines()[1:]] == [
        '"N",2,"X2",'
    ]


def test_the_backup_folder_is_set_shown_and_unset(run):
    assert "No daily backups" in run("ledger settings yard.db")
    assert "The last is yard-" in run(
        "ledger settings yard.db --backup-folder copies --lead-cars 9"
    )
    shown = json.loads(run("ledger settings yard.db --json"))
    assert shown["settings"] == {"lead-cars": 9, "backup-folder": str(Path.cwd() / "copies")}
    Path("yard.db").unlink()
    assert "as of entry 2" in run(f"ledger restore yard.db {shlex.quote(shown['backups'][-1])}")
    assert "No daily backups" in run("ledger settings yard.db --unset backup-folder")
    assert "Warning: no backup" in run("ledger settings yard.db --backup-folder yard.csv/copies")


def test_a_train_is_parked_clear_of_an_open_sheet(run):
    ledger = Ledger("yard.db")
    (track,) = {s["track"] for s in json.loads(run("park yard.db train.csv --json"))["steps"][1:]}
    ledger._issue_sheet(railpull.solve(ledger.yard(), {"A": 1}, rules=railpull.Rules(only=track)))
    run("park yard.db train.csv -o parking.json")
    run("apply yard.db parking.json")
    assert [sheet.fault for sheet in ledger._open_sheets()] == [""]
