"""What a study found: its rows, and the sentences, charts and tables that are made of them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from railpull._model.messages import Message, Option
from railpull._model.names import counted
from railpull._study.estimates import Estimate
from railpull._study.setting import Setting
from railpull._study.wording import rounded

StudyRow = dict[str, Any]  # nested, with an Estimate for each mean

_INTERVALS = (
    "± gives a 95% confidence interval. Comparisons are paired, on the same cars and orders, so a "
    "difference can be clear where two intervals overlap. More instances make them narrower."
)
_PROVED = "The cheapest plan was proved optimal in each of {solves}."
_UNPROVED = "{unproved:,} of {solves} hit the time limit without a proof."


class StudyTable(NamedTuple):
    """Holds cells as they are shown. The first `labels` columns are words, the others numbers."""

    header: list[str]
    body: list[list[str]]
    labels: int = 1
    caption: str = ""


class Bar(NamedTuple):
    """One value of a chart. `parking` is the part of it that goes to parking arrivals.

    A `flaw` says why the value cannot be compared with the others.
    """

    label: str
    value: Estimate
    advised: bool = False
    parking: float = 0
    flaw: str = ""

    @property
    def remark(self) -> str:
        """Returns the words that follow the value, in brackets."""
        words = "advised" if self.advised else self.flaw
        return f" ({words})" if words else ""


class Chart(NamedTuple):
    """Bars of a `measure`, written with a `unit` such as "%".

    A chart that runs `along` some quantity is drawn as a curve, with its bars at `places`. A bar
    that is left over is a level to compare them with.
    """

    title: str
    measure: str
    bars: list[Bar]
    unit: str = ""
    along: str = ""
    places: Sequence[float] = ()

    def in_words(self) -> str:
        values = [
            f"{bar.label}: {rounded(bar.value.mean)}{self.unit}{bar.remark}" for bar in self.bars
        ]
        return f"{'; '.join(values)} ({self.measure})."


@dataclass(frozen=True, kw_only=True)
class Finding:
    """The answer to one question, which is its `title`.

    `conclusions` are for a manager, and the first says what to do. `statistics` are sentences for
    an analyst. `proved` says that no solve hit its time limit.
    """

    name: str
    title: str
    rows: list[StudyRow]
    conclusions: list[str]
    charts: list[Chart]
    tables: list[StudyTable]
    statistics: list[str]
    proved: bool


@dataclass(frozen=True, kw_only=True)
class Results:
    """All that a study found. `unproved` counts the solves that ended at the time limit."""

    name: str
    setting: Setting
    findings: list[Finding]
    solves: int
    unproved: int
    caveats: list[str]

    @property
    def title(self) -> str:
        subject = "A year in" if self.name == "year" else "Pulling orders in"
        return f"{subject} {self.setting.source}"

    @property
    def charts(self) -> list[Chart]:
        return [chart for finding in self.findings for chart in finding.charts]

    @property
    def basis(self) -> str:
        """Tells a manager what the hours rest on."""
        return f"{self.setting.sample()} {self.setting.rates.basis(self.setting.order_size)}"

    @property
    def method(self) -> str:
        """Tells an analyst how to read the statistics."""
        proof = _UNPROVED if self.unproved else _PROVED
        counts = {"unproved": self.unproved, "solves": counted(self.solves, "solve")}
        return f"{self.setting.options()} {_INTERVALS} {proof.format(**counts)}"

    @property
    def notes(self) -> list[str]:
        """Lists what was assumed, and what weakens the results."""
        said = _UNPROVED + " Their best plans are used, so another run may differ. Raise {option}."
        solves = counted(self.solves, "solve")
        late = Message(said, unproved=self.unproved, solves=solves, option=Option("time-limit"))
        return [*self.setting.notes, *([late] if self.unproved else []), *self.caveats]


def table(
    header: list[str], body: list[list[str]], labels: int = 1, caption: str = ""
) -> StudyTable:
    """Makes a table without its empty columns, such as the paper's for another setting."""
    kept = [at for at in range(len(header)) if any(row[at] for row in body)]
    cells = [[row[at] for at in kept] for row in body]
    return StudyTable([header[at] for at in kept], cells, labels, caption)
