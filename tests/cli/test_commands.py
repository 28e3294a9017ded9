import json
import subprocess
import sys
from pathlib import Path

import pytest
from files import as_csv, number, rows_of

import railpull
from railpull._cli.app import app
from railpull._generate.example import example_files
from railpull._read.settings import KEYS


def cost(result):
    return json.loads(result.stdout)["cost"]


def test_plan_prints_the_yard_the_steps_and_the_verdict(run):
    result = run("plan yard.csv order.csv")
    assert " S-2 | E E Z\n       ^ ^ ^ step 1\n" in result.stdout
    assert f"1 S-2 + 3 pick up {number(7)} (Zas) 3" in " ".join(result.stdout.split())
    assert "first cars found     6 steps (30 min), cost 5: this plan saves 4 steps" in result.stdout
    assert result.stdout.endswith("3 cars in 2 steps, about 10 min.\nCost 1, proved optimal.\n")
    assert result.stderr == "Read yard.csv: 7 cars of 3 types on 2 tracks.\n"


def test_the_example_fits_80_columns_with_no_car_number_cut(run):
    for name, data in example_files().items():
        Path(name).write_bytes(data)
    screen = run("plan yard.csv order.csv --lead-cars 12").stdout
    assert max(map(len, screen.splitlines())) <= 80
    for held in json.loads(run("plan yard.csv order.csv --json").stdout)["held"]:
        assert held in screen


def test_a_rule_of_thumb_is_never_called_optimal(run):
    assert "not proved optimal" in run("plan yard.csv order.csv --method lbh").stdout


def test_json_on_the_screen_is_the_saved_plan(run):
    result = run("plan yard.csv --want Zas=1 --want zas=1 --json -o plan.json -o list.html")
    assert json.loads(result.stdout) == json.loads(Path("plan.json").read_text())
    assert (cost(result), Path("list.html").exists()) == (4, True)


def test_names_are_never_markup(run):
    Path("yard.csv").write_bytes(as_csv(rows_of({"[/b]:smile:": ["[red]A"]})))
    result = run("plan yard.csv --want [red]A=1 --cost-unit", "\x1b[2J")
    assert "1  [/b]:smile: " in result.stdout
    assert "1 [red]A" in result.stdout
    assert "\x1b" not in result.output


def test_a_short_order_exits_1_and_lists_each_type(run):
    said = run("plan yard.csv --want Zas=3 --want Eamos=1 --hold S-1/4", code=1).stderr
    assert "3 Zas wanted: 2 in the yard, 1 held; 1 available." in said
    assert "1 Eamos wanted: none in the yard. Did you mean Eanos?" in said
    assert "Missing: 1 Zas" in run("plan yard.csv --want Zas=3 --partial --json").stderr


@pytest.mark.parametrize(
    ("line", "says"),
    [
        ("plan yard.csv", "There is no order"),
        ("plan gone.csv order.csv", "gone.csv: there is no such file"),
        ("plan order.csv yard.csv", "no known header"),
        ("plan yard.csv --want Zas", "write TYPE=N"),
        ("plan yard.csv order.csv --time-limit nan", "--time-limit"),
        ("plan yard.csv order.csv --count-from left", "head, rear"),
        ("plan yard.csv order.csv --encoding klingon", "is not known"),
        ("plan yard.csv order.csv --method presorted", "sorted by type"),
        ("plan yard.csv order.csv -o yard.csv", "would be lost"),
        ("plan yard.csv order.csv -o gone/plan.json", "Create the folder"),
        ("check yard.csv order.csv", "lists no car numbers"),
        ("serve gone.csv", "no such file"),
        ("serve --port 70000", "--port"),
    ],
)
def test_bad_input_exits_2_with_the_remedy(run, line, says):
    result = run(line, code=2)
    assert (says in result.stderr, result.stdout) == (True, "")


def test_many_warnings_of_one_kind_are_folded(run):
    Path("yard.csv").write_bytes(as_csv(rows_of({"1": ["A", *[""] * 20]})))
    said = run("plan yard.csv --want A=1").stderr
    assert (said.count("has no type"), "17 more like these" in said) == (3, True)


def test_show_says_what_was_understood(run):
    Path("yard.csv").write_bytes(
        "Süd\nGleis;Gattung;LüP;Halter\n1;A;15;\nSumme;1\n".encode("cp1252")
    )
    screen = " ".join(run("show yard.csv").stdout.split())
    for words in (
        "cp1252, separated by semicolons",
        'length = "LüP"',
        "Not used Halter",
        "4 total",
    ):
        assert words in screen
    assert json.loads(run("show yard.csv --json").stdout)["tracks"][0]["cars"][0]["length"] == 15


def test_compare_gives_each_gap_and_its_guarantee(run):
    assert "(naive) 3 6 30 3 5 +400% +500%" in " ".join(
        run("compare yard.csv order.csv").stdout.split()
    )
    ruled = json.loads(run("compare yard.csv order.csv --lead-cars 2 --json").stdout)
    assert [rule["worst_case_ratio"] for rule in ruled["rules_of_thumb"]] == [None] * 3


def test_a_flag_wins_over_the_settings_file(run):
    Path("yard.toml").write_text('head-cost = 10\nblock-cost = 25\njson = true\nhold = ["S-2/1"]\n')
    assert cost(run("plan yard.csv order.csv --settings yard.toml")) == 50
    result = run("plan yard.csv order.csv --settings yard.toml --head-cost 3 --hold S-1/1")
    assert (cost(result), "--hold replaces the list" in result.stderr) == (3, True)


def test_every_flag_is_a_key_of_the_settings_file():
    commands = app.commands.values()
    flags = {p.opts[0][2:] for command in commands for p in command.params if p.opts[0][:2] == "--"}
    assert flags - {"settings"} == set(KEYS) - {"backup-folder"}  # which only the ledger has


def test_check_prices_a_pick_beside_the_optimum(run):
    Path("picks.txt").write_text("\n".join(map(number, (2, 4, 5))))
    screen = run("check yard.csv picks.txt").stdout
    assert "valid, and costs 5." in screen
    assert "It would save 4: this plan costs 400% more." in screen
    assert "Held car" in run("check yard.csv picks.txt --hold S-2/1", code=1).stderr


def test_check_reads_each_table_that_plan_writes(run):
    run("plan yard.csv order.csv -o plan.xlsx -o plan.csv")
    for ending in ("xlsx", "csv"):
        assert cost(run(f"check yard.csv plan.{ending} --json")) == 1


def test_todays_list_of_tracks_wins_over_that_in_the_plan(run):
    for ends in ("head", "both"):
        Path(f"{ends}.csv").write_text(f"track,ends\nS-1,{ends}\n")
    run("plan yard.csv --want Zas=1 --tracks both.csv -o plan.json")
    assert cost(run("check yard.csv plan.json --json")) == 1
    assert "from the rear" in run("check yard.csv plan.json --tracks head.csv", code=1).stderr


def test_a_day_from_plan_to_next_inventory(run):
    run("plan yard.csv order.csv --head-cost 2 --cost-unit h -o plan.json")
    assert "costs 2 h.\nThat is optimal" in run("check yard.csv plan.json").stdout
    assert "--overwrite" in run("apply yard.csv plan.json -o yard.csv", code=2).stderr
    assert "3 cars pulled, 4 in the yard" in run("apply yard.csv plan.json -o next.csv").stdout
    assert "no longer matches" in run("apply next.csv plan.json -o later.csv", code=1).stderr
    assert not Path("later.csv").exists()


def test_a_plan_loads_none_of_the_heavy_libraries(run):
    command = [
        sys.executable,
        "-X",
        "importtime",
        "-m",
        "railpull",
        "plan",
        "yard.csv",
        "order.csv",
    ]
    imports = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    loaded = {line.rpartition("|")[2].strip() for line in imports.splitlines()}
    assert "numpy" in loaded
    assert not loaded & {
        "highspy",
        "jinja2",
        "matplotlib",
        "fastapi",
        "xlsxwriter",
        "dask",
        "pydantic",
        "rich",
        "sqlite3",
        "railpull._cli.ledger",
    }


def test_version(run):
    assert run("--version").stdout == f"railpull {railpull.__version__}\n"
