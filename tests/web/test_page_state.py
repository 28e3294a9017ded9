"""The page never acts on the wrong car, and never loses or invents what was typed."""

import json
import re

import pytest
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
    quantity,
    refused,
    undo,
)
from dispatching import TRACKS, Dispatcher, client_at
from files import as_csv, number, rows_of
from playwright.sync_api import expect

PICTURE = b"\x89PNG\r\n\x1a\n" + bytes(range(256))
TRAIN = "9001 Eanos\n9002 Res"


@pytest.fixture
def colleague(start):
    return start()


def held(dispatcher):
    return [car["id"] for t in dispatcher.get()["tracks"] for car in t["cars"] if car.get("hold")]


def pull(dispatcher, *lines, **more):
    dispatcher.write(f"sheets/{dispatcher.print(dispatcher.plan(*lines, **more))}/done")


def train_rows(page):
    return page.get_by_label("Cars of the train")


# A write concerns what the user saw.


def test_a_car_from_an_old_list_is_still_that_car(start, new_page):
    rows = [["1", 71 + at, kind, "2020-01-01"] for at, kind in enumerate(["Zas", "Res", "Res"])]
    listed = as_csv([["track", "car", "type", "since"], *rows])
    colleague = start(listed, settings={"max-wait": 5})
    page = new_page(colleague.page_address("yard"))
    button(page, "3 overdue").click()
    pull(colleague, ("Zas", 1))
    catch_up(page)
    expect(page.locator("#all-tracks .car")).to_have_count(2)
    button(page.locator("#dialog"), "72").click()
    press(page, "Hold")
    assert held(colleague) == ["72"]


def test_a_write_on_a_car_that_has_changed_is_refused_and_keeps_what_was_typed(page, colleague):
    go(page, "yard")
    car(page, number(2)).click()
    page.get_by_label("Reason for a hold").fill("flat wheel")
    colleague.write("cars/move", car=number(2), track="S-2")
    refused(page, "Hold", "Moved")
    assert held(colleague) == []
    expect(page.get_by_label("Reason for a hold")).to_have_value("flat wheel")
    expect(page.locator("#dialog .lines")).to_contain_text("track S-2, position 1")
    press(page, "Hold")
    assert colleague.car(number(2))["reason"] == "flat wheel"


def test_a_car_with_no_number_is_not_taken_for_the_one_that_has_its_place(start, new_page):
    colleague = start(b"track,type\n1,Zas\n1,Res\n1,Eanos\n")
    page = new_page(colleague.page_address("yard"))
    car(page, "1/2").click()
    press(page, "Send this very car")
    car(page, "1/2").click()
    pull(colleague, ("Zas", 1))
    for _ in range(2):
        with page.expect_response("**/cars/remove") as answer:
            refused(page, "Remove from the yard", "changed")
        assert answer.value.status == 409
        expect(page.locator("#dialog")).to_have_attribute("aria-busy", "false")
    assert colleague.types() == {"1": ["Res", "Eanos"]}
    page.keyboard.press("Escape")
    go(page, "pull")
    expect_plan(page, "1/2: this car has no number, and its track has changed")


def test_a_new_yard_of_the_same_name_is_not_taken_for_the_old(page, colleague, start):
    go(page, "yard")
    car(page, number(1)).click()
    name = colleague.get()["name"]
    colleague.write("remove")
    start(b"track,car,type\nS-1,71,Res\n", name)
    refused(page, "Hold", re.compile(r"\w"))
    assert held(colleague) == []
    expect(page.locator("#all-tracks .car")).to_have_text(["Res"])


def test_a_ledger_that_is_replaced_under_the_server_is_noticed(serving, new_page, tmp_path):
    with serving("--data", tmp_path) as url, client_at(url) as client:
        shown = Dispatcher.starting(client, "track,type\n1,Zas\n", name="Shown")
        Dispatcher.starting(client, "track,type\n1,Res\n", name="Other")
        page = new_page(shown.page_address("yard"))
        expect(page.locator("#all-tracks .car")).to_have_text(["Zas"])
        (tmp_path / "Other.db").replace(tmp_path / "Shown.db")
        catch_up(page)
        expect(page.locator("#all-tracks .car")).to_have_text(["Res"])


def test_a_dialog_does_not_outlive_its_yard(page, start):
    page.goto(start().page_address())
    button(page, "Settings").click()
    expect(page.locator("#dialog")).to_be_visible()
    page.go_back()
    expect(page.locator("#dialog")).to_be_hidden()


# The draft is one value, and the screen is drawn from it.


def test_a_cleared_order_is_empty_here_and_in_other_yards(page, start):
    order(page, Eanos=3)
    expect_plan(page, "3 cars in")
    button(page, "Clear").click()
    expect(quantity(page, "Eanos")).to_have_value("")
    expect_plan(page, "No order yet")
    page.goto((other := start()).page_address())
    expect(page.locator("#yard-name")).to_have_text(other.get()["name"])
    expect_plan(page, "No order yet")


def test_a_destination_outlasts_its_quantity_and_being_hidden(page):
    page.get_by_label("Destinations").check()
    order(page, Eanos=2)
    page.get_by_label("Destination of Eanos").fill("Hall 1")
    quantity(page, "Eanos").press("End")
    page.keyboard.press("Backspace")
    page.keyboard.type("3")
    expect_plan(page, "3 cars in")
    expect(page.locator("#steps")).to_contain_text("Hall 1")
    page.get_by_label("Destinations").uncheck()
    expect(page.locator("#steps")).not_to_contain_text("Hall 1")
    page.get_by_label("Destinations").check()
    expect(page.get_by_label("Destination of Eanos")).to_have_value("Hall 1")


def test_a_corrected_order_shows_what_it_plans(page):
    for hall in ("Hall 1", "Hall 2"):
        drop(page, "order.csv", f"car,to\n{number(4)},{hall}\n".encode())
        expect(page.locator("#steps")).to_contain_text(hall)
        expect(page.get_by_label(f"Destination of {number(4)}")).to_have_value(hall)


def test_a_typed_order_is_put_back_after_two_files_and_a_reload(page):
    order(page, Eanos=2)
    for kind in ("Zas", "Res"):
        drop(page, "order.csv", f"type,quantity\n{kind},1\n".encode())
        expect(quantity(page, kind)).to_have_value("1")
    page.reload()
    expect(page.locator("#order")).to_contain_text("Your earlier order: 2 Eanos.")
    for eanos, res in (("2", ""), ("", "1")):
        button(page, "Put it back").click()
        expect(quantity(page, "Eanos")).to_have_value(eanos)
        expect(quantity(page, "Res")).to_have_value(res)
    print_sheet(page, 1)
    cancel_sheet(page)
    expect(quantity(page, "Res")).to_have_value("1")
    expect(button(page, "Put it back")).to_have_count(0)


def test_what_was_cleared_is_put_back(page):
    order(page, Eanos=2)
    button(page, "Clear").dblclick()
    button(page, "Put it back").click()
    expect(quantity(page, "Eanos")).to_have_value("2")
    go(page, "arrivals")
    train_rows(page).fill(TRAIN)
    button(page, "Clear").click()
    button(page, "Put it back").click()
    expect(train_rows(page)).to_have_value(TRAIN)


def test_undoing_a_print_brings_the_order_and_the_train_back(page):
    order(page, Eanos=2)
    print_sheet(page, 1)
    undo(page)
    expect(quantity(page, "Eanos")).to_have_value("2")
    go(page, "arrivals")
    train_rows(page).fill(TRAIN)
    expect_plan(page, "2 cars in")
    print_sheet(page, 2)
    undo(page)
    expect(train_rows(page)).to_have_value(TRAIN)


def test_cancelling_a_colleagues_sheet_leaves_each_their_own(page, new_page, colleague):
    ben = new_page(colleague.page_address())
    order(ben, Res=1)
    order(page, Eanos=2)
    print_sheet(page, 1)
    go(page, "arrivals")
    train_rows(page).fill(TRAIN)
    expect_plan(page, "2 cars in")
    print_sheet(page, 2)
    catch_up(ben)
    expect(ben.locator("#open-arrival")).to_be_visible()
    cancel_sheet(ben)
    expect(ben.locator("#order-total")).to_have_text("1 car")
    go(ben, "arrivals")
    cancel_sheet(ben)
    catch_up(page)
    expect(train_rows(page)).to_have_value(TRAIN)
    go(page, "pull")
    expect(page.locator("#order-total")).to_have_text("2 cars")


def test_a_cancelled_sheet_is_offered_to_a_browser_that_did_not_print_it(page, colleague):
    colleague.print(colleague.plan(("Eanos", 2, "Hall 1")))
    colleague.print(colleague.park("car,type\n9001,Res\n"))
    catch_up(page)
    cancel_sheet(page)
    button(page, "Use its order").click()
    expect(page.get_by_label("Destination of Eanos")).to_have_value("Hall 1")
    undo(page)
    button(page, "Pull done").click()
    press(page, "Confirm")
    expect_plan(page, "No order yet")
    go(page, "arrivals")
    cancel_sheet(page)
    button(page, "Use its train").click()
    expect_plan(page, "1 car in")


def test_a_finished_order_is_gone_but_what_was_typed_since_stays(page):
    order(page, Eanos=2)
    print_sheet(page, 1)
    cancel_sheet(page)
    order(page, Res=1)
    undo(page)
    button(page, "Pull done").click()
    press(page, "Confirm")
    expect(quantity(page, "Res")).to_have_value("1")
    expect(quantity(page, "Eanos")).to_have_value("")
    undo(page)
    cancel_sheet(page)
    expect(page.locator("#order-total")).to_have_text("3 cars")
    expect(page.locator("#order")).to_contain_text("Its order is back here")


def test_an_order_whose_print_got_no_answer_is_not_printed_twice(page):
    order(page, Eanos=2)
    page.route("**/sheets", lambda route: (route.fetch(), route.abort()), times=1)
    print_sheet(page, 1)
    button(page, "Pull done").click()
    press(page, "Confirm")
    expect_plan(page, "No order yet")


def test_what_is_owed_is_ordered_once_whoever_adds_it(page, new_page, colleague):
    sheet = colleague.print(colleague.plan(("Eanos", 2)))
    colleague.write(f"sheets/{sheet}/done", left=[number(5)])
    ben = new_page(colleague.page_address())
    catch_up(page)
    for window in (page, ben):
        button(window, "Add to the order").dblclick()
        expect_plan(window, "1 car in")
    print_sheet(page, 2)
    button(page, "Pull done").click()
    press(page, "Confirm")
    catch_up(ben)
    for window in (page, ben):
        expect_plan(window, "No order yet")
        expect(window.locator("#owed")).to_have_count(0)


def test_typed_arrivals_outlast_a_dropped_file(page):
    go(page, "arrivals")
    train_rows(page).fill(TRAIN)
    drop(page, "photo.png", PICTURE)
    expect(page.locator("#notice.warning")).to_be_visible()
    expect(train_rows(page)).to_have_value(TRAIN)
    drop(page, "train.csv", b"car,type\n9005,Res\n")
    expect_plan(page, "1 car in")
    expect(page.locator("#notice")).to_be_hidden()
    button(page, "Remove the file").click()
    expect(train_rows(page)).to_have_value(TRAIN)


def test_a_draft_of_release_0_2_opens_whole(page, colleague):
    lines = [{"type": "Eanos", "quantity": 5, "to": "Hall 1"}]
    named = [{"car": number(6), "to": ""}]
    draft = {"lines": lines, "named": named, "partial": True, "train": {"text": TRAIN}}
    slot = f"railpull / draft {colleague.id}"
    page.evaluate("([slot, draft]) => localStorage.setItem(slot, draft)", [slot, json.dumps(draft)])
    page.reload()
    expect_plan(page, "5 cars in")
    expect(page.locator("#steps")).to_contain_text("Hall 1")
    go(page, "arrivals")
    expect(train_rows(page)).to_have_value(TRAIN)


# What cannot be read is refused.


def test_a_quantity_that_cannot_be_read_stops_the_plan_and_names_its_line(page):
    order(page, Res=1)
    for typed in ("8x", "1O", "-1", "2.5"):
        order(page, Eanos=typed)
        expect_plan(page, f"Order of Eanos: “{typed}” is not a whole number")
        expect(quantity(page, "Eanos")).to_have_attribute("aria-invalid", "true")
        expect(button(page, "Print switch list")).to_have_count(0)


def test_only_its_own_button_lifts_the_limit_of_tracks(page, colleague):
    colleague.write("tracks", tracks=list(TRACKS), capacity=9)
    page.reload()
    go(page, "yard")
    button(page, "Tracks").click()
    for typed, words in (("4O", "“4O” is not a whole number"), ("", "this is empty")):
        page.get_by_label("Capacity in cars").fill(typed)
        refused(page, "Set capacity", words)
    press(page, "No limit")
    assert [track["capacity"] for track in colleague.get()["tracks"]] == [None, None]


def test_half_a_date_or_an_ancient_one_is_refused(page, colleague):
    go(page, "yard")
    car(page, number(1)).click()
    button(page, "Edit").click()
    page.get_by_label("Arrival date").press_sequentially("03")
    refused(page, "Save", "Arrival date: this is not a whole date")
    page.get_by_label("Arrival date").fill("0026-03-01")
    refused(page, "Save", "the year in four digits")
    assert colleague.get()["revision"] == 1


def test_forms_that_would_do_harm_are_refused(page, colleague):
    go(page, "yard")
    button(page, "Add a car").click()
    refused(page, "Add the car", re.compile("number|type", re.IGNORECASE))
    page.keyboard.press("Escape")
    button(page, "Tracks").click()
    button(page, "Add a track").click()
    page.get_by_label("Name", exact=True).fill("S-1")
    page.get_by_label("Capacity").fill("1")
    refused(page, "Save", "S-1")
    page.keyboard.press("Escape")
    button(page, "Settings").click()
    page.locator('[name="lead-length"]').fill("200")
    refused(page, "Save", "length")
    assert colleague.get()["revision"] == 1


def test_a_reason_can_be_cleared(page, colleague):
    colleague.write("cars/hold", cars=[number(1)], reason="flat wheel")
    page.reload()
    go(page, "yard")
    car(page, number(1)).click()
    page.get_by_label("Reason for a hold").clear()
    press(page, "Change the reason")
    assert held(colleague) == [number(1)] and "reason" not in colleague.car(number(1))


def test_a_german_sheet_is_printed_again_in_english(page, colleague):
    colleague.write("settings", settings={"language": "de"})
    colleague.print(colleague.plan(("Eanos", 2)))
    page.reload()
    button(page, "Settings").click()
    page.get_by_label("Language of the sheet").select_option("en")
    press(page, "Save")
    button(page, "Print again").click()
    expect(page.frame_locator("#paper").locator("html")).to_have_attribute("lang", "en")


# No stray click does harm.


def test_the_second_click_of_a_double_click_does_nothing_in_the_dialog(page, colleague):
    go(page, "yard")
    car(page, number(1)).click()
    for name in ("Hold", "Remove from the yard"):
        button(page.locator("#dialog"), name).hover()
        page.mouse.down(click_count=2)
        page.mouse.up(click_count=2)
    page.get_by_label("Reason for a hold").focus()
    page.keyboard.press("Escape")
    car(page, number(2)).focus()
    for _ in range(3):
        page.keyboard.down("Enter")  # the key is held down
    page.keyboard.up("Enter")
    expect(page.locator("#dialog-title")).to_have_text(number(2))
    press(page, "Mark immovable")
    assert colleague.get()["revision"] == 2


def test_a_move_to_a_closed_track_gets_a_warning(page, colleague):
    colleague.write("tracks", tracks=["S-2"], closed=True)
    page.reload()
    go(page, "yard")
    car(page, number(1)).click()
    page.get_by_label("Move to track").select_option("S-2")
    expect(page.locator("#dialog .warning")).to_contain_text("Track S-2 is closed")


def test_print_just_after_typing_prints_what_was_typed(page):
    order(page, Eanos=1)
    expect_plan(page, "1 car in")
    waiting = []
    page.route("**/plan", lambda route: waiting.append(route), times=1)
    with page.expect_request("**/plan"):
        order(page, Eanos=4)
    button(page, "Print switch list").click()
    waiting[0].continue_()
    expect(page.frame_locator("#paper").locator("body")).to_contain_text("4 cars in")


def test_print_waits_for_a_look_at_a_warning_that_came_after_the_click(page, colleague):
    go(page, "arrivals")
    waiting = []
    page.route("**/park", lambda route: waiting.append(route), times=1)
    with page.expect_request("**/park"):
        train_rows(page).fill("9001 Eaons")
    button(page, "Print switch list").click()
    waiting[0].continue_()
    expect(page.locator("#notice")).to_contain_text("Nothing was printed")
    assert colleague.get()["sheets"] == []


# A message says why, and points only to controls that exist.


def test_a_held_car_that_stays_is_named_with_its_reason(page, colleague):
    colleague.write("cars/hold", cars=[number(2)], reason="flat wheel")
    page.reload()
    order(page, Eanos=4)
    said = re.compile(f"{number(2)}.*flat wheel")
    expect(page.locator("#work-notes")).to_contain_text(said)
    button(page, "Send as many as possible").click()
    expect_plan(page, "3 cars in")
    expect(page.locator("#work-notes")).to_contain_text(said)
    expect(print_sheet(page, 1)).to_contain_text(said)


def test_a_list_with_usual_headers_follows_one_whose_columns_were_picked(start, new_page):
    listed = as_csv(rows_of(TRACKS))
    odd = listed.replace(b"track", b"Linie").replace(b"type", b"Sorte")
    colleague = start(odd, settings={"column": ["track=Linie", "type=Sorte"]})
    page = new_page(colleague.page_address("yard"))
    expect(page.locator("#yard")).to_be_visible()
    drop(page, "tuesday.csv", listed)
    expect(page.locator("#dialog-error")).to_contain_text("Forget how the last list was read")
    page.get_by_label("Forget how the last list was read").check()
    expect(page.locator("#difference")).to_contain_text("No car differs")


def test_touching_the_picker_does_not_reverse_the_yards_own_export(start, new_page):
    colleague = start(settings={"count-from": "rear"})
    export = colleague.client.get(f"{colleague.url}/export/xlsx").content
    page = new_page(colleague.page_address("yard"))
    expect(page.locator("#yard")).to_be_visible()
    drop(page, "export.xlsx", export)
    expect(page.locator("#difference")).to_contain_text("No car differs")
    page.get_by_text("Sheet, columns and tracks to leave out").click()
    with page.expect_response("**/difference"):
        page.locator('[name="date-order"]').select_option("day-first")
    expect(page.locator("#difference[aria-busy=false]")).to_contain_text("No car differs")


def test_a_dropped_train_is_corrected_on_the_page(page):
    go(page, "arrivals")
    drop(page, "train.csv", f"car;type\n{number(1)};Res\n9002;Zas\n".encode())
    expect_plan(page, number(1))
    expect(page.locator("#train-read")).to_contain_text("9002")
    expect(page.locator("#train-read")).not_to_contain_text("position column")
    button(page.locator("#work"), "Correct it here").click()
    train_rows(page).fill(train_rows(page).input_value().replace(number(1), "9001"))
    expect_plan(page, "2 cars in")


def test_sending_as_many_as_possible_shows_while_it_is_on(page, colleague):
    order(page, Zas=2)
    button(page, "Send as many as possible").click()
    expect_plan(page, "1 car in")
    page.get_by_role("checkbox", name="Send as many as possible").click()
    expect_plan(page, "1 of the 2 ordered cars can be sent")
    colleague.write("settings", settings={"partial": True})
    catch_up(page)
    expect(page.locator("#order")).to_contain_text("In Settings: Send as many as possible")


def test_word_of_a_lost_server_goes_when_it_is_back(page):
    go(page, "history")
    page.route("**/api/**", lambda route: route.abort())
    button(page, "Export the yard").click()
    for place in ("#notice", "#trouble"):
        expect(page.locator(place)).to_contain_text("does not answer")
    page.unroute("**/api/**")
    catch_up(page)
    expect(page.locator("body")).not_to_contain_text("does not answer")


def test_a_cancelled_sheet_is_called_so(page):
    order(page, Eanos=2)
    print_sheet(page, 1)
    cancel_sheet(page)
    expect(page.locator("#notice")).to_contain_text("Cancelled sheet 1")


def test_the_search_knows_types_and_numbers_as_the_ledger_does(start, new_page):
    page = new_page(start(b"track,car,type\nA,4711,Zas\nB,12,Res\nB,13,Res\n").page_address("yard"))
    for typed, found in (("res", "2 cars"), ("04711", "A, position 1"), ("x", "Nothing")):
        page.get_by_label("Find a car or a track").fill(typed)
        expect(page.locator("#found")).to_contain_text(found)
