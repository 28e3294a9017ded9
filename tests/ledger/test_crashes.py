"""Killed processes, full disks and writers that race."""

import contextlib
import itertools
import multiprocessing
import os
import random
import shutil
import signal
import sqlite3
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from ledgers import car, standing, yard_of

import railpull
from railpull import InputError, InvalidPlanError, Ledger
from railpull._ledger import schema
from railpull._ledger.detect import DamagedError, UnwritableError

resource = pytest.importorskip("resource", reason="these tests fork, and limit the size of files")
FORK = multiprocessing.get_context("fork")
OUTPUT = ("executemany", "backup", "close", "write", "fsync", "replace", "unlink")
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


def die_at(step, action):
    """Is killed just before its n-th call of SQLite or of the file system."""
    steps = itertools.count(1)

    def watch(frame, event, function):
        is_output = event == "c_call" and function.__name__ in OUTPUT
        if is_output and next(steps) == step:
            os.kill(os.getpid(), signal.SIGKILL)

    sys.setprofile(watch)
    action()


def die_within(room, action):
    """Is killed in the middle of the first write that takes a file past `room` bytes."""
    signal.signal(signal.SIGXFSZ, signal.SIG_DFL)
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    resource.setrlimit(resource.RLIMIT_FSIZE, (room, room))
    action()


def deaths(folder, action):
    """Yields after each way in which the action can be cut short, with the folder as it is then."""
    shutil.copytree(folder, before := folder.with_name("before"))
    for die, moments in ((die_at, itertools.count(1)), (die_within, itertools.count(0, 9000))):
        for moment in moments:
            code = exit_code(started(die, moment, action))
            assert code in (0, -signal.SIGKILL, -signal.SIGXFSZ)
            yield
            shutil.rmtree(folder)
            shutil.copytree(before, folder)
            if code == 0:
                break


@pytest.fixture
def home(tmp_path, monkeypatch):
    """A folder for a ledger. What a killed process leaves among temporary files lands beside it."""
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    (tmp_path / "home").mkdir()
    return tmp_path / "home"


def test_a_kill_during_the_daily_backup_leaves_a_whole_copy_or_none(home):
    (ledger := Ledger(home / "yard.db")).import_list(yard_of(N="A1 B2"))
    ledger.set_backup_folder(home / "copies")
    next(home.glob("copies/*")).unlink()
    seen = set()
    for _ in deaths(home, lambda: ledger.remove("A1")):
        copies = [Ledger(copy).log() for _, copy in ledger._backups().copies]
        seen.add((len(ledger.log()), len(copies)))
        assert copies in ([], [ledger.log()])
        assert not ledger.hold("B2").warnings and not ledger._backups().failure
    assert seen == {(1, 0), (2, 0), (2, 1)}


@pytest.mark.parametrize("is_damaged", [False, True])
def test_a_kill_during_a_restore_leaves_the_old_file_or_the_backup(home, is_damaged):
    (ledger := Ledger(path := home / "yard.db")).import_list(BIG)
    ledger.backup(backup := home / "noon.db")
    ledger.import_list(yard_of(N="A1 B2"))
    if is_damaged:
        path.write_bytes(bytes(100) + path.read_bytes()[100:])
    old, seen = path.read_bytes(), set()
    for _ in deaths(home, lambda: ledger.restore(backup)):
        with contextlib.suppress(DamagedError):
            ledger.log()  # which takes back what a journal says was unfinished
        seen.add(is_restored := path.read_bytes() != old)
        if is_restored:
            assert is_sound(path) and ledger.log() == Ledger(backup).log()
            assert [file.read_bytes() for file in home.glob("*.bak")] == [old]
    assert seen == {False, True}


def test_a_kill_during_the_upgrade_leaves_version_1_or_a_copy_of_it(home):
    path = Path(shutil.copy(Path(__file__).with_name("versions") / "1/yard.db", home))
    ledger, old, seen = Ledger(path), path.read_bytes(), set()
    log = ledger.log()
    for _ in deaths(home, lambda: ledger.hold("X 1")):
        assert ledger.log()[: len(log)] == log and is_sound(path)
        seen.add(is_upgraded := path.read_bytes() != old)
        copies = [file.read_bytes() for file in home.glob("*.bak")]
        assert copies == [old] or not (copies or is_upgraded)
        assert len(ledger.log()) == len(log) + is_upgraded
    assert seen == {False, True}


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
