"""Shows that reading grows in step with the file, and that input past a limit is refused fast.

Each reading runs in a process of its own, so that its peak memory is its own. Linux only.
"""

import json
import subprocess
import sys
import tempfile
import time
import zipfile
from collections.abc import Iterator
from pathlib import Path

import xlsxwriter

from railpull._model.names import check_digit

PROBE = """
import json, re, sys, time
import python_calamine
from railpull import InputError, read_yard

def megabytes(key):
    return int(re.search(key + r":\\s+(\\d+)", open("/proc/self/status").read())[1]) / 1024

read_yard(b"track,type\\n1,A\\n")
before, start = megabytes("VmRSS"), time.process_time()
try:
    outcome = f"{len(read_yard(sys.argv[1]).cars):,} cars"
except InputError as error:
    outcome = re.search("the limit is [^.]+", str(error))[0]
peak = megabytes("VmHWM")
print(json.dumps([outcome, time.process_time() - start, peak - before, peak]))
"""


def rows(cars: int) -> Iterator[list[object]]:
    yield ["track", "position", "car", "type", "length", "since"]
    for at in range(cars):
        digits = f"3180{at:07}"
        number, since = f"{digits}{check_digit(digits)}", f"2026-{at % 12 + 1:02}-{at % 28 + 1:02}"
        yield [f"S-{at // 30}", at % 30 + 1, number, f"Type {at // 7 % 40}", 15.74, since]


def write_yard(path: Path, cars: int) -> Path:
    if path.suffix == ".csv":
        path.write_text("".join(",".join(map(str, row)) + "\n" for row in rows(cars)))
    elif path.suffix == ".json":
        header, *records = rows(cars)
        path.write_text(json.dumps([dict(zip(header, row, strict=True)) for row in records]))
    else:
        with xlsxwriter.Workbook(path) as book:
            sheet = book.add_worksheet()
            for at, row in enumerate(rows(cars)):
                sheet.write_row(at, 0, row)
    return path


def past_the_limits(folder: Path) -> Iterator[Path]:
    (folder / "51-megabytes.csv").write_bytes(b"1,A\n" * (51 * 2**18))
    yield folder / "51-megabytes.csv"
    archive = zipfile.ZipFile(folder / "501-unpacked.xlsx", "w", zipfile.ZIP_DEFLATED)
    with archive, archive.open("xl/worksheets/sheet1.xml", "w") as part:
        part.writelines(bytes(2**20) for _ in range(501))
    yield folder / "501-unpacked.xlsx"
    (folder / "nested.json").write_text("[" * 51 + "]" * 51)
    yield folder / "nested.json"
    for name in ("200001.csv", "900000.csv", "200001.json", "200001.xlsx", "300000.xlsx"):
        yield write_yard(folder / name, int(name.partition(".")[0]))


def probe(path: Path) -> tuple[str, float, float, float]:
    """The outcome, the reading's CPU seconds and added megabytes, and the process's peak."""
    done = subprocess.run([sys.executable, "-c", PROBE, path], capture_output=True, check=True)
    return tuple(json.loads(done.stdout))


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for ending in ("csv", "xlsx"):
            paths = [write_yard(folder / f"{cars}.{ending}", cars) for cars in (7_500, 75_000)]
            small, large = (min(probe(path) for _ in range(5)) for path in paths)
            for outcome, seconds, added, _ in (small, large):
                print(f"{ending:5}{outcome:>12} {seconds:6.2f} s {added:5.0f} MB")
            print(f"{'ratio':>17} {large[1] / small[1]:6.1f} x {large[2] / small[2]:5.1f} x")
        print("\nRefusals, for the whole process:")
        for path in past_the_limits(folder):
            start = time.perf_counter()
            outcome, _, _, peak = probe(path)
            print(f"{path.name:18}{time.perf_counter() - start:5.2f} s {peak:4.0f} MB  {outcome}")


if __name__ == "__main__":
    main()
