"""A day through the programs of the newest zip in dist/, which `make windows` builds."""

import contextlib
import json
import os
import re
import shutil
import socket
import subprocess
import time
import zipfile
from pathlib import Path

import httpx2
import pytest
from dispatching import Dispatcher, fine

DIST = Path(__file__).parents[2] / "dist"
PIPES = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}


@pytest.fixture(scope="module")
def app(tmp_path_factory):
    """Gives the unzipped folder."""
    folder = tmp_path_factory.mktemp("zip") / "Büro Süd 调车"
    with zipfile.ZipFile(max(DIST.glob("*-win64.zip"), key=os.path.getmtime)) as archive:
        archive.extractall(folder)
    return next(folder.iterdir())


@pytest.fixture(autouse=True)
def office(tmp_path, monkeypatch):
    """The PC has another Python, and a browser that notes the addresses that it is given."""
    monkeypatch.chdir(tmp_path)
    Path("click.py").write_text("raise SystemExit('the wrong Python')")
    Path("browser.bat").write_text('@echo %1>> "%~dp0opened.txt"\n')
    monkeypatch.setenv("PYTHONHOME", str(tmp_path))
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    monkeypatch.setenv("BROWSER", str(tmp_path / "browser.bat"))
    monkeypatch.setenv("WIN_PD_OVERRIDE_LOCAL_APPDATA", str(tmp_path / "AppData"))


@pytest.fixture
def railpull(app):
    def run(*words, code=0):
        done = subprocess.run([app / "railpull.exe", *words], capture_output=True)
        assert done.returncode == code, done.stderr
        return done.stdout.decode()

    return run


def read_until(process, text):
    shown = ""
    while text not in shown:
        line = process.stdout.readline().decode()
        assert line, shown
        shown += line
    return shown


@contextlib.contextmanager
def started(app):
    """Gives what the window of a double-click shows, and a client of its page."""
    with subprocess.Popen([app / "Start railpull.exe"], **PIPES) as process:
        try:
            shown = read_until(process, "ledgers are in")
            url = re.search(r"http://\S+", shown)[0]
            with httpx2.Client(base_url=url, trust_env=False, timeout=None) as client:
                yield shown, client
        finally:
            process.kill()
            process.stdout.read()  # this ends only when Python has ended too


def opened(count):
    """Waits until the browser has been given so many addresses, and returns them."""
    file = Path("opened.txt")
    while True:
        with contextlib.suppress(OSError):
            if len(addresses := file.read_text().split()) >= count:
                return addresses
        time.sleep(0.1)


def test_a_day_on_the_command_line(app, railpull):
    examples, ledger = app / "examples", "Hof Süd.db"

    def cars():
        tracks = json.loads(railpull("show", ledger, "--json"))["tracks"]
        return sum(len(track["cars"]) for track in tracks)

    railpull("ledger", "import", ledger, examples / "yard.csv", "--tracks", examples / "tracks.csv")
    morning = cars()
    railpull("plan", ledger, "--want", "Eanos=9", "-o", "a.json", "-o", "a.html", "-o", "a.xlsx")
    assert "Eanos" in Path("a.html").read_text("utf-8") and zipfile.is_zipfile("a.xlsx")
    railpull("apply", ledger, "a.json")
    railpull("apply", ledger, "a.json", code=1)
    assert cars() == morning - 9

    railpull("ledger", "backup", ledger, "noon.db")
    railpull("park", ledger, examples / "train.csv", "-o", "b.json")
    railpull("apply", ledger, "b.json")
    assert cars() > morning - 9
    railpull("ledger", "restore", ledger, "noon.db")
    assert cars() == morning - 9

    railpull("ledger", "hold", ledger, "S-1/1", "--reason", "Tür klemmt")
    railpull("ledger", "hold", ledger, "S-1/2", "--reason", "制动故障")
    log = railpull("ledger", "log", ledger)
    assert "Tür klemmt" in log and "制动故障" in log


def test_the_parts_with_machine_code_of_their_own_run(app, railpull):
    yard = app / "examples" / "yard.csv"
    plan = json.loads(railpull("plan", yard, "--want", "Eanos=3", "--method", "mip", "--json"))
    assert plan["status"] == "optimal"
    railpull("study", "year", "--instances=2", "--days=4", "--processes=2", "-o", "year.png")
    assert Path("year.png").read_bytes().startswith(b"\x89PNG")


def test_a_day_on_the_page_and_a_second_double_click(app, tmp_path):
    files = set(app.rglob("*"))
    socket.create_server(("127.0.0.1", 8421)).close()  # it must be free
    with socket.create_server(("127.0.0.1", 8420)), started(app) as (shown, client):
        assert "close this window" in shown and opened(1) == ["http://127.0.0.1:8421/"]
        assert "railpull" in client.get("/").text
        assert client.get("/main.js").headers["content-type"].startswith("text/javascript")
        listed = (app / "examples" / "yard.csv").read_bytes()
        dispatcher = Dispatcher.starting(client, listed, name="Süd")
        sheet = dispatcher.print(dispatcher.plan(("Eanos", 9)))
        entry = dispatcher.write(f"sheets/{sheet}/done")["number"]
        assert "Eanos" in client.get(f"{dispatcher.url}/entries/{entry}/documents/html").text

        again = subprocess.run([app / "Start railpull.exe"], **PIPES)
        assert (again.returncode, b"already running" in again.stdout) == (0, True)
        assert opened(2) == ["http://127.0.0.1:8421/"] * 2
    assert set(app.rglob("*")) == files

    newer = app.rename(tmp_path / "newer")
    try:
        with started(newer) as (_, client):
            assert [yard["name"] for yard in fine(client.get("/api/yards"))["yards"]] == ["Süd"]
    finally:
        newer.rename(app)


def test_a_start_that_fails_waits_for_enter(app, tmp_path):
    alone = shutil.copy(app / "Start railpull.exe", tmp_path)
    starts = {"Extract All": [alone], "no such file": [app / "Start railpull.exe", "missing.csv"]}
    for said, command in starts.items():
        with subprocess.Popen(command, **PIPES) as process:
            assert said in read_until(process, "Press Enter")
            with pytest.raises(subprocess.TimeoutExpired):
                process.wait(1)
            process.communicate(b"\n")
        assert process.returncode == 2


def test_the_guide_and_the_manual_have_their_pictures_and_links(app):
    pages = [app / "Guide.html", *app.glob("manual/*.html")]
    assert "<img" in (app / "Guide.html").read_text("utf-8")
    for page in pages:
        links = re.findall(r'<(?:a href|img src)="(?!https?:)([^"#]+)', page.read_text("utf-8"))
        assert [link for link in links if not (page.parent / link).exists()] == [], page
