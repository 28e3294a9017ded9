"""Times the whole command `railpull plan` on the example, beside Python importing NumPy."""

import compileall
import statistics
import subprocess
import sys
import time
from pathlib import Path

import railpull

EXAMPLES = Path(__file__).resolve().parents[1] / "examples"
RUNS = 30


def seconds(command: list[str]) -> float:
    start = time.perf_counter()
    subprocess.run(command, check=True, capture_output=True, cwd=EXAMPLES)
    return time.perf_counter() - start


def main() -> None:
    compileall.compile_dir(Path(railpull.__file__).parent, quiet=1)  # as pip does on installing
    plan = [str(Path(sys.executable).with_name("railpull")), "plan", "yard.csv", "order.csv"]
    commands = {"import numpy": [sys.executable, "-c", "import numpy"], "railpull plan": plan}
    runs = [[seconds(command) for command in commands.values()] for _ in range(RUNS)]
    medians = [statistics.median(times) for times in zip(*runs, strict=True)]
    for name, median in zip(commands, medians, strict=True):
        print(f"{name:14} {1000 * median:5.0f} ms  {median / medians[0]:.2f}x")


if __name__ == "__main__":
    main()
