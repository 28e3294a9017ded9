import datetime
import re
import string

import pytest
from files import number

from railpull import Car, Costs, Order, Rules, Track, Yard, park, solve
from railpull._model.validation import LANGUAGES
from railpull._report.documents import document
from railpull._report.heading import SheetHeader
from railpull._report.language import Wording, phrase_book

LINES = "all => all.map(it => it.getClientRects().length)"
MARKUP = '</style></title></svg><script>x</script>"&{0}{cars}'


def cars(kinds, start=1):
    return [Car(kind, number(at), length=15.5) for at, kind in enumerate(kinds, start)]


@pytest.fixture
def sheet(page_of):
    return lambda work, **said: page_of(document(work, "html", header=SheetHeader(**said)))


def test_a_step_names_the_last_car_that_the_engine_then_has(sheet):
    plan = solve(Yard([Track("S-1", cars("ABBC"))]), {"B": 2}, rules=Rules(collect_track="Hall"))
    assert sheet(plan).steps == [
        ["1", "S-1", "+3", "pick up", f"{number(3)} (B)", "3"],
        ["2", "Hall", "−2", "set out", f"{number(1)} (A)", "1"],
        ["3", "S-1", "−1", "set out", "the engine", "0"],
    ]


def test_cars_without_numbers_are_counted_from_the_engine_not_from_where_they_stood(sheet):
    yard = Yard([Track("1", [Car("A"), Car("A")]), Track("2", [Car("C", remark="no kick")])])
    page = sheet(solve(yard, {"A": 2, "C": 1}))
    assert [step[4] for step in page.steps] == [
        "car 2 from the engine (A)",
        "car 3 from the engine (C)",
        "the engine",
    ]
    assert page.rows.count(["", "car 3 from the engine: no kick"]) == 2


def test_remarks_and_holds_follow_the_steps_that_move_their_cars(sheet):
    row = [
        Car("A", "1", hold=True, reason="customs"),
        Car("B", "2", remark="dangerous goods, do not kick"),
        Car("A", "3", remark="is not moved"),
        Car("A", "4", immovable=True),
    ]
    rows = sheet(solve(Yard([Track("S", row)]), {"B": 1})).rows
    held, danger = "1: held, stays in the yard (customs)", "2: dangerous goods, do not kick"
    fixed = "4: immovable, do not move or bump"
    assert [row[1] for row in rows[1:]] == [
        *("1", f"{held} {danger} {fixed}"),
        *("2", danger),
        *("3", f"{held} {fixed}"),
    ]


def test_a_change_of_ends_has_a_line_of_its_own(sheet):
    yard = Yard([Track("1", cars("AXXB"), ends="both")])
    rows = sheet(solve(yard, {"A": 1, "B": 1})).rows[1:]
    assert [row[2] if len(row) > 1 else row[0][:12] for row in rows] == [
        *("Start at the", "1 (rear)", "collecting track"),
        *("Change ends:", "1", "collecting track"),
    ]


def test_a_crew_is_told_of_a_shortfall_and_the_lead_but_of_no_price(sheet):
    rules, costs = Rules(partial=True, lead_cars=5, step_minutes=7.5), Costs(77, 99, unit="EUR")
    text = sheet(solve(Yard([Track("1", cars("AA"))]), {"A": 3}, rules=rules, costs=costs)).text
    for words in ("2 cars in 2 steps, about 15 min", "at 7.5 min", "Missing: 1 A", "most 5 cars"):
        assert words in text
    assert not re.search("EUR|[Cc]ost|optimal|--", text)


def test_each_destination_has_its_cars(sheet):
    order = Order.by_destination({"Hall 1": {"A": 2}, "Paint": {"B": 1}})
    text = sheet(solve(Yard([Track("1", cars("AAB"))]), order)).text
    listed = " ".join(text.partition("Outgoing cars")[2].split())
    assert re.search(
        f"Paint 1 car, 15.5 m .*{number(3)}.* Hall 1 2 cars, 31 m .*{number(1)}", listed
    )


def test_a_parking_has_the_same_sheet(sheet):
    yard = Yard([Track("1", cars("A"), capacity=3), Track("2", [], capacity=1)])
    page = sheet(park(yard, cars("BBC", 5)), number=4)
    assert page.steps[0][:3] == ["1", "arrival track", "+3"]
    assert sorted(step[1:3] for step in page.steps[1:]) == [["1", "−2"], ["2", "−1"]]
    for words in ("Switch list no. 4: parking", "3 cars in 3 steps", "after the last step"):
        assert words in page.text


def test_with_a_header_a_sheet_comes_out_the_same_on_any_day(sheet):
    made = datetime.datetime(2020, 1, 2, 3, 4)
    page = sheet(solve(Yard([Track("1", cars("A"))]), {"A": 1}), yard="North", made=made)
    assert "North · Made 2020-01-02 03:04" in page.text
    assert str(datetime.date.today()) not in page.text + page.style


def test_a_plan_with_no_steps_says_so(sheet):
    assert "nothing to do" in sheet(solve(Yard([Track("1", cars("A"))]), {"A": 0})).text


@pytest.mark.parametrize("language", LANGUAGES)
def test_users_text_stays_text(sheet, language):
    row = [Car(MARKUP, MARKUP, hold=True, reason=MARKUP), Car("B", remark=MARKUP, unit=MARKUP)]
    order = Order.by_destination({f"to {MARKUP}": {"B": 2}})
    plan = solve(Yard([Track(MARKUP, row)]), order, rules=Rules(partial=True))
    page = sheet(plan, language=language, yard=MARKUP)
    assert ("script" in page.tags, page.links, "script" in page.style) == (False, [], False)
    assert [step[1] for step in page.steps] == [MARKUP, f"to {MARKUP}", MARKUP]
    assert page.rows[2][1].count(MARKUP) == 3


def slots(phrase):
    forms = phrase if isinstance(phrase, list) else [phrase]
    return {tuple(sorted(s for _, s, _, _ in string.Formatter().parse(f) if s)) for f in forms}


@pytest.mark.parametrize("language", LANGUAGES[1:])
def test_every_language_has_every_phrase_with_the_same_slots(language):
    own, english = phrase_book(language), phrase_book("en")
    assert {key: slots(own[key]) for key in own} == {key: slots(english[key]) for key in english}
    sentences = [key for key in english if len(english[key]) > 20]
    assert [key for key in sentences if own[key] == english[key]] == []


@pytest.mark.parametrize(
    ("language", "nouns"),
    [
        ("en", "cars car cars cars cars cars cars cars cars"),
        ("de", "Wagen " * 9),
        ("fr", "wagon wagon" + " wagons" * 7),
        ("nl", "wagens wagen" + " wagens" * 7),
        ("pl", "wagonów wagon wagony wagonów wagonów wagonów wagonów wagony wagonów"),
        ("ru", "вагонов вагон вагона вагонов вагонов вагонов вагон вагона вагонов"),
        ("zh", "辆 " * 9),
    ],
)
def test_plurals(language, nouns):
    counts, say = (0, 1, 2, 5, 11, 12, 21, 22, 112), Wording(language)
    assert [say.counted("cars", count).split()[1] for count in counts] == nouns.split()
    assert all(say.counted("steps", count).startswith(f"{count} ") for count in counts)


def twenty_steps(track_name, remarks):
    """Six tracks take three steps each, and one takes two."""
    tracks, order = [], {}
    for at in range(7):
        kinds = [f"Sdggmrss {at}"] if at == 6 else ["Habbiins", f"Sdggmrss {at}"]
        row = [Car(kind, f"31 80 5377 0{at}{n}-1", remark=remarks) for n, kind in enumerate(kinds)]
        tracks.append(Track(f"{track_name}{at}", row))
        order[f"Hall {at}"] = {kinds[-1]: 1}
    plan = solve(Yard(tracks), Order.by_destination(order), rules=Rules(lead_cars=20))
    assert len(plan.steps) == 20
    return plan


@pytest.mark.parametrize(
    ("language", "track_name", "remarks"),
    [
        ("en", "S-", ""),
        ("de", "Gleis ", "Gefahrgut, nicht abstoßen"),
        ("ru", "Восточная-Сортировочная Накопительный ", ""),
        ("zh", "存车线", "危险品，禁止溜放"),
    ],
)
def test_twenty_steps_fit_a_page_and_no_car_number_wraps(browser, language, track_name, remarks):
    plan, page = twenty_steps(track_name, remarks), browser.new_page()
    page.set_content(
        document(plan, "html", header=SheetHeader(language, 12, "North yard")).decode()
    )
    page.set_viewport_size({"width": 360, "height": 700})
    line_counts = page.locator(".behind b", has_text="5377").evaluate_all(LINES)
    assert line_counts == [1] * 13
    page.locator("section").evaluate_all("all => all.forEach(it => it.remove())")
    for paper in ("A4", "Letter"):
        assert len(re.findall(rb"/Type /Page\b", page.pdf(format=paper))) == 1
    page.close()
