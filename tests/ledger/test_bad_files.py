"""A file that cannot be used gets a clear message, and stays as it is."""

import contextlib
import random
import sqlite3

import pytest
from ledgers import car, sql, standing, yard_of

import railpull
from railpull import InputError, Ledger
from railpull._ledger import detect

READS = [
    lambda path: railpull.read_yard(path),
    lambda path: Ledger(path).log(),
    lambda path: Ledger(path).export(path.with_name("out.csv")),
    lambda path: Ledger(path).backup(path.with_name("copy.db")),
]
WRITES = [
    lambda path: Ledger(path).hold("A1"),
    lambda path: Ledger(path).import_list(yard_of(N="A1")),
    lambda path: Ledger(path).undo(),
]


def folder_of(path):
    return {file.name: file.read_bytes() for file in path.parent.iterdir()}


def refused(path, words, actions=(*READS, *WRITES)):
    before = folder_of(path)
    for action in actions:
        with pytest.raises(InputError, match=words) as caught:
            action(path)
        assert path.name in str(caught.value)
        assert folder_of(path) == before


def test_a_missing_ledger_is_not_made_by_looking_for_it(path):
    refused(path, "no such ledger", [*READS, WRITES[0], WRITES[2]])


def test_a_missing_folder_is_named(path):
    with pytest.raises(InputError, match="Create its folder"):
        Ledger(path / "yard.db").import_list(yard_of(N="A1"))


@pytest.mark.parametrize("journal", ["DELETE", "WAL"])
def test_another_programs_database(path, journal):
    sql(path, f"PRAGMA journal_mode = {journal}; CREATE TABLE entries (number, time)")
    refused(path, "another program's database")


def test_a_list_in_the_place_of_the_ledger(tmp_path):
    (path := tmp_path / "yard.csv").write_text("track,type\n1,A\n")
    refused(path, "not a ledger. Name the ledger first", WRITES)


def test_a_ledger_from_a_newer_release(ledger, path):
    sql(path, "PRAGMA user_version = 99")
    refused(path, "version 99, from a newer railpull")


@pytest.mark.parametrize("size", [20, 99, 100, 4096, 9000, -4096])
def test_a_file_that_is_cut_short(ledger, path, size):
    path.write_bytes(path.read_bytes()[:size])
    refused(path, "is damaged")


@pytest.mark.parametrize("size", [16, 4096, 100_000])
def test_a_file_whose_start_is_wiped(ledger, path, size):
    path.write_bytes(bytes(size) + path.read_bytes()[size:])
    refused(path, "is damaged")


def test_damage_in_an_old_entry_stops_all_writing_but_the_yard_can_be_saved(ledger, path):
    ledger.hold("B2", "wheel flat")
    ledger.release("B2")
    path.write_bytes(path.read_bytes().replace(b"wheel flat", b"wheel flab"))
    refused(path, "is damaged", [*WRITES, READS[1], READS[3]])
    Ledger(path).export(saved := path.with_name("saved.csv"))
    assert railpull.read_yard(saved) == ledger.yard()


@pytest.mark.parametrize("number", [1, 2, 3])
def test_an_entry_that_was_taken_out(ledger, path, number):
    ledger.hold("B2")
    ledger.release("B2")
    sql(path, f"DROP TRIGGER no_delete; DELETE FROM entries WHERE number = {number}")
    refused(path, "is damaged", [*WRITES, READS[1], READS[3]])


@pytest.mark.parametrize("statement", ["DELETE FROM entries", "UPDATE entries SET summary = ''"])
def test_the_log_only_grows(ledger, path, statement):
    with pytest.raises(sqlite3.IntegrityError, match="only grows"):
        sql(path, statement)


def test_a_changed_byte_is_found_or_does_no_harm(ledger, path):
    def contents():
        again = Ledger(path)
        return again.log(), again.yard(), again.yard(1), again.plan(2).steps

    def undone():
        return Ledger(path).undo().summary, Ledger(path).yard()

    ledger.record(railpull.solve(ledger.yard(), {"A": 2}))
    ledger.hold("B2", "bogie")
    whole, rng, noticed = path.read_bytes(), random.Random(1), 0
    right = {contents: contents(), undone: undone()}
    for at in rng.sample([at for at, byte in enumerate(whole) if byte], 250):
        damaged = whole[:at] + bytes([whole[at] ^ 1 << rng.randrange(8)]) + whole[at + 1 :]
        path.write_bytes(damaged)
        for action, result in right.items():
            try:
                assert action() == result, at
            except InputError:
                assert path.read_bytes() == damaged, at
                noticed += 1
    assert noticed


def test_a_read_only_ledger_can_be_read(ledger, path):
    path.chmod(0o444)
    refused(path, "read-only", WRITES)
    assert standing(railpull.read_yard(path))["N"] == "A1 B2 A3"


@pytest.mark.parametrize(
    ("lock", "actions"),
    [
        ("BEGIN EXCLUSIVE", [*READS, *WRITES]),
        ("BEGIN IMMEDIATE", WRITES),
        ("BEGIN; SELECT * FROM entries", WRITES[:2]),
    ],
)
def test_a_locked_ledger(ledger, path, monkeypatch, lock, actions):
    monkeypatch.setattr(detect, "PATIENCE", 0.02)
    with contextlib.closing(sqlite3.connect(path, isolation_level=None)) as other:
        other.executescript(lock)
        refused(path, "locked by another program", actions)
    assert ledger.hold("A1").number == 2


def test_a_backup_is_a_ledger_and_replaces_an_earlier_one(ledger, path):
    for _ in range(2):
        ledger.add(car("Z"), "N")
        ledger.backup(copy := path.with_name("copy.db"))
        assert (Ledger(copy).log(), Ledger(copy).yard()) == (ledger.log(), ledger.yard())


def test_a_backup_replaces_nothing_else(ledger, path):
    ledger.backup(old := path.with_name("old.db"))
    ledger.hold("A1")
    Ledger(other := path.with_name("other.db")).import_list(yard_of(W="C9"))
    (text := path.with_name("yard.csv")).write_text("track,type\n1,A\n")
    refused(path, "has entries that .*old.db lacks", [Ledger(old).backup])
    refused(other, "has entries that .*yard.db lacks", [ledger.backup])
    refused(text, "is no ledger", [ledger.backup])
    refused(path, "would be lost", [ledger.backup])
