"""Instances on which every term of an annealer's objective counts."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np

from atrah.generate.airline import Recipe
from atrah.generate.period import repeat_week
from atrah.generate.week import generate_week
from atrah.model.clock import DAY
from atrah.model.instance import Throughs
from atrah.model.period import Bans, Work
from atrah.model.table import NONE, positions


def week_with_check_costs(seed):
    """Return a week with limits and hangars, where most checks cost, and its planted plan.

    It has one, two or three kinds of check, by the seed.
    """
    instance, plan = generate_week(
        Recipe(flights=200, fleets=2, interval_days=3, limits=True, kinds=1 + seed % 3), seed
    )
    costs = np.resize([300.0, 0.0, 800.0], len(instance.bases))
    return replace(instance, bases=replace(instance.bases, check_cost=costs)), plan


def period_with_throughs(seed):
    """Return that week as a period, where every third planted connection earns, and the plan."""
    week, plan = week_with_check_costs(seed)
    first = positions(plan.flight[::3], week.flights.name)
    second = positions(plan.next_flight[::3], week.flights.name)
    throughs = Throughs(first, second, np.full(len(first), 200.0))
    is_forward = week.flights.departure[first] < week.flights.departure[second]
    return replace(repeat_week(week, plan, days=7), throughs=throughs.take(is_forward)), plan


def with_commitments(instance, rng):
    """Add booked work, a ban, fixed tails and end stations, which need not be possible to keep."""
    tails = instance.period.tails
    every_tail = np.arange(len(tails))
    starts = rng.integers(1, 6, len(tails)) * DAY + 60
    work = Work(every_tail, tails.station, starts, starts + 120, every_tail % 3 > 0)
    level = every_tail % instance.programme.kind_counts[tails.fleet]
    kind = np.where(work.is_check, instance.programme.kinds(tails.fleet, level).name, "")
    work = replace(work, kind=kind)
    ends = np.where(every_tail % 2 == 0, tails.station, NONE)
    bans = Bans(np.array([1]), np.array([len(instance.stations) - 1]))
    period = replace(instance.period, tails=replace(tails, end_station=ends), work=work, bans=bans)
    count = len(instance.flights)
    fixed = np.where(rng.random(count) < 0.05, rng.integers(len(tails), size=count), NONE)
    return replace(instance, period=period, flights=replace(instance.flights, fixed_tail=fixed))


def planted_options(instance, network, plan):
    """Return the options that fly each flight with the fleet that a plan of its week gives it."""
    flight = network.tasks.first_flight[network.options.task]
    options = np.flatnonzero(flight < len(plan))
    fleet = instance.fleets.name[network.options.fleet[options]]
    return options[fleet == plan.fleet[flight[options]]]


def plain(records):
    """Return an array of records as plain objects, each with its `number`."""
    names = records.dtype.names
    return [
        SimpleNamespace(number=number, **dict(zip(names, values, strict=True)))
        for number, values in enumerate(records.tolist())
    ]
