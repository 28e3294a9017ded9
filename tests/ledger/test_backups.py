"""The daily copies of a ledger, and restoring one."""

import contextlib
import datetime
import shutil
import sqlite3
from pathlib import Path

import pytest
from ledgers import said, sql, standing, yard_of

import railpull
from railpull import InputError, InvalidPlanError, Ledger, Order
from railpull._ledger import backups, detect
from railpull._ledger.backups import BackupFolder

MONDAY = datetime.date(2020, 3, 2)


@pytest.fixture
def folder(ledger, tmp_path):
    """The ledger's backup folder, with no copy in it."""
    ledger.set_backup_folder(folder := tmp_path / "drive" / "backups")
    (copy,) = folder.iterdir()
    copy.unlink()
    return folder


@pytest.fixture
def noon(ledger, path):
    """A backup as of entry 2. The ledger is then at entry 3."""
    ledger.hold("A1", "bogie")
    ledger.backup(copy := path.with_name("noon.db"))
    ledger.remove("B2")
    return copy


def keep_copy(ledger, day):
    with ledger._database.reading() as log:
        folder = BackupFolder.of(ledger._database, log)
    return folder.keep_copy(day)


def days(ledger):
    return [day for day, _ in ledger._backups().copies]


def files(folder):
    return {file.name: file.read_bytes() for file in folder.iterdir() if file.is_file()}


def test_a_write_leaves_a_copy_that_has_its_entry(ledger, folder):
    assert "no backup of the change" in ledger._backups().failure
    entry = ledger.hold("A1")
    _, ((day, copy),), failure = ledger._backups()
    assert (day, copy.parent, failure, entry.warnings) == (entry.time.date(), folder, "", ())
    assert Ledger(copy).log() == ledger.log()


def test_a_day_gets_one_copy(ledger, folder):
    keep_copy(ledger, MONDAY)
    before = files(folder)
    ledger.hold("A1")
    keep_copy(ledger, MONDAY)
    assert before.items() < files(folder).items()


def test_old_copies_thin_out_and_no_other_file_is_deleted(ledger, folder, tmp_path):
    keep_copy(ledger, MONDAY)
    (first,) = folder.iterdir()
    for day in (MONDAY + datetime.timedelta(n) for n in range(1, 800)):
        first.with_name(first.name.replace(str(MONDAY), str(day))).touch()
    (tmp_path / "south").mkdir()
    (namesake := Ledger(tmp_path / "south" / "yard.db")).import_list(yard_of(W="D9"))
    namesake.set_backup_folder(folder)
    keep_copy(namesake, datetime.date(2020, 3, 5))
    others = ["yard-2020-03-05.db", f"old {first.name}", f"{first.name}.txt"]
    others.append(first.name.replace("03-02", "13-32"))
    for name in others:
        (folder / name).touch()
    keep_copy(ledger, last := datetime.date(2022, 5, 11))
    recent = {last - datetime.timedelta(n) for n in range(14)}
    mondays = {datetime.date(2022, 5, 9) - datetime.timedelta(7 * n) for n in range(8)}
    months = {datetime.date(2021 + n // 12, n % 12 + 1, 1) for n in range(5, 17)}
    assert set(days(ledger)) == {MONDAY, datetime.date(2021, 1, 1), *months, *mondays, *recent}
    assert len(days(namesake)) == 2 and all((folder / name).exists() for name in others)


def test_a_folder_that_cannot_be_reached_warns_and_is_not_made_again(ledger, folder):
    folder.rmdir()
    assert "no backup was made. The folder" in said(ledger.hold("A1"))
    assert "cannot be reached" in ledger._backups().failure and not folder.exists()
    folder.mkdir()
    assert not said(ledger.release("A1")) and not ledger._backups().failure


def test_a_copy_that_reads_back_otherwise_is_not_kept(ledger, folder, monkeypatch):
    monkeypatch.setattr(backups, "write_atomically", lambda path, data: path.write_bytes(data[1:]))
    assert "did not read back" in said(ledger.hold("A1"))
    assert not files(folder)


def test_the_folder_is_kept_by_its_whole_path(ledger, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert ledger.set_backup_folder("copies") == ()
    assert ledger._backups().folder == Path.cwd() / "copies"
    ledger.set_backup_folder(None)
    assert ledger._backups() == (None, (), "")


def test_neither_undo_nor_restore_takes_the_folder_back(ledger, noon, folder):
    ledger.undo()
    assert ledger._backups().folder == folder
    ledger.restore(noon)
    assert ledger._backups().folder == folder
    ledger.backup(later := noon.with_name("later.db"))
    ledger.set_backup_folder(None)
    ledger.restore(later)
    assert ledger._backups().folder is None


def test_a_lost_ledger_takes_its_folder_from_the_backup_but_not_from_an_upload(
    ledger, folder, path
):
    ledger.backup(copy := path.with_name("copy.db"))
    path.unlink()
    assert ledger.restore(copy).old_file is None
    assert ledger._backups().folder == folder
    path.unlink()
    ledger._restore_upload(copy, "copy.db")
    assert ledger._backups().folder is None


def test_a_restore_keeps_the_old_file_which_can_be_restored_in_turn(ledger, noon):
    backup, evening = noon.read_bytes(), ledger.log()
    last, old_file, warnings = ledger.restore(noon)
    assert (last.number, warnings, noon.read_bytes()) == (2, (), backup)
    assert (ledger.log(), ledger.yard()) == (Ledger(noon).log(), Ledger(noon).yard())
    assert ledger.restore(old_file).old_file != old_file
    assert ledger.log() == evening


@pytest.mark.parametrize(
    "damage",
    [
        lambda data: data[:5000],
        lambda data: bytes(200) + data[200:],
        lambda data: b"garbage " * 20 + data[160:],
        lambda data: data.replace(b"bogie", b"bogus"),
    ],
)
def test_a_damaged_ledger_is_restored_and_kept_as_it_was(ledger, noon, path, damage):
    path.write_bytes(damaged := damage(path.read_bytes()))
    assert ledger.restore(noon).old_file.read_bytes() == damaged
    assert ledger.hold("B2").number == 3


def leave_a_journal(path):
    """Leaves the files as a crash in the middle of a commit does."""
    journal = Path(f"{path}-journal")
    with contextlib.closing(sqlite3.connect(path, isolation_level=None)) as db:
        db.executescript("PRAGMA cache_size = 1; BEGIN; UPDATE present SET state = zeroblob(99999)")
        torn = {file: file.read_bytes() for file in (path, journal)}
    for file, data in torn.items():
        file.write_bytes(data)
    return journal


@pytest.mark.parametrize("fate", ["whole", "wiped", "missing"])
def test_a_leftover_journal_does_not_damage_what_is_restored(ledger, noon, path, fate):
    journal = leave_a_journal(path)
    left = journal.read_bytes()
    if fate == "wiped":
        path.write_bytes(bytes(4096))
    elif fate == "missing":
        path.unlink()
    old_file = ledger.restore(noon).old_file
    assert not journal.exists()
    assert ledger.log() == Ledger(noon).log() and ledger.hold("B2").number == 3
    if fate == "whole":
        assert len(Ledger(old_file).log()) == 3
    else:
        assert Path(f"{old_file}-journal").read_bytes() == left


def test_a_bad_backup_or_a_wrong_target_changes_nothing(ledger, noon, path, tmp_path):
    (tmp_path / "hit.db").write_bytes(noon.read_bytes().replace(b"bogie", b"bogus"))
    (tmp_path / "yard.csv").write_text("track,type\nN,A\n")
    sql(tmp_path / "other.db", "CREATE TABLE theirs (x)")
    sql(shutil.copy(noon, tmp_path / "newer.db"), "PRAGMA user_version = 99")
    before = files(tmp_path)
    for target, backup, words in (
        ("yard.db", "hit.db", "hit.db is damaged. Nothing was changed. Restore an earlier"),
        ("yard.db", "yard.csv", "is no backup of a ledger"),
        ("yard.db", "none.db", "does not exist"),
        ("yard.db", "newer.db", "from a newer railpull"),
        ("yard.db", "yard.db", "is the ledger itself"),
        ("yard.csv", "noon.db", "is not a ledger"),
        ("other.db", "noon.db", "another program's database"),
        ("newer.db", "noon.db", "from a newer railpull"),
    ):
        with pytest.raises(InputError, match=words):
            Ledger(tmp_path / target).restore(tmp_path / backup)
        assert files(tmp_path) == before


def test_a_restore_waits_for_a_writer(ledger, noon, path, monkeypatch):
    monkeypatch.setattr(detect, "PATIENCE", 0.02)
    with contextlib.closing(sqlite3.connect(path, isolation_level=None)) as other:
        other.execute("BEGIN IMMEDIATE")
        with pytest.raises(InputError, match="locked by another program"):
            ledger.restore(noon)
    assert len(ledger.log()) == 3


def test_the_backup_of_another_yard_is_pointed_out(ledger, tmp_path):
    Ledger(south := tmp_path / "south.db").import_list(yard_of(W="D9"))
    assert "copy of another ledger" in said(ledger.restore(south))


def test_work_that_is_recorded_again_after_a_restore_is_recorded_once(ledger, noon):
    shift = railpull.solve(ledger.yard(), Order.by_destination({"N": {"C": 1}}))
    ledger.restore(noon)
    assert ledger.record(shift, despite_changes=True).number == 3  # it was planned after entry 3
    ledger.move("C6", "S")
    with pytest.raises(InvalidPlanError, match="already recorded, as entry 3"):
        ledger.record(shift, despite_changes=True)
    assert standing(ledger.yard())["S"] == "C6 B4 B5"


def test_an_upload_in_place_of_a_lost_ledger_says_that_backups_have_stopped(ledger, path, tmp_path):
    ledger.set_backup_folder(tmp_path / "copies")
    ledger.backup(copy := tmp_path / "copy.db")
    assert not ledger._restore_upload(copy, "copy.db").warnings
    path.unlink()
    (warning,) = ledger._restore_upload(copy, "copy.db").warnings
    assert "backups have stopped" in warning.message
