"""Times `railpull study all` on all cores, beside the same command in one process.

    python benchmarks/studies.py
    python benchmarks/studies.py --instances 20 --repeats 3

Times are by the wall clock, from the start of the command to its written HTML report. The two
runs take turns, so that other work on the machine slows both. Their results must be identical.
"""

import argparse
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from railpull._study.pool import cores


def timed(instances: int, processes: int, folder: Path) -> tuple[float, bytes]:
    command = [sys.executable, "-m", "railpull", "study", "all", "--json"]
    command += [f"--instances={instances}", f"--processes={processes}"]
    start = time.perf_counter()
    done = subprocess.run(
        [*command, "-o", str(folder / "report.html")], stdout=subprocess.PIPE, check=True
    )
    return time.perf_counter() - start, done.stdout


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--instances", type=int, default=100)
    parser.add_argument("--repeats", type=int, default=1)
    options = parser.parse_args()
    seconds: dict[int, list[float]] = {1: [], cores(): []}
    results = set()
    with tempfile.TemporaryDirectory() as folder:
        for _ in range(options.repeats):
            for processes, times in seconds.items():
                took, result = timed(options.instances, processes, Path(folder))
                times.append(took)
                results.add(result)
    if len(results) > 1:
        sys.exit("The results differ between runs.")
    medians = {processes: statistics.median(times) for processes, times in seconds.items()}
    print("| processes | seconds | share of one process's time |\n|---|---|---|")
    for processes, median in medians.items():
        print(f"| {processes} | {median:.1f} | {median / medians[1]:.2f} |")


if __name__ == "__main__":
    main()
