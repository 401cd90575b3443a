"""Tiny weeks with choices in the schedule, and a brute force that knows the verifier and nothing else."""

import math
from dataclasses import replace
from itertools import permutations, product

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
from tests.tiny import names

CHOICES = ("windows", "drops", "series", "throughs", "aircraft", "checks", "hours", "no checks")


def tiny_choices(seed, choices, *, cycles=False):
    """Two round trips from one station, whose stays are often within five minutes of a turn or a check."""
    rng = np.random.default_rng(seed)
    origin, destination, block = np.array([0, 1, 0, 1]), np.array([1, 0, 1, 0]), np.full(4, 120)
    stays = rng.choice([55, 55, 55, 60, 65, 235, 240, DAY - 5, DAY, 2 * DAY], 4)
    departure = (rng.choice([WEEK - 180, 600, DAY]) + np.cumsum(block + stays)) % WEEK
    if seed % 3 == 0:
        departure[2:] = (departure[:2] + rng.choice([5, 200])) % WEEK
    flight, fleet = np.nonzero((rng.random((4, 2)) < 0.8) | (np.arange(2) == 0))
    forced = np.flatnonzero(rng.random(4) < (0.6 if seed % 10 == 1 else 0.08))
    base_fleet, base = np.nonzero(rng.random((2, 2)) < 0.8)
    # All is drawn whether it is used or not, so that a seed gives the same week under any choices.
    moves, late = rng.permutation(4) < 3, rng.random(4) < 0.5
    drawn = {
        "windows": {
            "earlier": 5 * (moves & ~late) + 2,
            "later": 5 * (moves & (late | (seed % 2 == 0))),
            "shift_cost": rng.integers(3, size=4) / 2,
        },
        "drops": {"drop_cost": rng.choice([np.inf, 0, 20], 4, p=[0.25, 0.5, 0.25])},
        "series": {
            "series": rng.choice(["a", "a", "b"], 4).astype(object),
            "odd_fleet_cost": rng.choice([10.0, 80], 4),
        },
        "aircraft": {"aircraft_cost": rng.choice([0.0, 30, 90], 2)},
        "hours": {"max_weekly_block_hours": rng.choice([np.inf, 3.9, 4, 6], 2)},
        "no checks": {"interval_days": rng.choice([np.inf, np.inf, 3], 2)},
        "checks": {"check_cost": rng.choice([0.0, 15, 60], len(base))},
    }

    def own(*kinds):
        return {
            name: column
            for kind in kinds
            if kind in choices
            for name, column in drawn[kind].items()
        }

    aircraft, intervals = rng.choice([1, 1, 2], 2), rng.choice([1.0, 2, 4, 9], 2)
    fleets = Fleets(
        names("T", 2),
        aircraft,
        np.full(2, 60),
        np.full(2, 180),
        intervals,
        *np.full((2, 2), np.inf),
    )
    fleets = replace(fleets, **own("aircraft", "hours", "no checks"))
    pairs = np.array([(0, 1), (1, 2), (2, 3), (3, 0), (0, 3)])
    throughs = Throughs(*pairs.T, rng.choice([25.0, 70], 5)).take(
        (rng.random(5) < 0.7) & ("throughs" in choices)
    )
    return Instance(
        Stations(names("S", 2)),
        Flights(
            names("F", 4),
            origin,
            destination,
            departure,
            block,
            **own("windows", "drops", "series"),
        ),
        replace(fleets, max_cycles=np.where(cycles & (fleets.interval_days < np.inf), 3, np.inf)),
        Options(
            flight,
            fleet,
            rng.integers(100, size=len(flight)) * 1.0,
            np.full(len(flight), 55.0),
            block[flight],
        ),
        Bases(base_fleet, base, 0 * base, 0 * base, **own("checks")),
        Turns.without_rows(),
        Connections(forced, (forced + 1) % 4, np.full(len(forced), NONE)),
        Hangars.without_rows(),
        throughs,
    )


def brute_force(instance):
    """The least cost of a valid plan, or infinity."""
    flights, options = instance.flights, instance.options
    ways = [
        [
            (option, shift)
            for option in np.flatnonzero(options.flight == flight)
            for shift in range(-(flights.earlier[flight] // 5) * 5, flights.later[flight] + 1, 5)
        ]
        + [None] * bool(flights.drop_cost[flight] < np.inf)
        for flight in range(len(flights))
    ]
    best = math.inf
    for choice in product(*ways):
        chosen, shifts = np.array(list(filter(None, choice)), dtype=np.int64).reshape(-1, 2).T
        flown = options.take(chosen)
        if (flown.cost - flown.revenue).sum() - instance.throughs.value.sum() < best:
            best = min([best, *_costs(instance, flown, shifts)])
    return best


def _costs(instance, flown, shifts):
    flights, count = instance.flights.take(flown.flight), len(shifts)
    departure, fleets = flights.departure + shifts, instance.fleets.take(flown.fleet)
    may_check = (instance.base_rows()[flown.fleet, flights.destination] != NONE) & (
        fleets.interval_days < np.inf
    )
    is_forced = np.isin(flown.flight, instance.connections.first)
    for following in (np.array(order, dtype=np.int64) for order in permutations(range(count))):
        if (flights.origin[following] == flights.destination).all() and (
            flown.fleet[following] == flown.fleet
        ).all():
            for checks in product(*([False, True] if own else [False] for own in may_check)):
                checks = np.array(checks, dtype=bool)
                least = fleets.turn * ~is_forced + fleets.check * checks
                ground = least + (departure[following] - departure - flown.block - least) % WEEK
                verdict = verify(
                    instance,
                    Plan(
                        flights.name, fleets.name, flights.name[following], ground, checks, shifts
                    ),
                )
                if verdict.valid:
                    yield verdict.cost
