import os
import shutil
import signal

import pytest
from hypothesis import HealthCheck, settings

# No test may depend on when a compiler finishes. Those of the compiled search ask for it.
os.environ.setdefault("RAILPULL_SPEED", "numpy")

# A shell starts a background job with Ctrl-C ignored, and the commands that tests start and then
# interrupt would inherit that.
signal.signal(signal.SIGINT, signal.default_int_handler)

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=int(os.environ.get("RAILPULL_EXAMPLES", "150")),
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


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
