"""Tiny dated periods, and a brute force that knows the verifier and nothing else."""

import datetime
import math
from dataclasses import replace
from itertools import product

import numpy as np

from atrah.model.clock import DAY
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
from atrah.model.period import Bans, LaterWork, Period, Tails, Work
from atrah.model.plan import Plan
from atrah.model.table import NONE
from atrah.model.verify import verify
from tests.tiny import names

RULES = (
    *(
        "ready",
        "due",
        "wear",
        "work",
        "bans",
        "fixed",
        "ends",
        "hangars",
        "hours",
        "forced",
        "throughs",
        "no checks",
    ),
    *("far ready", "far due", "far work", "idle fleet", "idle tail"),
)
_YEARS = 3000 * DAY
_FLIGHTS = 6


def tiny_period(seed, rules):
    """Two tails and their flights among three stations. Each rule draws by itself, so the others stay as they are."""
    rng = np.random.default_rng(seed)
    station, free, legs, stays = [0, int(rng.integers(2))], [0, 0], [], []
    first = np.array(station)
    for tail in [0, 1, *rng.integers(2, size=_FLIGHTS - 2)]:
        leaves = free[tail] + int(rng.choice([60, 245, 400, 900, 900, 1300]))
        stays.append((tail, station[tail], free[tail], leaves))
        to = (
            (station[tail] + 1 + (rng.random() < 0.3)) % 3
            if station[tail] == 0 or rng.random() < 0.3
            else 0
        )
        legs.append((station[tail], to, leaves, tail))
        station[tail], free[tail] = to, leaves + 120
    stays += [(tail, station[tail], free[tail], free[tail] + 900) for tail in (0, 1)]
    origin, destination, departure, planted = np.array(legs).T
    flight, fleet = np.nonzero(rng.random((_FLIGHTS, 2)) < 0.9)
    base_fleet, base = np.nonzero(rng.random((2, 3)) < [1, 0.5, 0.2])
    block, two, none = np.full(_FLIGHTS, 120), np.zeros(2, dtype=np.int64), np.full(2, NONE)
    drop_cost = rng.choice([np.inf, 0, 30], _FLIGHTS, p=[0.05, 0.55, 0.4])
    drop_cost[np.setdiff1d(range(_FLIGHTS), flight)] = 0
    tails = Tails(
        names("N", 2), np.array([0, seed % 2]), first, two, two + np.nan, two * 1.0, two, none
    )
    instance = Instance(
        Stations(names("S", 3)),
        Flights(names("F", _FLIGHTS), origin, destination, departure, block, drop_cost=drop_cost),
        Fleets(
            names("T", 2),
            np.bincount(tails.fleet, minlength=2),
            two + 60,
            two + 180,
            rng.choice([1.0, 1, 2], 2),
            two + np.inf,
            two + np.inf,
        ),
        Options(
            flight,
            fleet,
            rng.integers(60, size=len(flight)) * 1.0,
            np.full(len(flight), 100.0),
            block[flight],
        ),
        Bases(base_fleet, base, 0 * base, 0 * base, rng.choice([0.0, 5, 25], len(base))),
        Turns.without_rows(),
        Connections.without_rows(),
        Hangars.without_rows(),
        period=Period(
            datetime.date(2026, 6, 8).toordinal(),
            int(departure.max()) // DAY + 1,
            tails,
            Work.without_rows(),
            Bans.without_rows(),
        ),
    )
    for rule in rules:
        instance = _with(
            rule, instance, np.random.default_rng([seed, RULES.index(rule)]), stays, planted
        )
    return _sound(instance)


def _with(rule, instance, rng, stays, planted):
    period, flights, fleets = instance.period, instance.flights, instance.fleets
    meeting = np.argwhere(
        (flights.destination[:, None] == flights.origin)
        & (flights.departure[:, None] < flights.departure)
    )

    def tails(**columns):
        return replace(period, tails=replace(period.tails, **columns))

    match rule:
        case "ready":
            changes = {"period": tails(ready=rng.choice([-800, -200, 0, 100, 800], 2))}
        case "due":
            changes = {"period": tails(check_due=rng.choice([-1.0, 0, 0, 1, 3], 2))}
        case "wear":
            limits = {
                "max_block_hours": rng.choice([4.5, 6, np.inf], 2),
                "max_cycles": rng.choice([2, 3, np.inf], 2),
            }
            used = tails(
                block_hours_used=rng.choice([0, 2.5, 2.51, 7], 2),
                cycles_used=rng.integers(3, size=2),
            )
            changes = {"period": used, "fleets": replace(fleets, **limits)}
        case "work":
            rows = [
                (
                    tail,
                    station if rng.random() < 0.9 else 1,
                    starts,
                    min(starts + length, until),
                    rng.random() < 0.5,
                )
                for tail, station, since, until in sorted(
                    stays, key=lambda stay: (stay[0], stay[2])
                )
                for starts, length in (
                    (since + rng.choice([0, 10]), 20),
                    (since + 40, rng.choice([10, 2000])),
                )
                if rng.random() < 0.2
            ]
            *numbers, is_check = np.array(rows, dtype=np.int64).reshape(-1, 5).T
            changes = {"period": replace(period, work=Work(*numbers, is_check > 0))}
        case "bans":
            changes = {
                "period": replace(
                    period,
                    bans=Bans(
                        *np.nonzero(
                            rng.random((2, 3)) < [0.1, 0.3, 0.5 * (2 in flights.destination)]
                        )
                    ),
                )
            }
        case "fixed":
            fixed = np.where(
                rng.random(_FLIGHTS) < 0.3, planted ^ (rng.random(_FLIGHTS) < 0.7), NONE
            )
            changes = {"flights": replace(flights, fixed_tail=fixed)}
        case "ends":
            changes = {"period": tails(end_station=rng.choice([NONE, NONE, 0, 0, 1], 2))}
        case "hangars":
            changes = {"hangars": Hangars(np.arange(2), rng.choice([0, 1, 1], 2))}
        case "hours":
            opens = rng.choice([0, 300, 1200], len(instance.bases))
            changes = {"bases": replace(instance.bases, opens=opens, closes=(opens + 200) % DAY)}
        case "forced":
            pair = rng.permutation(meeting)[:1]
            changes = {"connections": Connections(*pair.T, np.full(len(pair), NONE))}
        case "throughs":
            pairs = rng.permutation(meeting)[:3]
            changes = {"throughs": Throughs(*pairs.T, rng.choice([15.0, 50], len(pairs)))}
        case "no checks":
            changes = {
                "fleets": replace(
                    fleets,
                    interval_days=np.where(rng.random(2) < 0.4, np.inf, fleets.interval_days),
                )
            }
        case "far ready":
            changes = {
                "period": tails(
                    ready=rng.choice([-_YEARS, -_YEARS + 900, -70 * DAY, -2 * DAY, _YEARS], 2)
                )
            }
        case "far due":
            changes = {
                "period": tails(check_due=rng.choice([-3000.0, -70, period.days, 55, 70, 3000], 2))
            }
        case "far work":
            changes = {"period": _with_far_work(period, rng)}
        case "idle fleet":
            fleet = np.full(2, rng.integers(2))
            changes = {
                "period": tails(fleet=fleet),
                "fleets": replace(fleets, aircraft=np.bincount(fleet, minlength=2)),
            }
        case "idle tail":
            changes = {
                "period": tails(
                    ready=np.array([period.tails.ready[0], period.days * DAY + rng.integers(9000)])
                )
            }
    return replace(instance, **changes)


def _with_far_work(period, rng):
    """For each tail, work that began long before the period, or that begins about its end and may last long."""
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
    rows = list(zip(*period.work.columns().values(), strict=True))
    for tail in (0, 1):
        for station, times in ((period.tails.station[tail], early), (0, late)):
            starts, ends = times[rng.integers(len(times))]
            clashes = any(row[0] == tail and row[2] < ends and starts < row[3] for row in rows)
            if rng.random() < 0.5 and not clashes:
                rows.append(
                    (tail, station if rng.random() < 0.9 else 1, starts, ends, rng.random() < 0.5)
                )
    *numbers, is_check = (
        np.array(sorted(rows, key=lambda row: (row[0], row[2])), dtype=np.int64).reshape(-1, 5).T
    )
    work = Work(*numbers, is_check > 0)
    is_later = work.starts >= end + DAY
    later = LaterWork(**work.columns() | {"station": names("S", 3)[work.station]})
    return replace(period, work=work.take(~is_later), later_work=later.take(is_later))


def _sound(instance):
    """Without what the reader refuses."""
    period, fleets = instance.period, instance.fleets
    tails, unchecked = period.tails, np.isinf(fleets.interval_days)
    limits = {
        name: np.where(unchecked, np.inf, getattr(fleets, name))
        for name in ("max_block_hours", "max_cycles")
    }
    at_base = instance.base_rows()[tails.fleet, tails.station] != NONE
    due = np.where(
        unchecked[tails.fleet],
        np.nan,
        np.where(at_base, tails.check_due, np.maximum(tails.check_due, 0)),
    )
    tails = replace(
        tails,
        check_due=due,
        block_hours_used=np.minimum(tails.block_hours_used, np.where(at_base, 9, 4)),
    )
    return replace(instance, fleets=replace(fleets, **limits), period=replace(period, tails=tails))


def brute_force(instance):
    """The least cost of a valid plan, or infinity."""
    flights, tails, best = instance.flights, instance.period.tails, math.inf
    for choice in map(np.array, product((NONE, 0, 1), repeat=len(flights))):
        flown = choice != NONE
        if all(_is_a_path(flights.take(choice == tail), tails.station[tail]) for tail in (0, 1)):
            may_check = instance.base_rows()[tails.fleet[choice], flights.origin][flown] != NONE
            for checks in product(*((False, True)[: 1 + own] for own in may_check)):
                verdict = verify(
                    instance,
                    Plan.dated(
                        flights.name[flown], tails.name[choice[flown]], np.array(checks, bool)
                    ),
                )
                best = min(best, verdict.cost) if verdict.valid else best
    return best


def _is_a_path(flights, station):
    flights = flights.take(np.argsort(flights.departure))
    return (flights.origin == [station, *flights.destination][:-1]).all()
