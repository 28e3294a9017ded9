import contextlib
import re
import subprocess
import sys
import tempfile
import uuid

import pytest
from browsing import expect_plan
from dispatching import TRACKS, Dispatcher, client_at, client_of
from files import as_csv, rows_of


@contextlib.contextmanager
def _serving(*arguments):
    with tempfile.TemporaryDirectory() as data:
        command = [sys.executable, "-m", "railpull", "serve", "--port", "0", "--data", data]
        command += map(str, arguments)  # of two values for a flag, the later counts
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
            try:
                yield re.search(r"http://\S+", process.stdout.readline())[0]
            finally:
                process.terminate()


@pytest.fixture(scope="session")
def serving():
    """Starts `railpull serve` with these arguments, and gives its address."""
    return _serving


@pytest.fixture(scope="session")
def address():
    with _serving() as url:
        yield url


@pytest.fixture
def api(tmp_path):
    """A client of a server whose ledgers are in a new folder."""
    with client_of(tmp_path / "data") as client:
        yield client


@pytest.fixture
def desk(api):
    """A dispatcher at a small yard."""
    return Dispatcher.starting(api, as_csv(rows_of(TRACKS)))


@pytest.fixture
def start(address):
    """Starts a yard on the browsers' server, and gives a colleague who works on it."""
    with client_at(address) as client:

        def starting(listed=None, name=None, **more):
            listed = listed or as_csv(rows_of(TRACKS))
            return Dispatcher.starting(client, listed, name=name or uuid.uuid4().hex, **more)

        yield starting


@pytest.fixture
def new_page(browser):
    """Opens an address in a browser of its own. A script error or another host fails the test."""
    pages, trouble = [], []

    def opened(url, width=1366, height=768):
        pages.append(page := browser.new_page(viewport={"width": width, "height": height}))
        page.on("pageerror", trouble.append)
        page.on("dialog", trouble.append)
        page.on("request", lambda r: "//127.0.0.1:" in r.url or trouble.append(r.url))
        page.goto(url)
        return page

    yield opened
    for page in pages:
        page.close()
    assert trouble == []


@pytest.fixture
def page(new_page, colleague):
    """The page of the yard that the test file's `colleague` has started."""
    page = new_page(colleague.page_address())
    expect_plan(page, "No order yet")
    return page
