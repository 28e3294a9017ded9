"""Shows that reading grows in step with the file, and that input past a limit is refused fast.

Each reading runs in a process of its own, under a cap of 1 GB, and is timed in CPU seconds. The
peer only takes the cells out of the same file. With the name of a commit as the argument, that
commit's reader is timed too. Linux only.
"""

import json
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

import xlsxwriter

from railpull._model.names import check_digit

PROBE = """
import csv, json, os, re, resource, sys, time
os.environ["OPENBLAS_NUM_THREADS"] = "1"
resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30))
path, source = sys.argv[1:]
sys.path[:0] = [source] if source not in ("", "peer") else []
import python_calamine
from railpull import InputError, read_yard

def megabytes(key):
    return int(re.search(key + r":\\s+(\\d+)", open("/proc/self/status").read())[1]) / 1024

read_yard(b"track,type\\n1,A\\n")
before, start = megabytes("VmRSS"), time.process_time()
try:
    if source != "peer":
        outcome = f"{len(read_yard(path).cars):,} cars"
    elif path.endswith(".csv"):
        outcome = len(list(csv.reader(open(path))))
    else:
        outcome = len(python_calamine.load_workbook(path).get_sheet_by_index(0).to_python())
except InputError as error:
    outcome = re.search("the limit is [^.]+", str(error))[0]
peak, now = megabytes("VmHWM"), time.process_time()
print(json.dumps([now - start, now, peak - before, peak, outcome]))
"""
SIZES = (7_500, 75_000)
WITH_PEER = ("csv", "xlsx", "styled.xlsx", "wide.xlsx")


class Probe(NamedTuple):
    seconds: float
    process_seconds: float
    added_megabytes: float
    peak_megabytes: float
    outcome: str


def rows(cars: int) -> Iterator[list[object]]:
    yield ["track", "position", "car", "type", "length", "since"]
    for at in range(cars):
        digits = f"3180{at:07}"
        number, since = f"{digits}{check_digit(digits)}", f"2026-{at % 12 + 1:02}-{at % 28 + 1:02}"
        yield [f"S-{at // 30}", at % 30 + 1, number, f"Type {at // 7 % 40}", 15.74, since]


def as_lines(cell: str, line: str = "{}\n", joint: str = "") -> Callable[[int], Iterator[str]]:
    return lambda cars: (line.format(joint.join(map(cell.format, row))) for row in rows(cars))


def write_xlsx(path: Path, cars: int, styled: bool) -> None:
    """A styled one has a format on each cell and a formula in each row, which the scan must see."""
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        codes = ("@", "0", "@", "@", "0.00", "yyyy-mm-dd")
        styles = [book.add_format({"num_format": code}) if styled else None for code in codes]
        for at, row in enumerate(rows(cars)):
            for column, (cell, style) in enumerate(zip(row, styles, strict=True)):
                sheet.write(at, column, cell, style)
            if styled:
                sheet.write(at, 6, *((f"=2*E{at + 1}", None, 31.48) if at else ("twice",)))


def write_wide_xlsx(path: Path, cars: int) -> None:
    """As a database exports it, with 115 columns."""
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        for at, row in enumerate(rows(cars)):
            more = (at * n % 997 if at and n % 2 else f"v{(at + 1) * n % 500}" for n in range(109))
            sheet.write_row(at, 0, [*row, *more])


def write_ods(path: Path, lines: Iterable[str]) -> None:
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("content.xml", f"<table:table>{''.join(lines)}</table:table>")


ODS_ROWS = as_lines(
    "<table:table-cell><text:p>{}</text:p></table:table-cell>",
    "<table:table-row>{}</table:table-row>",
)
TEXTS = {
    "csv": ("{}", as_lines("{}", joint=",")),
    "txt": ("{}", as_lines("{!s:14}")),
    "html": ("<table>{}</table>", as_lines("<td>{}", "<tr>{}\n")),
    "xml": (
        "<Workbook><Worksheet>{}</Worksheet></Workbook>",
        as_lines("<Cell><Data>{}</Data></Cell>", "<Row>{}</Row>"),
    ),
}


def write_yard(folder: Path, cars: int, ending: str) -> Path:
    path = folder / f"{cars}.{ending}"
    if ending in TEXTS:
        frame, lines = TEXTS[ending]
        path.write_text(frame.format("".join(lines(cars))))
    elif ending == "json":
        header, *records = rows(cars)
        path.write_text(json.dumps([dict(zip(header, row, strict=True)) for row in records]))
    elif ending == "wide.xlsx":
        write_wide_xlsx(path, cars // 20)
    elif ending == "ods":
        write_ods(path, ODS_ROWS(cars))
    else:
        write_xlsx(path, cars, styled=ending == "styled.xlsx")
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
    with xlsxwriter.Workbook(folder / "far-cell.xlsx") as book:
        book.add_worksheet().write("XFD1048576", "x")
    yield folder / "far-cell.xlsx"
    (header,) = ODS_ROWS(0)
    write_ods(
        folder / "repeats.ods", header.replace("row>", 'row number-rows-repeated="999999">', 1)
    )
    yield folder / "repeats.ods"
    for ending in ("csv", "json", "xlsx", "txt", "ods", "html", "xml"):
        yield write_yard(folder, 200_001, ending)
    for ending in ("xlsx", "ods", "html"):
        yield write_yard(folder, 260_000, ending)
    yield write_yard(folder, 900_000, "csv")


def probe(path: Path, source: str = "", times: int = 1) -> Probe:
    command = [sys.executable, "-c", PROBE, str(path), source]
    runs = (subprocess.run(command, capture_output=True, check=True) for _ in range(times))
    return min(Probe(*json.loads(done.stdout)) for done in runs)


def source_of(commit: str, folder: Path) -> str:
    root = Path(__file__).parents[1]
    packed = subprocess.run(
        ["git", "archive", commit, "src"], cwd=root, capture_output=True, check=True
    )
    subprocess.run(["tar", "-x", "-C", folder], input=packed.stdout, check=True)
    return str(folder / "src")


def show_growth(folder: Path, ending: str, rivals: dict[str, str]) -> None:
    paths = [write_yard(folder, cars, ending) for cars in SIZES]
    small, large = (probe(path, times=2) for path in paths)
    line = f"{ending:12}{large.outcome} {large.seconds:5.2f} s {large.added_megabytes:4.0f} MB"
    line += f"  {large.seconds / small.seconds:4.1f} x the time of {small.outcome}"
    for name, source in rivals.items():
        if source == "peer" and ending not in WITH_PEER:
            continue
        line += f", {large.seconds / probe(paths[1], source, times=2).seconds:.2f} x {name}"
    print(line, flush=True)


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        rivals = {"the peer": "peer"} | {
            commit: source_of(commit, folder) for commit in sys.argv[1:2]
        }
        for ending in (*WITH_PEER, "ods", "html", "xml", "txt"):
            show_growth(folder, ending, rivals)
        print("\nRefusals, for the whole process:")
        for path in past_the_limits(folder):
            found = probe(path)
            spent = f"{found.process_seconds:5.2f} s {found.peak_megabytes:4.0f} MB"
            print(f"{path.name:18}{spent}  {found.outcome}", flush=True)


if __name__ == "__main__":
    main()
