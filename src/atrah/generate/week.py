"""Made-up weeks with a planted valid plan: rotations are drawn first, and the schedule is what they fly."""

from collections import Counter
from dataclasses import replace

import numpy as np

from atrah.generate.airline import Airline, DrawnLeg, Recipe
from atrah.model.clock import DAY, DAYS, WEEK
from atrah.model.instance import (
    Bases,
    Connections,
    Fleets,
    Flights,
    Hangars,
    Instance,
    Stations,
    Throughs,
    Turns,
)
from atrah.model.maintenance import night_of
from atrah.model.plan import Plan
from atrah.model.table import NONE, Names, positions, totals


def generate_week(recipe: Recipe, seed: int) -> tuple[Instance, Plan]:
    airline, legs, following = (
        Airline(recipe, np.random.default_rng(seed)),
        list[DrawnLeg](),
        list[int](),
    )
    rotations = 0
    while len(legs) < recipe.flights:
        rotation = airline.rotation(rotations % recipe.fleets, recipe.flights - len(legs))
        following += [
            len(legs) + (position + 1) % len(rotation) for position in range(len(rotation))
        ]
        legs += rotation
        rotations += 1
    flown = {name: np.array([getattr(leg, name) for leg in legs]) for name in vars(legs[0])}
    names = _names("F", len(legs))
    flights = Flights(
        names, flown["origin"], flown["destination"], flown["departure"] % WEEK, flown["block"]
    )
    aircraft = (
        np.bincount(flown["fleet"], flown["block"] + flown["ground"], recipe.fleets).astype(
            np.int64
        )
        // WEEK
    )
    interval = np.full(recipe.fleets, float(recipe.interval_days))
    fleets = Fleets(
        _names("T", recipe.fleets),
        aircraft,
        airline.turn,
        airline.check,
        interval,
        airline.max_block_hours,
        airline.max_cycles,
    )
    through = np.flatnonzero(
        ~flown["check_after"] & (flown["ground"] < 120) & (airline.rng.random(len(legs)) < 0.03)
    )
    nothing, (base_fleet, base) = np.zeros(0, dtype=np.int64), np.nonzero(airline.is_base)
    checks = np.zeros((airline.hubs, DAYS), dtype=np.int64)
    nights = night_of(flights.departure + flights.block)
    np.add.at(checks, (flights.destination[flown["check_after"]], nights[flown["check_after"]]), 1)
    hangars = np.unique(base) if recipe.limits else nothing
    instance = Instance(
        Stations(_names("S", len(airline.minutes))),
        flights,
        fleets,
        airline.options(flights, flown["fleet"]),
        Bases(base_fleet, base, airline.opens[base], airline.closes[base]),
        Turns(nothing, nothing, nothing),
        Connections(through, np.array(following)[through], np.full(len(through), NONE)),
        Hangars(hangars, checks.max(axis=1)[hangars]),
    )
    plan = Plan(
        names, fleets.name[flown["fleet"]], names[following], flown["ground"], flown["check_after"]
    )
    return _with_choices(instance, plan, airline.rng) if recipe.choices else instance, plan


def _with_choices(instance: Instance, plan: Plan, rng: np.random.Generator) -> Instance:
    """The plan stays valid. A series is the first, second, ... flight of each day between two stations."""
    flights, fleets, count = instance.flights, instance.fleets, len(plan)
    series, earlier_that_day = np.empty(count, dtype=object), Counter[tuple[str, int]]()
    for flight in np.argsort(flights.departure, kind="stable").tolist():
        route = "-".join(
            instance.stations.name[[flights.origin[flight], flights.destination[flight]]]
        )
        earlier_that_day[key := (route, flights.departure[flight] // DAY)] += 1
        series[flight] = f"{route}-{earlier_that_day[key]}"
    window = rng.choice([0, 10, 10], count)[np.unique(series, return_inverse=True)[1]]
    drop_cost = np.where(rng.random(count) < 0.2, rng.choice([0, 500], count), np.inf)
    hours = totals(positions(plan.fleet, fleets.name), flights.block, len(fleets)) / 60
    first = np.flatnonzero(
        ~plan.check_after & (plan.ground_minutes < 120) & (rng.random(count) < 0.1)
    )
    costs = {
        "shift_cost": np.ones(count),
        "drop_cost": drop_cost,
        "odd_fleet_cost": np.full(count, 150.0),
    }
    return replace(
        instance,
        flights=replace(flights, earlier=window, later=window, series=series, **costs),
        fleets=replace(
            fleets,
            aircraft_cost=1000 * rng.integers(25, 45, len(fleets)).astype(np.float64),
            max_weekly_block_hours=np.where(np.arange(len(fleets)) % 2, np.inf, np.ceil(hours)),
        ),
        bases=replace(
            instance.bases,
            check_cost=200 * rng.integers(4, 8, len(instance.bases)).astype(np.float64),
        ),
        throughs=Throughs(
            first, positions(plan.next_flight[first], flights.name), np.full(len(first), 600.0)
        ),
    )


def _names(prefix: str, count: int) -> Names:
    return np.array(
        [f"{prefix}{number:0{len(str(count))}d}" for number in range(1, count + 1)], dtype=object
    )
