"""The rows of cars that the search meets, each with an estimate of the steps that it still needs.

A run is a stretch of cars that can stay coupled to the end. Each run takes one step, which couples
it to the cars that end behind it. The estimate adds the steps that make no such coupling.
"""

from dataclasses import dataclass
from typing import NamedTuple

from railpull._switching.shift.board import Board, Piece

Pieces = tuple[Piece, ...]
HAULING = 1 / 40  # what it costs, in steps, to have a car on the engine after a step


class Weights(NamedTuple):
    """What the estimate charges, in steps, besides one step for each run.

    The last two are charged for the square root of a track's loose cars. That rewards clearing one
    track after another, where the search would else nibble at all of them.
    """

    pick: float = 0.75  # a track to pick from, whose first run may meet its neighbour on the engine
    lone_pick: float = 0.9  # a track to pick from, whose first run has no such neighbour
    set: float = 0.25  # a track that still lacks cars
    reversal: float = 0.55  # a run on a track, behind a run that must be set down before it
    engine_reversal: float = 0.9  # the same on the engine
    car: float = 0.02  # a car on a track that must still be moved
    engine_car: float = 0.05
    idle_engine: float = 0.1  # an empty engine, whose next coupling cannot last
    aside: float = 2  # a draw of a track's own cars, which must wait elsewhere during the next
    gathering: float = 0.15  # a track with cars for an area other than its own
    visit: float = 0.5  # a visit that is still to come, as a share of its price
    depth: float = 0
    buried: float = 0  # only on a track that lacks cars


@dataclass(slots=True, eq=False)
class Row:
    """The pieces on a track or on the engine. Equal rows are one object.

    The first `loose` pieces must still be moved, which takes at least `runs` steps. `areas` has a
    bit for each area that one of them is bound for. A track is `done` when it stands as it must.
    """

    pieces: Pieces
    cars: int = 0
    length: float = 0
    loose: int = 0
    loose_cars: int = 0
    loose_length: float = 0
    runs: int = 0
    reversals: int = 0
    areas: int = 0
    done: bool = False
    estimate: float = 0


class Move(NamedTuple):
    """What one step makes of a track and of the engine, and what it adds to the estimate."""

    change: float
    row: Row
    engine: Row


class Rows:
    """Makes rows and the moves between them, and remembers both. `work` counts the effort."""

    def __init__(self, board: Board, weights: Weights) -> None:
        self.board, self.weights, self.work = board, weights, 0
        self.ways = {way for siding in board.sidings for way in siding.via or ()}
        self._area_bits = [1 << siding.area for siding in board.sidings]
        self._on_track: list[dict[Pieces, Row]] = [{} for _ in board.sidings]
        self._on_engine: dict[Pieces, Row] = {}
        self._moves: dict[tuple[Row, Row, bool], list[Move]] = {}

    def on_track(self, track: int, pieces: Pieces) -> Row:
        row = self._on_track[track].get(pieces)
        if row is None:
            row = self._on_track[track][pieces] = self._track_row(track, pieces)
        return row

    def on_engine(self, pieces: Pieces) -> Row:
        row = self._on_engine.get(pieces)
        if row is None:
            row = self._on_engine[pieces] = self._engine_row(pieces)
        return row

    def moves(self, track: int, row: Row, engine: Row, to_wait: bool) -> list[Move]:
        """Returns either the steps that set cars on the track just `to_wait`, or all the others."""
        moves = self._moves.get((row, engine, to_wait))
        if moves is None:
            home = engine.pieces[-1].home if engine.pieces else track
            would_wait = home != track and not (row.loose and row.pieces[0].home == home)
            cuts = [] if to_wait else self.picks(track, row, engine, self.board.thorough)
            if would_wait == to_wait:
                cuts += self.sets(track, row, engine, self.board.thorough)
            moves = [self.move(track, row, engine, kept) for kept in cuts]
            self._moves[row, engine, to_wait] = moves
            self.work += 4 + 3 * len(moves)
        return moves

    def move(self, track: int, row: Row, engine: Row, kept: int) -> Move:
        """Couples the engine to the track's cars, and uncouples so that it has `kept` pieces."""
        line = engine.pieces + row.pieces
        left, taken = self.on_track(track, line[kept:]), self.on_engine(line[:kept])
        return Move(left.estimate + taken.estimate - row.estimate - engine.estimate, left, taken)

    def picks(self, track: int, row: Row, engine: Row, every: bool) -> list[int]:
        """Lists how many pieces the engine may have after a pick.

        Unless `every` pick is wanted, a run is parted only where the lead is full, and cars that
        stand well are left, except to clear the way to another track.
        """
        pieces = row.pieces if every or track in self.ways else row.pieces[: row.loose]
        (most_cars, most_length), held = self.board.lead, len(engine.pieces)
        cars, length, taken, cuts = engine.cars, engine.length, 0, []
        for piece in pieces:
            cars += piece.cars
            length += piece.length
            if cars > most_cars or length > most_length:
                break
            if taken and (
                every
                or taken == row.loose
                or (taken < row.loose and _may_part(pieces[taken - 1], piece))
            ):
                cuts.append(held + taken)
            taken += 1
        return [*cuts, held + taken] if taken else []

    def sets(self, track: int, row: Row, engine: Row, every: bool) -> list[int]:
        """Lists how many pieces the engine may have after a set.

        Unless `every` set is wanted, a run is parted only where the track is full.
        """
        siding, pieces = self.board.sidings[track], engine.pieces
        cars, length, kept, cuts = row.cars, row.length, len(pieces), []
        for piece in reversed(pieces):
            cars += piece.cars
            length += piece.length
            if cars > siding.cars or length > siding.length:
                break
            if not siding.temporary and piece.home != track:
                break
            if kept < len(pieces) and (every or _may_part(piece, pieces[kept])):
                cuts.append(kept)
            kept -= 1
        return [*cuts, kept] if kept < len(pieces) else []

    def _track_row(self, track: int, pieces: Pieces) -> Row:
        goal = self.board.sidings[track].goal
        loose, cars, length = len(pieces), 0, 0.0
        for piece, group in zip(reversed(pieces), reversed(goal), strict=False):
            if piece.group != group:
                break
            loose -= 1
            cars += piece.cars
            length += piece.length
        row = self._counted(pieces, loose)
        row.cars += cars
        row.length += length
        lacks_cars = len(pieces) - loose < len(goal)
        row.done = not (loose or lacks_cars)
        if lacks_cars:
            row.estimate += self.weights.set
        if loose:
            self._charge_for_loose_cars(track, row, lacks_cars)
        return row

    def _charge_for_loose_cars(self, track: int, row: Row, lacks_cars: bool) -> None:
        weights, lead, pieces = self.weights, self.board.lead, row.pieces
        first = pieces[0]
        is_lone = not first.in_front and first.peers == [p.group for p in pieces].count(first.group)
        row.estimate += weights.lone_pick if is_lone else weights.pick
        row.estimate += weights.car * row.loose_cars + weights.depth * row.loose_cars**0.5
        if lacks_cars:
            row.estimate += weights.buried * row.loose_cars**0.5
        if row.areas & ~(1 | self._area_bits[track]):
            row.estimate += weights.gathering
        if row.loose_cars > lead.cars or row.loose_length > lead.length:
            row.estimate += self._further_draws(track, pieces[: row.loose])
        else:
            row.estimate += weights.reversal * row.reversals

    def _engine_row(self, pieces: Pieces) -> Row:
        weights, row = self.weights, self._counted(pieces, len(pieces))
        row.estimate += weights.engine_reversal * row.reversals + weights.engine_car * row.cars
        if not pieces:
            row.estimate += weights.idle_engine
        return row

    def _counted(self, pieces: Pieces, loose: int) -> Row:
        """Returns a row with the counts of its first `loose` pieces."""
        self.work += 4 + len(pieces)
        runs = reversals = cars = areas = set_later = missing = 0
        length, group = 0.0, -2
        for piece in pieces[:loose]:
            cars += piece.cars
            length += piece.length
            if piece.group == group:
                missing -= 1
                continue
            if piece.group == group + 1 and missing <= 0:
                missing = piece.peers - 1  # the run can pass this group only if it has all of it
            else:
                runs, missing = runs + 1, 0
                areas |= self._area_bits[piece.home]
                if set_later & piece.bit:
                    reversals, set_later = reversals + 1, 0
            set_later |= piece.in_front
            group = piece.group
        return Row(pieces, cars, length, loose, cars, length, runs, reversals, areas, False, runs)

    def _further_draws(self, track: int, pieces: Pieces) -> float:
        """Estimates the extra steps for pieces that the lead does not hold at once.

        Each further draw takes a pick, and a set if it parts a run.
        """
        lead = self.board.lead
        steps, cars, length, set_later, has_own, group = 0.0, 0, 0.0, 0, False, -2
        for piece in pieces:
            cars += piece.cars
            length += piece.length
            if cars > lead.cars or length > lead.length:
                steps += 2 if 0 <= piece.group - group <= 1 else 1
                steps += self.weights.aside if has_own else 0
                cars, length, set_later, has_own = piece.cars, piece.length, 0, False
            elif set_later & piece.bit:
                steps, set_later = steps + self.weights.reversal, 0
                if not has_own:
                    cars, length = piece.cars, piece.length
            set_later |= piece.in_front
            has_own |= piece.home == track
            group = piece.group
        return steps


def _may_part(front: Piece, back: Piece) -> bool:
    """Says whether it can pay to uncouple two neighbours while there is room for both."""
    if back.group == front.group + 1:
        return front.peers > 1 or back.peers > 1
    return back.group != front.group
