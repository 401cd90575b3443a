"""Weeks small enough to try every plan, and the brute force that does. It knows the verifier and nothing else."""

import math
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
    Turns,
)
from atrah.model.plan import Plan
from atrah.model.table import NONE
from atrah.model.verify import verify


def names(prefix, count):
    return np.array([f"{prefix}{number}" for number in range(count)], dtype=object)


LIMITS = ("hours", "cycles", "opening hours", "hangars")


def tiny_week(seed, limits=()):
    """Up to six flights round three stations. Times fall on a coarse grid, so that limits are often met exactly."""
    rng = np.random.default_rng(seed)
    tours = [
        rng.permutation(3)[:size]
        for size in ([2], [3], [2, 2], [2, 3], [3, 3], [2, 2, 2])[rng.integers(6)]
    ]
    origin, destination = (
        np.concatenate(tours),
        np.concatenate([np.roll(tour, -1) for tour in tours]),
    )
    count, fleets = len(origin), int(rng.integers(1, 4))
    gaps = rng.choice([3, 6, 9, 12, 24, 48], count) * 60
    departure = (rng.integers(56) * 180 + np.cumsum(gaps)) % WEEK
    if seed % 4 == 0:
        departure = (departure - departure[0] - 60) % WEEK  # late on Sunday
    block = rng.choice([60, 120, 180, 360, 720], count)
    flight, fleet = np.nonzero((rng.random((count, fleets)) < 0.8) | (np.arange(fleets) == 0))
    first = np.flatnonzero((destination[:-1] == origin[1:]) & (rng.random(count - 1) < 0.15))
    slow_fleet, slow_station = np.nonzero(rng.random((fleets, 3)) < 0.2)
    base_fleet, base = np.nonzero(rng.random((fleets, 3)) < (0.9 if limits else 0.7))
    # Drawn whether they are used or not, so that a seed gives the same week under any limits.
    hours, cycles = (
        rng.choice([np.inf, 2.5, 6, 9, 12, 18], fleets),
        rng.choice([np.inf, 1, 2, 2, 3], fleets),
    )
    opens, closes = rng.integers(8, size=(2, len(base))) * 180 * ("opening hours" in limits)
    hangars = Hangars(np.arange(3), rng.choice([0, 0, 0, 1, 1], 3))
    return Instance(
        Stations(names("S", 3)),
        Flights(names("F", count), origin, destination, departure, block),
        Fleets(
            names("T", fleets),
            rng.choice([0, 1, 1, 2, 2, 3], fleets),
            rng.choice([0, 60, 180], fleets),
            rng.choice([0, 180, 360, DAY], fleets),
            rng.integers(1, 15, fleets) if seed % 2 else rng.integers(1, 4, fleets),
            np.where("hours" in limits, hours, np.inf),
            np.where("cycles" in limits, cycles, np.inf),
        ),
        Options(
            flight,
            fleet,
            rng.integers(100, size=len(flight)) / (1 if seed % 3 else 7),
            rng.integers(150, size=len(flight)) * 1.0,
            block[flight] + 60 * (rng.random(len(flight)) < 0.2),
        ),
        Bases(base_fleet, base, opens, closes),
        Turns(slow_fleet, slow_station, np.full(len(slow_fleet), 360)),
        Connections(first, first + 1, rng.choice([NONE, NONE, 0], len(first))),
        hangars.take(np.full(3, "hangars" in limits)),
    )


def brute_force(instance):
    """The least cost of a valid plan, or infinity."""
    flights, options = instance.flights, instance.options
    count = len(flights)
    chainings = [
        np.array(p)
        for p in permutations(range(count))
        if (flights.origin[list(p)] == flights.destination).all()
    ]
    cost = options.cost - options.revenue
    choices = map(
        list, product(*(np.flatnonzero(options.flight == flight) for flight in range(count)))
    )
    for chosen in sorted(choices, key=lambda chosen: cost[chosen].sum()):
        fleet = options.fleet[chosen]
        for following in chainings:
            if (fleet[following] == fleet).all() and _can_be_flown(instance, chosen, following):
                return cost[chosen].sum()
    return math.inf


def _can_be_flown(instance, chosen, following):
    flights, fleet, block = (
        instance.flights,
        instance.options.fleet[chosen],
        instance.options.block[chosen],
    )
    shortest = (flights.departure[following] - flights.departure - block) % WEEK
    for checks in product([True, False], repeat=len(flights)):
        # A stay that is too short for its turn or its check lasts a week longer. None gains from two.
        plan = Plan(
            flights.name,
            instance.fleets.name[fleet],
            flights.name[following],
            shortest.copy(),
            np.array(checks),
        )
        for breach in verify(instance, plan).breaches:
            if breach.rule in (3, 5):
                row = next(
                    row for row, name in enumerate(flights.name) if f"after {name}" in breach.cause
                )
                plan.ground_minutes[row] = shortest[row] + WEEK
        if verify(instance, plan).valid:
            return True
    return False
