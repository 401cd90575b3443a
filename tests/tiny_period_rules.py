"""The rules that a tiny period can be given. Each function adds one, with random values."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from atrah.model.clock import DAY
from atrah.model.instance import Connections, Hangars, Throughs
from atrah.model.period import Bans, LaterWork, Work
from atrah.model.table import NONE

_YEARS = 3000 * DAY


class PlantedStay(NamedTuple):
    tail: int
    station: int
    since: int
    until: int


class Planted(NamedTuple):
    """The two lines that the flights were drawn as."""

    tail: np.ndarray
    """By flight."""
    stays: list[PlantedStay]


class _Piece(NamedTuple):
    """A row of `Work`."""

    tail: int
    station: int
    starts: int
    ends: int
    is_check: bool


def _with_period(instance, **tables):
    return replace(instance, period=replace(instance.period, **tables))


def _with_tails(instance, **columns):
    return _with_period(instance, tails=replace(instance.period.tails, **columns))


def _with_fleets(instance, **columns):
    return replace(instance, fleets=replace(instance.fleets, **columns))


def _as_work(pieces):
    tail, station, starts, ends, is_check = np.array(pieces, dtype=np.int64).reshape(-1, 5).T
    return Work(tail, station, starts, ends, is_check > 0)


def _piece(rng, tail, station, starts, ends):
    """Work that is now and then at station 1 instead, where its tail may not be."""
    station = station if rng.random() < 0.9 else 1
    return _Piece(tail, station, starts, ends, is_check=rng.random() < 0.5)


def _some_pairs(flights, rng, count):
    """The first and second flights of some pairs that meet at a station."""
    meet = flights.destination[:, None] == flights.origin
    in_order = flights.departure[:, None] < flights.departure
    return rng.permutation(np.argwhere(meet & in_order))[:count].T


def _ready(instance, rng, _):
    return _with_tails(instance, ready=rng.choice([-800, -200, 0, 100, 800], 2))


def _due(instance, rng, _):
    return _with_tails(instance, check_due=rng.choice([-1.0, 0, 0, 1, 3], 2))


def _wear(instance, rng, _):
    instance = _with_fleets(
        instance,
        max_block_hours=rng.choice([4.5, 6, np.inf], 2),
        max_cycles=rng.choice([2, 3, np.inf], 2),
    )
    return _with_tails(
        instance,
        block_hours_used=rng.choice([0, 2.5, 2.51, 7], 2),
        cycles_used=rng.integers(3, size=2),
    )


def _work(instance, rng, planted):
    pieces = []
    for stay in sorted(planted.stays, key=lambda stay: (stay.tail, stay.since)):
        first = (stay.since + rng.choice([0, 10]), 20)
        second = (stay.since + 40, rng.choice([10, 2000]))
        for starts, minutes in (first, second):
            if rng.random() < 0.2:
                ends = min(starts + minutes, stay.until)
                pieces.append(_piece(rng, stay.tail, stay.station, starts, ends))
    return _with_period(instance, work=_as_work(pieces))


def _bans(instance, rng, _):
    chance_at_last_station = 0.5 if 2 in instance.flights.destination else 0
    tail, station = np.nonzero(rng.random((2, 3)) < [0.1, 0.3, chance_at_last_station])
    return _with_period(instance, bans=Bans(tail, station))


def _fixed(instance, rng, planted):
    count = len(instance.flights)
    is_fixed = rng.random(count) < 0.3
    tail = np.where(rng.random(count) < 0.7, 1 - planted.tail, planted.tail)
    flights = replace(instance.flights, fixed_tail=np.where(is_fixed, tail, NONE))
    return replace(instance, flights=flights)


def _ends(instance, rng, _):
    return _with_tails(instance, end_station=rng.choice([NONE, NONE, 0, 0, 1], 2))


def _hangars(instance, rng, _):
    return replace(instance, hangars=Hangars(np.arange(2), rng.choice([0, 1, 1], 2)))


def _opening_hours(instance, rng, _):
    opens = rng.choice([0, 300, 1200], len(instance.bases))
    return replace(instance, bases=replace(instance.bases, opens=opens, closes=(opens + 200) % DAY))


def _forced(instance, rng, _):
    first, second = _some_pairs(instance.flights, rng, 1)
    return replace(instance, connections=Connections(first, second, np.full(len(first), NONE)))


def _throughs(instance, rng, _):
    first, second = _some_pairs(instance.flights, rng, 3)
    return replace(instance, throughs=Throughs(first, second, rng.choice([15.0, 50], len(first))))


def _no_checks(instance, rng, _):
    interval = np.where(rng.random(2) < 0.4, np.inf, instance.fleets.interval_days)
    return _with_fleets(instance, interval_days=interval)


def _far_ready(instance, rng, _):
    minutes = [-_YEARS, -_YEARS + 900, -70 * DAY, -2 * DAY, _YEARS]
    return _with_tails(instance, ready=rng.choice(minutes, 2))


def _far_due(instance, rng, _):
    days = [-3000.0, -70, instance.period.days, 55, 70, 3000]
    return _with_tails(instance, check_due=rng.choice(days, 2))


def _far_work(instance, rng, _):
    """Work that began long before the period, or that begins about its end and may last long."""
    period = instance.period
    end = period.days * DAY
    early = [
        (-_YEARS, -80 * DAY),
        (-80 * DAY, -100),
        (-3 * DAY, 700),
        (-DAY - 1, 2000),
        (-_YEARS, _YEARS),
    ]
    late = [
        (end - 1, end + 60),
        (end + DAY - 1, end + 60 * DAY),
        (end + DAY, end + 2 * DAY),
        (_YEARS, 2 * _YEARS),
    ]
    columns = [getattr(period.work, name) for name in _Piece._fields]
    pieces = [_Piece(*row) for row in zip(*columns, strict=True)]
    for tail in (0, 1):
        for station, times in ((period.tails.station[tail], early), (0, late)):
            starts, ends = times[rng.integers(len(times))]
            clashes = any(
                piece.tail == tail and piece.starts < ends and starts < piece.ends
                for piece in pieces
            )
            if rng.random() < 0.5 and not clashes:
                pieces.append(_piece(rng, tail, station, starts, ends))
    work = _as_work(sorted(pieces, key=lambda piece: (piece.tail, piece.starts)))
    is_later = work.starts >= end + DAY
    later = LaterWork(**work.columns() | {"station": instance.stations.name[work.station]})
    return _with_period(instance, work=work.take(~is_later), later_work=later.take(is_later))


def _idle_fleet(instance, rng, _):
    fleet = np.full(2, rng.integers(2))
    instance = _with_fleets(instance, aircraft=np.bincount(fleet, minlength=2))
    return _with_tails(instance, fleet=fleet)


def _idle_tail(instance, rng, _):
    period = instance.period
    after_the_period = period.days * DAY + rng.integers(9000)
    return _with_tails(instance, ready=np.array([period.tails.ready[0], after_the_period]))


ADD_RULE = {
    "ready": _ready,
    "due": _due,
    "wear": _wear,
    "work": _work,
    "bans": _bans,
    "fixed": _fixed,
    "ends": _ends,
    "hangars": _hangars,
    "hours": _opening_hours,
    "forced": _forced,
    "throughs": _throughs,
    "no checks": _no_checks,
    "far ready": _far_ready,
    "far due": _far_due,
    "far work": _far_work,
    "idle fleet": _idle_fleet,
    "idle tail": _idle_tail,
}
"""A rule's position here seeds its draws, so a new rule goes at the end."""
