"""Killed processes, full disks and writers that race."""

import contextlib
import itertools
import multiprocessing
import random
import signal
import sqlite3
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from ledgers import car, standing, yard_of

import railpull
from railpull import InputError, InvalidPlanError, Ledger
from railpull._ledger import schema
from railpull._ledger.detect import UnwritableError

resource = pytest.importorskip("resource", reason="these tests fork, and limit the size of files")
FORK = multiprocessing.get_context("fork")
BIG = yard_of(**{f"T{t}": " ".join(f"A{t}{n:02}" for n in range(30)) for t in range(1, 21)})


def started(function, *arguments):
    process = FORK.Process(target=function, args=arguments)
    process.start()
    return process


def exit_code(process):
    process.join(120)
    return process.exitcode


def is_sound(path):
    with contextlib.closing(sqlite3.connect(path)) as db:
        db.row_factory = sqlite3.Row
        return schema.is_sound(db)


def write_entry(ledger, number):
    """The number alone decides what is written, so the yard after any entry is known."""
    if number % 3 == 0:
        ledger.add(car(f"Z{number}"), "N")
    elif number % 3 == 1:
        ledger.record(railpull.solve(ledger.yard(), {"Z": 1}))
    else:
        ledger.import_list(yard_of(N="A1 B2 A3", S=f"Y{number}"))


def yard_after(number):
    added = f"Z{number} " * (number % 3 == 0)
    return {"N": f"{added}A1 B2 A3", "S": f"Y{number - (number + 1) % 3}"}


def write_until_killed(ledger, first, begun):
    for number in itertools.count(first):
        begun.value = number
        write_entry(ledger, number)


def test_a_kill_at_any_moment_leaves_the_ledger_before_or_after_the_entry(ledger, path):
    start = time.perf_counter()
    for number in range(2, 8):
        write_entry(ledger, number)
    two_writes, rng = (time.perf_counter() - start) / 3, random.Random(1)
    for _ in range(200):
        begun = FORK.RawValue("i", 0)
        writer = started(write_until_killed, ledger, ledger._revision()[0] + 1, begun)
        while not begun.value and writer.is_alive():
            time.sleep(0.001)
        time.sleep(rng.uniform(0, min(two_writes, 0.04)))
        writer.kill()
        assert exit_code(writer) == -signal.SIGKILL
        assert ledger._revision()[0] in (begun.value - 1, begun.value)
        assert standing(ledger.yard()) == yard_after(ledger._revision()[0])
        assert is_sound(path)
    assert standing(ledger.yard(2)) == yard_after(2)


def import_within(ledger, room, on_overflow):
    """No file may grow past `room` bytes. The exit code is 2 if the ledger says so."""
    signal.signal(signal.SIGXFSZ, on_overflow)
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    resource.setrlimit(resource.RLIMIT_FSIZE, (room, room))
    try:
        ledger.import_list(BIG)
    except UnwritableError as error:
        raise SystemExit(2 if "disk is full" in str(error) else 3) from None


def rooms_too_small(path):
    """They end in the journal, within the old file, and among its new pages."""
    trial = path.with_name("trial.db")
    trial.write_bytes(path.read_bytes() if path.exists() else b"")
    Ledger(trial).import_list(BIG)
    return range(0, trial.stat().st_size - 4096, 2500)


def test_a_full_disk_changes_nothing(ledger, path):
    before = path.read_bytes()
    for room in rooms_too_small(path):
        assert exit_code(started(import_within, ledger, room, signal.SIG_IGN)) == 2
        assert ledger._revision()[0] == 1
        assert path.read_bytes() == before


def test_death_in_the_middle_of_a_commit_is_rolled_back(ledger, path):
    before, torn = path.read_bytes(), 0
    for room in rooms_too_small(path):
        assert exit_code(started(import_within, ledger, room, signal.SIG_DFL)) == -signal.SIGXFSZ
        torn += path.read_bytes() != before
        assert standing(railpull.read_yard(path)) == {"N": "A1 B2 A3", "S": "B4 B5 C6"}
        assert path.read_bytes() == before
    assert torn


@pytest.mark.parametrize("on_overflow", ["SIG_IGN", "SIG_DFL"])
def test_a_first_import_that_is_cut_short_can_be_repeated(new, path, on_overflow):
    for room in rooms_too_small(path):
        assert exit_code(started(import_within, new, room, getattr(signal, on_overflow))) != 0
        with pytest.raises(InputError, match="no such ledger"):
            new.yard()
        assert new.import_list(yard_of(N="A1")).number == 1
        path.unlink()


def add_cars(path, writer, together):
    together.wait()
    for serial in range(10):
        Ledger(path).add(car(f"Z{writer}{serial}"), "N")


def test_processes_that_write_at_once_lose_no_entry(ledger, path):
    together = FORK.Barrier(4)
    writers = [started(add_cars, path, writer, together) for writer in range(1, 5)]
    assert list(map(exit_code, writers)) == [0] * 4
    added = [entry.details["came"][0]["id"] for entry in ledger.log()[1:]]
    assert sorted(added) == [f"Z{n}" for n in range(10, 50)]
    assert standing(ledger.yard())["N"] == " ".join([*reversed(added), "A1 B2 A3"])


def record(path, work, together):
    together.wait()
    try:
        Ledger(path).record(work)
    except InvalidPlanError as error:
        raise SystemExit(4 if "already recorded" in str(error) else 5) from None


@pytest.mark.parametrize("cars", ["A1 A2 A3 A4 A5", "A A A A A"])
def test_processes_that_record_one_plan_at_once_record_it_once(new, path, cars):
    new.import_list(yard_of(N=cars))
    for remaining in (4, 3, 2):
        plan, together = railpull.solve(new.yard(), {"A": 1}), FORK.Barrier(4)
        writers = [started(record, path, plan, together) for _ in range(4)]
        assert sorted(map(exit_code, writers)) == [0, 4, 4, 4]
        assert len(new.yard().cars) == remaining


def import_first(path, together):
    together.wait()
    Ledger(path).import_list(BIG)


def test_processes_can_start_one_ledger_at_once(new, path):
    together = FORK.Barrier(3)
    writers = [started(import_first, path, together) for _ in range(3)]
    assert list(map(exit_code, writers)) == [0] * 3
    assert [entry.details["first"] for entry in new.log()] == [True, False, False]


def test_threads_write_read_and_back_up_at_once(ledger, path):
    def work(serial):
        number = ledger.add(car(f"Z{serial}"), "N").number
        ledger.backup(copy := Path(f"{path}.{serial}"))
        backup = Ledger(copy)
        assert (
            len(railpull.read_yard(path).cars) >= len(backup.yard().cars) == 5 + len(backup.log())
        )
        return number

    with ThreadPoolExecutor(6) as pool:
        assert sorted(pool.map(work, range(1, 25))) == list(range(2, 26))
