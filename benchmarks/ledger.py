"""Keeps a ledger for ten years of daily pulls and arrivals, and measures its time and its size."""

import compileall
import datetime
import itertools
import os
import random
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import railpull
from railpull import Ledger, Yard
from railpull._model.names import check_digit

EXAMPLES = Path(__file__).resolve().parents[1] / "examples"
FIRST_DAY = datetime.date(2026, 4, 1)
DAYS, MONTH, CARS_A_DAY, RUNS = 3650, 30, 30, 15


def numbers(seed: int, country: int) -> Iterator[str]:
    """European car numbers in no order, which pack as badly as real ones."""
    for serial in random.Random(seed).sample(range(10**7), DAYS * CARS_A_DAY):
        digits = f"31{country}{serial:07}"
        yield f"31 {country} {digits[4:8]} {digits[8:]}-{check_digit(digits)}"


def example(times: int = 1) -> Yard:
    """The example yard, or several of it side by side."""
    yard = railpull.read_yard(EXAMPLES / "yard.csv", tracks=EXAMPLES / "tracks.csv")
    number = numbers(1, 80)
    return Yard(
        replace(t, name=f"{t.name}-{n}", cars=[replace(c, id=next(number)) for c in t.cars])
        for n in range(times)
        for t in yard.tracks
    )


def work(ledger: Ledger, days: int, first: int = 0) -> None:
    """Each day an order is drawn from the yard and pulled, and as many cars arrive."""
    rng, number = random.Random(first), numbers(2, 82 if first else 81)
    for day in (FIRST_DAY + datetime.timedelta(n) for n in range(first, first + days)):
        yard = ledger.yard()
        order = Counter(
            car.type for car in rng.sample([c for c in yard.cars if not c.hold], CARS_A_DAY)
        )
        plan = railpull.solve(yard, order, prefer="none")
        ledger.record(plan, today=day)
        train = [replace(car, id=next(number), since=None) for car in plan.cars]
        ledger.record(railpull.park(ledger.yard(), train), today=day)


def started(path: Path, yard: Yard) -> Ledger:
    ledger = Ledger(path)
    ledger.import_list(yard, today=FIRST_DAY)
    return ledger


def seconds(folder: Path, line: str) -> tuple[float, float]:
    """Returns the CPU time and the clock's time of a whole command, the first of its day."""
    for copy in folder.glob("backups/*"):
        copy.unlink()
    command = [str(Path(sys.executable).with_name("railpull")), *line.split()]
    start = time.perf_counter()
    process = subprocess.Popen(
        command, cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    )
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        sys.exit(f"railpull {line} failed")
    return usage.ru_utime + usage.ru_stime, time.perf_counter() - start


def compare(folder: Path, lines: dict[str, str], runs: int) -> None:
    """Runs the commands in turn, and sets each against the first."""
    rounds = [[seconds(folder, line) for line in lines.values()] for _ in range(runs)]
    for at, name in enumerate(lines):
        median = statistics.median(times[at][0] for times in rounds)
        cpu, clock = (statistics.median(t[at][n] / t[0][n] for t in rounds) for n in (0, 1))
        print(
            f"{name:46} {1000 * median:5.0f} ms  {cpu:.2f}x  by the clock {clock:.2f}x", flush=True
        )


def ten_years(folder: Path) -> None:
    """Makes old.db, and month.db with only the last month of the same work."""
    old = started(folder / "old.db", example())
    work(old, DAYS - MONTH)
    month = started(folder / "month.db", old.yard())
    for ledger in (old, month):
        work(ledger, MONTH, DAYS - MONTH)


def after_ten_years(folder: Path) -> None:
    old, size = Ledger(folder / "old.db"), (folder / "old.db").stat().st_size
    print(f"{len(old.log()):,} entries: {size / 1e6:.1f} MB, or {size / DAYS / 1e3:.1f} kB a day")
    # All three files hold the same yard, so that the solver has the same work.
    started(folder / "new.db", old.yard())
    old.export(folder / "yard.csv")
    order = Counter(c.type for c in random.Random(2).sample(old.yard().cars, CARS_A_DAY))
    (folder / "order.csv").write_text("".join(f"{t},{n}\n" for t, n in order.items()), "utf-8")
    plans = {
        "plan, after ten years": "plan old.db order.csv",
        "plan, on the first day": "plan new.db order.csv",
        "plan, on the same yard as CSV": "plan yard.csv order.csv --prefer oldest",
    }
    compare(folder, plans, RUNS)
    shutil.copy(folder / "old.db", folder / "written.db")
    others = {
        "a write, on the first day": "ledger hold new.db S-1-0/1",
        "a write, after ten years": "ledger hold written.db S-1-0/1",
        "export of the first day's yard, ten years on": "ledger export old.db --entry 1 -o 1.csv",
        "the whole log of ten years": "ledger log old.db",
    }
    compare(folder, others, 5)
    Ledger(shutil.copy(folder / "old.db", folder / "kept.db")).set_backup_folder(folder / "backups")
    writes = {
        "a write, after ten years": "ledger hold written.db S-1-0/1",
        "a write with its daily backup": "ledger hold kept.db S-1-0/1",
    }
    compare(folder, writes, RUNS)
    last = FIRST_DAY + datetime.timedelta(DAYS - 1)
    period = f"--from {last - datetime.timedelta(MONTH - 1)} --to {last}"
    for name, line in {
        "owed": "ledger owed {}",
        "a month's report": f"ledger report {{}} {period}",
    }.items():
        ages = {"one month": "month.db", "ten years": "old.db"}
        compare(folder, {f"{name}, after {age}": line.format(f) for age, f in ages.items()}, RUNS)


def growth(folder: Path) -> None:
    print("| cars | first import, kB | a day's pull and arrival, kB | an unchanged list, kB |")
    for times in (1, 10):
        path = folder / f"{times}.db"
        ledger = started(path, example(times))
        sizes = [path.stat().st_size]
        work(ledger, 50)
        sizes.append(path.stat().st_size)
        for _ in range(50):
            ledger.import_list(ledger.yard())
        sizes.append(path.stat().st_size)
        steps = [f"{(after - before) / 50e3:.1f}" for before, after in itertools.pairwise(sizes)]
        print(f"| {len(ledger.yard().cars):,} | {sizes[0] / 1e3:.0f} | {' | '.join(steps)} |")


def main() -> None:
    compileall.compile_dir(Path(railpull.__file__).parent, quiet=1)  # as pip does on installing
    with tempfile.TemporaryDirectory() as folder:
        growth(Path(folder))
        ten_years(Path(folder))
        after_ten_years(Path(folder))


if __name__ == "__main__":
    main()
