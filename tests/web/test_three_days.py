"""Three days in a real browser, with a colleague, and a server that is started each morning."""

import re
from urllib.parse import urlsplit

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
from files import HEADER, as_csv, number, rows_of, types_of
from playwright.sync_api import expect

import railpull

TRACKS = {"S-1": ["Zas", "Eanos", "Eanos"], "S-2": ["Eanos", "Eanos", "Res"]}


def monday(anna):
    """A car is left behind, and a train arrives."""
    start_yard(anna, "Depot.csv", as_csv(rows_of(TRACKS)))
    order(anna, Eanos=2)
    anna.get_by_label("Destinations").check()
    anna.get_by_label("Destination of Eanos").fill("Hall 1")
    expect(anna.locator("#steps")).to_contain_text("Hall 1")
    expect(print_sheet(anna, 1)).to_contain_text("Hall 1")
    button(anna, "Pull done").click()
    anna.get_by_role("checkbox", name=number(5)).uncheck()
    press(anna, "Confirm: 1 car went, 1 stayed")
    expect_plan(anna, "No order yet")
    expect(anna.locator("#owed")).to_contain_text("1 Eanos for Hall 1")

    go(anna, "arrivals")
    anna.get_by_label("Cars of the train").fill(f"{number(7)}\tFalns\n{number(8)}\tRes\n")
    expect_plan(anna, "2 cars in 2 steps")
    expect(print_sheet(anna, 2)).to_contain_text(number(8))
    button(anna, "Train parked").click()
    press(anna, "Confirm")
    expect(anna.get_by_label("Cars of the train")).to_have_value("")


def tuesday(anna, ben):
    """A hold survives a newer list, and each sees what the other does."""
    button(ben, "Open the example").wait_for()
    ben.get_by_role("link", name="Depot").click()
    go(ben, "yard")
    go(anna, "yard")
    expect(car(anna, number(7))).to_have_attribute("aria-label", days_waited(1))
    car(ben, number(2)).click()
    ben.get_by_label("Reason for a hold").fill("no wheelsets")
    car(anna, number(3)).click()
    press(ben, "Hold")
    anna.get_by_label("Reason for a hold").fill("not yet decided")
    expect(anna.locator("#all-tracks .car.hold")).to_have_count(1)
    expect(anna.get_by_label("Reason for a hold")).to_have_value("not yet decided")
    anna.keyboard.press("Escape")

    standing = {"S-1": [(2, "Eanos"), (3, "Eanos"), (9, "Zas")]}
    standing["S-2"] = [(7, "Falns"), (8, "Res"), (5, "Eanos"), (6, "Res")]
    rows = [[t, at, number(n), k] for t in standing for at, (n, k) in enumerate(standing[t], 1)]
    drop(anna, "tuesday.csv", as_csv([HEADER, *rows]))
    expect(anna.locator("details", has_text="Came: 1")).to_contain_text(number(9))
    expect(anna.locator("details", has_text="Left the yard: 1")).to_contain_text(number(1))
    press(anna, "Accept the list")
    expect(car(ben, number(9))).to_be_visible()
    expect(car(ben, number(2))).to_have_attribute("aria-label", re.compile("held: no wheelsets"))

    go(anna, "pull")
    button(anna, "Add to the order").click()
    order(anna, Falns=1)
    expect_plan(anna, "2 cars in")
    print_sheet(anna, 3)
    expect(ben.locator("#open-pull")).to_have_text("no. 3")


def wednesday(anna, ben):
    """Yesterday's sheet is still open. The history has it all."""
    go(ben, "pull")
    button(ben, "Pull done").click()
    press(ben, "Confirm: 2 cars went")
    expect_plan(anna, "No order yet")
    go(anna, "history")
    expect(anna.locator(".entry")).to_have_count(9)
    button(anna.locator(".entry", has_text="Printed sheet 1"), "Reprint").click()
    expect(anna.frame_locator("#paper").locator("body")).to_contain_text("no. 1")
    after = downloaded(anna, button(anna, "Export the yard"))
    button(anna.locator("header"), "Undo").click()
    press(anna, "Undo it")
    expect(button(ben, "Pull done")).to_be_visible()
    return railpull.read_yard(after)


def days_waited(count):
    return re.compile(f", {count} days?")


def test_three_days(serving, new_page, tmp_path):
    with serving("--data", tmp_path, "--today", "2026-03-02") as url:
        monday(anna := new_page(url))
    expect(anna.locator("#trouble")).to_contain_text("The server does not answer")
    again = ("--data", tmp_path, "--port", urlsplit(url).port, "--today")
    with serving(*again, "2026-03-03"):
        expect(anna.locator("#trouble")).to_be_hidden()
        tuesday(anna, ben := new_page(url))
    with serving(*again, "2026-03-04"):
        exported = wednesday(anna, ben)

    assert [car.id for car in exported.cars if car.hold] == [number(2)]
    assert sorted(car.type for car in exported.cars) == ["Eanos", "Eanos", "Res", "Res", "Zas"]
    ledger = railpull.Ledger(tmp_path / "Depot.db")
    kinds = "import print pull print arrival hold import print pull undo"
    assert [entry.kind for entry in ledger.log()] == kinds.split()
    assert types_of(ledger.yard(9)) == types_of(exported)
