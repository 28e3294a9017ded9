"""A ledger of any released version opens whole, also through a migration."""

import contextlib
import json
import runpy
import shutil
import sqlite3
from pathlib import Path

import pytest
from ledgers import finish, found, listed, yard_of

from railpull import Car, InputError, InvalidPlanError, Ledger
from railpull._ledger import schema

VERSIONS = Path(__file__).with_name("versions")
CURRENT = len(schema.MIGRATIONS)
contents = runpy.run_path(VERSIONS / "make.py")["contents"]


@pytest.fixture(params=range(1, CURRENT + 1))
def saved(request):
    return VERSIONS / str(request.param)


@pytest.fixture
def old(saved, path):
    shutil.copyfile(saved / "yard.db", path)
    return Ledger(path)


def query(path, sql):
    with contextlib.closing(sqlite3.connect(path)) as db:
        return db.execute(sql).fetchall()


def cut_to(now, then):
    """Without the keys that later releases have added."""
    if isinstance(then, dict):
        return {key: cut_to(now[key], value) for key, value in then.items()}
    if isinstance(then, list) and len(now) == len(then):
        return list(map(cut_to, now, then))
    return now


def assert_whole(ledger, saved):
    expected = json.loads((saved / "contents.json").read_text("utf-8"))
    assert cut_to(contents(ledger), expected) == expected


def test_it_gives_all_that_it_gave_and_reading_changes_no_byte(old, saved, path):
    assert_whole(old, saved)
    for entry in (entry for entry in old.log() if entry.kind in ("pull", "arrival", "print")):
        assert b'lang="de"' in old._stored_work(entry.number).document("html")
    assert path.read_bytes() == (saved / "yard.db").read_bytes()


def test_work_goes_on_in_it(old, saved):
    for work in ("pull.json", "parking.json"):
        with pytest.raises(InvalidPlanError, match="already recorded"):
            old.record(saved / work)
    assert old._guarded(request="key").undo().kind == "print"
    assert finish(old, 3).details["gone"][0]["id"] == "X 1"
    header = "Where,position,car,type,hold,immovable"
    old.import_list(listed(header, "N,1,X 2,Zas,,", "N,2,X 88,Falns,,"))
    assert [car.id for car in old.yard().cars] == ["X 88", "X 2"]
    assert found(old, "X 88").immovable and not found(old, "X 2").hold
    while old._undo_and_redo()[0]:
        old.undo()
    assert old.yard() == old.yard(1)


def test_the_first_write_keeps_one_copy_of_an_older_version(old, saved, path):
    mark = old._revision()[1]
    old._guarded(mark=mark).hold("X 1")
    old.undo()
    copies = {copy.name: copy.read_bytes() for copy in path.parent.glob("*.bak")}
    kept = {f"yard.version-{saved.name}.bak": (saved / "yard.db").read_bytes()}
    assert copies == ({} if saved.name == str(CURRENT) else kept)


def test_what_the_last_pull_lacked_is_owed_until_that_pull_is_undone(old):
    assert ("", "Eanos", 1, "Hall 1") in owed(old)
    while old._last_in_force("pull"):
        old.undo()
    assert owed(old) == []
    old.redo()
    assert owed(old) == [("", "Eanos", 1, "Hall 1")]


def owed(ledger):
    return [(line.car, line.type, line.quantity, line.to) for line in ledger.owed().lines]


def test_a_car_that_left_under_any_version_comes_back_whole(old):
    old.add(Car("", "X 3"), "N")
    assert (found(old, "X 3").type, found(old, "X 3").length) == ("Eanos", 15.74)


def test_an_old_backup_is_restored(old, saved, path):
    old.hold("X 1")
    old.restore(saved / "yard.db")
    assert_whole(old, saved)


def test_a_new_ledger_has_the_tables_of_an_upgraded_one(old, path):
    """This fails if the schema is changed in place, instead of by a migration."""
    old.hold("X 1")
    Ledger(fresh := path.with_name("fresh.db")).import_list(yard_of(N="A1"))
    for sql in ("SELECT sql FROM sqlite_master ORDER BY name", "PRAGMA user_version"):
        assert query(fresh, sql) == query(path, sql)


def migration(db):
    """As a later release might write it: a new column, and new values in the stored state."""
    db.execute("ALTER TABLE entries ADD COLUMN author TEXT")
    for (blob,) in db.execute("SELECT state FROM present").fetchall():
        state = schema.unpacked(blob)
        state["types"][f"type {len(state['types'])}"] = 1
        db.execute("UPDATE present SET state = ?", [schema.packed(state)])


def test_a_later_release_reads_it_without_writing_and_upgrades_it_once(old, path, monkeypatch):
    before, yard = path.read_bytes(), old.yard(2)
    added = f"type {len(old._snapshot().types)}"
    with monkeypatch.context() as later:
        later.setattr(schema, "MIGRATIONS", [*schema.MIGRATIONS, migration])
        path.chmod(0o444)
        assert (old._snapshot().types[-1], old.yard(2)) == (added, yard)
        path.chmod(0o644)
        with pytest.raises(InputError, match="not in the yard"):
            old.hold("X 404")
        assert path.read_bytes() == before
        old.hold("X 1")
        old.undo()
        assert (old._snapshot().types[-1], old.yard(2)) == (added, yard)
        assert query(path, "SELECT DISTINCT author FROM entries") == [(None,)]
    with pytest.raises(InputError, match=f"version {CURRENT + 1}, from a newer railpull"):
        old.yard()


def test_a_migration_that_is_cut_short_leaves_the_old_version(old, path, monkeypatch):
    def stopped(db):
        raise KeyboardInterrupt

    before = path.read_bytes()
    monkeypatch.setattr(schema, "MIGRATIONS", [*schema.MIGRATIONS, migration, stopped])
    with pytest.raises(KeyboardInterrupt):
        old.hold("X 1")
    assert path.read_bytes() == before
