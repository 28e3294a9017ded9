"""Small yards and lists for the tests of the ledger."""

import datetime
import sqlite3
from contextlib import closing

from files import as_csv

from railpull import Car, Track, Yard
from railpull._ledger.recording import Done
from railpull._model.departures import Departures


def yard_of(**tracks):
    """Each track is a text such as "A1 B2 A": the type, and then the number if there is one."""
    return Yard(Track(name, map(car, cars.split())) for name, cars in tracks.items())


def car(word, **values):
    return Car(word[0], word if word[1:] else "", **values)


def standing(yard):
    """The reverse of `yard_of`, with the closed tracks."""
    return {track.name: " ".join(c.id or c.type for c in track.cars) for track in yard.all_tracks}


def found(ledger, number):
    (one,) = (car for car in ledger.yard().cars if car.id == number)
    return one


def finish(ledger, sheet, left=(), despite_changes=False, **more):
    done = Done(datetime.date.today(), Departures.of(left, **more), despite_changes)
    return ledger._finish_sheet(sheet, done)


def listed(*rows, encoding="utf-8"):
    """A list from its header and rows, each a text with commas."""
    return as_csv([row.split(",") for row in rows], encoding=encoding)


def said(entry):
    return "\n".join(warning.message for warning in entry.warnings)


def sql(path, script):
    with closing(sqlite3.connect(path)) as db:
        db.executescript(script)
