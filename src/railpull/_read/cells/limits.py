"""How much input railpull takes. Each limit is checked before the work that it guards."""

from railpull._model.errors import InputError

FILE_BYTES = 50 * 2**20
UNPACKED_BYTES = 500 * 2**20
CARS = 200_000
JSON_DEPTH = 50
# These leave room for the most cars, and stop files that are small but swell when they are read.
SHEET_ROWS = 250_000
PARSED_ROWS = CARS + 1  # where rows are parsed in Python, and counting cars would take too long
TEXT_LINES = 1_000_000
CELLS = 10_000_000


class InputTooLarge(InputError):
    """A file or a sheet is past a limit. Other sheets of the same file may still be read."""


def too_large(file: str, finding: str, limit: str) -> InputError:
    remedy = "Save a file that holds only this yard's list."
    return InputTooLarge(file + f": {finding}, and the limit is {limit}. {remedy}")


def too_far(place: str, cell: str, too_high: bool) -> InputError:
    limit = f"{SHEET_ROWS:,} rows" if too_high else f"{CELLS:,} cells"
    return InputTooLarge(
        place + f": it reaches as far as cell {cell}, and the limit is {limit}. Delete what has "
        "strayed there, or save a file that holds only this yard's list."
    )


def too_many_cars(file: str) -> InputError:
    return too_large(file, "it lists too many cars", f"{CARS:,} cars")


def too_many_rows(file: str, rows: int) -> InputError:
    return too_large(file, "it has too many rows", f"{CARS:,} cars in {rows:,} rows")


def too_many_cells(file: str) -> InputError:
    return too_large(file, "it has too many cells", f"{CARS:,} cars in {CELLS:,} cells")
