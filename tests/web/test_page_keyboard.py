"""The main day and a shift, with no mouse."""

import pytest
from browsing import button, car, expect_plan, quantity
from files import as_csv
from playwright.sync_api import expect

CARS = [["track", "car", "type"], ["A", 11, "Zas"], ["A", 12, "Eanos"], ["A", 13, "Eanos"]]
CARS += [["B", 21, "Res"], ["Shed", 31, "Res"]]


@pytest.fixture
def colleague(start):
    return start(as_csv(CARS))


def tab_to(page, control, most=15, key="Tab"):
    """Presses the key until the control has the focus. It fails if that takes more than `most`."""
    expect(control).to_be_visible()
    for _ in range(most + 1):
        if control.evaluate("(control) => control === document.activeElement"):
            return
        page.keyboard.press(key)
    pytest.fail(f"{control} is not reached with {most} presses of {key}.")


def use(page, control, most=15, key="Tab"):
    tab_to(page, control, most, key)
    page.keyboard.press("Enter")


def press_alt_and(page, digit):
    """Playwright's own keyboard leaves out the character with Alt, and an access key needs it."""
    event = {"type": "keyDown", "modifiers": 1, "text": digit, "unmodifiedText": digit}
    page.context.new_cdp_session(page).send("Input.dispatchKeyEvent", event)


def print_and_confirm(page, done):
    use(page, button(page, "Print switch list"))
    expect(page.frame_locator("#paper").locator("body")).to_contain_text("no. ")
    expect(page.locator("#work")).to_be_focused()
    use(page, button(page, done), 1)
    use(page, button(page.locator("#dialog"), "Confirm"), 0)
    expect(page.locator("#dialog")).to_be_hidden()


def test_a_pull_and_a_train_are_planned_printed_and_recorded(page, colleague):
    tab_to(page, page.get_by_label("Find a type"))
    page.keyboard.type("ean\n")
    expect(quantity(page, "Eanos")).to_be_focused()
    page.keyboard.type("2\n")
    expect(page.locator("#work")).to_be_focused()
    print_and_confirm(page, "Pull done")
    assert colleague.numbers()["A"] == ["11"]
    press_alt_and(page, "2")
    tab_to(page, page.locator("#train-rows"), 5)
    page.keyboard.type("9001 Res")
    expect_plan(page, "1 car")
    print_and_confirm(page, "Train parked")
    assert colleague.car("9001")


def test_cars_are_picked_and_shifted(page, colleague):
    use(page, page.locator("#tab-yard"))
    tab_to(page, page.locator('#all-tracks [tabindex="0"]'))
    tab_to(page, car(page, 12), key="ArrowRight")
    page.keyboard.press("Shift+ArrowRight")
    use(page, button(page, "Order…"))
    page.keyboard.type("Shed\n")
    expect(page.locator("#dialog")).to_be_hidden()
    press_alt_and(page, "1")
    use(page, button(page, "Skip to the plan"))
    use(page, button(page, "Next step"), 2)
    expect(page.locator("#steps .current")).to_be_visible()
    tab_to(page, button(page, "Print switch list"), 1, "Shift+Tab")
    print_and_confirm(page, "Shift done")
    assert sorted(colleague.numbers()["Shed"]) == ["12", "13", "31"]
