"""Loads a server of its own on loopback: 20 clients, 2,000 plans, and bad requests among them.

Each plan is audited again here, and its cost compared with the library's. Exits 1 on a wrong
plan or an unexpected answer. The peer for speed is the library doing the same work in-process.
"""

import json
import random
import re
import statistics
import subprocess
import sys
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

import httpx2
import psutil

import railpull
from railpull._generate.example import example_files

CLIENTS, PLANS, ROUNDS, ORDERS = 20, 2_000, 10, 100
DATA = example_files()["yard.csv"]
YARD = {"name": "yard.csv", "text": DATA.decode()}
BAD = [
    (422, json.dumps({"yard": {"text": "track,pos,type\n1,1,A\n1,1,A"}, "order": {"A": 1}})),
    (422, json.dumps({"yard": YARD, "order": {"Eanos": -1}})),
    (422, json.dumps({"yard": {"base64": "UEsDBAAA"}})),
    (422, '{"yard": '),
    (409, json.dumps({"yard": YARD, "order": {"Eanos": 999}})),
]


def main() -> None:
    rng, yard = random.Random(0), railpull.read_yard(DATA)
    free = [car.type for car in yard.cars if not car.hold]
    orders = [Counter(rng.sample(free, 30)) for _ in range(ORDERS)]
    start = time.perf_counter()
    costs = [railpull.solve(railpull.read_yard(DATA), order).cost for order in orders]
    alone = (time.perf_counter() - start) / ORDERS

    command = [sys.executable, "-m", "railpull", "serve", "--port", "0"]
    server = subprocess.Popen(command, stdout=subprocess.PIPE, text=True)
    try:
        url = re.search(r"http://\S+", server.stdout.readline())[0] + "api/plan"
        client = httpx2.Client(
            headers={"Content-Type": "application/json"}, timeout=60, trust_env=False
        )

        def ask(at: int) -> tuple[bool, float, bytes]:
            status, body = BAD[at // 10 % len(BAD)]
            refused = at % 10 > 0 or client.post(url, content=body).status_code == status
            answer = client.post(url, json={"yard": YARD, "order": orders[at % ORDERS]})
            fine = refused and answer.status_code == 200
            return fine, answer.elapsed.total_seconds(), answer.content

        answers, memory, start = [], [], time.perf_counter()
        with client, ThreadPoolExecutor(CLIENTS) as pool:
            for first in range(0, PLANS, PLANS // ROUNDS):
                answers += pool.map(ask, range(first, first + PLANS // ROUNDS))
                memory.append(psutil.Process(server.pid).memory_info().rss / 2**20)
        each = (time.perf_counter() - start) / PLANS
    finally:
        server.terminate()

    unexpected = sum(not fine for fine, _, _ in answers)
    wrong = sum(
        railpull.read_plan(plan, yard, railpull.Order(orders[at % ORDERS])).cost
        != costs[at % ORDERS]
        or json.loads(plan)["cost"] != costs[at % ORDERS]
        for at, (fine, _, plan) in enumerate(answers)
        if fine
    )
    waits = [wait for _, wait, _ in answers]
    print(f"{PLANS} plans, {PLANS // 10} bad requests: {unexpected} unexpected, {wrong} wrong")
    print(f"{1 / each:.0f} plans a second, {each / alone:.1f}x the library's time for each")
    print(f"wait: median {statistics.median(waits):.2f} s, worst {max(waits):.2f} s")
    print("server memory after each tenth, MB:", *(f"{size:.0f}" for size in memory))
    sys.exit(bool(unexpected or wrong))


if __name__ == "__main__":
    main()
