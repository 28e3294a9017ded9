"""A bad week on the page, with a restart in it, ends as the same week on the command line does."""

import json
import re
from urllib.parse import urlsplit

from browsing import (
    button,
    cancel_sheet,
    car,
    catch_up,
    drop,
    expect_plan,
    go,
    order,
    press,
    print_sheet,
    start_yard,
    undo,
)
from click.testing import CliRunner
from files import as_csv
from playwright.sync_api import expect

import railpull
from railpull._cli.app import app

TODAY = "2026-03-02"
HEADER = ["track", "car", "type", "Owner"]
CARS = [
    *(["A", 11, "Zas", "Agri"], ["A", 12, "Eanos", "Chem"], ["A", 13, "Eanos", "Chem"]),
    *(["A", 14, "Res", "Agri"], ["A", 15, "Res", "Agri"]),
    *(["B", 21, "Eanos", "Agri"], ["B", 22, "Res", "Chem"], ["B", 23, "Eanos", "Chem"]),
    *(["C", 31, "Falns", "Agri"], ["C", 32, "Falns", "Agri"], ["C", 33, "Zas", "Chem"]),
    ["Shed", 41, "Sgns", "Agri"],
]
TRAIN = "car,type\n9001,Eanos\n9002,Res\n9003,Zas\n"
WALK = as_csv([HEADER, ["Shed", 41, "Sgns", "Agri"], ["Shed", 31, "Falns", "Agri"]])


def untick(page, label):
    page.get_by_role("checkbox", name=re.compile(rf"^{label}\b")).uncheck()


def monday(page):
    """Two Eanos of one owner are ordered. One stays, and the car in the way is left on C."""
    start_yard(page, "Depot.csv", as_csv([HEADER, *CARS]))
    order(page, Eanos=2)
    button(page, "Conditions for Eanos").click()
    page.get_by_role("combobox", name="Owner").select_option("Owner=Chem")
    press(page, "Use these conditions")
    print_sheet(page, 1)
    button(page, "Pull done").click()
    untick(page, 13)
    button(page, "Cars stand elsewhere").click()
    page.keyboard.type("11")
    page.get_by_label("They stand at the head of").select_option("C")
    press(page, "Confirm: 1 car went, 1 stayed")


def tuesday(page):
    """A sheet for what is owed is cancelled for a hold. The next is still out in the evening."""
    button(page, "Add to the order").click()
    print_sheet(page, 2)
    car(page, 13).click()
    page.get_by_label("Reason for a hold").fill("flat wheel")
    press(page, "Hold")
    cancel_sheet(page)
    expect(page.locator(".car.sent")).to_have_attribute("aria-label", re.compile("^23,"))
    print_sheet(page, 3)


def wednesday(page):
    """A block is moved under the open sheet, which is recorded all the same."""
    go(page, "yard")
    car(page, 21).drag_to(car(page, 22))
    button(page, re.compile("^Move…")).click()
    page.get_by_label("Move to track").select_option("A")
    press(page, "Move")
    go(page, "pull")
    button(page, "Pull done").click()
    page.get_by_label("The crew worked it all the same").check()
    press(page, "Confirm")
    expect_plan(page, "No order yet")
    expect(page.locator("#owed")).to_have_count(0)


def thursday(page):
    """A shift, from which another car leaves too. It is undone by mistake, and redone."""
    order(page, Falns=2)
    page.get_by_label("Destinations").check()
    page.get_by_label("Destination of Falns").fill("Shed")
    print_sheet(page, 4)
    button(page, "Shift done").click()
    button(page, "Another car went").click()
    page.keyboard.type("33")
    page.get_by_label("It went to").fill("Scrap")
    press(page, "Confirm")
    undo(page)
    button(page, "Redo").click()
    press(page, "Redo it")
    expect_plan(page, "No order yet")


def friday(page):
    """A walk along the shed, and a train of which one car does not come."""
    go(page, "yard")
    drop(page, "walk.csv", WALK)
    page.get_by_label("only some of the tracks").check()
    press(page, "Accept the list")
    go(page, "arrivals")
    page.get_by_label("Cars of the train").fill(TRAIN)
    expect_plan(page, "3 cars in")
    print_sheet(page, 5)
    button(page, "Train parked").click()
    untick(page, 9002)
    press(page, "Confirm: 2 cars parked, 1 did not come")


def the_week_by_commands(folder):
    def run(*arguments):
        result = CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)
        assert result.exit_code == 0, result.output
        return result.stdout

    def saved(name, data):
        (folder / name).write_bytes(data)
        return folder / name

    ledger, work, today = folder / "yard.db", folder / "work.json", ("--today", TODAY)
    run("ledger", "import", ledger, saved("yard.csv", as_csv([HEADER, *CARS])), *today)
    run("plan", ledger, saved("order.csv", b"type,quantity,Owner\nEanos,2,Chem\n"), "-o", work)
    run("apply", ledger, work, "--left", 13, "--put", "11:C", *today)
    run("ledger", "hold", ledger, 13, "--reason", "flat wheel")
    run("plan", ledger, "--owed", "-o", work)
    run("ledger", "move", ledger, "21..22", "--track", "A")
    run("apply", ledger, work, "--despite-changes", *today)
    run("plan", ledger, "--want", "Falns=2:Shed", "-o", work)
    run("apply", ledger, work, "--took", "33:Scrap", *today)
    run("ledger", "undo", ledger)
    run("ledger", "redo", ledger)
    run("ledger", "import", ledger, saved("walk.csv", WALK), "--part", *today)
    run("park", ledger, saved("train.csv", TRAIN.encode()), "-o", work, *today)
    run("apply", ledger, work, "--left", 9002, *today)
    assert json.loads(run("ledger", "owed", ledger, "--json")) == {"owed": []}
    return ledger


def cars_of(ledger):
    return {track.name: track.cars for track in railpull.read_yard(ledger).tracks}


def test_a_bad_week(serving, new_page, tmp_path):
    arguments = ("--data", tmp_path / "data", "--today", TODAY)
    with serving(*arguments) as url:
        monday(page := new_page(url))
        tuesday(page)
    catch_up(page)
    expect(page.locator("#trouble")).to_contain_text("The server does not answer")
    with serving(*arguments, "--port", urlsplit(url).port):
        expect(page.locator("#trouble")).to_be_hidden()
        for day in (wednesday, thursday, friday):
            day(page)

    on_the_page = cars_of(tmp_path / "data" / "Depot.db")
    assert on_the_page == cars_of(the_week_by_commands(tmp_path))
    numbers = {car.id for cars in on_the_page.values() for car in cars}
    assert numbers == {"11", "13", "14", "15", "21", "22", "31", "41", "9001", "9003"}
