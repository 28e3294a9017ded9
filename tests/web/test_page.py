"""The page, in a real browser."""

import re

import pytest
from browsing import (
    button,
    car,
    downloaded,
    drop,
    expect_plan,
    go,
    order,
    press,
    print_sheet,
    start_yard,
)
from files import as_csv, number, rows_of, sheets_of
from playwright.sync_api import expect

TAG = "<img src=x onerror=alert(1)>"
TRACKS = {TAG: ["Zas", "Eanos", "Eanos"], "S-2": ["Eanos", "Eanos", "Res"]}


@pytest.fixture
def page(new_page, address, request):
    """A yard of its own, with two Eanos ordered."""
    page = new_page(address)
    start_yard(page, f"{request.node.name}.csv", as_csv(rows_of(TRACKS)))
    order(page, Eanos=2)
    expect_plan(page, "Cost 1,")
    return page


def cells_of(row):
    return ["".join(text.split()) for text in row.locator("td").all_text_contents()]


def test_one_click_leads_to_a_proved_plan_with_its_cost_explained(new_page, address):
    page = new_page(address)
    button(page, "Open the example").click()
    expect_plan(page, "proved optimal")
    expect(page.locator(".car.sent")).to_have_count(30)
    page.get_by_text("About the cost").click()
    expect(page.locator("#cost-facts")).to_contain_text("A block costs 1 at the end of a track")
    expect(page.locator("#cost-facts")).to_contain_text("first cars found")


def test_the_page_has_the_steps_of_the_sheet_and_walks_through_them(page):
    order(page, Eanos=4)
    expect_plan(page, "4 cars in")
    shown = [cells_of(row) for row in page.locator("#steps .step").all()]
    place = page.locator("#step-on").bounding_box()
    for *_, on_engine in shown:
        button(page, "Next step").click()
        engine = page.locator("#sidings .track", has_text="On the engine")
        expect(engine.locator(".car")).to_have_count(int(on_engine))
        assert page.locator("#step-on").bounding_box() == place
    expect(page.locator("#sidings .car")).to_have_count(4)
    printed = print_sheet(page, 1).locator(".step tr:has(.tick)").all()
    for (*cells, behind, on_engine), row in zip(shown, printed, strict=True):
        _, *own, _, own_behind, own_on_engine = cells_of(row)
        assert (cells, on_engine) == (own, own_on_engine) and own_behind.startswith(behind)
    assert page.locator("main img").count() == 0
    assert page.frame_locator("#paper").locator("img").count() == 0


def test_a_printed_sheet_is_fixed_until_it_is_cancelled(page):
    print_sheet(page, 1)
    expect(page.locator("#order")).to_be_hidden()
    assert sheets_of(downloaded(page, button(page, "Workbook")))
    car(page, number(4)).click()
    press(page, "Hold")
    expect(page.locator("#work-notes")).to_contain_text("no longer fits")
    expect_plan(page, "Cost 1,")
    button(page, "Cancel sheet").click()
    press(page, "Yes, cancel")
    expect(page.get_by_label("Order of Eanos")).to_have_value("2")
    expect_plan(page, "Cost 2,")


def test_a_change_is_told_in_steps_and_cost_and_can_be_undone(page):
    car(page, number(4)).click()
    press(page, "Hold")
    expect_plan(page, "Before this change: 2 steps and a cost of 1.")
    page.reload()
    expect_plan(page, "Cost 2,")
    page.keyboard.press("Control+z")
    expect(page.locator("#dialog")).to_contain_text(f"Held {number(4)}")
    press(page, "Undo it")
    expect_plan(page, "Cost 1,")


def test_a_short_order_says_how_many_can_go(page):
    order(page, Zas=2)
    expect_plan(page, "3 of the 4 ordered cars can be sent.")
    expect(page.locator("#work-notes")).to_contain_text("2 Zas wanted: 1 in the yard")
    expect(page.locator("#order-lines li", has_text="Zas")).to_contain_text("Only 1 can be sent")
    button(page, "Send as many as possible").click()
    expect(page.locator(".car.sent")).to_have_count(3)
    expect(page.locator("#order-lines")).to_contain_text("1 car cannot be sent")


def test_an_order_may_be_split_named_and_dropped_as_a_file(page):
    page.get_by_label("Destinations").check()
    button(page, "Another line for Eanos").click()
    page.keyboard.type("Hall 2")
    order(page, **{"Eanos, part 2": 1})
    expect(page.locator("#steps")).to_contain_text("Hall 2")
    go(page, "yard")
    car(page, number(6)).click()
    page.get_by_label("Order it for").fill("Wash")
    press(page, "Send this very car")
    expect(car(page, number(6))).to_have_class(re.compile("take"))
    go(page, "pull")
    expect_plan(page, "4 cars in")
    expect(page.locator("#steps")).to_contain_text("Wash")
    drop(page, "order.csv", b"Gattung;Anzahl;Ziel\nzas;1;Halle 3\n")
    expect_plan(page, "1 car in")
    expect(page.get_by_label("Destination of Zas")).to_have_value("Halle 3")


def test_costs_are_checked_together_and_errors_name_their_fields(page):
    button(page, "Settings").click()
    page.get_by_label("Cost of a block at the head").fill("10")
    expect(page.locator(".problem:visible")).to_have_count(0)
    button(page, "Save").click()
    expect(page.locator("#dialog-error")).to_contain_text("raise “Cost of any other block”")
    expect(page.get_by_label("Cost of any other block")).to_have_attribute("aria-invalid", "true")
    page.get_by_label("Cost of any other block").fill("25")
    page.get_by_label("Unit of cost").fill("min")
    page.get_by_label("Language of the sheet").select_option("Deutsch")
    press(page, "Save")
    expect(page.locator("#notice")).to_contain_text("“Cost of any other block” 25")
    expect_plan(page, "Cost 10 min")
    button(page, "Print switch list").click()
    expect(page.frame_locator("#paper").locator("html")).to_have_attribute("lang", "de")


def test_cars_and_tracks_are_corrected(page):
    go(page, "yard")
    button(page, "Add a car").click()
    page.keyboard.type("4711")
    page.get_by_label("Type", exact=True).fill("Falns")
    press(page, "Add the car")
    car(page, 4711).click()
    page.get_by_label("Move to track").select_option("S-2")
    press(page, re.compile("^Move$"))
    expect(car(page, 4711)).to_have_attribute("aria-label", re.compile("track S-2, position 1"))
    car(page, 4711).click()
    button(page, "Edit").click()
    page.get_by_label("Remark").fill("do not kick")
    press(page, "Save")
    expect(car(page, 4711)).to_have_attribute("aria-label", re.compile("Falns.*do not kick"))
    car(page, number(6)).click()
    press(page, "Remove from the yard")
    page.locator(".name:visible", has_text="S-2").click()
    page.get_by_label("Capacity").fill("9")
    press(page, "Save")
    expect(page.locator("#all-tracks")).to_contain_text("3 of 9")
    button(page, "Tracks").click()
    page.get_by_label("Find tracks").fill("s-")
    press(page, "Close all others")
    expect(page.locator("#all-tracks .track")).to_have_count(1)


def test_a_warning_can_be_dismissed(page):
    go(page, "arrivals")
    drop(page, "train.csv", f"car,type\n{number(7)},Res\n".encode())
    warning = page.locator("#work-notes .warning", has_text="No track has a capacity")
    button(warning, "Dismiss").click()
    drop(page, "train.csv", f"car,type\n{number(7)},Res\n{number(8)},Res\n".encode())
    expect_plan(page, "2 cars in")
    expect(warning).to_have_count(0)


def test_the_yard_shows_whole_names_or_days_and_what_is_overdue(new_page, serving):
    with serving("--today", "2026-03-31") as url:
        page = new_page(url)
        start_yard(page, "a.csv", b"track,type,since\n1,Eanos,2026-03-30\n1,Falns,2026-01-30\n")
        go(page, "yard")
        expect(page.locator("#all-tracks .car")).to_have_text(["Eanos", "Falns"])
        page.get_by_label("By days waited").check()
        expect(page.locator("#all-tracks .car")).to_have_text(["1", "60"])
        button(page, "Set a longest wait").click()
        page.keyboard.type("30\n")
        button(page, "1 overdue").click()
        expect(page.locator("#dialog tbody")).to_contain_text("Falns")


def test_a_late_answer_never_replaces_a_newer_one(page):
    # The first answer is held back, and is not cancelled when the page asks again.
    page.evaluate(
        """() => {
            const real = fetch;
            window.fetch = async (url, options) => {
                if (!url.endsWith("/plan")) return real(url, options);
                window.fetch = real;
                const text = await (await real(url, { ...options, signal: null })).text();
                await new Promise((resume) => (window.release = resume));
                return { ok: true, json: async () => JSON.parse(text) };
            };
        }"""
    )
    order(page, Eanos=1)
    page.wait_for_function("() => window.release")
    order(page, Eanos=4)
    expect_plan(page, "4 cars in")
    page.evaluate("() => (release(), new Promise((resume) => setTimeout(resume)))")
    expect_plan(page, "4 cars in")


def test_a_write_whose_answer_is_lost_is_recorded_once(page):
    go(page, "yard")
    page.route("**/cars/add", lambda route: (route.fetch(), route.abort()), times=1)
    button(page, "Add a car").click()
    page.get_by_label("Type", exact=True).fill("Falns")
    page.keyboard.press("Enter")
    expect(page.locator("#dialog-error")).to_contain_text("The connection broke off")
    press(page, "Add the car")
    expect(page.locator("#all-tracks .car", has_text="Falns")).to_have_count(1)


def test_the_keyboard_is_enough(page):
    go(page, "yard")
    page.get_by_label("Find a car or a track").fill(number(2)[-5:])
    expect(page.locator("#found")).to_have_text(f"{TAG}, position 2")
    for key in ("Enter", "ArrowLeft"):
        page.keyboard.press(key)
    expect(page.get_by_role("tooltip")).to_contain_text(number(1))
    for key in ("Enter", "Tab", "Tab", "Enter"):
        page.keyboard.press(key)
    expect(page.locator("#all-tracks .car.immovable")).to_be_focused()


@pytest.fixture
def large(new_page, address, request):
    page = new_page(address)
    rows = [[f"Eastern sorting yard {at // 23}", "AB"[at % 7 == 0]] for at in range(3500)]
    start_yard(page, f"{request.node.name}.csv", as_csv([["track", "type"], *rows]))
    order(page, A=18)
    expect_plan(page, "18 cars in")
    return page


def test_the_work_on_a_large_yard_fits_the_first_screen_and_a_phone(large):
    for part in ("#steps", "#worked", "#work-actions"):
        expect(large.locator(part)).to_be_in_viewport(ratio=1)
    large.set_viewport_size({"width": 360, "height": 740})
    for tab in ("pull", "arrivals", "yard", "history"):
        go(large, tab)
        assert large.evaluate("() => document.documentElement.scrollWidth") <= 360


def test_only_a_track_that_changed_is_drawn_again(large):
    go(large, "yard")
    expect(large.locator("#all-tracks .car")).to_have_count(3500)
    large.locator("#all-tracks .car").nth(30).click()
    large.evaluate(
        """() => {
            window.changed = new Set();
            const note = ({ target }) => changed.add(target.closest(".track")?.dataset.track);
            const watcher = new MutationObserver((changes) => changes.forEach(note));
            const what = { subtree: true, childList: true, attributeFilter: ["class"] };
            watcher.observe(document.getElementById("all-tracks"), what);
        }"""
    )
    press(large, "Hold")
    expect(large.locator("#all-tracks .car.hold")).to_have_count(1)
    assert large.evaluate("() => [...changed]") == ["Eastern sorting yard 1"]


def test_columns_chosen_for_pasted_rows_keep_the_first_car_and_go_with_the_rows(page):
    go(page, "arrivals")
    rows = page.get_by_label("Cars of the train")
    rows.fill("9001\tEanos\t4\n9002\tRes\t4")
    button(page, "Choose the columns").click()
    expect(page.get_by_label("There is no row of headers")).to_be_checked()
    page.get_by_role("combobox", name="Type", exact=True).select_option("#2")
    press(page, "Use these columns")
    expect_plan(page, "2 cars in")
    rows.fill("9021 Eanos\n9022 Res\n9023 Res")
    expect_plan(page, "3 cars in")
    expect(page.locator("#work-notes")).not_to_contain_text("never had")
