"""Works any list of steps car by car, as a crew would, and stops at the first that goes wrong."""

from collections.abc import Callable, Sequence

from railpull._model.errors import InvalidPlanError
from railpull._model.rules import Rules
from railpull._model.steps import Step
from railpull._model.yard import Car, Place, Track, Yard, places_on

Origin = Place  # a car, by the place that it started from
MayStand = Callable[[list[Origin], str], bool]  # whether those cars may be set on that track


def fits_lead(cars: Sequence[Car], rules: Rules) -> bool:
    if rules.lead_cars is not None and len(cars) > rules.lead_cars:
        return False
    if rules.lead_length is None:
        return True
    return round(sum(car.length or 0 for car in cars), 6) <= rules.lead_length


def replay(
    yard: Yard, steps: Sequence[Step], rules: Rules, may_stand: MayStand, train: Track | None = None
) -> dict[str, list[Origin]]:
    """The cars on each worked track at the end, head first. Raises InvalidPlanError.

    Tracks that are not in the yard are stub tracks, and empty but for the `train`.
    """
    worked = {step.track for step in steps}
    crew = _Crew({track.name: track for track in yard.tracks if track.name in worked}, train, rules)
    for number, step in enumerate(steps, 1):
        if fault := crew.reach(step) or crew.work(step, may_stand):
            raise InvalidPlanError(f"Step {number} {fault}.")
    if crew.engine:
        raise InvalidPlanError("Cars are left on the engine after the last step.")
    return crew.rows


class _Crew:
    """Each method does its part of a step, or says what is wrong with it."""

    def __init__(self, storage: dict[str, Track], train: Track | None, rules: Rules) -> None:
        self._storage, self._rules = storage, rules
        tracks = [*storage.values(), *([train] if train else [])]
        self._cars = {track.name: track.cars for track in tracks}
        self.rows = {track.name: list(places_on(track)) for track in tracks}
        self.engine: list[Origin] = []
        self._ends: list[str] = []  # of the yard, at which the engine has been so far

    def reach(self, step: Step) -> str | None:
        track = self._storage.get(step.track)
        if step.action not in ("pick", "set"):
            return "neither picks cars up nor sets them"
        if step.end != "head" and not (step.end == "rear" and track and track.ends == "both"):
            return f"works {step.track} from the {step.end}"
        if track and self._ends[-1:] != [step.end]:
            if self._ends and self.engine:
                return "changes ends with cars on the engine"
            self._ends.append(step.end)
        return "changes ends a second time" if len(self._ends) > 2 else None

    def work(self, step: Step, may_stand: MayStand) -> str | None:
        cut: list[Origin] = list(step.places)
        row = self.rows.get(step.track, [])[:: 1 if step.end == "head" else -1]
        if step.action == "pick":
            met, row = row[: len(cut)], row[len(cut) :]
            self.engine += met
            parted = [*met[-1:], *row[:1]]
        else:
            met, self.engine = self.engine[-len(cut) :], self.engine[: -len(cut)]
            row = met + row
            parted = [*self.engine[-1:], *met[:1]]
        self.rows[step.track] = row[:: 1 if step.end == "head" else -1]
        cars = self._cars_at(met)
        if not cut or met != cut or cars != list(step.cars):
            return "names cars that do not stand where the engine couples"
        if [car for car in cars if car.immovable]:
            return "moves an immovable car"
        if len(parted) == 2 and self._are_a_unit(*parted):
            return "splits a coupled unit"
        if step.action == "pick" and not fits_lead(self._cars_at(self.engine), self._rules):
            return "draws more than the lead holds"
        if step.action == "set" and not may_stand(cut, step.track):
            return f"sets a car on {step.track} that does not belong there"
        return None

    def _cars_at(self, origins: list[Origin]) -> list[Car]:
        return [self._cars[track][position - 1] for track, position in origins]

    def _are_a_unit(self, one: Origin, other: Origin) -> bool:
        first, second = self._cars_at([one, other])
        neighbours = one.track == other.track and abs(one.position - other.position) == 1
        return bool(first.unit) and first.unit == second.unit and neighbours
