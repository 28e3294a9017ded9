"""How lists come to the page: dropped, served, or kept in the browser by release 0.1."""

import os
import re

from browsing import button, drop, expect_plan, go, press, start_yard
from dispatching import TRACKS, file_of
from files import as_csv, as_xlsx, number, rows_of
from playwright.sync_api import expect

import railpull
from railpull._report.documents import document

LIST = as_csv(rows_of(TRACKS))

# As release 0.1 wrote it.
KEEP = """(state) => new Promise((resolve) => {
    const opening = indexedDB.open("railpull");
    opening.onupgradeneeded = () => opening.result.createObjectStore("work");
    opening.onsuccess = () => {
        const empty = { yard: null, tracks: null, settings: {}, order: [], filed: [], label: "" };
        const writing = opening.result.transaction("work", "readwrite");
        writing.objectStore("work").put({ format: 1, history: [empty, state], served: null }, "/");
        writing.oncomplete = resolve;
    };
})"""


def test_a_messy_list_is_mended_from_its_preview_and_read_so_the_next_day(new_page, address):
    page = new_page(address)
    expect(page.locator("#welcome")).to_be_visible()
    rows = [["Abstellgruppe Süd"], [], ["Linie", "Wagen", "Sorte"], ["7", 71, "A"], ["", 72, ""]]
    drop(page, "süd.xlsx", as_xlsx([*rows, ["", 73, "B"]], Notes=[["Call"]]))
    expect(page.locator(".preview .header")).to_contain_text("Linie")
    expect(button(page, "Start the yard")).to_be_disabled()
    page.locator('[name="column track"]').select_option("Linie")
    page.locator('[name="column type"]').select_option("Sorte")
    expect(page.locator("#dialog")).to_contain_text("3 cars of 2 types on 1 track")
    expect(page.locator("#dialog")).to_contain_text("72 on track 7 has no type")
    press(page, "Start the yard")
    go(page, "yard")
    drop(page, "tuesday.xlsx", as_xlsx(rows))
    expect(page.locator("#dialog")).to_contain_text("Left the yard: 1")


def test_a_saved_plan_does_not_replace_the_yard(new_page, address):
    start_yard(page := new_page(address), "Saved plan.csv", LIST)
    go(page, "yard")
    drop(page, "plan.json", document(railpull.solve(railpull.read_yard(LIST), {"Res": 1}), "json"))
    expect(page.locator("#notice")).to_contain_text("is a saved switch list")
    expect(page.locator("#all-tracks .car")).to_have_count(6)


def test_work_that_release_0_1_kept_in_the_browser_is_imported_whole(new_page, serving, tmp_path):
    settings = {"column": ["track=Line"], "sheet": None, "head-cost": 10, "block-cost": 25}
    settings |= {"hold": [number(4)], "immovable": ["S-3/1"], "take": [number(6)], "close": ["S-4"]}
    listed = as_csv(rows_of({**TRACKS, "S-3": ["Zas"], "S-4": ["Zas"]})).replace(b"track", b"Line")
    state = {
        "yard": file_of(listed, "Old.csv"),
        "tracks": file_of("track,ends\nS-1,both\n"),
        "settings": settings,
        "order": [["Eanos", 2], ["Zas", 0]],
        "filed": [],
        "label": "Order of Eanos",
    }
    with serving("--data", tmp_path) as url:
        page = new_page(f"{url}icon.svg")
        page.evaluate(KEEP, state)
        page.goto(url)
        button(page, "Import it").click()
        press(page, "Start the yard")
        expect_plan(page, "3 cars in")
        expect_plan(page, "Cost 35,")
        page.reload()
        expect(page.locator("#order-total")).to_have_text("2 cars, 1 named")
        expect(page.locator("#offers > *")).to_have_text([re.compile("daily backups")])
    yard = railpull.read_yard(tmp_path / "Old.db")
    assert [car.id for car in yard.cars if car.hold or car.immovable] == [number(4), number(7)]
    assert (yard.track("S-1").ends, yard.closed[0].name) == ("both", "S-4")


def test_a_served_list_opens_at_once_and_its_next_version_is_offered(new_page, serving, tmp_path):
    (path := tmp_path / "yard.csv").write_bytes(LIST)
    with serving(path, "--want", "Res=1", "--block-cost", "7") as url:
        expect_plan(page := new_page(url), "Cost 7,")
        path.write_bytes(as_csv(rows_of({"S-1": ["Res"]})))
        os.utime(path, (0, path.stat().st_mtime + 60))
        page.evaluate("() => dispatchEvent(new Event('focus'))")
        button(page, "See what differs").click()
        press(page, "Accept the list")
        expect_plan(page, "Cost 1,")


def test_the_token_comes_with_the_address_or_is_asked_for(new_page, serving, tmp_path, monkeypatch):
    monkeypatch.setenv("RAILPULL_TOKEN", "sesame")
    railpull.Ledger(tmp_path / "Depot.db").import_list(LIST)
    with serving(tmp_path / "Depot.db") as url:
        invited, stranger = new_page(url), new_page(url.partition("?")[0])
        expect(invited.locator("#yard-name")).to_have_text("Depot")
        assert "sesame" not in invited.url
        for token, shown in (("wrong", "#locked"), ("sesame", "#order")):
            stranger.get_by_label("Token").fill(token)
            stranger.keyboard.press("Enter")
            expect(stranger.locator(shown)).to_be_visible()


def test_pasted_rows_with_no_header_are_read_by_their_column_numbers(new_page, address):
    start_yard(page := new_page(address), "Pasted.csv", LIST)
    go(page, "arrivals")
    page.get_by_label("Cars of the train").fill("heavy\t71\tRes\nlight\t72\tZas\n")
    button(page.locator("#work"), "Choose the columns").click()
    page.get_by_label("There is no row of headers").check()
    expect(page.locator(".preview .header")).to_contain_text("#3")
    for role, column in {"remark": "#1", "car": "#2", "type": "#3"}.items():
        page.locator(f'[name="column {role}"]').select_option(column)
    press(page, "Use these columns")
    expect_plan(page, "2 cars in 2 steps")
    expect(page.locator("#steps")).to_contain_text("72: light")


def test_the_words_that_hold_a_car_are_asked_for_and_taken(new_page, address):
    page = new_page(address)
    expect(page.locator("#welcome")).to_be_visible()
    rows = [["Track 1"], ["car", "type", "Status"], [71, "A", "Out of service"], [72, "B", "OK"]]
    drop(page, "status.csv", as_csv(rows))
    expect(page.locator("#dialog")).to_contain_text("“Words that hold a car: Out of service”")
    page.locator("#dialog summary").first.click()
    page.locator('[name="hold-words"]').fill("Out of service")
    page.locator('[name="hold-words"]').blur()
    expect(page.locator("#dialog")).not_to_contain_text("but that is not used")
