"""Loads a server of its own on loopback, and times a replan from a ledger.

Twenty clients share two yards. They plan, print, confirm, park and correct, repeat some requests
and send bad ones. Exits 1 on an unexpected answer, on a cost other than the library's, or if the
logs do not hold exactly the accepted writes. The peer for speed is the library's solve in-process.

To time a list of your own: python benchmarks/load.py LIST [SETTINGS.toml]
"""

import contextlib
import http.client
import json
import random
import re
import statistics
import subprocess
import sys
import tempfile
import time
import uuid
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import psutil

import railpull
from railpull._generate.example import example_files

CLIENTS, TURNS, REPLANS = 20, 30, 200
YARDS = ("North", "South")
BAD = [
    ("plan", {"lines": [{"type": "Eanos", "quantity": -1}]}, 422),
    ("plan", {"lines": [{"type": "Eanos", "quantity": 999}]}, 409),
    ("park", {"file": {"base64": "UEsDBAAA"}}, 422),
    ("difference", {"file": {"text": "track,pos,type\n1,1,A\n1,1,A"}}, 422),
]


class Client:
    """A plain connection, so that the client's own time hardly counts."""

    def __init__(self, port: int, yard: str = "") -> None:
        self.connection = http.client.HTTPConnection("127.0.0.1", port, timeout=120)
        self.base = f"/api/yards/{yard}".rstrip("/")
        self.statuses, self.waits = Counter[int](), list[float]()

    def ask(self, route: str = "", body: object = None) -> tuple[int, Any]:
        start, headers = time.perf_counter(), {"Content-Type": "application/json"}
        method, content = ("GET", None) if body is None else ("POST", json.dumps(body).encode())
        self.connection.request(method, f"{self.base}/{route}".rstrip("/"), content, headers)
        answer = self.connection.getresponse()
        data = answer.read()
        self.waits.append(time.perf_counter() - start)
        self.statuses[answer.status] += 1
        return answer.status, json.loads(data) if answer.status < 500 else None


class Dispatcher(Client):
    def __init__(self, port: int, yard: str, seed: int) -> None:
        super().__init__(port, yard)
        self.rng, self.unexpected = random.Random(seed), 0
        self.accepted: list[tuple[int, str]] = []
        self.plans: list[tuple[int, dict[str, int], str]] = []  # revision, order, cost

    def work(self) -> None:
        for _ in range(TURNS):
            yard = self.ask()[1]
            self.rng.choice([self.pull, self.pull, self.park, self.correct])(yard)
            if self.rng.random() < 0.1:
                route, body, status = self.rng.choice(BAD)
                self.unexpected += self.ask(route, body)[0] != status

    def write(self, route: str, revision: int, **body: object) -> None:
        """A colleague may come first, which gives 409. Every other accepted write is repeated."""
        body |= {"revision": revision, "request": uuid.uuid4().hex}
        status, entry = self.ask(route, body)
        self.unexpected += status not in (200, 409)
        if status == 200:
            self.accepted.append((entry["number"], entry["kind"]))
            if self.rng.random() < 0.5:
                self.unexpected += self.ask(route, body)[1]["number"] != entry["number"]

    def pull(self, yard: Any) -> None:
        free = [car["type"] for t in yard["tracks"] for car in t["cars"] if "hold" not in car]
        order = Counter(self.rng.sample(free, 10))
        status, plan = self.ask("plan", as_lines(order))
        self.unexpected += status not in (200, 409)
        if status == 200:
            self.plans.append((plan["revision"], order, plan["cost"]))
            self.advance(yard, plan)

    def park(self, yard: Any) -> None:
        rows = [f"{self.rng.getrandbits(30)},{key['type']}" for key in yard["types"][:10]]
        status, parking = self.ask("park", {"file": {"text": "\n".join(["car,type", *rows])}})
        self.unexpected += status not in (200, 409)
        if status == 200:
            self.advance(yard, parking)

    def advance(self, yard: Any, proposed: Any) -> None:
        sheet = next((s for s in yard["sheets"] if s["kind"] == proposed["kind"]), None)
        if sheet is None:
            self.write("sheets", proposed["revision"], proposal=proposed["proposal"])
        else:
            ending = "cancel" if sheet["fault"] else "done"
            self.write(f"sheets/{sheet['sheet']}/{ending}", proposed["revision"])

    def correct(self, yard: Any) -> None:
        car = self.rng.choice([car for track in yard["tracks"] for car in track["cars"]])
        route = "cars/release" if "hold" in car else "cars/hold"
        self.write(route, yard["revision"], cars=[car["id"]])


def as_lines(order: dict[str, int]) -> object:
    return {"lines": [{"type": kind, "quantity": count} for kind, count in order.items()]}


@contextlib.contextmanager
def serving(folder: Path) -> Iterator[tuple[int, dict[str, str], psutil.Process]]:
    command = [sys.executable, "-m", "railpull", "serve", "--port", "0", "--data", str(folder)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            port = int(re.search(r":(\d+)/", server.stdout.readline())[1])
            ids = {yard["name"]: yard["id"] for yard in Client(port).ask()[1]["yards"]}
            yield port, ids, psutil.Process(server.pid)
        finally:
            server.terminate()


def load(folder: Path) -> bool:
    files = example_files()
    ledgers = {name: railpull.Ledger(folder / f"{name}.db") for name in YARDS}
    for ledger in ledgers.values():
        ledger.import_list(files["yard.csv"], tracks=files["tracks.csv"])
    with serving(folder) as (port, ids, server), ThreadPoolExecutor(CLIENTS) as pool:
        crew = [Dispatcher(port, ids[YARDS[n % len(YARDS)]], n) for n in range(CLIENTS)]
        start = time.perf_counter()
        list(pool.map(Dispatcher.work, crew))
        seconds, memory = time.perf_counter() - start, server.memory_info().rss / 2**20

    wrong = unaccounted = 0
    for at, ledger in enumerate(ledgers.values()):
        own, solving = crew[at :: len(YARDS)], ledger.settings().solving
        logged = Counter((entry.number, entry.kind) for entry in ledger.log()[1:])
        accepted = Counter(write for one in own for write in one.accepted)
        unaccounted += ((logged - accepted) + (accepted - logged)).total()
        for revision, order, cost in (plan for one in own for plan in one.plans):
            wrong += railpull.solve(ledger.yard(revision), order, **solving).cost != float(cost)
    statuses = sum((one.statuses for one in crew), Counter())
    unexpected = sum(one.unexpected for one in crew) + sum(s >= 500 for s in statuses.elements())
    waits = [wait for one in crew for wait in one.waits]
    kinds = Counter(kind for one in crew for _, kind in one.accepted)
    print(f"{len(waits)} requests, {len(waits) / seconds:.0f} a second: {dict(statuses)}")
    print(f"wait: median {statistics.median(waits):.2f} s, worst {max(waits):.2f} s")
    print(f"{kinds.total()} writes accepted, {dict(kinds)}; server memory {memory:.0f} MB")
    print(f"{sum(len(one.plans) for one in crew)} plans, {wrong} at a wrong cost")
    print(f"{unexpected} unexpected answers, {unaccounted} writes unaccounted for")
    return not (wrong or unexpected or unaccounted)


def works_yard() -> railpull.Yard:
    """Like a steelworks' list: 3,500 cars on 150 tracks, mostly of one type, with no dates."""
    rng, types = random.Random(0), ["Gondola", "Platform", "Tank", "Boxcar", "Hopper"]
    serials = iter(range(50_000_000, 60_000_000))
    tracks = []
    for name in range(150):
        runs = [[kind] * rng.randint(1, 14) for kind in rng.choices(types, [30, 3, 3, 1, 1], k=3)]
        cars = [railpull.Car(kind, str(next(serials))) for run in runs for kind in run]
        tracks.append(railpull.Track(f"Station {name // 8} track {name % 8}", cars))
    return railpull.Yard(tracks)


def replan(folder: Path, name: str, listed: Any, reading: Any, size: int) -> None:
    """The whole round trip of a request, beside the solve of the same order."""
    (ledger := railpull.Ledger(folder / "Timed.db")).import_list(listed, **reading)
    yard, solving, rng = ledger.yard(), ledger.settings().solving, random.Random(0)
    free = [car.type for car in yard.cars if car.type and not car.hold]
    with serving(folder) as (port, ids, _):
        client, solves = Client(port, ids["Timed"]), []
        for _ in range(REPLANS):
            order, start = Counter(rng.sample(free, size)), time.perf_counter()
            railpull.solve(yard, order, **solving)
            solves.append(time.perf_counter() - start)
            assert client.ask("plan", as_lines(order))[0] == 200
    solve, request = statistics.median(solves), statistics.median(client.waits)
    print(
        f"replan, {name} ({len(yard.cars):,} cars, order of {size}): {request * 1e3:.1f} ms, "
        f"{request / solve:.1f}x the library's solve of {solve * 1e3:.1f} ms"
    )


def main() -> None:
    timed = [("example", example_files()["yard.csv"], {}, 30), ("works", works_yard(), {}, 40)]
    if own := sys.argv[1:]:
        timed = [(own[0], own[0], railpull.read_settings(own[1]).reading if own[1:] else {}, 40)]
    for case in timed:
        with tempfile.TemporaryDirectory() as folder:
            replan(Path(folder), *case)
    if not own:
        with tempfile.TemporaryDirectory() as folder:
            sys.exit(not load(Path(folder)))


if __name__ == "__main__":
    main()
