"""What a reader has to say about a file, gathered so that all of it is said in one go."""

from railpull._model.errors import InputError, screenful
from railpull._model.yard import Notice
from railpull._read.cells.grid import Grid


class Notices:
    """Collects the faults and warnings of one grid, so that all are reported at once."""

    def __init__(self, grid: Grid, *, of_train: bool = False) -> None:
        self.grid, self.of_train = grid, of_train
        self.faults: list[Notice] = []
        self.warnings: list[Notice] = []
        self.left_out: list[Notice] = []
        self.causes: list[Notice] = []  # warnings that may explain a refusal, and so begin it

    def on(self, track: str) -> str:
        """Returns the words that say where a car stands."""
        return "in the train" if self.of_train else f"on track {track}"

    @property
    def whole(self) -> str:
        return "the train" if self.of_train else "the yard"

    def notice(self, kind: str, row: int, message: str) -> Notice:
        return Notice(kind, self.grid.at(row) + ": " + message, self.grid.seen_row(row))

    def fault(self, row: int, message: str) -> None:
        self.faults.append(self.notice("fault", row, message))

    def warn(self, kind: str, row: int, message: str, *, explains: bool = False) -> None:
        self.warnings.append(self.notice(kind, row, message))
        if explains:
            self.causes.append(self.warnings[-1])

    def leave_out(self, why: str, row: int, what: str) -> None:
        self.left_out.append(Notice(why, what, self.grid.seen_row(row)))

    def refuse_if_faulty(self) -> None:
        if self.faults:
            messages = dict.fromkeys(
                fault.message for fault in (*self.causes[:3], *in_row_order(self.faults))
            )
            raise InputError(screenful(list(messages)))


def in_row_order(notices: list[Notice]) -> tuple[Notice, ...]:
    return tuple(sorted(notices, key=lambda notice: notice.row or 0))
