"""The page, in a real browser."""

import base64
import json

import pytest
from files import as_csv, as_xlsx, number, rows_of, sheets_of, types_of
from playwright.sync_api import expect

from railpull import read_yard

TAG = "<img src=x onerror=alert(1)>"
TRACKS = {TAG: ["Zas", "Eanos", "Eanos"], "S-2": ["Eanos", "Eanos", "Res"]}

expect.set_options(timeout=20_000)


@pytest.fixture
def page(browser, address):
    """A fresh page. A script error, a dialog or a request to another host fails the test."""
    page, trouble = browser.new_page(), []
    page.on("pageerror", trouble.append)
    page.on("dialog", trouble.append)
    page.on("request", lambda r: "//127.0.0.1:" in r.url or trouble.append(r.url))
    page.goto(address)
    expect(page.locator("#welcome")).to_be_visible()
    yield page
    page.close()
    assert trouble == []


def drop(page, target, name, data):
    files = page.evaluate_handle(
        """([name, content]) => {
            const transfer = new DataTransfer();
            const bytes = Uint8Array.from(atob(content), (byte) => byte.charCodeAt(0));
            transfer.items.add(new File([bytes], name));
            return transfer;
        }""",
        [name, base64.b64encode(data).decode()],
    )
    page.dispatch_event(target, "drop", {"dataTransfer": files})


def expect_cost(page, cost):
    expect(page.locator("#plan[aria-busy=false] .cost")).to_have_text(f"Cost {cost}")


def button(page, name):
    return page.get_by_role("button", name=name)


@pytest.fixture
def desk(page):
    """The page with a small yard, and two Eanos ordered."""
    drop(page, "#welcome", "yard.csv", as_csv(rows_of(TRACKS)))
    page.get_by_label("Order of Eanos").fill("2")
    expect_cost(page, 1)
    return page


def test_one_click_leads_to_a_proved_plan(page):
    button(page, "Open the example").click()
    expect(page.locator(".proof")).to_have_text("proved optimal")
    expect(page.locator(".car.pulled")).to_have_count(30)
    expect(page.locator("#verdict")).to_contain_text("this plan saves")


def test_a_messy_file_is_mended_from_its_preview(page):
    rows = [["Abstellgruppe Süd"], [], ["Linie", "Wagen", "Sorte"], ["7", 71, "A"], ["", 72, ""]]
    drop(page, "#welcome", "süd.xlsx", as_xlsx([*rows, ["", 73, "B"]], Notes=[["Call"]]))
    expect(page.locator("#preview .header")).to_contain_text("Linie")
    page.get_by_label("Track (needed)").select_option("Linie")
    page.get_by_label("Type (needed)").select_option("Sorte")
    button(page, "Read the list").click()
    expect(page.locator("#yard-summary")).to_contain_text("3 cars of 2 types on 1 track")
    expect(page.locator("#yard-warnings")).to_contain_text("car 72 on track 7 has no type")
    drop(page, "#order", "order.csv", b"Gattung;Anzahl\nb;1\n")
    expect_cost(page, 2)
    expect(page.get_by_label("Order of B")).to_have_value("1")


def test_a_short_order_shows_its_reason_and_offers_the_partial_plan(desk):
    desk.get_by_label("Order of Zas").fill("3")
    line = desk.locator("#order-lines li", has_text="Zas")
    expect(line).to_contain_text("3 Zas wanted: 1 in the yard")
    expect(button(desk, "Print switch list")).to_be_hidden()
    button(line, "Send as many as possible").click()
    expect(line).to_contain_text("2 cars cannot be sent")
    expect(desk.locator(".car.pulled")).to_have_count(3)


def test_rules_replan_and_can_be_undone_even_after_a_reload(desk):
    button(desk, number(4)).click()
    button(desk, "Hold").click()
    expect(desk.locator(".change")).to_have_text(f"Held {number(4)}: +1, from 1.")
    desk.reload()
    expect_cost(desk, 2)
    button(desk, f"Close track {TAG}").click()
    expect(desk.locator("#order-lines")).to_contain_text("1 held, 2 on closed tracks")
    button(desk, "Undo").click()
    button(desk, "Undo").click()
    expect_cost(desk, 1)


def test_the_work_carries_over_to_the_next_version_of_the_list(desk):
    button(desk, number(4)).click()
    button(desk, "Hold").click()
    button(desk, number(6)).click()
    button(desk, "Name it").click()
    expect(desk.locator("#order-total")).to_have_text("2 cars, 1 named")
    drop(desk, "#order", "tuesday.csv", as_csv(rows_of(TRACKS)[:-1]))
    expect(desk.locator("#notice")).to_contain_text(f"not found again: {number(6)}")
    expect(desk.locator(".car.hold")).to_have_count(1)
    expect_cost(desk, 2)
    drop(desk, "#picture", "other.csv", b"Gleis,Gattung\n1,Eanos\n")
    expect(desk.locator("#verdict")).to_contain_text("Nothing to pull yet")


def test_costs_come_from_the_settings_panel(desk):
    button(desk, "Settings").click()
    desk.get_by_label("Cost of a block at the end").fill("10")
    expect(desk.locator("#verdict")).to_contain_text("above the block cost")
    desk.reload()
    expect(desk.locator("#verdict")).to_contain_text("Change one in Settings")
    button(desk, "Settings").click()
    desk.get_by_label("Cost of any other block").fill("25")
    desk.get_by_label("Unit of cost").fill("min")
    expect_cost(desk, "10 min")


def test_a_late_answer_never_replaces_a_newer_one(desk):
    # The first answer is held back, and is not cancelled when the page asks again.
    desk.evaluate(
        """() => {
            const real = fetch;
            window.fetch = async (url, options) => {
                window.fetch = real;
                const text = await (await real(url, { ...options, signal: null })).text();
                await new Promise((resume) => (window.release = resume));
                return { ok: true, json: async () => JSON.parse(text) };
            };
        }"""
    )
    desk.get_by_label("Order of Eanos").fill("1")
    desk.wait_for_function("() => window.release")
    desk.get_by_label("Order of Eanos").fill("4")
    expect_cost(desk, 3)
    desk.evaluate("() => (release(), new Promise((resume) => setTimeout(resume)))")
    expect_cost(desk, 3)


def test_cars_move_as_the_steps_are_taken(desk):
    desk.get_by_label("Order of Eanos").fill("4")
    expect_cost(desk, 3)
    for lead, collected in ((3, 0), (0, 2), (2, 2), (0, 4), (0, 0)):
        desk.locator("#step-on").click()
        expect(desk.locator("#lead .car")).to_have_count(lead)
        expect(desk.locator("#collected .car")).to_have_count(collected)
        expect(desk.locator("#tracks .car")).to_have_count(6 - lead - collected)


def test_the_list_prints_and_the_files_download(desk):
    def downloaded(name):
        with desk.expect_download() as download:
            button(desk, name).click()
        return download.value.path().read_bytes()

    assert json.loads(downloaded("Plan (JSON)"))["blocks"][0]["track"] == "S-2"
    assert "Moves" in sheets_of(downloaded("Workbook"))
    assert types_of(read_yard(downloaded("Tomorrow"))) == {TAG: TRACKS[TAG], "S-2": ["Res"]}
    button(desk, "Print switch list").click()
    expect(desk.frame_locator("#paper").locator(".move")).to_contain_text("Track S-2, head end")
    assert (
        desk.locator("main img").count() == desk.frame_locator("#paper").locator("img").count() == 0
    )


def test_the_keyboard_is_enough(desk):
    desk.get_by_label("Find a car number").fill(number(2)[-5:])
    expect(desk.locator("#found")).to_have_text(f"{TAG}, position 2")
    for key in ("Enter", "ArrowDown", "ArrowLeft"):
        desk.keyboard.press(key)
    expect(desk.get_by_role("tooltip")).to_contain_text(number(4))
    for key in ("Enter", "Tab", "Tab", "Enter"):
        desk.keyboard.press(key)
    expect_cost(desk, 2)
    expect(desk.locator(".car.immovable")).to_be_focused()
    desk.keyboard.press("Control+z")
    expect_cost(desk, 1)


def test_a_large_yard_fits_a_phone(page):
    page.set_viewport_size({"width": 360, "height": 740})
    rows = [[f"Eastern sorting yard {min(at // 17, 150)}", "AB"[at % 7 == 0]] for at in range(3500)]
    drop(page, "#welcome", "works.csv", as_csv([["track", "type"], *rows]))
    page.get_by_label("Order of A").fill("6")
    expect_cost(page, 1)
    expect(page.locator(".car")).to_have_count(3500)
    assert page.evaluate("() => document.documentElement.scrollWidth") <= 360


def test_a_served_yard_opens_at_once_and_is_followed(page, serving, tmp_path):
    (path := tmp_path / "yard.csv").write_bytes(as_csv(rows_of(TRACKS)))
    with serving(path, "--want", "Res=1", "--block-cost", "7") as url:
        page.goto(url)
        expect_cost(page, 7)
        path.write_bytes(as_csv(rows_of({"1": ["Res"]})))
        page.evaluate("() => dispatchEvent(new Event('focus'))")
        expect_cost(page, 1)
