"""Works any list of steps as a crew would, and stops at the first that breaks a rule."""

from collections.abc import Sequence

from railpull._model.errors import InvalidPlanError
from railpull._model.names import matching_values
from railpull._model.outcome import Outcome
from railpull._model.rules import Rules
from railpull._model.steps import Replay, Step, StepDraft
from railpull._model.yard import Car, Place, Track, Yard


class StepsError(InvalidPlanError):
    """The steps cannot be worked, or do not do what was ordered. Other steps might."""


def fits_lead(cars: Sequence[Car], rules: Rules) -> bool:
    if rules.lead_cars is not None and len(cars) > rules.lead_cars:
        return False
    return rules.lead_length is None or _length(cars) <= rules.lead_length


def worked(
    yard: Yard,
    drafts: Sequence[StepDraft],
    rules: Rules,
    *,
    train: Track | None = None,
    spare: str | None = None,
) -> tuple[tuple[Step, ...], Outcome]:
    """Returns the steps with their cars, and their outcome. Raises StepsError.

    Any car may wait on the `spare` track. Other tracks outside the yard take only cars that end
    there.
    """
    crew = _Crew(yard, train, rules)
    steps = []
    for number, draft in enumerate(drafts, 1):
        if fault := crew.fault_in_reaching(draft):
            raise StepsError(f"Step {number} {fault}.")
        steps.append(crew.work(draft))
        if fault := crew.fault_in_working(steps[-1], draft):
            raise StepsError(f"Step {number} {fault}.")
    if crew.engine:
        raise StepsError("Cars are left on the engine after the last step.")
    for number, step in enumerate(steps, 1):
        track = crew.own_tracks.get(step.track)
        lets_cars_wait = track.temporary if track else step.track == spare
        is_passing = step.action == "set" and not lets_cars_wait
        if is_passing and not {*step.places} <= {*crew.row(step.track)}:
            raise StepsError(
                f"Step {number} sets a car on {step.track} that does not belong there."
            )
    return tuple(steps), crew.outcome()


class _Crew(Replay):
    """A replay that says what is wrong with a step, in words that follow "Step 3"."""

    def __init__(self, yard: Yard, train: Track | None, rules: Rules) -> None:
        super().__init__(yard, train)
        self._rules = rules
        self._ends: list[str] = []  # of the yard, at which the engine has been so far
        self._could_turn = True  # since its last step in the yard

    def fault_in_reaching(self, draft: StepDraft) -> str | None:
        track = self.own_tracks.get(draft.track)
        if draft.action not in ("pick", "set"):
            return "neither picks cars up nor sets them"
        if draft.end != "head" and not (draft.end == "rear" and track and track.ends == "both"):
            return f"works {draft.track} from the {draft.end}"
        if track and track.via and all(map(self.row, matching_values(track.via, self.own_tracks))):
            return f"has no way to {track.name}, for which {track.via} must be empty"
        return self._fault_in_turning(draft, is_in_the_yard=track is not None)

    def _fault_in_turning(self, draft: StepDraft, *, is_in_the_yard: bool) -> str | None:
        """The engine can run round the yard at any moment at which it has no cars."""
        could_turn = self._could_turn or not self.engine
        self._could_turn = could_turn and not is_in_the_yard
        if is_in_the_yard and self._ends[-1:] != [draft.end]:
            if not could_turn:
                return "changes ends with cars on the engine"
            self._ends.append(draft.end)
        return "changes ends a second time" if len(self._ends) > 2 else None

    def fault_in_working(self, step: Step, draft: StepDraft) -> str | None:
        if draft.size < 1 or step.count != draft.size:
            return "names cars that do not stand where the engine couples"
        if [car for car in step.cars if car.immovable]:
            return "moves an immovable car"
        if self._splits_a_unit(step):
            return "splits a coupled unit"
        if step.action == "set":
            track = self.own_tracks.get(step.track)
            return self._overfilling(track) if track else None
        rules = self._rules
        if (rules.lead_cars or rules.lead_length) and not fits_lead(self.cars(self.engine), rules):
            return "draws more than the lead holds"
        return None

    def _splits_a_unit(self, step: Step) -> bool:
        other: Sequence[Place]
        if step.action == "pick":
            row = self.row(step.track)
            at, other = -1, row[:1] if step.end == "head" else row[-1:]
        else:
            at, other = 0, self.engine[-1:]
        unit, place = step.cars[at].unit, step.places[at]
        if not (unit and other and self.cars(other)[0].unit == unit):
            return False
        return place.track == other[0].track and abs(place.position - other[0].position) == 1

    def _overfilling(self, track: Track) -> str | None:
        """A track that was overfull at the start may hold as much as it had."""
        row = self.row(track.name)
        if track.capacity is not None and len(row) > max(track.capacity, len(track.cars)):
            return (
                f"puts {len(row)} cars on track {track.name}, which has room for {track.capacity}"
            )
        if track.length is None or all(place.track == track.name for place in row):
            return None
        cars = self.cars(row)
        if any(car.length is None for car in cars):
            return (
                f"fills track {track.name}, whose length is limited, with a car of unknown length"
            )
        if _length(cars) > max(round(track.length, 6), _length(track.cars)):
            return f"fills track {track.name}, which is too short for its cars"
        return None


def _length(cars: Sequence[Car]) -> float:
    return round(sum([car.length or 0 for car in cars]), 6)
