"""On a real terminal."""

import os
import random
import select
import signal
import subprocess
import sys

import pytest
from files import as_csv

pty = pytest.importorskip("pty")


def test_a_long_solve_shows_progress_and_stops_at_ctrl_c(tmp_path):
    rng = random.Random(0)
    cars = [[at // 40, rng.randrange(50)] for at in range(4000)]
    (tmp_path / "yard.csv").write_bytes(as_csv([["track", "type"], *cars]))
    (tmp_path / "order.csv").write_bytes(as_csv([[kind, 3] for kind in range(50)]))
    terminal, child = pty.openpty()
    command = [sys.executable, "-m", "railpull", "plan", "yard.csv", "order.csv", "--method", "mip"]
    environment = {**os.environ, "TERM": "xterm"}
    with subprocess.Popen(command, cwd=tmp_path, stderr=child, env=environment) as process:
        shown = b""
        while b"Ctrl-C stops" not in shown and select.select([terminal], [], [], 30)[0]:
            shown += os.read(terminal, 4096)
        process.send_signal(signal.SIGINT)
        assert process.wait(30) == 130
    os.close(child)
    os.close(terminal)
    assert b"Ctrl-C stops" in shown


@pytest.mark.parametrize(("kind", "styled"), [("xterm", True), ("dumb", False)])
def test_a_terminal_that_can_shows_the_pulled_cars_reversed(tmp_path, kind, styled):
    (tmp_path / "yard.csv").write_text("track,type\n1,Res\n")
    terminal, child = pty.openpty()
    command = [sys.executable, "-m", "railpull", "plan", "yard.csv", "--want", "Res=1"]
    subprocess.run(
        command, cwd=tmp_path, stdout=child, env={**os.environ, "TERM": kind}, check=True
    )
    shown = os.read(terminal, 4096)
    os.close(child)
    os.close(terminal)
    assert (b"\x1b[7mR" in shown, b"\x1b" in shown, b"step 1" in shown) == (styled, styled, True)
