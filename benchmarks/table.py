"""Times the page's table of cars in Chromium, with the example's 750 cars and with ten times that.

The figures are the processor time of the browser's main thread. Each is the median of five rounds.
"""

import csv
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
from collections import defaultdict
from pathlib import Path

from playwright.sync_api import Page, sync_playwright

EXAMPLE = Path(__file__).resolve().parents[1] / "examples" / "yard.csv"
ROUNDS = 5

ACTIONS = {
    "open the tab": lambda page: page.locator("#tab-cars").click(),
    "sort by number": lambda page: page.locator("#cars th button").first.click(),
    "sort by own column": lambda page: page.locator("#cars th button").last.click(),
    "next page": lambda page: page.locator("#pager button").last.click(),
    "select all": lambda page: page.locator("#cars th input").click(),
    "untick one": lambda page: page.locator("#car-rows input").first.click(),
    "filter": lambda page: page.locator("#filter").fill("Owner=Agri*"),
    "clear the filter": lambda page: page.locator("#filter").fill(""),
}


def write_yard(path: Path, copies: int) -> None:
    with EXAMPLE.open(encoding="utf-8-sig") as source, path.open("w", newline="") as target:
        rows = list(csv.DictReader(source))
        writer = csv.DictWriter(target, rows[0])
        writer.writeheader()
        for copy in range(copies):
            writer.writerows(
                row | {"track": f"{copy}{row['track']}", "car": f"{copy}{row['car']}"}
                for row in rows
            )


def milliseconds(page: Page) -> dict[str, float]:
    tools = page.context.new_cdp_session(page)
    tools.send("Performance.enable", {"timeDomain": "threadTicks"})

    def used() -> float:
        page.evaluate("new Promise((done) => requestAnimationFrame(() => setTimeout(done)))")
        metrics = tools.send("Performance.getMetrics")["metrics"]
        return 1000 * next(one["value"] for one in metrics if one["name"] == "TaskDuration")

    times = defaultdict(list)
    for _ in range(ROUNDS):
        page.locator("#tab-backups").click()
        for name, act in ACTIONS.items():
            before = used()
            act(page)
            page.locator("#cars[aria-busy=false]").wait_for()
            times[name].append(used() - before)
    return {name: statistics.median(values) for name, values in times.items()}


def measured(page: Page, copies: int) -> dict[str, float]:
    with tempfile.TemporaryDirectory() as folder:
        write_yard(yard := Path(folder, "yard.csv"), copies)
        command = [sys.executable, "-m", "railpull", "serve", yard, "--port", "0", "--data", folder]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
            try:
                page.goto(re.findall(r"http://\S+", server.stdout.readline())[0])
                return milliseconds(page)
            finally:
                server.terminate()


def main() -> None:
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": 1366, "height": 768})
        small, large = measured(page, 1), measured(page, 10)
    print(f"{'':20}{'750 cars':>10}{'7,500 cars':>12}{'ratio':>7}")
    for name in ACTIONS:
        print(
            f"{name:20}{small[name]:7.0f} ms{large[name]:9.0f} ms{large[name] / small[name]:7.1f}"
        )


if __name__ == "__main__":
    main()
