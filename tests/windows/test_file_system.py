"""Files as Windows has them: held by other programs, with forbidden names, and with rights."""

import ctypes
from ctypes.wintypes import LPVOID, LPWSTR
from pathlib import Path

import pytest
from click.testing import CliRunner
from dispatching import Dispatcher, client_of

from railpull import _windows
from railpull._cli.app import app
from railpull._files import write_atomically

LIST = "track,car,type\n1,X 1,A\n1,X 2,B\n"


def run(line, code=0):
    result = CliRunner().invoke(app, line.split(), catch_exceptions=False)
    assert result.exit_code == code, result.output
    return result.output


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("yard.csv").write_text(LIST)
    run("ledger import yard.db yard.csv")
    run("plan yard.csv --want A=1 -o a.json -o a.xlsx")


def contents():
    return {path.name: path.read_bytes() for path in Path().iterdir()}


@pytest.mark.parametrize(
    ("file", "shares", "line"),
    [
        ("yard.csv", "nothing", "show yard.csv"),
        ("yard.csv", "reading", "apply yard.csv a.json -o yard.csv --overwrite"),
        ("yard.db", "nothing", "show yard.db"),
        ("yard.db", "nothing", "ledger hold yard.db 1/1"),
        ("yard.db", "reading", "ledger hold yard.db 1/1"),
        ("yard.db", "reading", "apply yard.db a.json"),
        ("a.xlsx", "reading", "plan yard.csv --want B=1 -o a.json -o a.xlsx -o a.html"),
        ("a.xlsx", "reading", "apply yard.db a.json -o a.xlsx"),
    ],
)
def test_a_held_file_is_named_as_that_and_nothing_changes(held, file, shares, line):
    before = contents()
    with held(file, shares):
        assert f"{file} is locked by another program" in run(line, 2)
    assert contents() == before


@pytest.mark.parametrize("file", ["yard.csv", "yard.db"])
def test_a_file_that_is_open_in_excel_can_be_read(held, file):
    with held(file, "reading"):
        assert "X 1" in run(f"plan {file} --want A=1")


@pytest.mark.parametrize("shares", ["nothing", "reading"])
def test_the_page_gets_423_for_a_held_ledger(held, shares):
    with client_of(Path("data")) as client:
        dispatcher = Dispatcher.starting(client, LIST)
        with held("data/Depot.db", shares):
            answer = dispatcher.post("cars/hold", cars=["X 1"], revision=1, request="key")
    assert (answer.status_code, answer.json()["error"]) == (423, "locked")


@pytest.mark.parametrize(
    "line",
    [
        "plan yard.csv --want A=1 -o CON.html",
        "plan yard.csv --want A=1 -o a?.html",
        "show CON.csv",
        "ledger import a?.db yard.csv",
        "ledger import NUL.db yard.csv",
        "ledger backup yard.db a?.db",
        "ledger backup yard.db CON.db",
        "ledger export yard.db -o AUX.csv",
        "apply yard.csv a.json -o PRN.csv",
        "serve --data a?b --port 0",
        pytest.param(f"ledger import {'x' * 300}.db yard.csv", id="long ledger"),
        pytest.param(f"plan yard.csv --want A=1 -o {'folder/' * 40}a.html", id="long path"),
    ],
)
def test_a_forbidden_name_is_refused_as_that(line):
    if "folder/" in line and _windows.longest_path() is None:
        pytest.skip("this Windows allows long paths")
    before, said = contents(), run(line, 2)
    assert "Windows does not allow" in said or "too long" in said
    assert contents() == before


def test_a_replaced_file_keeps_its_rights():
    security, only_for_its_owner = ctypes.WinDLL("advapi32"), LPVOID()
    security.ConvertStringSecurityDescriptorToSecurityDescriptorW(
        LPWSTR("D:P(A;;FA;;;BA)"), 1, ctypes.byref(only_for_its_owner), None
    )
    usual = _windows._access_list(Path("yard.csv"))
    assert security.SetFileSecurityW("yard.csv", 4, only_for_its_owner)
    special = _windows._access_list(Path("yard.csv"))
    write_atomically("yard.csv", b"new")
    assert _windows._access_list(Path("yard.csv")) == special != usual
