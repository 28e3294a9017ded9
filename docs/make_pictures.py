"""Takes the pictures of the guide and the README from a running page.

Run `python docs/make_pictures.py` after a change to the page. It needs Chromium.
"""

import contextlib
import io
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from PIL import Image
from playwright.sync_api import Locator, Page, sync_playwright

DOCS = Path(__file__).parent
DEPOT = DOCS.parent / "examples" / "depot"
TODAY = "2026-03-02"
COLOURS = 256  # a palette makes the files much smaller


@contextlib.contextmanager
def serving(*arguments: str | Path) -> Iterator[str]:
    """Yields the address of a server whose yards are thrown away afterwards."""
    with tempfile.TemporaryDirectory() as data:
        command = [sys.executable, "-m", "railpull", "serve", *map(str, arguments)]
        command += ["--port", "0", "--data", data, "--today", TODAY]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
            try:
                assert server.stdout
                yield re.findall(r"http://\S+", server.stdout.readline())[0]
            finally:
                server.terminate()


def click(page: Page, name: str) -> None:
    page.get_by_role("button", name=name).click()


def save(subject: Page | Locator, name: str) -> None:
    picture = Image.open(io.BytesIO(subject.screenshot(animations="disabled"))).convert("RGB")
    (DOCS / name).parent.mkdir(exist_ok=True)
    picture.quantize(COLOURS).save(DOCS / name, optimize=True)


def picture_the_example(page: Page) -> None:
    click(page, "Open the example")
    page.locator("#work[aria-busy=false] .car.sent").first.wait_for()
    page.mouse.move(0, 0)
    save(page, "page.png")

    page.set_viewport_size({"width": 1366, "height": 480})
    page.locator("#tab-cars").click()
    page.get_by_label("Longest waiting").check()
    page.get_by_label("Filter the cars").fill("type=Eanos and Owner=Agri*")
    page.locator("#cars[aria-busy=false]").wait_for()
    for box in page.locator("#car-rows input").all()[:3]:
        box.check()
    save(page, "pictures/cars.png")


def picture_the_depot(page: Page) -> None:
    page.locator("#offers").get_by_label("Dismiss").click()
    with page.expect_file_chooser() as chooser:
        click(page, "Open file")
    chooser.value.set_files(DEPOT / "shift.csv")
    for _ in range(3):
        click(page, "Next step")
    save(page, "pictures/shift.png")

    page.set_viewport_size({"width": 1366, "height": 1100})
    click(page, "Print switch list")
    click(page, "Shift done")
    page.locator("#dialog .ticks input").first.uncheck()
    page.locator("#outcome[aria-busy=false] .car").first.wait_for()
    save(page.locator("#dialog"), "pictures/happened.png")


def main() -> None:
    scenes = {
        picture_the_example: (),
        picture_the_depot: (DEPOT / "yard.csv", "--tracks", DEPOT / "tracks.csv"),
    }
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        for take_pictures, arguments in scenes.items():
            with serving(*arguments) as address:
                page = browser.new_page(viewport={"width": 1366, "height": 768})
                page.goto(address)
                take_pictures(page)
                page.close()


if __name__ == "__main__":
    main()
