"""The command, as a process."""

import os
import random
import re
import signal
import subprocess
import sys
import time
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
    monkeypatch.setattr(server, "run", lambda app, listener: listener.socket.close())
    words = ["serve", "--port", "0", "--data", str(tmp_path / "data")]
    return lambda *more: CliRunner().invoke(app, [*words, *map(str, more)])


def test_it_says_where_the_ledgers_are_and_opens_the_address(serve, tmp_path, monkeypatch):
    monkeypatch.setenv("RAILPULL_TOKEN", "sesame")
    monkeypatch.setattr(server, "open_browser", (opened := []).append)
    said = serve("--open").stdout
    assert str(tmp_path / "data") in said
    assert opened == re.findall(r"http://\S+\?token=sesame", said) != []


def test_only_an_open_address_brings_a_token_and_a_warning(serve, monkeypatch):
    monkeypatch.delenv("RAILPULL_TOKEN", raising=False)
    near, listen = serve(), server.listen
    monkeypatch.setattr(server, "listen", lambda *where: listen(*where)._replace(loopback=False))
    far = serve()
    assert ("token" in near.stdout, near.stderr) == (False, "")
    assert "?token=" in far.stdout and "anyone on the network" in far.stderr


def test_a_damaged_ledger_or_a_file_for_a_folder_is_refused(serve, tmp_path):
    (file := tmp_path / "yard.db").write_bytes(bytes(200))
    assert "damaged" in serve(file).stderr
    assert "not a folder" in serve("--data", file).stderr


@pytest.mark.skipif(os.name == "nt", reason="Ctrl-C cannot be sent to one process")
def test_ctrl_c_during_a_solve_is_quiet(tmp_path):
    rng = random.Random(0)
    cars = [["track", "type"], *([at // 40, rng.randrange(50)] for at in range(4000))]
    request = {
        "yard": {"text": as_csv(cars).decode()},
        "order": dict.fromkeys(map(str, range(50)), 4),
        "settings": {"method": "mip"},
    }
    command = [sys.executable, "-m", "railpull", "serve", "--port", "0", "--data", tmp_path]
    with (
        subprocess.Popen(
            command,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # a shell may mute it
        ) as process,
        httpx2.Client(trust_env=False, timeout=60) as client,
        ThreadPoolExecutor() as pool,
    ):
        try:
            url = re.search(r"http://\S+", process.stdout.readline())[0]
            fine(client.get(f"{url}api/start"))
            solving = pool.submit(client.post, f"{url}api/plan", json=request)
            time.sleep(1.5)
            assert not solving.done()
            process.send_signal(signal.SIGINT)
            assert (process.communicate(timeout=60)[1], process.returncode) == ("", 130)
        finally:
            process.kill()
