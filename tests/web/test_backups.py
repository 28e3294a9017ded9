"""Backups through the routes: the folder, restoring one, and a backup that becomes a yard."""

import shutil

import pytest
from dispatching import Dispatcher, file_of, fine, new_yard
from fastapi.testclient import TestClient
from files import number

import railpull


def seen_from(desk, address):
    client = TestClient(desk.client.app, "http://testserver:8420", client=(address, 50000))
    return Dispatcher(client, desk.id)


@pytest.fixture
def local(desk):
    """The dispatcher at the server's own machine."""
    return seen_from(desk, "127.0.0.1")


def saved(desk):
    return desk.client.get(f"{desk.url}/backup").content


def test_a_daily_copy_is_listed_and_restored(local, tmp_path):
    page = {"Origin": "http://testserver:8420", "Referer": "http://testserver:8420/"}
    folder = {"folder": str(tmp_path / "copies")}
    fine(local.client.post(f"{local.url}/backups/folder", json=folder, headers=page))
    state, seen = local.get("backups"), local.get()
    assert (state["folder"], state["failure"]) == (folder["folder"], "")
    local.write("cars/remove", cars=[number(1)])
    assert (
        local.attempt("backups/restore", day=state["days"][0], mark=seen["mark"]).status_code == 409
    )
    assert local.attempt("backups/restore", day="2001-01-01").status_code == 422
    assert ".bak" in local.write("backups/restore", day=state["days"][0])["summary"]
    assert local.get()["tracks"] == seen["tracks"]
    assert fine(local.post("backups/folder", folder=None))["folder"] is None


def test_a_folder_needs_its_whole_path(local, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    answer = local.post("backups/folder", folder="copies")
    assert "“Backup folder” needs a whole path" in answer.json()["message"]
    assert not (tmp_path / "copies").exists()


def test_a_folder_that_is_gone_gives_a_warning_and_stops_no_write(local, tmp_path):
    fine(local.post("backups/folder", folder=str(tmp_path / "copies")))
    shutil.rmtree(tmp_path / "copies")
    assert "No backup was made" in local.write("cars/remove", cars=[number(1)])["warnings"][0]
    assert "“Backup folder”" in local.get("backups")["failure"]


@pytest.mark.parametrize(
    ("address", "headers"),
    [
        ("192.0.2.7", {}),
        ("127.0.0.1", {"X-Forwarded-For": "192.0.2.7"}),
        ("127.0.0.1", {"Forwarded": "for=192.0.2.7"}),
        ("127.0.0.1", {"Authorization": "Basic YTpi"}),
        ("127.0.0.1", {"Host": "testserver"}),
        ("127.0.0.1", {"Origin": "https://proxy.invalid", "X-Requested-With": "railpull"}),
        ("127.0.0.1", {"Referer": "https://proxy.invalid/railpull/"}),
    ],
)
def test_no_client_elsewhere_or_behind_a_proxy_sets_a_folder(desk, tmp_path, address, headers):
    client, body = seen_from(desk, address).client, {"folder": str(tmp_path / "copies")}
    answer = client.post(f"{desk.url}/backups/folder", json=body, headers=headers)
    assert (answer.status_code, answer.json()["error"]) == (403, "not_local")
    assert not fine(client.get("/api/yards", headers=headers))["may_set_folder"]
    assert not (tmp_path / "copies").exists()


def test_a_dropped_backup_becomes_a_yard_once_and_brings_no_folder(local, tmp_path):
    fine(local.post("backups/folder", folder=str(tmp_path / "copies")))
    backup, client = saved(local), local.client
    upload = {"file": file_of(backup, "backup.db")}
    assert fine(client.post("/api/yards/look", json=upload))["kind"] == "backup"
    assert fine(client.post("/api/yards/difference", json=upload))["summary"].startswith("6 cars")
    first, again = (fine(new_yard(client, backup, "Copy", request="same")) for _ in range(2))
    copy = Dispatcher(client, first["id"])
    assert (again["id"], copy.get("entries")) == (copy.id, local.get("entries"))
    assert copy.get("backups")["folder"] is None


def test_a_backup_is_no_newer_list(desk):
    assert "first screen" in desk.attempt("import", file=file_of(saved(desk))).json()["message"]


def test_another_programs_database_is_called_no_backup(desk):
    foreign = saved(desk).replace(b"rpul", b"else", 1)
    assert "is no backup" in new_yard(desk.client, foreign, "Copy").json()["message"]


def test_a_damaged_backup_changes_nothing(desk, tmp_path):
    broken = saved(desk)[:5000]
    assert new_yard(desk.client, broken, "Copy").status_code == 422
    assert desk.attempt("backups/restore", file=file_of(broken)).status_code == 422
    assert [file.name for file in (tmp_path / "data").iterdir()] == ["Depot.db"]


def test_a_damaged_yard_is_restored_from_a_file(desk, tmp_path):
    backup = saved(desk)
    (ledger := tmp_path / "data/Depot.db").write_bytes(backup[:5000])
    refusal = desk.client.get(desk.url).json()
    assert (refusal["error"], "“Restore a backup”" in refusal["message"]) == ("damaged", True)
    fine(desk.post("backups/restore", file=file_of(backup)))
    assert len(railpull.read_yard(ledger).cars) == 6
