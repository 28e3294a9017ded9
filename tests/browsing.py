"""Uses the page as a dispatcher would."""

import base64

from playwright.sync_api import expect

expect.set_options(timeout=20_000)

_FILE = """([name, content]) => {
    const transfer = new DataTransfer();
    const bytes = Uint8Array.from(atob(content), (byte) => byte.charCodeAt(0));
    transfer.items.add(new File([bytes], name));
    return transfer;
}"""


def drop(page, name, data):
    files = page.evaluate_handle(_FILE, [name, base64.b64encode(data).decode()])
    page.dispatch_event("main", "drop", {"dataTransfer": files})


def button(within, name):
    return within.get_by_role("button", name=name)


def press(page, name):
    """A button of the dialog, which closes when the change is recorded."""
    button(page.locator("#dialog"), name).click()
    expect(page.locator("#dialog")).to_be_hidden()


def go(page, tab):
    page.locator(f"#tab-{tab}").click()
    expect(page.locator("body")).to_have_attribute("data-tab", tab)


def start_yard(page, name, data):
    expect(page.locator("#welcome")).to_be_visible()
    drop(page, name, data)
    press(page, "Start the yard")
    expect(page.locator("#order")).to_be_visible()


def order(page, **quantities):
    for kind, count in quantities.items():
        quantity(page, kind).fill(str(count))


def expect_plan(page, words):
    expect(page.locator("#work[aria-busy=false] #verdict")).to_contain_text(words)


def print_sheet(page, number):
    """The sheet, as it goes to the printer."""
    button(page, "Print switch list").click()
    expect(page.locator("#fixed-title")).to_have_text(f"Sheet {number} is with the crew")
    paper = page.frame_locator("#paper").locator("body")
    expect(paper).to_contain_text(f"no. {number}")
    return paper


def car(page, number):
    return page.locator(f'.car[aria-label^="{number},"]:visible')


def quantity(page, kind):
    return page.get_by_label(f"Order of {kind}", exact=True)


def catch_up(page):
    """Comes back to the window, which then looks for changes without waiting for its next poll."""
    page.evaluate("() => dispatchEvent(new Event('focus'))")


def refused(page, name, words):
    """A button of the dialog, which stays open and says why."""
    button(page.locator("#dialog"), name).click()
    expect(page.locator("#dialog-error")).to_contain_text(words)


def undo(page):
    button(page.locator("header"), "Undo").click()
    press(page, "Undo it")


def cancel_sheet(page):
    button(page, "Cancel sheet").click()
    press(page, "Yes, cancel")


def downloaded(page, control):
    with page.expect_download() as download:
        control.click()
    return download.value.path().read_bytes()
