"""The table of cars."""

import csv
import io
import uuid

import pytest
from browsing import button, downloaded, press, refused
from dispatching import Dispatcher, client_at
from playwright.sync_api import expect

LISTED = """track;car;type;since;hold;Owner;Tons;Due
S-1;11;Zas;2026-01-20;;Agri;9,5;3.10.2026
S-1;12;Eanos;2026-01-05;yes;<b>Chem</b>;12,25;21.2.2027
S-1;13;Eanos;;;Agri;;
S-2;21;Eanos;2026-01-10;;Agri;12,5;14.11.2026
S-10;31;Res;2026-01-01;;Chem;100;
"""


@pytest.fixture
def start(address, new_page):
    """Starts a yard, and gives the page with its table and a colleague."""
    with client_at(address) as client:

        def starting(listed=LISTED, **settings):
            colleague = Dispatcher.starting(
                client, listed, name=uuid.uuid4().hex, settings=settings
            )
            return new_page(colleague.page_address("cars")), colleague

        yield starting


def expect_cars(page, numbers):
    expect(page.locator("#cars[aria-busy=false] #car-rows button")).to_have_text(numbers.split())


def sort_by(page, title):
    page.locator("#cars thead").get_by_role("button", name=title).click()


def test_all_cars_are_listed_with_their_own_columns_and_sort_as_numbers_and_dates(start):
    page, _ = start(close=["S-10"])
    expect_cars(page, "11 12 13 21 31")
    expect(page.locator("#car-rows tr").nth(1)).to_contain_text("<b>Chem</b>")
    expect(page.locator("#car-rows tr").last).to_contain_text("track closed")
    sort_by(page, "Tons")
    expect_cars(page, "11 12 21 31 13")
    sort_by(page, "Tons")
    expect_cars(page, "31 21 12 11 13")
    sort_by(page, "Due")
    expect_cars(page, "11 21 12 13 31")
    page.get_by_label("Longest waiting").check()
    expect_cars(page, "31 12 21 11")
    page.get_by_label("Held (1)").check()
    expect_cars(page, "12")


def test_what_is_listed_is_what_is_printed_and_saved(start):
    page, _ = start()
    box = page.get_by_label("Filter the cars")
    box.fill("Ownr=Agri")
    expect(page.locator("#cars")).to_contain_text('no column "Ownr"')
    box.fill("s-2")
    expect_cars(page, "21")
    box.fill("Owner=Agri and type=Eanos")
    sort_by(page, "Track")
    expect_cars(page, "21 13")
    saved = downloaded(page, button(page, "Save as CSV")).decode("utf-8-sig")
    assert [row["car"] for row in csv.DictReader(io.StringIO(saved))] == ["21", "13"]
    button(page, "Print this list").click()
    paper = page.frame_locator("#paper")
    expect(paper.locator("td.id")).to_have_text(["21", "13"])
    expect(paper.locator("body")).to_contain_text("Filter: Owner=Agri and type=Eanos.")


def test_rows_are_selected_by_keyboard_and_held_as_one_entry(start):
    page, colleague = start()
    sort_by(page, "Due")
    expect_cars(page, "11 21 12 13 31")
    for key in ("Tab", "ArrowDown", "Shift+ArrowDown", "End", "Space"):
        page.keyboard.press(key)
    expect(page.locator("#car-rows .selected button")).to_have_text(["21", "12", "31"])
    page.get_by_label("Filter the cars").fill("Eanos")
    expect(page.locator("#cars")).to_contain_text("also has 1 car that this list leaves out")
    button(page, "Hold…").click()
    page.get_by_label("Reason for a hold").fill("customs")
    page.route("**/cars/hold", lambda route: route.abort(), times=1)
    refused(page, "Hold", "nothing is recorded twice")
    press(page, "Hold")
    assert colleague.get()["revision"] == 2
    assert [colleague.car(number).get("reason") for number in ("11", "12", "21", "31")] == [
        None,
        *["customs"] * 3,
    ]


def test_a_long_list_has_pages_and_is_selected_across_them(start):
    page, _ = start("track,car,type\n" + "".join(f"S-1,{n},Res\n" for n in range(1, 131)))
    page.get_by_label("Select 99", exact=True).check()
    button(page, "Next rows").click()
    expect(page.locator("#car-rows tr")).to_have_count(30)
    page.get_by_label("Select 102", exact=True).click(modifiers=["Shift"])
    expect(page.locator("#selection")).to_contain_text("4 cars selected")
    page.get_by_label("Select all").check()
    expect(page.locator("#selection")).to_contain_text("130 cars selected")
