"""Some cars of a yard as a table on the terminal."""

from collections.abc import Collection, Sequence

from railpull._model.names import counted
from railpull._model.yard import Place, Yard, places
from railpull._read.columns import printed_columns, shown_cell
from railpull._report.sentences import marks
from railpull._report.text import Screen, TextTable, line


def selection_screen(
    yard: Yard, chosen: Collection[Place], shown: Sequence[str], columns: int
) -> Screen:
    """`shown` are the columns of the list to give beside each car."""
    always = ("track", "position", "car", "type")
    headers = [header for header in printed_columns(yard, shown) if header not in always]
    rows = [
        (str(place), car.id, car.type, *(shown_cell(car, place, h) for h in headers), marks(car))
        for track, at, car in places(yard.all_tracks)
        if (place := Place(track.name, at)) in chosen
    ]
    if rows:
        titles = ["~Place", "Car", "~Type", *(f"~ {header}" for header in headers), "~Marks"]
        yield from TextTable(titles, rows, columns)
    everyone = sum(len(track.cars) for track in yard.all_tracks)
    yield line(f"{len(rows):,} of {counted(everyone, 'car')}.", "bold")
