"""Two windows act at random. After each action the screens, the sheet and the ledger agree."""

import os
import random
import uuid

import pytest
from browsing import (
    button,
    cancel_sheet,
    car,
    catch_up,
    expect_plan,
    go,
    press,
    print_sheet,
    quantity,
)
from dispatching import Dispatcher, client_at
from files import as_csv, rows_of
from hypothesis import settings
from playwright.sync_api import expect

SEED = int(os.environ.get("RAILPULL_SEED", "1"))
TYPES = ["Eanos", "Res", "Zas"]
TRACKS = {f"S-{n}": [TYPES[(at + n) // 2 % 3] for at in range(12)] for n in (1, 2, 3)}

_TYPED = """() => [...document.querySelectorAll("#order-lines .head")]
    .map((line) => [line.querySelector("b").textContent, line.querySelector("input").value])"""


class Window:
    """A browser, and the order that it should show: `lines` are [type, text]."""

    def __init__(self, page):
        self.page, self.lines = page, []
        self.sheet, self.printed, self.is_away = None, [], False

    def follow(self, fate):
        """A printed order leaves with its sheet, and comes back if the sheet is withdrawn."""
        if self.sheet and (fate in ("open", "done")) != self.is_away:
            self.is_away = not self.is_away
            since = [line for line in self.lines if line not in self.printed]
            self.lines = since if self.is_away else [*self.printed, *since]

    def ordered(self):
        return [(kind, int(text)) for kind, text in self.lines if text]

    def has_a_slip(self):
        return any(text and not text.isdigit() for _, text in self.lines)


class Day:
    def __init__(self, desk, windows, chance):
        self.desk, self.windows, self.chance = desk, windows, chance
        self.yard, self.sheets_printed = desk.get(), 0

    def act(self):
        window = self.chance.choice(self.windows)
        if self.yard["sheets"]:
            actions = [self.cancel, self.finish, self.finish]
        else:
            actions = [self.type, self.type, self.type, self.clear]
            actions += [self.print] * 6 if self.plan_of(window) else []
        actions += [self.hold, self.reload]
        actions += [self.undo, self.undo] if self.yard["undo"] else []
        actions += [self.redo, self.redo] if self.yard["redo"] else []
        action = self.chance.choice(actions)
        print(action.__name__)  # pytest shows these if the test fails
        action(window)

    def type(self, window):
        kind, text = self.chance.choice(TYPES), self.chance.choice(["1", "2", "2", "3", "", "1O"])
        quantity(window.page, kind).fill(text)
        own = [at for at, line in enumerate(window.lines) if line[0] == kind]
        if own:
            window.lines[own[0]] = [kind, text]
        elif text:
            window.lines.append([kind, text])

    def clear(self, window):
        button(window.page, "Clear").click()
        window.lines = []

    def reload(self, window):
        window.page.reload()

    def print(self, window):
        planned = self.plan_of(window)
        self.sheets_printed += 1
        paper = print_sheet(window.page, self.sheets_printed)
        assert self.desk.get()["sheets"][0]["steps"] == planned["steps"]
        expect(paper.locator(".step tr:has(.tick)")).to_have_count(len(planned["steps"]))
        for sent in self.cars_of(planned):
            expect(paper).to_contain_text(sent)
        window.sheet, window.printed = self.sheets_printed, list(window.lines)
        window.is_away = False

    def cancel(self, window):
        cancel_sheet(window.page)

    def finish(self, window):
        sheet, page = self.yard["sheets"][0], window.page
        if sheet["fault"]:
            return self.cancel(window)
        sent = self.cars_of(sheet)
        stayed = self.chance.sample(sent, self.chance.randrange(min(2, len(sent))))
        button(page, "Pull done").click()
        for label in stayed:
            page.get_by_role("checkbox", name=label).uncheck()
        press(page, "Confirm")
        assert self.standing(self.yard) - self.standing(self.desk.get()) == {*sent} - {*stayed}
        return None

    def undo(self, window):
        button(window.page.locator("header"), "Undo").click()
        expect(window.page.locator("#dialog")).to_contain_text(self.yard["undo"]["summary"])
        press(window.page, "Undo it")

    def redo(self, window):
        button(window.page.locator("header"), "Redo").click()
        press(window.page, "Redo it")

    def hold(self, window):
        """While the car's dialog is open, a colleague moves it, or another car ahead of it."""
        page, reason = window.page, uuid.uuid4().hex
        go(page, "yard")
        numbers = [car["id"] for track in self.yard["tracks"] for car in track["cars"]]
        shown = page.locator("#all-tracks .car")
        assert shown.evaluate_all("(cars) => cars.map((car) => car.dataset.car)") == numbers
        chosen, moved = self.chance.choice(numbers), self.chance.choice(numbers)
        car(page, chosen).click()
        page.get_by_label("Reason for a hold").fill(reason)
        self.desk.attempt("cars/move", car=moved, track=self.chance.choice(list(TRACKS)))
        with page.expect_response("**/cars/hold") as answer:
            page.keyboard.press("Enter")
        assert answer.value.ok or moved == chosen
        cars = [car for track in self.desk.get()["tracks"] for car in track["cars"]]
        marked = [car["id"] for car in cars if car.get("reason") == reason]
        assert marked == ([chosen] if answer.value.ok else [])
        expect(page.locator("#dialog")).to_have_attribute("aria-busy", "false")
        page.keyboard.press("Escape")
        go(page, "pull")

    def plan_of(self, window):
        if window.has_a_slip() or not window.ordered():
            return None
        answer = self.desk.plan(*window.ordered())
        return answer.json() if answer.status_code == 200 else None

    @staticmethod
    def cars_of(work):
        return [car["label"] for delivery in work["deliveries"] for car in delivery["cars"]]

    @staticmethod
    def standing(yard):
        return {car["id"] for track in yard["tracks"] for car in track["cars"]}

    def fate_of(self, sheet):
        entries = self.desk.get("entries?count=500")["entries"]
        return next((one["sheet_state"] for one in entries if one["sheet"] == sheet), None)

    def check(self):
        self.yard = self.desk.get()
        for window in self.windows:
            window.follow(self.fate_of(window.sheet))
            catch_up(window.page)
            expect(window.page.locator("body")).to_have_attribute("data-mark", self.yard["mark"])
            if self.yard["sheets"]:
                self.expect_steps(window.page, self.yard["sheets"][0])
            else:
                self.expect_order(window)

    def expect_order(self, window):
        typed = [line for line in window.page.evaluate(_TYPED) if line[1]]
        assert sorted(typed) == sorted(line for line in window.lines if line[1])
        if planned := self.plan_of(window):
            self.expect_steps(window.page, planned)
        elif window.has_a_slip():
            expect_plan(window.page, "is not a whole number")
        else:
            expect_plan(window.page, "can" if window.ordered() else "No order yet")

    @staticmethod
    def expect_steps(page, work):
        expect_plan(page, work["summary"])
        behind = [step["uncouple_behind"] for step in work["steps"]]
        expect(page.locator("#steps .step td:nth-child(4)")).to_have_text(behind)


@pytest.fixture
def day(address, new_page):
    with client_at(address) as client:
        desk = Dispatcher.starting(client, as_csv(rows_of(TRACKS)), name="At random")
        windows = [Window(new_page(desk.page_address())) for _ in range(2)]
        yield Day(desk, windows, random.Random(SEED))


def test_two_windows_at_random(day):
    for _ in range(settings().max_examples // 5):
        day.check()
        day.act()
    day.check()
