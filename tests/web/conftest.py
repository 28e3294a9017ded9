import contextlib
import os
import re
import shutil
import subprocess
import sys
import tempfile

import pytest
from dispatching import TRACKS, Dispatcher, client_of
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


@pytest.fixture(scope="module")
def browser():
    names = (os.environ.get("RAILPULL_BROWSER"), "chromium", "chromium-browser", "google-chrome")
    path = next(filter(None, map(shutil.which, filter(None, names))), None)
    if path is None:
        stop = pytest.fail if os.environ.get("RAILPULL_REQUIRE_BROWSER") else pytest.skip
        stop("the browser tests need Chromium: install it, or set RAILPULL_BROWSER to its path")
    from playwright.sync_api import sync_playwright

    quiet = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=quiet)
