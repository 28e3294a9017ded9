"""One process, several, and a real Dask cluster on loopback give the same results."""

import contextlib
import functools
import json
import math
import multiprocessing
import socket
import subprocess
import sys
import time

import pytest

from railpull import InputError
from railpull._study import cluster
from railpull._study.pool import Pool
from railpull._study.report.export import json_text
from railpull._study.run import run_study


def study(name="all", **options):
    sample = {"instances": 4} if name == "all" else {"instances": 2, "days": 3}
    return json_text(run_study(name, None, Pool(**options), seed=3, **sample))


@functools.cache
def alone(name="all"):
    return study(name, processes=1)


def test_two_processes_give_the_results_of_one():
    counts = []
    assert study(processes=2, progress=lambda *told: counts.append(told)) == alone()
    assert counts == [(done, 4) for done in range(5)]


def test_two_processes_give_the_years_of_one():
    assert study("year", processes=2) == alone("year")


def test_more_tasks_than_are_handed_out_at_once_come_back_in_order():
    assert Pool(2).map(abs, range(0, -20, -1)) == list(range(20))


def test_a_killed_process_is_reported_and_the_others_are_stopped():
    others = set(multiprocessing.active_children())
    never_ends, dies = "import threading; threading.Event().wait()", "import os; os._exit(1)"
    with pytest.raises(InputError, match="fewer with processes"):
        Pool(2).map(exec, [never_ends, dies, dies])
    assert set(multiprocessing.active_children()) <= others


class Cluster:
    """A scheduler and its workers, each a process of this test."""

    def __init__(self, folder, stack):
        self._folder, self._stack = folder, stack
        file = folder / "scheduler.json"
        self.scheduler = self._start(
            "scheduler", "--port=0", "--dashboard-address=127.0.0.1:0", f"--scheduler-file={file}"
        )
        while self.scheduler.poll() is None:
            with contextlib.suppress(OSError, ValueError):
                self.address = json.loads(file.read_text())["address"]
                return
            time.sleep(0.02)
        pytest.fail("the scheduler did not start")

    def worker(self):
        options = ["--nthreads=1", "--no-nanny", "--dashboard-address=127.0.0.1:0"]
        return self._start("worker", self.address, f"--local-directory={self._folder}", *options)

    def _start(self, *arguments):
        command = [sys.executable, "-m", "dask", *arguments, "--host=127.0.0.1", "--no-dashboard"]
        process = self._stack.enter_context(subprocess.Popen(command, stderr=subprocess.DEVNULL))
        self._stack.callback(process.kill)
        return process


@pytest.fixture
def dask(tmp_path, monkeypatch):
    pytest.importorskip("distributed")
    # However busy the machine is, no test is to give up on a process that is still starting.
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 120)
    monkeypatch.setattr(cluster, "NO_WORKER_SECONDS", math.inf)
    with contextlib.ExitStack() as stack:
        yield Cluster(tmp_path, stack)


def test_a_cluster_gives_the_same_results_though_a_worker_is_killed(dask):
    first = dask.worker()

    def replace_the_worker(done, count):
        """All other results are lost with it, whether or not it has finished them."""
        if done == 1:
            first.kill()
            first.wait()
            dask.worker()

    assert study(cluster=dask.address, progress=replace_the_worker) == alone()
    assert first.poll() is not None
    assert study("year", cluster=dask.address) == alone("year")


def test_a_cluster_without_workers_is_reported(dask, monkeypatch):
    monkeypatch.setattr(cluster, "NO_WORKER_SECONDS", 0)
    with pytest.raises(InputError, match=f"no workers.*dask worker {dask.address}"):
        study(cluster=dask.address)


def test_a_scheduler_that_dies_is_reported(dask):
    dask.worker()
    with pytest.raises(InputError, match="was lost"):
        study(cluster=dask.address, progress=lambda done, _: done and dask.scheduler.kill())


@pytest.mark.parametrize("listening", [False, True], ids=["refusing", "silent"])
def test_an_unreachable_cluster_is_reported(listening, monkeypatch, capfd):
    pytest.importorskip("distributed")
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.3)
    with socket.create_server(("127.0.0.1", 0)) if listening else socket.socket() as reserved:
        if not listening:
            reserved.bind(("127.0.0.1", 0))
        address = f"127.0.0.1:{reserved.getsockname()[1]}"
        with pytest.raises(InputError, match=f"Cannot reach a Dask scheduler at {address}"):
            study(cluster=address)
    assert capfd.readouterr().err == ""


def test_without_dask_the_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match="extra `cluster`"):
        study(cluster="")
