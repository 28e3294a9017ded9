"""Shifts, conditions, selections and what really happened, on the page."""

import re

import pytest
from browsing import (
    button,
    car,
    catch_up,
    drop,
    expect_plan,
    go,
    order,
    press,
    print_sheet,
    refused,
    undo,
)
from dispatching import file_of
from files import as_csv
from playwright.sync_api import expect

CARS = [
    ["track", "car", "type", "Owner"],
    ["A", 11, "Zas", "Agri"],
    ["A", 12, "Eanos", "Agri"],
    ["A", 13, "Eanos", "Chem"],
    ["B", 21, "Eanos", "Agri"],
    ["B", 22, "Res", "Chem"],
    ["Shed", 31, "Res", "Chem"],
]


@pytest.fixture
def colleague(start):
    return start(as_csv(CARS))


def standing(page, picture, track):
    cars = page.locator(f'#{picture} [data-track="{track}"] .car')
    labels = cars.evaluate_all("(cars) => cars.map((car) => car.ariaLabel)")
    return [label.split(",")[0] for label in labels]


def test_a_type_is_sent_to_a_track_of_the_yard_and_is_seen_to_move(page, colleague):
    order(page, Zas=1)
    page.get_by_label("Destinations").check()
    expect(page.locator('#destinations [value="Shed"]')).to_have_text("in the yard, 1 car")
    page.get_by_label("Destination of Zas").fill("Shed")
    expect(page.locator("#steps")).to_contain_text("Shed")
    assert standing(page, "worked", "Shed") == ["31"]
    page.locator("#steps .step").last.click()
    assert standing(page, "worked", "Shed") == ["11", "31"]
    print_sheet(page, 1)
    button(page, "Shift done").click()
    press(page, "Confirm")
    assert colleague.numbers()["Shed"] == ["11", "31"]


def test_cars_are_picked_in_the_picture_and_sent_to_a_track_in_their_ranks(page, colleague):
    go(page, "yard")
    car(page, 12).focus()
    page.keyboard.press("Shift+ArrowRight")
    button(page, "Order…").click()
    page.keyboard.type("Shed\n")
    go(page, "pull")
    for label, rank in {"12": "2", "13": "1"}.items():
        page.get_by_label(f"Rank of {label}").fill(rank)
    print_sheet(page, 1)
    button(page, "Shift done").click()
    press(page, "Confirm")
    assert colleague.numbers()["Shed"] == ["13", "12", "31"]


def test_the_advice_on_set_outs_is_taken_with_one_click_and_can_be_undone(start, new_page):
    rows = [[1, kind] for kind in "ABABAB"] + [[2, kind] for kind in "CAAABBB"]
    colleague = start(as_csv([["track", "type"], *rows]))
    page = new_page(colleague.page_address())
    order(page, A=3, B=3)
    page.get_by_label("Destinations").check()
    for kind, to in (("A", "X"), ("B", "Y")):
        page.get_by_label(f"Destination of {kind}").fill(to)
    advice = page.locator("#work[aria-busy=false] .offer")
    promised = re.search(r"That takes (\d+ steps)", advice.inner_text())[1]
    expect(page.locator("#verdict .headline")).not_to_contain_text(promised)
    button(advice, "Use it").click()
    expect(page.locator("#verdict .headline")).to_contain_text(promised)
    expect(advice).to_have_count(0)
    assert colleague.get()["settings"]["set-out-cost"] > 0
    undo(page)
    expect(advice).to_contain_text(promised)


def test_ten_neighbours_are_moved_in_five_clicks_as_one_entry(start, new_page):
    rows = [["A", 100 + at, "Res"] for at in range(12)]
    colleague = start(as_csv([["track", "car", "type"], *rows, ["B", 200, "Zas"]]))
    page = new_page(colleague.page_address("yard"))
    car(page, 101).click(modifiers=["Shift"])
    car(page, 110).click(modifiers=["Shift"])
    button(page, re.compile("^Move…")).click()
    page.get_by_role("option", name="B (1)").click()
    press(page, "Move")
    assert colleague.numbers()["B"] == [*map(str, range(101, 111)), "200"]
    assert colleague.get()["revision"] == 2
    expect(page.locator("#selection")).to_have_count(0)


def test_a_dragged_stretch_is_held_released_and_removed(page, colleague):
    go(page, "yard")
    for choice, doing, marked in (("Hold…", "Hold", 3), ("Release…", "Release", 0)):
        car(page, 11).drag_to(car(page, 13))
        button(page, choice).click()
        press(page, doing)
        expect(page.locator("#all-tracks .car.hold")).to_have_count(marked)
    car(page, 11).drag_to(car(page, 13))
    car(page, 12).click()
    button(page, "Remove…").click()
    press(page, "Remove from the yard")
    assert colleague.numbers()["A"] == ["12"]


def test_the_other_cars_can_be_held_when_a_colleague_has_removed_one(page, colleague):
    go(page, "yard")
    car(page, 11).drag_to(car(page, 12))
    button(page, "Hold…").click()
    page.keyboard.type("flat wheel")
    colleague.write("cars/remove", cars=["11"])
    refused(page, "Hold", "not recorded")
    press(page, "Hold")
    assert colleague.car("12")["reason"] == "flat wheel"


def test_a_window_is_told_that_the_yard_went_back_to_a_backup(page, colleague):
    backup = colleague.client.get(f"{colleague.url}/backup").content
    colleague.write("cars/hold", cars=["11"])
    catch_up(page)
    expect(page.locator("#notice")).to_contain_text("Changed elsewhere")
    colleague.write("backups/restore", file=file_of(backup, "backup.db"))
    catch_up(page)
    expect(page.locator("#notice.warning")).to_contain_text("restored from a backup")


def test_the_tracks_are_shown_as_the_crew_left_them_before_that_is_saved(page, colleague):
    colleague.print(colleague.plan(named=[{"car": "13", "to": "Hall"}]))
    catch_up(page)
    button(page, "Pull done").click()
    page.get_by_role("checkbox", name="13").uncheck()
    button(page, "Another car went").click()
    page.keyboard.type("21")
    button(page, "Cars stand elsewhere").click()
    page.keyboard.type("11")
    page.get_by_label("Up to car").fill("12")
    page.get_by_label("They stand at the head of").select_option("Shed")
    expect(page.locator('#outcome-tracks [data-track="Shed"] .car')).to_have_count(3)
    assert standing(page, "outcome-tracks", "A") == ["13"]
    assert colleague.numbers()["A"] == ["11", "12", "13"]
    press(page, "Confirm: 1 car went, 1 stayed")
    assert colleague.numbers() == {"A": ["13"], "B": ["22"], "Shed": ["11", "12", "31"]}


def test_a_record_that_cannot_be_true_is_refused_and_keeps_what_was_typed(page, colleague):
    colleague.print(colleague.plan(("Zas", 1)))
    catch_up(page)
    button(page, "Pull done").click()
    button(page, "Another car went").click()
    page.keyboard.type("99\n")
    expect(page.locator("#dialog-error")).to_contain_text("99")
    expect(page.get_by_label("Car that went")).to_have_value("99")
    expect(page.locator("#dialog .problem:visible")).to_have_count(1)
    page.get_by_label("Car that went").fill("21")
    expect(page.locator("#dialog-error")).to_be_empty()


def test_an_untouched_line_is_passed_over_and_half_a_line_is_pointed_out(page, colleague):
    colleague.print(colleague.plan(("Zas", 1)))
    catch_up(page)
    button(page, "Pull done").click()
    button(page, "Cars stand elsewhere").click()
    button(page, "Another car went").click()
    page.keyboard.type("21")
    expect(page.locator('#outcome-tracks [data-track="B"] .car')).to_have_count(1)
    page.get_by_label("From car").fill("12")
    expect(page.locator("#dialog")).to_contain_text("Complete the line")


def test_no_other_car_goes_with_an_arriving_train(page, colleague):
    colleague.print(colleague.park("car,type\n9001,Res"))
    catch_up(page)
    go(page, "arrivals")
    button(page, "Train parked").click()
    expect(button(page, "Cars stand elsewhere")).to_be_visible()
    expect(button(page, "Another car went")).to_have_count(0)


def test_a_sheet_that_the_yard_has_overtaken_is_recorded_all_the_same(page, colleague):
    colleague.print(colleague.plan(named=[{"car": "13"}]))
    colleague.write("cars/move", car="11", track="B")
    catch_up(page)
    expect(page.locator("#work-notes")).to_contain_text("no longer fits")
    button(page, "Pull done").click()
    page.get_by_label("The crew worked it all the same").check()
    press(page, "Confirm")
    assert colleague.numbers()["A"] == ["12"]


def test_what_is_owed_follows_undo_and_redo_and_can_be_written_off(page, colleague):
    sheet = colleague.print(colleague.plan(("Zas", 1), ("Eanos", 1)))
    colleague.write(f"sheets/{sheet}/done", left=["11"])
    catch_up(page)
    button(page, "No longer wanted").click()
    press(page, "Yes, nothing is owed")
    expect(page.locator("#owed")).to_have_count(0)
    undo(page)
    expect(page.locator("#owed")).to_contain_text("Still owed: 1 Zas")
    page.keyboard.press("Control+y")
    press(page, "Redo it")
    expect(page.locator("#owed")).to_have_count(0)


def test_a_line_asks_for_an_owner_and_shows_how_many_would_serve(page):
    order(page, Eanos=1)
    button(page, "Conditions for Eanos").click()
    expect(page.locator("#serving")).to_have_text("3 cars would serve.")
    page.get_by_label("Other conditions").fill("Onwer=Chem")
    expect(page.locator("#dialog-error")).to_contain_text("Owner")
    page.get_by_label("Other conditions").clear()
    page.get_by_role("combobox", name="Owner").select_option(label="Chem · 1 car")
    expect(page.locator("#serving")).to_have_text("1 car would serve.")
    press(page, "Use these conditions")
    expect(page.locator("#order-lines li", has_text="Eanos").locator(".supply")).to_have_text("1")
    expect(page.locator(".car.sent")).to_have_attribute("aria-label", re.compile("^13,"))


def test_the_dialogs_edit_the_lists_own_columns_and_a_tracks_new_facts(page, colleague):
    go(page, "yard")
    car(page, 11).click()
    button(page, "Edit").click()
    page.get_by_label("Owner", exact=True).fill("Steel")
    press(page, "Save")
    assert colleague.car("11")["other"] == {"Owner": "Steel"}
    button(page, "Shed").first.click()
    page.locator('[name="storage"]').uncheck()
    page.locator('[name="via"]').fill("B")
    page.locator('[name="accepts"]').fill("Owner=Chem")
    press(page, "Save")
    button(page, "Shed").first.click()
    expect(page.locator('[name="storage"]')).not_to_be_checked()
    expect(page.locator('[name="via"]')).to_have_value("B")
    expect(page.locator('[name="accepts"]')).to_have_value("Owner=Chem")


def test_a_train_is_shown_as_it_was_read_and_may_be_listed_from_the_far_end(page):
    go(page, "arrivals")
    drop(page, "train.csv", b"car;type;length\n1;2;3\n9001;Res;19.9\n9002;Zas;12\n")
    numbers = page.locator("#train-read td:nth-child(2)")
    expect(numbers).to_have_text(["9001", "9002"])
    page.get_by_label("Listed from the far end").check()
    expect(numbers).to_have_text(["9002", "9001"])


def test_one_of_two_trains_is_picked_and_its_engine_may_be_parked(page):
    go(page, "arrivals")
    drop(page, "trains.csv", b"train,car,type\nT1,9001,Res\nT2,9002,Locomotive\nT2,9003,Zas\n")
    page.get_by_label("Name of the train").fill("T2")
    expect_plan(page, "1 car in")
    expect(page.locator("#work-notes")).to_contain_text("Park engines too")
    page.get_by_label("Park engines too").check()
    expect_plan(page, "2 cars in")


def test_a_list_of_one_track_leaves_the_others_alone(page, colleague):
    go(page, "yard")
    drop(page, "walk.csv", as_csv([CARS[0], ["B", 22, "Res", "Chem"], ["B", 11, "Zas", "Agri"]]))
    expect(page.locator("#difference")).to_contain_text("Left the yard: 4")
    page.get_by_label("only some of the tracks").check()
    expect(page.locator("#difference")).to_contain_text("Left the yard: 1")
    press(page, "Accept the list")
    assert colleague.numbers() == {"A": ["12", "13"], "B": ["22", "11"], "Shed": ["31"]}
