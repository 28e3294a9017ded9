"""apply on a plain yard list."""

import datetime
from pathlib import Path

from files import as_xlsx, number, rows_of, types_of

from railpull import read_yard


def test_a_car_that_was_left_stays_in_the_list(run):
    run("plan yard.csv order.csv -o plan.json")
    said = run(f"apply yard.csv plan.json -o next.csv --left {number(6)}").stdout
    assert "2 cars pulled, 5 in the yard" in said
    assert [car.id for car in read_yard("next.csv").track("S-2").cars] == [number(6)]
    refusal = run(f"apply yard.csv plan.json -o other.csv --left {number(1)}", code=2).stderr
    assert "not one that the plan sends" in refusal and not Path("other.csv").exists()


def test_cars_leave_whatever_their_destination(run):
    run("plan yard.csv --want Eanos=2:Hall --want Zas=1:Paint -o plan.json")
    run("apply yard.csv plan.json --overwrite")
    assert list(types_of(read_yard("yard.csv"))) == ["S-1"]
    assert len(list(Path().glob("yard.before-*.csv"))) == 1


def test_what_is_lost_is_named_before_the_file_is_written(run, monkeypatch):
    def fail(*_):
        raise KeyboardInterrupt

    Path("yard.xlsx").write_bytes(as_xlsx(rows_of({"1": "AB"})))
    run("plan yard.xlsx --want A=1 -o plan.json")
    monkeypatch.setattr("railpull._rewrite.applying.write_atomically", fail)
    assert "not its formulas" in run("apply yard.xlsx plan.json -o next.csv", code=130).stderr


def test_a_parking_goes_once_onto_the_sheet_that_it_was_made_for(run):
    rows = rows_of({"1": "AB"})
    Path("yard.xlsx").write_bytes(as_xlsx(rows, Monday=rows))
    Path("tracks.csv").write_text("track,capacity\n1,2\n2,5\n")
    Path("train.csv").write_text(f"car,type\n{number(8)},X\n{number(9)},Y\n")
    run("park yard.xlsx train.csv --sheet Yard --tracks tracks.csv -o parking.json")
    run(f"apply yard.xlsx parking.json -o short.xlsx --left {number(8)}")
    assert types_of(read_yard("short.xlsx", sheet="Yard")) == {"1": ["A", "B"], "2": ["Y"]}
    assert "2 cars parked, 4 in the yard" in run("apply yard.xlsx parking.json --overwrite").stdout
    assert types_of(read_yard("yard.xlsx", sheet="Yard")) == {"1": ["A", "B"], "2": ["X", "Y"]}
    assert types_of(read_yard("yard.xlsx", sheet="Monday")) == {"1": ["A", "B"]}
    assert "already in the yard" in run("apply yard.xlsx parking.json --overwrite", code=1).stderr


def test_a_train_waits_from_the_day_it_is_recorded_not_planned(run):
    Path("dated.csv").write_text("track,car,type,since\nS-1,71,Res,2020-01-01\n")
    Path("train.csv").write_text("car,type\n91,Zas\n")
    run("park dated.csv train.csv --max-wait 90 --today 2020-02-02 -o parking.json")
    started = datetime.date.today()
    run("apply dated.csv parking.json -o next.csv")
    assert read_yard("next.csv").cars[0].since >= started
    run("apply dated.csv parking.json -o next.csv --today 2020-02-03")
    assert read_yard("next.csv").cars[0].since == datetime.date(2020, 2, 3)
