"""Tiny weeks with choices in the schedule, and a brute force that knows only the verifier."""

import math
from dataclasses import replace
from itertools import product

import numpy as np

from atrah.model.clock import DAY, WEEK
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
from atrah.model.plan import Plan
from atrah.model.table import NONE
from atrah.model.verify import verify
from tests.tiny import chainings, names

CHOICES = ("windows", "drops", "series", "throughs", "aircraft", "checks", "hours", "no checks")

_FLIGHTS = 4
_BLOCK = 120
_LEFT_OUT = None


def tiny_choices(seed, choices, *, cycles=False):
    """Two round trips from one station, with some of the `CHOICES`.

    Stays are often within five minutes of a turn or a check. Every choice is drawn whether it is
    used or not, so that a seed gives the same week under any choices.
    """
    rng = np.random.default_rng(seed)
    flights = _flights(rng, side_by_side=seed % 3 == 0)
    flight, fleet = np.nonzero((rng.random((_FLIGHTS, 2)) < 0.8) | (np.arange(2) == 0))
    forced = np.flatnonzero(rng.random(_FLIGHTS) < (0.6 if seed % 10 == 1 else 0.08))
    base_fleet, base = np.nonzero(rng.random((2, 2)) < 0.8)
    bases = Bases(base_fleet, base, opens=np.zeros_like(base), closes=np.zeros_like(base))
    columns = _columns_by_choice(rng, len(bases), both_ways=seed % 2 == 0)

    def with_choices(table, *of_table):
        for choice in set(of_table) & set(choices):
            table = replace(table, **columns[choice])
        return table

    fleets = with_choices(_fleets(rng), "aircraft", "hours", "no checks")
    if cycles:
        fleets = replace(fleets, max_cycles=np.where(fleets.interval_days < np.inf, 3, np.inf))
    throughs = _throughs(rng)
    options = Options(
        flight=flight,
        fleet=fleet,
        cost=rng.integers(100, size=len(flight)).astype(float),
        revenue=np.full(len(flight), 55.0),
        block=flights.block[flight],
    )
    return Instance(
        stations=Stations(names("S", 2)),
        flights=with_choices(flights, "windows", "drops", "series"),
        fleets=fleets,
        options=options,
        bases=with_choices(bases, "checks"),
        turns=Turns.without_rows(),
        connections=Connections(forced, (forced + 1) % _FLIGHTS, fleet=np.full(len(forced), NONE)),
        hangars=Hangars.without_rows(),
        throughs=throughs if "throughs" in choices else Throughs.without_rows(),
    )


def _flights(rng, *, side_by_side):
    stays = rng.choice([55, 55, 55, 60, 65, 235, 240, DAY - 5, DAY, 2 * DAY], _FLIGHTS)
    departure = rng.choice([WEEK - 180, 600, DAY]) + np.cumsum(_BLOCK + stays)
    if side_by_side:
        departure[2:] = departure[:2] + rng.choice([5, 200])
    return Flights(
        name=names("F", _FLIGHTS),
        origin=np.array([0, 1, 0, 1]),
        destination=np.array([1, 0, 1, 0]),
        departure=departure % WEEK,
        block=np.full(_FLIGHTS, _BLOCK),
    )


def _columns_by_choice(rng, base_count, *, both_ways):
    moves = rng.permutation(_FLIGHTS) < 3
    only_later = rng.random(_FLIGHTS) < 0.5
    return {
        "windows": {
            "earlier": np.where(moves & ~only_later, 7, 2),  # A window need not be whole steps.
            "later": np.where(moves & (only_later | both_ways), 5, 0),
            "shift_cost": rng.integers(3, size=_FLIGHTS) / 2,
        },
        "drops": {"drop_cost": rng.choice([np.inf, 0, 20], _FLIGHTS, p=[0.25, 0.5, 0.25])},
        "series": {
            "series": rng.choice(["a", "a", "b"], _FLIGHTS).astype(object),
            "odd_fleet_cost": rng.choice([10.0, 80], _FLIGHTS),
        },
        "aircraft": {"aircraft_cost": rng.choice([0.0, 30, 90], 2)},
        "hours": {"max_weekly_block_hours": rng.choice([np.inf, 3.9, 4, 6], 2)},
        "no checks": {"interval_days": rng.choice([np.inf, np.inf, 3], 2)},
        "checks": {"check_cost": rng.choice([0.0, 15, 60], base_count)},
    }


def _fleets(rng):
    return Fleets(
        name=names("T", 2),
        aircraft=rng.choice([1, 1, 2], 2),
        turn=np.full(2, 60),
        check=np.full(2, 180),
        interval_days=rng.choice([1.0, 2, 4, 9], 2),
        max_block_hours=np.full(2, np.inf),
        max_cycles=np.full(2, np.inf),
    )


def _throughs(rng):
    throughs = Throughs(
        first=np.array([0, 1, 2, 3, 0]),
        second=np.array([1, 2, 3, 0, 3]),
        value=rng.choice([25.0, 70], 5),
    )
    return throughs.take(rng.random(len(throughs)) < 0.7)


def brute_force(instance):
    """The least cost of a valid plan, or infinity."""
    by_flight = [_choices_of(instance, flight) for flight in range(len(instance.flights))]
    best = math.inf
    for choices in product(*by_flight):
        copies = [choice for choice in choices if choice is not _LEFT_OUT]
        option, shift = np.array(copies, dtype=np.int64).reshape(-1, 2).T
        flown = instance.options.take(option)
        least_cost = (flown.cost - flown.revenue).sum() - instance.throughs.value.sum()
        if least_cost < best:
            best = min([best, *_costs(instance, flown, shift)])
    return best


def _choices_of(instance, flight):
    """Each option of a flight with each shift, and leaving it out if that is allowed."""
    flights = instance.flights
    shifts = range(-(flights.earlier[flight] // 5) * 5, flights.later[flight] + 1, 5)
    choices = list(product(np.flatnonzero(instance.options.flight == flight), shifts))
    if flights.drop_cost[flight] < np.inf:
        choices.append(_LEFT_OUT)
    return choices


def _costs(instance, flown, shift):
    """The cost of each valid plan that flies these options with these shifts."""
    flights = instance.flights.take(flown.flight)
    fleets = instance.fleets.take(flown.fleet)
    departure = flights.departure + shift
    at_base = instance.base_rows()[flown.fleet, flights.destination] != NONE
    may_check = at_base & (fleets.interval_days < np.inf)
    check_choices = [[False, True] if may else [False] for may in may_check]
    turn = np.where(np.isin(flown.flight, instance.connections.first), 0, fleets.turn)
    for following in chainings(flights):
        if (flown.fleet[following] != flown.fleet).any():
            continue
        for checks in product(*check_choices):
            check_after = np.array(checks, dtype=bool)
            least = turn + np.where(check_after, fleets.check, 0)
            plan = Plan(
                flight=flights.name,
                fleet=fleets.name,
                next_flight=flights.name[following],
                ground_minutes=least
                + (departure[following] - departure - flown.block - least) % WEEK,
                check_after=check_after,
                shift_minutes=shift,
            )
            verdict = verify(instance, plan)
            if verdict.valid:
                yield verdict.cost
