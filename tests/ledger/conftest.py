import pytest
from ledgers import yard_of

from railpull import Ledger


@pytest.fixture
def path(tmp_path):
    return tmp_path / "yard.db"


@pytest.fixture
def new(path):
    """A ledger with no file yet."""
    return Ledger(path)


@pytest.fixture
def ledger(new):
    new.import_list(yard_of(N="A1 B2 A3", S="B4 B5 C6"))
    return new
