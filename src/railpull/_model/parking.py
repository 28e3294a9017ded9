"""A parking: the steps that bring an arriving train onto the storage tracks."""

from dataclasses import dataclass

from railpull._model.choices import Status
from railpull._model.names import counted
from railpull._model.rules import Rules
from railpull._model.steps import Step
from railpull._model.yard import Track, Yard


@dataclass(frozen=True, kw_only=True, repr=False)
class Parking:
    """Audited steps that bring `train` from the arrival track to the heads of tracks of `yard`.

    `train` is the arrival track with its cars, and the engine couples to the first. `status` is
    "optimal" only when no parking has fewer set-outs.
    """

    yard: Yard
    train: Track
    rules: Rules
    steps: tuple[Step, ...]
    status: Status = "feasible"

    def __str__(self) -> str:
        cars, steps = counted(len(self.train.cars), "car"), counted(len(self.steps), "step")
        return f"{cars} parked in {steps}"

    def __repr__(self) -> str:
        return f"<Parking: {self}>"

    @property
    def set_outs(self) -> tuple[Step, ...]:
        """The steps that set cars on a storage track."""
        return tuple(step for step in self.steps if step.action == "set")

    @property
    def minutes(self) -> float:
        """An estimate of the time that the steps take."""
        return len(self.steps) * self.rules.step_minutes
