"""The program as a shell runs it: redirected, cut off, and with the quotes of cmd.exe."""

import json
import os
import subprocess
import sys
from itertools import pairwise
from pathlib import Path

import pytest

from railpull._cli.options import without_single_quotes

needs_full_disk = pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")


@pytest.fixture
def shell(tmp_path):
    def run(line, track="Путь", encoding="utf-8", **streams):
        (tmp_path / "yard.csv").write_text(f"track,type\n{track} 1,A\n{track} 2,A\n", "utf-8")
        return subprocess.run(
            [sys.executable, "-m", "railpull", *line.split()],
            cwd=tmp_path,
            env={**os.environ, "PYTHONIOENCODING": encoding},
            **{"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **streams},
        )

    return run


@needs_full_disk
@pytest.mark.parametrize("line", ["plan yard.csv --want A=1", "show yard.csv --json", "--help"])
def test_a_result_that_does_not_fit_the_disk_is_an_error(shell, line):
    with Path("/dev/full").open("w") as full:
        done = shell(line, stdout=full)
    assert done.returncode == 2
    assert done.stderr.decode().splitlines()[-1].startswith("Error: Cannot print the result: No sp")


@needs_full_disk
def test_notes_that_do_not_fit_the_disk_stop_nothing(shell):
    with Path("/dev/full").open("w") as full:
        done = shell("plan yard.csv --want A=1 --json", stderr=full)
    assert (done.returncode, json.loads(done.stdout)["cost"]) == (0, 1)


def test_a_closed_pipe_ends_quietly_and_does_not_say_that_the_order_failed(shell):
    reader, writer = os.pipe()
    os.close(reader)
    done = shell("show yard.csv", stdout=writer)
    os.close(writer)
    assert (done.returncode, done.stderr) == (141, b"")


@pytest.mark.parametrize("track", ["Путь", "Süd"])
def test_redirected_output_is_utf_8_whatever_the_code_page(shell, track):
    assert f"{track} 2" in shell("plan yard.csv --want A=2", track, "cp1252").stdout.decode()
    assert track in shell(f"show yard.csv --close {track}", track, "cp1252").stderr.decode()


INTERRUPTED_IMPORT = """
import sys
from railpull._cli import main

class PressCtrlC:
    def find_spec(name, *_):
        if name == {module!r}:
            raise KeyboardInterrupt

sys.meta_path.insert(0, PressCtrlC)
main()
"""


@pytest.mark.parametrize("module", ["click", "railpull._cli.serve"])
def test_ctrl_c_while_a_command_is_loading_exits_130(module):
    code = INTERRUPTED_IMPORT.format(module=module)
    done = subprocess.run([sys.executable, "-c", code, "serve", "--help"], capture_output=True)
    assert (done.returncode, done.stderr.strip()) == (130, b"")


def test_a_wrong_flag_shows_the_usage_and_exits_2(shell):
    done = shell("plan --nonsense")
    assert (done.returncode, done.stderr.startswith(b"Usage: railpull plan")) == (2, True)


def test_a_track_in_single_quotes_is_closed(shell):
    done = shell("show yard.csv --json --close 'Hall 1'", "Hall")
    assert [track["name"] for track in json.loads(done.stdout)["closed"]] == ["Hall 1"]


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("--close 'S-2*' --json", ["--close", "S-2*", "--json"]),
        ("--close='Hall 1'", ["--close=Hall 1"]),
        ("--close 's-Hertogenbosch --only 50'", ["--close", "'s-Hertogenbosch", "--only", "50'"]),
        ("--sheet ' --want=A=1", ["--sheet", "'", "--want=A=1"]),
    ],
)
def test_only_pairs_of_quotes_are_taken_away(typed, meant):
    assert without_single_quotes(typed.split()) == meant


def test_the_manual_uses_no_single_quotes_in_commands():
    root = Path(__file__).parents[2]
    pages = [root / "README.md", *root.glob("docs/*.md")]
    words = [word for page in pages for word in page.read_text("utf-8").split()]
    assert [b for a, b in pairwise(words) if "--" in a and b[0] == "'"] == []
