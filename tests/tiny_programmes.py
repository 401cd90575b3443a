"""Tiny weeks and periods with several kinds of check, and tiny periods with windows.

A seed decides which further rules an instance has, so a range of seeds mixes them all. `best_cost`
and `best_plan` find the optimum of any of them.
"""

from dataclasses import replace

import numpy as np

from atrah.model.check_kinds import CheckKinds
from atrah.model.clock import DAY, NOON, WEEK
from atrah.model.instance import (
    Bases,
    Connections,
    Fleets,
    Flights,
    Hangars,
    Instance,
    Options,
    Stations,
    Throughs,
    Turns,
)
from atrah.model.period import Due
from atrah.model.table import NONE
from tests.tiny import names
from tests.tiny_optimum import best_cost, best_plan
from tests.tiny_periods import tiny_period

__all__ = [
    "best_cost",
    "best_plan",
    "tiny_programme_period",
    "tiny_programme_week",
    "tiny_window_period",
]

_STATIONS = 3
_BLOCK = 120
_KINDS = np.array(["W", "A"], dtype=object)
"""The further kinds, by level. Their names sort the other way round, which must not matter."""
_TOURS = (
    [[0, 1], [0, 1]],
    [[0, 1], [0, 2]],
    [[0, 1], [0, 1, 2]],
    [[0, 1, 2], [0, 2, 1]],
    [[0, 1], [0, 1], [0, 2]],
    [[0, 1], [0, 2], [1, 2]],
)
_CHANCE_OF_RULE = {
    "ready": 0.2,
    "due": 0.25,
    "wear": 0.15,
    "work": 0.4,
    "bans": 0.1,
    "fixed": 0.1,
    "ends": 0.1,
    "hangars": 0.25,
    "hours": 0.2,
    "forced": 0.2,
    "throughs": 0.3,
}


def tiny_programme_week(seed):
    """Four to six flights of two fleets. Even seeds have two kinds of check, and odd ones three."""
    rng = np.random.default_rng([seed, 1])
    instance = plain_week(rng, _week_flights(rng))
    instance = with_programme(instance, rng, 1 + seed % 2, gaps=[1, 2, 3, 5, 7, 10])
    return _with_extra_turns(instance, rng)


def tiny_programme_period(seed):
    """Seven flights of two tails on some days, with two or three kinds of check."""
    rng = np.random.default_rng([seed, 2])
    instance = tiny_period(seed, some_rules(rng), count=7, draw_stay=_long_stay)
    return _with_extra_turns(with_dated_programme(instance, rng), rng)


def tiny_window_period(seed):
    """Six flights of two tails, with windows and series. Every third has further kinds of check."""
    rng = np.random.default_rng([seed, 3])
    instance = tiny_period(seed, some_rules(rng), draw_stay=_tight_stay)
    instance = _with_windows(instance, rng)
    if seed % 3 == 0:
        instance = with_dated_programme(instance, rng)
    return _with_extra_turns(instance, rng)


def plain_week(rng, flights):
    """Give some flights among three stations two fleets, each with only its own check."""
    flight, fleet = np.nonzero((rng.random((len(flights), 2)) < 0.8) | (np.arange(2) == 0))
    base_fleet, base = np.nonzero(rng.random((2, _STATIONS)) < [1, 0.6, 0.4])
    opens, closes = _opening_hours(rng, len(base))
    fleets = Fleets(
        name=names("T", 2),
        aircraft=rng.choice([1, 1, 2, 2, 3], 2),
        turn=np.full(2, 60),
        check=np.full(2, 180),
        interval_days=rng.choice([1.0, 2, 3, 4, 6], 2),
        max_block_hours=rng.choice([np.inf, np.inf, np.inf, 6], 2),
        max_cycles=rng.choice([np.inf, np.inf, np.inf, 3], 2),
        aircraft_cost=rng.choice([0.0, 0, 0, 40], 2),
    )
    cost = rng.integers(60, size=len(flight)).astype(float)
    hangars = Hangars(np.arange(_STATIONS), rng.choice([0, 1, 1, 1], _STATIONS))
    meeting = np.flatnonzero(flights.destination[:-1] == flights.origin[1:])
    forced = meeting[rng.random(len(meeting)) < 0.08]
    through = meeting[rng.random(len(meeting)) < 0.2]
    return Instance(
        stations=Stations(names("S", _STATIONS)),
        flights=flights,
        fleets=fleets,
        options=Options(flight, fleet, cost, np.full(len(flight), 100.0), flights.block[flight]),
        bases=Bases(base_fleet, base, opens, closes, rng.choice([0.0, 5, 25], len(base))),
        turns=Turns.without_rows(),
        connections=Connections(forced, forced + 1, np.full(len(forced), NONE)),
        hangars=hangars.take(rng.random(_STATIONS) < 0.2),
        throughs=Throughs(through, through + 1, rng.choice([15.0, 50], len(through))),
    )


def _week_flights(rng):
    """Round trips that follow each other for up to three weeks."""
    tours = _TOURS[rng.integers(len(_TOURS))]
    origin = np.concatenate(tours)
    count = len(origin)
    stays = rng.choice([60, 240, 420, 660, 900, DAY, 2 * DAY, 3 * DAY, 5 * DAY], count)
    departure = rng.integers(56) * 180 + np.cumsum(_BLOCK + stays)
    may_be_left_out = rng.random(count) < rng.choice([0, 0, 0.8])
    return Flights(
        name=names("F", count),
        origin=origin,
        destination=np.concatenate([np.roll(tour, -1) for tour in tours]),
        departure=departure % WEEK,
        block=np.full(count, _BLOCK),
        drop_cost=np.where(may_be_left_out, rng.choice([0.0, 30], count), np.inf),
    )


def _opening_hours(rng, count):
    opens = rng.choice([0, 360, 1200], count)
    return opens, (opens + rng.choice([0, 0, 0, 600, 840], count)) % DAY


def with_programme(instance, rng, most_kinds, gaps):
    """Give the first fleet so many further kinds, and the second as many or fewer.

    The `gaps` are the days by which an interval may exceed the one below it.
    """
    counts = [most_kinds, rng.choice([0, 1, most_kinds, most_kinds, most_kinds])]
    fleet = np.repeat([0, 1], counts)
    level = np.concatenate([np.arange(count) for count in counts])
    intervals = instance.fleets.interval_days[:, None] + rng.choice(gaps, (2, 2)).cumsum(axis=1)
    is_far_off = (level == np.repeat(counts, counts) - 1) & (rng.random(len(fleet)) < 0.15)
    kinds = CheckKinds(
        fleet=fleet,
        name=_KINDS[level],
        minutes=rng.choice([120, 180, 360, 360, 600, 600, DAY], len(fleet)),
        interval_days=np.where(is_far_off, 800, intervals[fleet, level]),
        max_block_hours=rng.choice([np.inf, np.inf, np.inf, 4, 6.5, 8], len(fleet)),
        max_cycles=rng.choice([np.inf, np.inf, np.inf, 2, 3, 4], len(fleet)),
    )
    bases = instance.bases.append(_further_bases(kinds, rng))
    hangars = instance.hangars.append(_further_hangars(kinds, rng))
    return replace(
        instance,
        further_checks=kinds.take(rng.permutation(len(kinds))),
        bases=bases,
        hangars=hangars.take(np.isin(hangars.station, bases.station)),
    )


def _further_bases(kinds, rng):
    """They are drawn apart from the fleets' own, so a long kind may be alone, or the cheaper."""
    is_base = rng.random((len(kinds), _STATIONS)) < [0.7, 0.45, 0.3]
    is_base[:, 0] |= ~is_base.any(axis=1)
    kind, station = np.nonzero(is_base)
    opens, closes = _opening_hours(rng, len(kind))
    open_for = (closes - opens) % DAY
    closes = np.where(open_for < kinds.minutes[kind], opens, closes)
    cost = rng.choice([0.0, 3, 20, 20, 45], len(kind))
    return Bases(kinds.fleet[kind], station, opens, closes, cost, kinds.name[kind])


def _further_hangars(kinds, rng):
    name = np.unique(kinds.name)
    kind, station = np.nonzero(rng.random((len(name), _STATIONS)) < 0.3)
    return Hangars(station, rng.choice([0, 1, 1, 1], len(kind)), name[kind])


def _with_extra_turns(instance, rng):
    count = len(instance.flights)
    is_slow = rng.random(count) < rng.choice([0, 0.3])
    extra_turn = np.where(is_slow, rng.choice([5, 10, 200], count), 0)
    return replace(instance, flights=replace(instance.flights, extra_turn=extra_turn))


def some_rules(rng):
    share = rng.choice([0.3, 1])
    return [rule for rule, chance in _CHANCE_OF_RULE.items() if rng.random() < share * chance]


def _long_stay(rng, since):
    """The first flights leave on the first day, which sets the period's start."""
    return rng.choice([60, 245, 420, 660, 900, 1300, *([1500, 2200] if since else [])])


def _tight_stay(rng, since):
    """It about holds a turn or a check, or puts the next flight near midnight or noon."""
    if rng.random() < 0.7:
        return rng.choice([50, 55, 55, 55, 55, 60, 235, 235, 415, 900])
    leaves = rng.choice([0, -_BLOCK, NOON - _BLOCK]) + rng.choice([-5, 0, 5])
    minutes = (leaves - since) % DAY
    return minutes if minutes >= 50 else 55


def with_dated_programme(instance, rng):
    """Add further kinds, where the tails stand with them, and what their booked checks count as."""
    instance = with_programme(instance, rng, rng.integers(1, 3), gaps=[1, 1, 2])
    period = instance.period
    work = period.work
    kinds = instance.further_checks
    tail, row = np.nonzero(period.tails.fleet[:, None] == kinds.fleet)
    due = Due(
        tail=tail,
        kind=kinds.name[row],
        check_due=rng.choice([np.nan, -2, 0, 0, 0, 1, 1, 1, 2, 9], len(tail)),
        block_hours_used=rng.choice([0, 0, 0, 2.5, 2.5, 4.01, 9], len(tail)),
        cycles_used=rng.choice([0, 0, 0, 1, 1, 2, 5], len(tail)),
    )
    booked = [rng.choice(instance.programme.of_fleet(fleet).name) for fleet in period.tails.fleet]
    kind = np.where(work.is_check, np.array(booked, dtype=object)[work.tail], "")
    period = replace(
        period, due=due.take(rng.random(len(due)) < 0.8), work=replace(work, kind=kind)
    )
    return replace(instance, period=period)


def _with_windows(instance, rng):
    count = len(instance.flights)
    moves = rng.random(count) < 0.9
    flights = replace(
        instance.flights,
        earlier=np.where(moves, rng.choice([0, 0, 5, 7], count), 0),
        later=np.where(moves, rng.choice([0, 5, 5, 10, 15], count), 0),
        shift_cost=rng.choice([0, 0.5, 1, 4], count),
        series=rng.choice(["", "", "", "a", "a", "b"], count).astype(object),
        odd_fleet_cost=rng.choice([0.0, 10, 10, 80], count),
    )
    odd_fleet_cost = np.where(flights.series == "", 0, flights.odd_fleet_cost)
    return replace(instance, flights=replace(flights, odd_fleet_cost=odd_fleet_cost))
