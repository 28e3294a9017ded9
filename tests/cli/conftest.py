from pathlib import Path

import pytest
from click.testing import CliRunner
from files import as_csv, rows_of

from railpull._cli.app import app


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Runs railpull at 80 columns, in a folder with a small yard.csv and order.csv."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COLUMNS", "80")
    tracks = {"S-1": ["Res", "Eanos", "Res", "Zas"], "S-2": ["Eanos", "Eanos", "Zas"]}
    Path("yard.csv").write_bytes(as_csv(rows_of(tracks)))
    Path("order.csv").write_text("Eanos,2\nZas,1\n")

    def invoke(line, *more, code=0):
        result = CliRunner().invoke(app, [*line.split(), *more], catch_exceptions=False)
        assert result.exit_code == code, result.output
        return result

    return invoke
