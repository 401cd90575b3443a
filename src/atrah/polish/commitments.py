"""Give a tail of a dated period a whole new line, and hold that against what the tail must do."""

from typing import NamedTuple

import numpy as np

from atrah.engine.annealing import UNLIMITED
from atrah.model.instance import Instance
from atrah.model.maintenance import booked_levels
from atrah.model.table import NONE, Ints
from atrah.polish.layout import Layout
from atrah.polish.records import State


class Line(NamedTuple):
    """A line that keeps its tail's commitments. Its checks are still to be placed."""

    tail: int
    rows: Ints
    """The tail's start, and then its flights."""
    work_stays: Ints
    """By piece of the tail's work, the row whose stay holds it."""


class Commitments:
    """What binds the lines of a period's tails, besides the limits between checks."""

    def __init__(self, instance: Instance, layout: Layout, state: State) -> None:
        period = instance.dated
        tails = range(len(period.tails))
        self._state = state
        self._end_station = period.tails.end_station
        self._work = period.work
        self._work_of_tail = [np.flatnonzero(period.work.tail == tail) for tail in tails]
        self._booked = booked_levels(instance)
        flights = instance.flights
        for_starts = np.full(len(tails), NONE)
        self._origin = np.append(flights.origin, for_starts)[layout.flight_of_row]
        self._fixed_tail = np.append(flights.fixed_tail, for_starts)[layout.flight_of_row]

    def line(self, tail: int, row_list: list[int]) -> Line | None:
        """Make a line of some rows, unless the tail cannot fly them."""
        rows = np.array(row_list, dtype=np.int64)
        if not (self._connects(rows) and self._suits(tail, rows)):
            return None
        work_stays = self._work_stays(tail, rows)
        return None if work_stays is None else Line(tail, rows, work_stays)

    def lay(self, line: Line) -> None:
        """Link the records along a line, and note its appointments as `Layout` does."""
        flights = self._state.flights
        rows = line.rows
        flights["tail"][rows] = line.tail
        flights["previous"][rows] = np.append(NONE, rows[:-1])
        flights["next"][rows] = np.append(rows[1:], NONE)
        flights["until"][rows] = np.append(np.diff(flights["departure"][rows]), UNLIMITED)
        flights["booked"][rows] = NONE
        booked = self._booked[self._work_of_tail[line.tail]].astype(np.int32)
        np.maximum.at(flights["booked"], line.work_stays, booked)

        appointments = line.work_stays
        if self._end_station[line.tail] != NONE:
            appointments = np.append(appointments, rows[-1])
        flights["is_pinned"][rows] = flights["is_tied"][rows]
        flights["is_pinned"][appointments] = True
        flights["fixed_tail"][rows] = self._fixed_tail[rows]
        flights["fixed_tail"][appointments] = line.tail

    def _connects(self, rows: Ints) -> bool:
        """Tell whether each flight can follow the one before it, and each tied one still does."""
        flights = self._state.flights[rows]
        is_kept = flights["next"] == np.append(rows[1:], NONE)
        has_turned = np.diff(flights["departure"]) >= flights["ready"][:-1]
        return bool(
            (flights["fleet"] == flights["fleet"][0]).all()
            and (flights["station"][:-1] == self._origin[rows[1:]]).all()
            and (has_turned | is_kept[:-1]).all()
            and is_kept[flights["is_tied"]].all()
        )

    def _suits(self, tail: int, rows: Ints) -> bool:
        """Tell whether a line keeps its tail's bans and end station, and has no other's flights."""
        stations = self._state.flights["station"][rows]
        fixed_tail = self._fixed_tail[rows]
        return bool(
            not self._state.banned[tail, stations[1:]].any()
            and self._end_station[tail] in (NONE, stations[-1])
            and ((fixed_tail == NONE) | (fixed_tail == tail)).all()
        )

    def _work_stays(self, tail: int, rows: Ints) -> Ints | None:
        """Find the row whose stay holds each piece of a tail's work, or None if one has none."""
        pieces = self._work_of_tail[tail]
        work = self._work.take(pieces)
        flights = self._state.flights[rows]
        position = np.searchsorted(flights["departure"][1:], work.ends)
        before = flights[position]
        # The first stay has no beginning.
        has_landed = (position == 0) | (before["departure"] + before["lands"] <= work.starts)
        breaks_a_tie = before["is_tied"] & work.is_check
        is_held = has_landed & (before["station"] == work.station) & ~breaks_a_tie
        return rows[position] if is_held.all() else None
