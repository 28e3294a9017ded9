import csv
import io
from pathlib import Path

from railpull import park, read_train, read_yard
from railpull._generate.example import depot_files, example_files

EXAMPLES = Path(__file__).parents[2] / "examples"


def rows(name):
    return list(csv.DictReader(io.StringIO(example_files()[name].decode())))


def test_the_committed_example_is_the_generated_one():
    for name, data in example_files().items():
        assert (EXAMPLES / name).read_text("utf-8") == data.decode()
    for name, data in depot_files().items():
        assert (EXAMPLES / "depot" / name).read_text("utf-8") == data.decode()


def test_the_example_has_the_size_of_the_papers_yard():
    cars = rows("yard.csv")
    assert len({car["car"] for car in cars}) == len(cars) == 750
    assert len({car["track"] for car in cars}) == 25
    assert sum(car["hold"] == "yes" for car in cars) == 8
    assert sum(int(line["quantity"]) for line in rows("order.csv")) == 30


def test_the_train_is_new_to_the_yard_and_fits_it():
    yard = read_yard(EXAMPLES / "yard.csv", tracks=EXAMPLES / "tracks.csv")
    assert len(yard.after(park(yard, read_train(EXAMPLES / "train.csv"))).cars) == 780
    assert {track.capacity for track in yard.tracks} == {36}
    assert all(bool(car.reason) == car.hold for car in yard.cars)
    assert any(car.remark for car in yard.cars)


def test_car_numbers_pass_the_luhn_check_and_fit_their_class():
    first_digit = dict(zip("TGHKRLSEFZU", "01233445679", strict=True))
    for car in rows("yard.csv") + rows("train.csv"):
        digits = [int(digit) for digit in car["car"] if digit.isdigit()]
        weighted = "".join(str(digit * (2 - at % 2)) for at, digit in enumerate(digits))
        assert len(digits) == 12
        assert sum(map(int, weighted)) % 10 == 0
        assert str(digits[4]) == first_digit[car["type"][0]]
