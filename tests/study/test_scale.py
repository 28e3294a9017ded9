"""One process, several, and a real Dask cluster on loopback give the same results."""

import contextlib
import json
import multiprocessing
import os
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
    sample = {"instances": 8} if name == "all" else {"instances": 2, "days": 3}
    return json_text(run_study(name, None, Pool(**options), seed=3, **sample))


@pytest.fixture(scope="module")
def alone():
    return study(processes=1)


def test_two_processes_give_the_results_of_one(alone):
    counts = []
    assert study(processes=2, progress=lambda *told: counts.append(told)) == alone
    assert counts == [(done, 8) for done in range(9)]


def test_two_processes_give_the_years_of_one():
    assert study("year", processes=2) == study("year", processes=1)


def test_a_killed_process_is_reported_and_the_others_are_stopped():
    def kill_one(done, count):
        if done == 1:
            multiprocessing.active_children()[0].kill()

    with pytest.raises(InputError, match="fewer with processes"):
        study(processes=2, progress=kill_one)
    assert multiprocessing.active_children() == []


class Cluster:
    """A scheduler and its workers, each a process of this test."""

    def __init__(self, folder, stack):
        self._folder, self._stack = folder, stack
        file = folder / "scheduler.json"
        self.scheduler = self._start(
            "scheduler", "--port=0", "--dashboard-address=127.0.0.1:0", f"--scheduler-file={file}"
        )
        for _ in range(600):
            with contextlib.suppress(OSError, ValueError):
                self.address = json.loads(file.read_text())["address"]
                return
            time.sleep(0.1)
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
def dask(tmp_path):
    pytest.importorskip("distributed")
    with contextlib.ExitStack() as stack:
        yield Cluster(tmp_path, stack)


def test_a_cluster_gives_the_same_results_though_a_worker_is_killed(dask, alone):
    from distributed import Client

    workers = {worker.pid: worker for worker in (dask.worker(), dask.worker())}
    with Client(dask.address, set_as_default=False) as client:
        client.wait_for_workers(2, timeout=60)
        pids = client.run(os.getpid)

        def kill_one(done, count):
            if done == 1:
                busy = [address for address, tasks in client.processing().items() if tasks]
                workers[pids[busy[0]]].kill()

        assert study(cluster=dask.address, progress=kill_one) == alone
        assert len(client.nthreads()) == 1
    assert study("year", cluster=dask.address) == study("year", processes=1)


def test_a_cluster_without_workers_is_reported(dask, monkeypatch):
    monkeypatch.setattr(cluster, "NO_WORKER_SECONDS", 0.2)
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
