"""Weeks small enough to try every plan, and a brute force that knows only the verifier."""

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

LIMITS = ("hours", "cycles", "opening hours", "hangars")
_STATIONS = 3
_TOUR_LENGTHS = ([2], [3], [2, 2], [2, 3], [3, 3], [2, 2, 2])


def names(prefix, count):
    return np.array([f"{prefix}{number}" for number in range(count)], dtype=object)


def tiny_week(seed, limits=()):
    """Up to six flights round three stations, with some of the `LIMITS`.

    Times fall on a coarse grid, so that limits are often met exactly. Every limit is drawn whether
    it is used or not, so that a seed gives the same week under any limits.
    """
    rng = np.random.default_rng(seed)
    origin, destination = _tours(rng)
    count = len(origin)
    fleet_count = int(rng.integers(1, 4))
    departure = _departures(rng, count, late_on_sunday=seed % 4 == 0)
    block = rng.choice([60, 120, 180, 360, 720], count)
    flights = Flights(names("F", count), origin, destination, departure, block)

    may_fly = (rng.random((count, fleet_count)) < 0.8) | (np.arange(fleet_count) == 0)
    forced = np.flatnonzero((destination[:-1] == origin[1:]) & (rng.random(count - 1) < 0.15))
    slow_fleet, slow_station = np.nonzero(rng.random((fleet_count, _STATIONS)) < 0.2)
    is_base = rng.random((fleet_count, _STATIONS)) < (0.9 if limits else 0.7)
    hours = rng.choice([np.inf, 2.5, 6, 9, 12, 18], fleet_count)
    cycles = rng.choice([np.inf, 1, 2, 2, 3], fleet_count)
    bases = _bases(rng, is_base, always_open="opening hours" not in limits)
    hangars = Hangars(np.arange(_STATIONS), rng.choice([0, 0, 0, 1, 1], _STATIONS))
    fleets = Fleets(
        name=names("T", fleet_count),
        aircraft=rng.choice([0, 1, 1, 2, 2, 3], fleet_count),
        turn=rng.choice([0, 60, 180], fleet_count),
        check=rng.choice([0, 180, 360, DAY], fleet_count),
        interval_days=rng.integers(1, 15 if seed % 2 else 4, fleet_count),
        max_block_hours=np.where("hours" in limits, hours, np.inf),
        max_cycles=np.where("cycles" in limits, cycles, np.inf),
    )
    return Instance(
        stations=Stations(names("S", _STATIONS)),
        flights=flights,
        fleets=fleets,
        options=_options(rng, may_fly, block, whole_costs=seed % 3 != 0),
        bases=bases,
        turns=Turns(slow_fleet, slow_station, turn=np.full(len(slow_fleet), 360)),
        connections=Connections(forced, forced + 1, fleet=rng.choice([NONE, NONE, 0], len(forced))),
        hangars=hangars if "hangars" in limits else Hangars.without_rows(),
    )


def _tours(rng):
    """The origins and destinations of flights that make up some round trips."""
    lengths = _TOUR_LENGTHS[rng.integers(len(_TOUR_LENGTHS))]
    tours = [rng.permutation(_STATIONS)[:length] for length in lengths]
    return np.concatenate(tours), np.concatenate([np.roll(tour, -1) for tour in tours])


def _departures(rng, count, *, late_on_sunday):
    gaps = rng.choice([3, 6, 9, 12, 24, 48], count) * 60
    departure = rng.integers(56) * 180 + np.cumsum(gaps)
    if late_on_sunday:
        departure = departure - departure[0] - 60
    return departure % WEEK


def _bases(rng, is_base, *, always_open):
    fleet, station = np.nonzero(is_base)
    opens, closes = rng.integers(8, size=(2, len(station))) * (0 if always_open else 180)
    return Bases(fleet, station, opens, closes)


def _options(rng, may_fly, block, *, whole_costs):
    flight, fleet = np.nonzero(may_fly)
    return Options(
        flight=flight,
        fleet=fleet,
        cost=rng.integers(100, size=len(flight)) / (1 if whole_costs else 7),
        revenue=rng.integers(150, size=len(flight)).astype(float),
        block=block[flight] + np.where(rng.random(len(flight)) < 0.2, 60, 0),
    )


def chainings(flights):
    """Each way to give every flight a next one that leaves from where it lands."""
    for order in permutations(range(len(flights))):
        following = np.array(order, dtype=np.int64)
        if (flights.origin[following] == flights.destination).all():
            yield following


def brute_force(instance):
    """The least cost of a valid plan, or infinity."""
    options = instance.options
    cost = options.cost - options.revenue
    all_chainings = list(chainings(instance.flights))
    by_flight = [np.flatnonzero(options.flight == row) for row in range(len(instance.flights))]
    assignments = [list(chosen) for chosen in product(*by_flight)]
    for chosen in sorted(assignments, key=lambda chosen: cost[chosen].sum()):
        fleet = options.fleet[chosen]
        for following in all_chainings:
            if (fleet[following] == fleet).all() and _can_be_flown(instance, chosen, following):
                return cost[chosen].sum()
    return math.inf


def _can_be_flown(instance, chosen, following):
    """Whether some set of checks makes a valid plan of these options and connections."""
    flights = instance.flights
    flown = instance.options.take(chosen)
    shortest = (flights.departure[following] - flights.departure - flown.block) % WEEK
    for checks in product([True, False], repeat=len(flights)):
        plan = Plan(
            flight=flights.name,
            fleet=instance.fleets.name[flown.fleet],
            next_flight=flights.name[following],
            ground_minutes=shortest.copy(),
            check_after=np.array(checks),
        )
        # A stay that is too short for its turn or its check lasts a week longer. Two never help.
        too_short = [cause for rule, cause in verify(instance, plan).breaches if rule in (3, 5)]
        for row, name in enumerate(flights.name):
            if any(f"after {name}" in cause for cause in too_short):
                plan.ground_minutes[row] += WEEK
        if verify(instance, plan).valid:
            return True
    return False
