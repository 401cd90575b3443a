"""The flights that a tail could fly within the limits of one further kind, with all to itself.

Every doubt goes the tail's way, so that a flight which it does not reach is one that it cannot fly
in any plan. Its other kinds, its bookings and the other tails do not hold it up.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from atrah.diagnosis.kinds.bases import end_of_check
from atrah.kernel import kernel
from atrah.model.check_kinds import OWN
from atrah.model.clock import DAY, HOUR, ROUNDING, SHIFT_STEP
from atrah.model.instance import Instance
from atrah.model.maintenance import booked_levels, counters_at_start
from atrah.model.table import NONE, Flags, Floats, Ints, Table


@dataclass(frozen=True, eq=False)
class Arcs(Table):
    """Options, each over a part of its window, in which it leaves last and lands first."""

    flight: Ints
    fleet: Ints
    origin: Ints
    destination: Ints
    leaves: Ints
    lands: Ints
    ready: Ints
    """The minute from which the next flight can leave."""
    block: Ints


class _Sweep(NamedTuple):
    """What the sweep needs of one fleet's arcs."""

    events: Ints
    """In order of time, `arc` as that becomes ready, and `count + arc` as it leaves."""
    origin: Ints
    destination: Ints
    leaves: Ints
    lands: Ints
    block: Ints


class _Limits(NamedTuple):
    interval_days: float
    block: float
    cycles: float


class _Stations(NamedTuple):
    """By station, the best that the tail can have there so far, of each figure by itself."""

    due: Floats
    """The minute by which its route must have landed. It is minus infinity until it is there."""
    block: Floats
    cycles: Floats
    fresh_from: Floats
    """The minute from which it can leave with a check behind it."""


class Reach:
    """Tells for the tails of one period which arcs they can fly."""

    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self._arcs = _arcs_of(instance)
        tails = instance.dated.tails
        arcs = self._arcs
        turned = arcs.lands + instance.turns_after(arcs.flight, arcs.fleet)
        levels = range(instance.programme.levels)
        self._checked = [
            end_of_check(instance, arcs.fleet, arcs.destination, turned, level) for level in levels
        ]
        self._checked_at_start = [
            end_of_check(instance, tails.fleet, tails.station, tails.ready, level)
            for level in levels
        ]
        self._counters = [counters_at_start(instance, level) for level in levels]
        self._booked_levels = booked_levels(instance)

    def of_tail(self, tail: int) -> tuple[Arcs, Flags]:
        """Return the arcs open to a tail and, by level and arc, whether it can fly them.

        The own check is left to the network, so level 0 tells what the tail reaches with no limit.
        """
        rows = self._open_arcs(tail)
        arcs = self._arcs.take(rows)
        sweep = _Sweep(
            events=np.argsort(np.append(arcs.ready, arcs.leaves), kind="stable"),
            origin=arcs.origin,
            destination=arcs.destination,
            leaves=arcs.leaves,
            lands=arcs.lands,
            block=arcs.block,
        )
        fleet = self._instance.dated.tails.fleet[tail]
        flown = []
        for level in range(self._instance.programme.kind_counts[fleet]):
            checked = np.minimum(self._checked[level][rows], self._booked(tail, level, arcs))
            limits = self._limits(fleet, level)
            flown.append(_flown(sweep, checked, limits, self._start(tail, level)))
        return arcs, np.array(flown)

    def _open_arcs(self, tail: int) -> Ints:
        period = self._instance.dated
        arcs = self._arcs
        rows = np.flatnonzero(arcs.fleet == period.tails.fleet[tail])
        is_open = arcs.leaves[rows] >= period.tails.ready[tail]
        is_open &= np.isin(self._instance.flights.fixed_tail[arcs.flight[rows]], (NONE, tail))
        is_open &= ~np.isin(arcs.destination[rows], period.bans.station[period.bans.tail == tail])
        return np.asarray(rows[is_open])

    def _limits(self, fleet: int, level: int) -> _Limits:
        if level == OWN:
            return _Limits(np.inf, np.inf, np.inf)
        kinds = self._instance.programme.of_fleet(fleet)
        return _Limits(
            interval_days=float(kinds.interval_days[level]),
            block=float(HOUR * kinds.max_block_hours[level] + ROUNDING),
            cycles=float(kinds.max_cycles[level]),
        )

    def _bookings(self, tail: int, level: int) -> list[int]:
        """The rows of a tail's work that count as a check which stands for a level."""
        is_its_work = self._instance.dated.work.tail == tail
        return list(np.flatnonzero(is_its_work & (self._booked_levels >= level)))

    def _booked(self, tail: int, level: int, arcs: Arcs) -> Floats:
        """By arc, the minute at which the first booked check that it lands in time for ends."""
        work = self._instance.dated.work
        ends = np.full(len(arcs), np.inf)
        for row in self._bookings(tail, level):
            is_in_time = (arcs.destination == work.station[row]) & (arcs.lands <= work.starts[row])
            ends[is_in_time] = np.minimum(ends[is_in_time], work.ends[row])
        return ends

    def _start(self, tail: int, level: int) -> _Stations:
        period = self._instance.dated
        count = len(self._instance.stations)
        stations = _Stations(
            due=np.full(count, -np.inf),
            block=np.full(count, np.inf),
            cycles=np.full(count, np.inf),
            fresh_from=np.full(count, np.inf),
        )
        home = period.tails.station[tail]
        counters = self._counters[level]
        stations.due[home] = np.inf if level == OWN else (counters.check_due[tail] + 1) * DAY
        stations.block[home] = HOUR * counters.block_hours_used[tail]
        stations.cycles[home] = counters.cycles_used[tail]
        work = period.work
        booked = [
            work.ends[row] for row in self._bookings(tail, level) if work.station[row] == home
        ]
        stations.fresh_from[home] = min([self._checked_at_start[level][tail], *booked])
        return stations


def _arcs_of(instance: Instance) -> Arcs:
    """Cut each window into parts shorter than the block time, so that no arc lands as it leaves."""
    options = instance.options
    flights = instance.flights.take(options.flight)
    first_step = -(flights.earlier // SHIFT_STEP)
    last_step = flights.later // SHIFT_STEP
    steps_per_part = (options.block - 1) // SHIFT_STEP + 1
    part_counts = (last_step - first_step) // steps_per_part + 1
    option = np.repeat(np.arange(len(options)), part_counts)
    part = np.arange(len(option)) - np.searchsorted(option, option)
    from_step = first_step[option] + part * steps_per_part[option]
    to_step = np.minimum(from_step + steps_per_part[option] - 1, last_step[option])

    options = options.take(option)
    flights = flights.take(option)
    lands = flights.departure + SHIFT_STEP * from_step + options.block
    is_forced_on = np.isin(options.flight, instance.connections.first)
    turn = np.where(is_forced_on, 0, instance.turns_after(options.flight, options.fleet))
    return Arcs(
        flight=options.flight,
        fleet=options.fleet,
        origin=flights.origin,
        destination=flights.destination,
        leaves=flights.departure + SHIFT_STEP * to_step,
        lands=lands,
        ready=lands + turn,
        block=options.block,
    )


@kernel
def _flown(sweep: _Sweep, checked: Floats, limits: _Limits, stations: _Stations) -> Flags:
    """By arc, whether the tail can fly it. `checked` has the end of a check after each arc."""
    count = len(checked)
    flown = np.zeros(count, np.bool_)
    due = np.zeros(count)
    block = np.zeros(count)
    cycles = np.zeros(count)
    for event in sweep.events:
        arc = event % count
        here = sweep.origin[arc]
        there = sweep.destination[arc]
        if event >= count:
            due[arc] = stations.due[here]
            block[arc] = stations.block[here] + sweep.block[arc]
            cycles[arc] = stations.cycles[here] + 1
            if stations.fresh_from[here] <= sweep.leaves[arc]:
                due[arc] = max(due[arc], (sweep.leaves[arc] // DAY + limits.interval_days) * DAY)
                block[arc] = sweep.block[arc]
                cycles[arc] = 1
            is_within_limits = block[arc] <= limits.block and cycles[arc] <= limits.cycles
            flown[arc] = is_within_limits and sweep.lands[arc] <= due[arc]
            if flown[arc]:
                stations.fresh_from[there] = min(stations.fresh_from[there], checked[arc])
        elif flown[arc]:
            stations.due[there] = max(stations.due[there], due[arc])
            stations.block[there] = min(stations.block[there], block[arc])
            stations.cycles[there] = min(stations.cycles[there], cycles[arc])
    return flown
