import pytest

from railpull._switching.shift import search


@pytest.fixture(autouse=True)
def less_work(monkeypatch):
    """The tests' yards are small, and the full effort would only slow them down."""
    monkeypatch.setattr(search, "WORK", 100_000)
