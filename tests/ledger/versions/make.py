"""Saves a ledger of the current version, with every kind of entry, and what it must give.

Run it once for each new version. The files of a released version never change.
"""

import datetime
import json
from pathlib import Path

import railpull
from railpull import Car, Ledger, Order, Rules
from railpull._ledger.entry import entry_document
from railpull._ledger.recording import Done
from railpull._ledger.schema import MIGRATIONS
from railpull._model.order import line_record
from railpull._saved.write import yard_document

DAY = datetime.date(2026, 3, 2)
LIST = """Where,position,car,type,length,since,hold,immovable,take,reason,unit,remark,Owner
N,4,X 1,Eanos,15.74,2025-11-03,,,,,,,DB
N,3,X 2,Zas,14,2026-01-05,yes,,,waits for a bogie,,,
N,2,X 3,Eanos,15.74,2025-12-01,,,yes,,,nicht stoßen,
N,1,X 4,Res,19.9,2026-02-02,,,,,,,
股道 2,3,X 5,Sgns,19.74,2026-02-09,,,,,U,,
股道 2,2,X 6,Sgns,19.74,2026-02-09,,,,,U,,
股道 2,1,,Zas,14,,,,,,,,
lost,1,X 9,Res,19.9,,,yes,,no wheelsets,,,
"""
TRACKS = "track,ends,extra cost,capacity,length\nN,both,0.5,6,\n股道 2,head,,6,150\nW,head,,3,\n"


def work(ledger: Ledger, folder: Path) -> None:
    reading = {"columns": {"track": "Where"}, "count_from": "rear", "close": ["lost*"]}
    ledger.import_list(LIST.encode(), today=DAY, tracks=TRACKS.encode(), **reading)
    ledger.date_cars("2026-02-20")
    ledger.set_settings(head_cost=10, block_cost=25, cost_unit="min", max_wait=90, language="de")
    order = Order.by_destination({"Hall 1": {"Eanos": 2}, "Paint": {"Sgns": 2}})
    rules = Rules(max_wait=90, today=DAY, lead_cars=4)
    plan = railpull.solve(ledger.yard(), order, **{**ledger.settings().solving, "rules": rules})
    railpull.write_plan(plan, folder / "pull.json")
    ledger.hold("X 1", "brake stuck")
    ledger.record(folder / "pull.json", left="X 1", today=DAY)
    train = [Car("Res", "X 7", length=19.9), Car("Zas", length=14, other=(("Owner", "SBB"),))]
    railpull.write_plan(railpull.park(ledger.yard(), train), folder / "parking.json")
    ledger._guarded(request="key")._issue_sheet(folder / "parking.json")
    ledger._finish_sheet(1, Done(DAY))
    ledger.add(Car("Falns", "X 8", length=12.5), "W", today=DAY)
    ledger.move("X 8", "N", 2)
    ledger.edit("X 8", id="X 88", remark="slow")
    ledger.release("X 1")
    ledger.hold("X 88", "own mark", immovable=True)
    ledger.set_track("W", length=40.5)
    ledger._issue_sheet(railpull.solve(ledger.yard(), {"Eanos": 1}))
    ledger._cancel_sheet(2)
    ledger._issue_sheet(railpull.solve(ledger.yard(), {"Eanos": 1}))
    ledger.set_track(
        "Shed", storage=False, temporary=False, via="W|N", area="Hall", accepts="Owner="
    )
    shift = railpull.solve(ledger.yard(), Order.by_destination({"Shed": {"Res": 1}}))
    ledger.record(shift, today=DAY, left=shift.cars[0].id)
    ledger.edit("X 2", cells={"Owner": "SNCF"})
    ledger.undo()
    ledger.redo()
    ledger.remove("X 7")
    ledger.undo()


def contents(ledger: Ledger) -> dict[str, object]:
    """All that the ledger gives, as JSON values."""
    log, snapshot = ledger.log(), ledger._snapshot()
    yards = [ledger.yard(entry.number) for entry in log]
    planned = [
        ledger.plan(e.number) for e in log if e.kind in ("pull", "shift", "arrival", "print")
    ]
    return {
        "log": list(map(entry_document, log)),
        "yards": [{k: yard_document(yard)[k] for k in ("tracks", "closed")} for yard in yards],
        "other columns": [[list(map(list, car.other)) for car in yard.cars] for yard in yards],
        "steps": [
            [[s.action, s.track, s.end, [car.id for car in s.cars]] for s in plan.steps]
            for plan in planned
        ],
        "statuses": [plan.status for plan in planned],
        "open sheets": [[sheet.number, sheet.fault] for sheet in ledger._open_sheets()],
        "settings": snapshot.stored,
        "reading": snapshot.reading,
        "owed": list(map(line_record, snapshot.owed)),
        "mark": snapshot.mark,
        "types": list(snapshot.types),
    }


def main() -> None:
    folder = Path(__file__).with_name(str(len(MIGRATIONS)))
    folder.mkdir()
    work(ledger := Ledger(folder / "yard.db", _name="yard.db"), folder)
    lines = (f"{json.dumps(key)}: {json.dumps(value)}" for key, value in contents(ledger).items())
    (folder / "contents.json").write_text("{\n" + ",\n".join(lines) + "\n}\n", "utf-8")


if __name__ == "__main__":
    main()
