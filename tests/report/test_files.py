import errno
import os
import stat
from pathlib import Path

import pytest

from railpull import InputError, _files
from railpull._files import (
    refuse_to_overwrite,
    replace_keeping_copy,
    staged,
    write_all,
    write_atomically,
)

as_root = pytest.mark.skipif(
    not hasattr(os, "geteuid") or os.geteuid(), reason="only root can give a file away"
)


@pytest.fixture
def path(tmp_path):
    (tmp_path / "yard.csv").write_text("old")
    return tmp_path / "yard.csv"


def fill_the_disk(monkeypatch, at_write):
    writes = iter(range(1, 100))

    def sync(_):
        if next(writes) == at_write:
            raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", sync)


@pytest.mark.parametrize("at_write", [1, 2])
def test_a_full_disk_is_named_and_changes_nothing(path, monkeypatch, at_write):
    fill_the_disk(monkeypatch, at_write)
    with pytest.raises(InputError, match="disk is full: free some space"):
        replace_keeping_copy(path, b"new")
    assert (path.read_text(), list(path.parent.iterdir())) == ("old", [path])


@pytest.mark.parametrize("write", [write_atomically, replace_keeping_copy])
def test_a_read_only_file_stays(path, write, monkeypatch):
    monkeypatch.setattr(os, "access", lambda *_: False)  # as it answers any user but root
    path.chmod(0o444)
    with pytest.raises(InputError, match="read-only"):
        write(path, b"new")
    assert (path.read_text(), list(path.parent.iterdir())) == ("old", [path])


@as_root
def test_root_replaces_a_read_only_file_only_where_a_copy_is_kept(path):
    path.chmod(0o444)
    with pytest.raises(InputError, match="read-only"):
        write_atomically(path, b"new")
    assert replace_keeping_copy(path, b"new").read_text() == "old"
    assert (path.read_text(), stat.S_IMODE(path.stat().st_mode)) == ("new", 0o444)


def test_a_file_that_only_its_owner_may_change_stays(path, monkeypatch):
    monkeypatch.setattr(os, "access", lambda *_: False)
    with pytest.raises(InputError, match="no right to change it"):
        write_atomically(path, b"new")


@as_root
def test_the_file_and_its_copy_keep_owner_and_rights(path):
    os.chown(path, 1234, 4321)
    path.chmod(0o640)
    for file in (replace_keeping_copy(path, b"new"), path):
        status = file.stat()
        assert (status.st_uid, status.st_gid, stat.S_IMODE(status.st_mode)) == (1234, 4321, 0o640)


def test_a_shared_file_that_cannot_be_given_back_is_written_in_place(path, monkeypatch):
    monkeypatch.setattr(_files, "_take_over_rights", lambda *_: False)
    number = path.stat().st_ino
    write_atomically(path, b"n")
    assert (path.read_text(), path.stat().st_ino) == ("n", number)
    fill_the_disk(monkeypatch, 2)
    with pytest.raises(InputError, match="disk is full"):
        write_atomically(path, b"newer")
    assert (path.read_text(), list(path.parent.iterdir())) == ("n", [path])


def test_copies_sort_by_age_and_never_replace_each_other(path):
    copies = [replace_keeping_copy(path, str(day).encode()) for day in range(3)]
    assert [copy.read_text() for copy in sorted(copies)] == ["old", "0", "1"]
    assert all(copy.match("yard.before-????-??-??_*.csv") for copy in copies)


def test_files_are_told_apart_on_a_drive_that_gives_them_no_numbers(path, monkeypatch):
    (other := path.with_name("next.csv")).write_text("other")
    real = os.stat

    def unnumbered(*arguments, **more):
        mode, _, *rest = real(*arguments, **more)
        return os.stat_result((mode, 0, *rest))

    monkeypatch.setattr(os, "stat", unnumbered)
    refuse_to_overwrite([other], [path])
    with pytest.raises(InputError, match="also read"):
        refuse_to_overwrite([path.parent / ".." / path.parent.name / path.name], [path])


def contents(folder):
    return {file.name: file.read_text() for file in folder.iterdir()}


def test_all_files_are_written(path):
    write_all({path: b"new", path.with_name("a.html"): b"sheet"})
    assert contents(path.parent) == {"yard.csv": "new", "a.html": "sheet"}


def test_one_file_that_cannot_be_written_stops_all_before_the_body_runs(path):
    files = {path: b"new", path.parent / "missing" / "a.html": b"sheet"}
    with pytest.raises(InputError, match="Create the folder"), staged(files):
        pytest.fail("the body ran")
    assert contents(path.parent) == {"yard.csv": "old"}


def test_nothing_is_written_if_the_body_fails(path):
    with pytest.raises(KeyError), staged({path: b"new", path.with_name("a.html"): b"sheet"}):
        raise KeyError
    assert contents(path.parent) == {"yard.csv": "old"}


def test_files_are_put_back_if_a_later_one_cannot_be_replaced(path, monkeypatch):
    replace = Path.replace

    def refuse_workbooks(scratch, target):
        if target.suffix == ".xlsx":
            raise PermissionError(errno.EACCES, "Access is denied")
        replace(scratch, target)

    monkeypatch.setattr(Path, "replace", refuse_workbooks)
    with pytest.raises(InputError, match=r"a\.xlsx"):
        write_all({path.with_name(name): b"new" for name in ("yard.csv", "a.json", "a.xlsx")})
    assert contents(path.parent) == {"yard.csv": "old"}


@pytest.fixture
def as_on_windows(monkeypatch):
    monkeypatch.setattr(_files, "_ON_WINDOWS", True)
    monkeypatch.setattr(_files, "longest_path", lambda: 259)


@pytest.mark.parametrize(
    ("name", "said"),
    [
        ("CON.html", "the name CON"),
        ("nul", "the name nul"),
        ("lpt1 .tar.gz", "the name lpt1"),
        ("aux/a.html", "the name aux"),
        ("a?.db", r"the character '\?'"),
        ("14:05.html", "the character ':'"),
        ("x" * 256, "name is too long"),
        ("folder/" * 40 + "a.html", "path is too long"),
    ],
    ids=lambda value: value[:20],
)
def test_a_name_that_windows_forbids_is_refused_as_that(as_on_windows, tmp_path, name, said):
    with pytest.raises(InputError, match=said):
        write_atomically(tmp_path / name, b"new")
    assert contents(tmp_path) == {}


@pytest.mark.parametrize("name", [r"C:\a\Conrad.html", r"\\pc\yard\COM10.db", r"\\?\C:\a.db"])
def test_drives_shares_and_names_that_begin_like_a_device_are_allowed(as_on_windows, name):
    assert _files.refuse_forbidden_name(name) is None


def test_a_rename_outlasts_a_virus_scanner(as_on_windows, path, monkeypatch):
    replace, refusals = Path.replace, [PermissionError()]

    def refuse_once(scratch, target):
        if refusals:
            raise refusals.pop()
        replace(scratch, target)

    monkeypatch.setattr(Path, "replace", refuse_once)
    write_atomically(path, b"new")
    assert path.read_text() == "new"


def test_a_file_that_another_program_holds_stops_all(path, monkeypatch):
    monkeypatch.setattr(_files, "is_held", lambda file, use: file == path)
    with pytest.raises(_files.LockedError, match="another program"):
        write_all({path.with_name("a.json"): b"plan", path: b"new"})
    assert contents(path.parent) == {"yard.csv": "old"}
