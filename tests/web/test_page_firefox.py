"""The main day in Firefox.

Playwright drives only its own build of Firefox. This test speaks Marionette, the WebDriver protocol
that every Firefox has built in, so it needs no driver and no package.
"""

import json
import os
import shutil
import socket
import subprocess

import pytest
from dispatching import TRACKS
from files import as_csv, number, rows_of

import railpull

BACKSPACE = "\ue003"
PREFERENCES = {"marionette.port": 0, "print.enabled": False}  # 0 takes any free port


class Window:
    """Finds controls by XPath, and waits for them."""

    def __init__(self, stream):
        self.stream = stream
        self.receive()  # Firefox speaks first
        self.command("NewSession", timeouts={"implicit": 60_000})
        self.command("SetWindowRect", width=1366, height=768)

    def receive(self):
        """A message is its length, a colon, and JSON."""
        length = b""
        while (byte := self.stream.read(1)) != b":":
            assert byte, "Firefox has ended"
            length += byte
        return json.loads(self.stream.read(int(length)))

    def command(self, name, **parameters):
        message = json.dumps([0, 1, f"WebDriver:{name}", parameters]).encode()
        self.stream.write(b"%d:%s" % (len(message), message))
        self.stream.flush()
        _, _, error, result = self.receive()
        assert error is None, error["message"]
        return result

    def find(self, path):
        (element,) = self.command("FindElement", using="xpath", value=path)["value"].values()
        return element

    def click_at(self, path):
        self.command("ElementClick", id=self.find(path))

    def type_at(self, path, keys):
        self.command("ElementSendKeys", id=self.find(path), text=keys)

    def click(self, text, within="body"):
        self.click_at(f"//{within}//*[self::button or self::a][starts-with(., '{text}')]")

    def press(self, text):
        self.click(text, "dialog")
        self.find("//dialog[not(@open)]")

    def type(self, label, keys):
        self.type_at(f"//*[@aria-label='{label}']", keys)

    def expect_plan(self, words):
        self.find(f"//*[@id='work' and @aria-busy='false']//*[contains(text(), '{words}')]")


@pytest.fixture
def firefox(tmp_path):
    path = shutil.which("firefox-esr") or shutil.which("firefox")
    if path is None:
        stop = pytest.fail if os.environ.get("RAILPULL_REQUIRE_BROWSER") else pytest.skip
        stop("this test needs Firefox")
    (profile := tmp_path / "profile").mkdir()
    lines = [f'user_pref("{key}", {json.dumps(value)});' for key, value in PREFERENCES.items()]
    (profile / "user.js").write_text("\n".join(lines))
    command = [path, "--headless", "--no-remote", "--marionette", "--profile", profile]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            said = next(line for line in process.stdout if "Listening on port" in line)
            address = ("127.0.0.1", int(said.split()[-1]))
            with socket.create_connection(address) as link, link.makefile("rwb") as stream:
                yield Window(stream)
        finally:
            process.terminate()


def test_a_day_in_firefox(firefox, serving, tmp_path):
    (listed := tmp_path / "Depot.csv").write_bytes(as_csv(rows_of(TRACKS)))
    with serving(listed, "--data", tmp_path / "data") as url:
        firefox.command("Navigate", url=url)
        firefox.type("Order of Eanos", "2x")
        firefox.expect_plan("“2x” is not a whole number")
        firefox.type("Order of Eanos", BACKSPACE)
        firefox.click("Print switch list")
        firefox.find("//iframe[contains(@srcdoc, 'no. 1')]")
        firefox.click("Pull done")
        firefox.click_at(f"//dialog//label[b='{number(5)}']/input")
        firefox.press("Confirm: 1 car went, 1 stayed")
        firefox.click("Add to the order")
        firefox.expect_plan("1 car in")

        firefox.click("Arrivals", "nav")
        firefox.type("Cars of the train", "9001 Res\n9002 Zas")
        firefox.expect_plan("2 cars in")
        firefox.click("Print switch list")
        firefox.click("Train parked")
        firefox.press("Confirm")

        firefox.click("Yard", "nav")
        firefox.type_at(f"//*[@data-car='{number(1)}']", " ")
        firefox.find("//*[@id='selection']/b[.='1 car selected']")
        firefox.click("Hold…")
        firefox.type_at("//input[@name='reason']", "flat wheel")
        firefox.press("Hold")
        firefox.find(f"//*[@data-car='{number(1)}' and contains(@aria-label, 'flat wheel')]")

    yard = railpull.read_yard(tmp_path / "data" / "Depot.db")
    assert {car.id for car in yard.cars} == {*map(number, (1, 2, 3, 5, 6)), "9001", "9002"}
    assert [car.id for car in yard.cars if car.hold] == [number(1)]
