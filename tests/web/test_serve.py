"""The command, as a process."""

import os
import random
import re
import signal
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import httpx2
import pytest
from click.testing import CliRunner
from dispatching import fine
from files import as_csv

from railpull._cli.app import app
from railpull._web import server


@pytest.fixture
def serve(monkeypatch, tmp_path):
    """Runs the command up to the point where it would serve."""
    monkeypatch.setattr(server, "run", lambda app, listener, _: listener.socket.close())
    monkeypatch.setattr(server, "USUAL_PORTS", [0])
    monkeypatch.delenv("RAILPULL_TOKEN", raising=False)
    words = ["serve", "--data", str(tmp_path / "data")]
    return lambda *more: CliRunner().invoke(app, [*words, *map(str, more)])


def test_it_says_where_the_ledgers_are_and_opens_the_address(serve, tmp_path, monkeypatch):
    monkeypatch.setenv("RAILPULL_TOKEN", "sesame")
    monkeypatch.setattr(server, "open_browser", (opened := []).append)
    said = serve("--open").stdout
    assert str(tmp_path / "data") in said
    assert opened == re.findall(r"http://\S+\?token=sesame", said) != []


def test_only_an_open_address_brings_a_token_and_a_warning(serve, monkeypatch):
    near, listen = serve(), server.listen
    monkeypatch.setattr(server, "listen", lambda *where: listen(*where)._replace(loopback=False))
    far = serve()
    assert ("token" in near.stdout, near.stderr) == (False, "")
    assert "?token=" in far.stdout and "anyone on the network" in far.stderr


def test_a_damaged_ledger_or_a_file_for_a_folder_is_refused(serve, tmp_path):
    (file := tmp_path / "yard.db").write_bytes(bytes(200))
    assert "damaged" in serve(file).stderr
    assert "not a folder" in serve("--data", file).stderr


@pytest.fixture(scope="module")
def running(serving, tmp_path_factory):
    """Gives the address, the port and the data folder of a server."""
    folder = tmp_path_factory.mktemp("running")
    with serving("--data", folder) as url:
        httpx2.get(url, trust_env=False, timeout=None)
        yield url, httpx2.URL(url).port, folder


def test_a_second_start_opens_the_page_of_the_first(serve, running, monkeypatch):
    url, port, folder = running
    monkeypatch.setattr(server.webbrowser, "open", (opened := []).append)
    monkeypatch.setattr(server, "USUAL_PORTS", [port, 0])
    monkeypatch.setattr(server, "_PATIENCE", None)
    again = serve("--data", folder, "--open")
    assert (again.exit_code, "already running" in again.stdout, opened) == (0, True, [url])
    assert serve("--data", folder, "--port", port).exit_code == 2


@pytest.mark.parametrize("other", ["folder", "settings", "token"])
def test_a_server_that_differs_takes_another_port(serve, running, other, monkeypatch):
    url, port, folder = running
    monkeypatch.setattr(server, "USUAL_PORTS", [port, 0])
    if other == "token":
        monkeypatch.setenv("RAILPULL_TOKEN", "sesame")
    words = {"folder": [], "settings": ["--data", folder, "--lead-cars", 5]}
    said = serve(*words.get(other, ["--data", folder])).stdout
    assert "railpull is at" in said and url not in said


def test_another_program_on_the_port_is_avoided_unless_that_port_was_asked_for(serve, monkeypatch):
    monkeypatch.setattr(server, "_PATIENCE", 0.01)
    with socket.create_server(("127.0.0.1", 0)) as other:
        port = other.getsockname()[1]
        monkeypatch.setattr(server, "USUAL_PORTS", [port, 0])
        free, asked = serve(), serve("--port", port)
    assert "railpull is at" in free.stdout and f":{port}/" not in free.stdout
    assert asked.exit_code == 2 and "Choose another --port" in asked.stderr


# The command, with a line printed when HiGHS is set to work.
ANNOUNCING = """
import sys, threading
from railpull._cli import main
from railpull._solvers.clock import SOLVER_THREAD

def announce(*_):
    sys.setprofile(None)
    if threading.current_thread().name == SOLVER_THREAD:
        print("solving", flush=True)

threading.setprofile(announce)
main()
"""


@pytest.mark.skipif(os.name == "nt", reason="Ctrl-C cannot be sent to one process")
def test_ctrl_c_during_a_solve_is_quiet(tmp_path):
    rng = random.Random(0)
    cars = [["track", "type"], *([at // 40, rng.randrange(50)] for at in range(4000))]
    request = {
        "yard": {"text": as_csv(cars).decode()},
        "order": dict.fromkeys(map(str, range(50)), 4),
        "settings": {"method": "mip"},
    }
    command = [sys.executable, "-c", ANNOUNCING, "serve", "--port", "0", "--data", tmp_path]
    with (
        subprocess.Popen(
            command,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
        ) as process,
        httpx2.Client(trust_env=False, timeout=60) as client,
        ThreadPoolExecutor() as pool,
    ):
        try:
            url = re.search(r"http://\S+", process.stdout.readline())[0]
            fine(client.get(f"{url}api/start"))
            solving = pool.submit(client.post, f"{url}api/plan", json=request)
            assert "solving\n" in process.stdout
            assert not solving.done()
            process.send_signal(signal.SIGINT)
            assert (process.communicate(timeout=60)[1], process.returncode) == ("", 130)
        finally:
            process.kill()
