"""The screens that look back: the history, the report and the backups."""

import io
import shutil
import uuid

import openpyxl
import pytest
from browsing import button, downloaded, drop, go, press, refused
from dispatching import Dispatcher, client_at
from playwright.sync_api import expect

LISTED = "track,car,type,Owner\nS-1,11,Zas,Agri\nS-1,12,Eanos,Chem\nS-2,21,Eanos,Agri\n"


@pytest.fixture
def colleague(address):
    with client_at(address) as client:
        yield Dispatcher.starting(client, LISTED, name=uuid.uuid4().hex)


def expect_cars(page, count):
    go(page, "cars")
    expect(page.locator("#cars-title")).to_have_text(f"{count} cars")


def test_history_marks_a_cancelled_sheet_and_shows_the_yard_after_any_entry(new_page, colleague):
    colleague.write(f"sheets/{colleague.print(colleague.plan(('Zas', 1)))}/cancel")
    colleague.write("cars/remove", cars=["12"])
    page = new_page(colleague.page_address("history"))
    expect(page.locator(".entry:has(.badge)")).to_contain_text(["Printed sheet 1"])
    expect(page.locator(".entry .badge")).to_have_text("cancelled")
    button(page, "Yard then").first.click()
    expect(page.locator("#past-tracks .car")).to_have_count(2)
    button(page, "Entry before").click()
    expect(page.locator("#past-tracks .car")).to_have_count(3)


def test_history_lists_all_the_cars_of_a_large_entry(new_page, colleague):
    listed = "track,car,type\n" + "".join(f"S-1,{n},Res\n" for n in range(1, 321))
    large = Dispatcher.starting(colleague.client, listed, name=uuid.uuid4().hex)
    page = new_page(large.page_address("history"))
    page.get_by_role("button", name="Cars", exact=True).click()
    expect(page.locator("#dialog tbody tr")).to_have_count(320)


def test_the_report_follows_its_fields_and_refuses_half_a_date(new_page, colleague):
    page = new_page(colleague.page_address("report"))
    page.get_by_label("Also sum up by").select_option("Owner")
    expect(page.frame_locator("#report-page").locator("body")).to_contain_text("Chem")
    workbook = openpyxl.load_workbook(io.BytesIO(downloaded(page, button(page, "Save for Excel"))))
    assert any("Chem" in row for row in workbook["Stays"].values)
    page.get_by_label("First day").press_sequentially("03")
    page.get_by_label("Last day").focus()
    expect(page.locator("#report .problem")).to_contain_text("First day: this is not a whole date")
    expect(button(page, "Print the report")).to_be_disabled()
    page.get_by_label("Period").select_option("This year")
    button(page, "Print the report").click()
    expect(page.frame_locator("#paper").locator("body")).to_contain_text("Chem")


def test_a_new_yard_is_asked_once_for_a_backup_folder(new_page, colleague):
    page = new_page(colleague.page_address("backups"))
    page.locator("#offers").get_by_label("Dismiss").click()
    page.reload()
    expect(page.locator("#backups")).to_contain_text("no backup folder")
    expect(page.locator("#offers > *")).to_have_count(0)


def test_daily_backups_are_set_up_restored_and_missed(new_page, colleague, tmp_path):
    (tmp_path / "a file").touch()
    page = new_page(colleague.page_address("backups"))
    button(page.locator("#offers"), "Choose a backup folder").click()
    page.get_by_label("Backup folder").fill(str(tmp_path / "a file"))
    refused(page, "Save", "does not work")
    expect(page.get_by_label("Backup folder")).to_have_value(str(tmp_path / "a file"))
    page.get_by_label("Backup folder").fill(str(tmp_path / "copies"))
    press(page, "Save")
    expect(page.locator("#backups")).to_contain_text("was made today")

    colleague.write("cars/remove", cars=["12"])
    expect_cars(page, 2)
    go(page, "backups")
    button(page, "Restore the copy of").click()
    press(page, "Yes, restore it")
    expect_cars(page, 3)

    shutil.rmtree(tmp_path / "copies")
    colleague.write("cars/remove", cars=["12"])
    expect(page.locator("#backup-failure")).to_contain_text("cannot be reached")


def test_a_visitor_from_another_machine_is_offered_no_folder(new_page, colleague):
    page = new_page(colleague.page_address("backups"))
    elsewhere = colleague.get("backups") | {"may_set_folder": False}
    page.route("**/backups", lambda route: route.fulfill(json=elsewhere))
    page.reload()
    expect(page.locator("#backups")).to_contain_text("only at the PC on which railpull runs")
    expect(button(page, "Choose a backup folder")).to_have_count(0)


def test_a_saved_backup_starts_a_yard_and_mends_a_damaged_one(new_page, serving, tmp_path):
    with serving("--data", tmp_path) as address, client_at(address) as client:
        page = new_page(Dispatcher.starting(client, LISTED, name="Old").page_address("backups"))
        backup = downloaded(page, button(page, "Save a backup"))
        page.locator("#yard-name").click()
        expect(page.locator("#welcome")).to_be_visible()
        drop(page, "North-2026-03-02-3f9a1c07.db", backup)
        press(page, "Start the yard")
        expect(page.locator("#yard-name")).to_have_text("North")
        expect_cars(page, 3)

        (tmp_path / "North.db").write_bytes(backup[:200] + b"\xff" * (len(backup) - 200))
        page.reload()
        expect(page.locator("#trouble")).to_contain_text("damaged")
        with page.expect_file_chooser() as chooser:
            button(page, "Restore a backup").click()
        chooser.value.set_files({"name": "saved.db", "mimeType": "", "buffer": backup})
        press(page, "Yes, restore it")
        expect_cars(page, 3)
