"""What the screen and the documents say of a shift."""

import csv
import io
import re
from dataclasses import replace

import pytest
from files import sheets_of
from shown import KINDS, text_of

from railpull import Car, Order, Rules, Track, Yard, solve
from railpull._model.order import OrderLine
from railpull._model.steps import StepDraft
from railpull._model.validation import LANGUAGES
from railpull._planning.job import make_job
from railpull._report import sentences
from railpull._report.documents import document
from railpull._report.heading import SheetHeader
from railpull._switching.audit import audit


def cars(numbers):
    return [Car(number[0], number) for number in numbers.split()]


YARD = Yard(
    [
        Track("Store", cars("X1 A2 A3 X4")),
        Track("Shed", cars("B5 X6"), storage=False, area="Works"),
        Track("Idle", cars("X7")),
    ]
)


@pytest.fixture
def shift():
    lines = [
        OrderLine(car=car, to=to) for car, to in (("A2", "Shed"), ("A3", "Shed"), ("B5", "Port"))
    ]
    steps = [("pick", "Store", 3), ("pick", "Shed", 1), ("set", "Port", 1), ("set", "Shed", 2)]
    drafts = [StepDraft(a, track, "head", n) for a, track, n in (*steps, ("set", "Store", 1))]
    return replace(audit(make_job(YARD, Order.of(lines)), [], "x", drafts), steps_bound=4)


def test_each_step_says_where_the_cars_on_the_engine_will_end(shift, page_of):
    goals = [
        "Store (1) Shed (2)",
        "Store (1) Shed (2) Port (1)",
        "Store (1) Shed (2)",
        "Store (1)",
        "",
    ]
    assert [row[7] for row in page_of(document(shift, "html")).rows if len(row) == 8] == goals
    moves = sheets_of(document(shift, "xlsx"))["Moves"]
    assert [cell.value for cell in moves[2][8:]] == [
        "Store (1), Shed (2), Port (1)",
        "X1, A2, A3, B5",
    ]
    assert "B5 (B) 4 Store (1) | Shed (2) | Port (1)" in text_of(shift, "svg")
    assert "B5 (B) 4 Store (1) Shed (2) Port (1)" in text_of(shift, "screen")


def test_each_worked_track_is_shown_as_it_ends(shift):
    after = text_of(shift, "html").partition("The tracks after the last step")[2]
    assert re.findall(r"(\w+/\d): (\w+)", after) == [
        *(("Store/1", "X1"), ("Store/2", "X4")),
        *(("Shed/1", "A2"), ("Shed/2", "A3"), ("Shed/3", "X6")),
    ]
    assert "Behind them: 1 car, first X6." in text_of(shift, "html")
    assert "after the last step head < 1 Store | . . Shed | A A . ^ ^ step 4" in text_of(
        shift, "screen"
    )
    assert "Shed 1 A2 A named 4" not in text_of(shift, "xlsx")  # it has got where it was to go
    assert "Shed 1 A2 A 4 Shed 2 A3 A 4 Shed 3 X6" in text_of(shift, "xlsx")


def test_the_cars_that_leave_the_yard_are_told_from_the_others(shift):
    assert re.search("leave the yard .*Port.* B5 .*within the yard .* A2 ", text_of(shift, "html"))
    assert "Cars that leave the yard Port: B5 " in text_of(shift, "svg")
    assert all("Leave the yard B5 to Port" in text_of(shift, kind) for kind in ("screen", "xlsx"))
    rows = csv.DictReader(io.StringIO(document(shift, "csv").decode("utf-8-sig")))
    assert [(r["car"], r["to"], r["ends_at"], r["leaves_yard"]) for r in rows] == [
        *(("A2", "Shed", "1", "no"), ("A3", "Shed", "2", "no"), ("B5", "Port", "1", "yes"))
    ]


@pytest.mark.parametrize("kind", ["screen", "html", "svg", "xlsx"])
def test_fewest_is_said_only_at_the_bound(shift, kind):
    text = text_of(shift, kind)
    assert ("at least 4 steps" in text, "fewest" in text) == (True, False)
    assert re.search(r"[Hh]auled\D+11\b.*Visits\D+2\b", text)
    assert "Proved the fewest steps" in text_of(replace(shift, steps_bound=5), kind)
    assert "A shorter list may exist" in text_of(replace(shift, steps_bound=0), kind)


def test_a_pull_says_that_its_cars_leave_if_the_order_names_a_track():
    pull = solve(YARD, Order.by_destination({"Wash": {"A": 2}}))
    assert "Leave the yard all cars, since Wash is no open track of it" in text_of(pull, "screen")
    assert "Leave the yard" not in text_of(solve(YARD, {"A": 2}), "screen")


def test_a_cost_is_named_only_if_cars_were_chosen_by_price(shift):
    assert not re.search(
        "[Cc]ost|Price", text_of(shift, "screen") + str([*sentences.verdict(shift, None)])
    )
    assert not re.search("Cost|Price", text_of(shift, "xlsx"))
    by_type = text_of(solve(YARD, Order.by_destination({"Shed": {"A": 2}})), "screen")
    for words in ("Choosing them costs 2, the least.", "Prices", "Leave the yard no cars"):
        assert words in by_type


def test_check_names_a_shorter_shift_and_no_longer_one(shift):
    longer = replace(shift, steps=shift.steps * 2)
    assert any(
        "The best plan" in line for line in sentences.verdict(shift, replace(shift, steps=()))
    )
    assert not any("The best plan" in line for line in sentences.verdict(shift, longer))


@pytest.mark.parametrize("kind", KINDS)
def test_a_shift_with_nothing_to_do_has_every_document(kind):
    plan = solve(YARD, Order.of([OrderLine(car="B5", to="Shed")]))
    assert plan.steps == ()
    assert ("leaves_yard" if kind == "csv" else "0 cars in 0 steps") in text_of(plan, kind)


@pytest.mark.parametrize("language", LANGUAGES[1:])
def test_no_english_is_left_on_the_sheet_of_a_shift(shift, language):
    text = text_of(shift, "html", language=language) + text_of(shift, "svg", language=language)
    assert not re.search(r"\b(the|cars?|steps?|moved|shift)\b", text)


def test_twenty_five_steps_fit_a_page_and_a_phone(browser):
    numbers = [f"31 80 5377 0{at:02}-1" for at in range(13)]
    tracks = [Track(f"Store {at}", [Car("Habbiins", car)]) for at, car in enumerate(numbers)]
    sheds = [Track(f"Shed {at}", [], storage=False) for at in range(12)]
    order = Order.of(OrderLine(car=car, to=f"Shed {at % 12}") for at, car in enumerate(numbers))
    turns = [(0, 12), *((at, at + 1) for at in range(1, 11, 2)), (11,)]
    drafts = []
    for turn in turns:
        drafts += [StepDraft("pick", f"Store {at}", "head", 1) for at in turn]
        goals = [(0, 2)] if 0 in turn else [(at, 1) for at in reversed(turn)]
        drafts += [StepDraft("set", f"Shed {at}", "head", count) for at, count in goals]
    job = make_job(Yard(tracks + sheds), order, rules=Rules(lead_cars=20))
    plan, page = audit(job, [], "x", drafts), browser.new_page()
    assert len(plan.steps) == 25
    page.set_content(document(plan, "html", header=SheetHeader("de", 12, "North yard")).decode())
    page.set_viewport_size({"width": 375, "height": 700})
    page.locator("section").evaluate_all("all => all.forEach(it => it.remove())")
    assert page.evaluate("document.documentElement.scrollWidth") <= 375
    assert page.locator(".goals:visible").count() == 18
    for paper in ("A4", "Letter"):
        assert len(re.findall(rb"/Type /Page\b", page.pdf(format=paper))) == 1
    page.close()
