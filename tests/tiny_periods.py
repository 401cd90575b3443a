"""Tiny dated periods, and a brute force that knows only the verifier."""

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
    Turns,
)
from atrah.model.period import Bans, Period, Tails, Work
from atrah.model.plan import Plan
from atrah.model.table import NONE
from atrah.model.verify import verify
from tests.tiny import names
from tests.tiny_period_rules import ADD_RULE, Planted, PlantedStay

RULES = tuple(ADD_RULE)
_FLIGHTS = 6
_BLOCK = 120


def _usual_stay(rng, _since):
    return rng.choice([60, 245, 400, 900, 900, 1300])


def tiny_period(seed, rules, *, count=_FLIGHTS, draw_stay=_usual_stay):
    """Two tails and `count` flights among three stations, with some of the `RULES`.

    Each rule has random draws of its own, so that it leaves the others as they are. `draw_stay`
    gives the minutes on the ground of a tail that lands at a minute.
    """
    rng = np.random.default_rng(seed)
    first_station = np.array([0, rng.integers(2)])
    flights, planted = _planted_flights(rng, first_station, count, draw_stay)
    instance = _plain_period(rng, flights, _tails(first_station, second_fleet=seed % 2))
    for rule in rules:
        rule_rng = np.random.default_rng([seed, RULES.index(rule)])
        instance = ADD_RULE[rule](instance, rule_rng, planted)
    return _readable(instance)


def _planted_flights(rng, first_station, count, draw_stay):
    """Draw the flights as two lines that the tails could fly, mostly to and from station 0."""
    station = first_station.tolist()
    free = [0, 0]
    rows = []
    stays = []
    tails = [0, 1, *rng.integers(2, size=count - 2)]
    for tail in tails:
        leaves = free[tail] + int(draw_stay(rng, free[tail]))
        stays.append(PlantedStay(tail, station[tail], since=free[tail], until=leaves))
        destination = 0
        if station[tail] == 0 or rng.random() < 0.3:
            destination = (station[tail] + (2 if rng.random() < 0.3 else 1)) % 3
        rows.append((station[tail], destination, leaves))
        station[tail] = destination
        free[tail] = leaves + _BLOCK
    for tail in (0, 1):
        stays.append(PlantedStay(tail, station[tail], since=free[tail], until=free[tail] + 900))
    origin, destination, departure = np.array(rows).T
    flights = Flights(names("F", count), origin, destination, departure, np.full(count, _BLOCK))
    return flights, Planted(tail=np.array(tails), stays=stays)


def _tails(station, second_fleet):
    return Tails(
        name=names("N", 2),
        fleet=np.array([0, second_fleet]),
        station=station,
        ready=np.zeros(2, dtype=np.int64),
        check_due=np.full(2, np.nan),
        block_hours_used=np.zeros(2),
        cycles_used=np.zeros(2, dtype=np.int64),
        end_station=np.full(2, NONE),
    )


def _plain_period(rng, flights, tails):
    may_fly = rng.random((len(flights), 2)) < 0.9
    flight, fleet = np.nonzero(may_fly)
    base_fleet, base = np.nonzero(rng.random((2, 3)) < [1, 0.5, 0.2])
    drop_cost = rng.choice([np.inf, 0, 30], len(flights), p=[0.05, 0.55, 0.4])
    fleets = Fleets(
        name=names("T", 2),
        aircraft=np.bincount(tails.fleet, minlength=2),
        turn=np.full(2, 60),
        check=np.full(2, 180),
        interval_days=rng.choice([1.0, 1, 2], 2),
        max_block_hours=np.full(2, np.inf),
        max_cycles=np.full(2, np.inf),
    )
    cost = rng.integers(60, size=len(flight)).astype(float)
    revenue = np.full(len(flight), 100.0)
    midnight = np.zeros_like(base)
    check_cost = rng.choice([0.0, 5, 25], len(base))
    return Instance(
        stations=Stations(names("S", 3)),
        flights=replace(flights, drop_cost=np.where(may_fly.any(axis=1), drop_cost, 0)),
        fleets=fleets,
        options=Options(flight, fleet, cost, revenue, flights.block[flight]),
        bases=Bases(base_fleet, base, opens=midnight, closes=midnight, check_cost=check_cost),
        turns=Turns.without_rows(),
        connections=Connections.without_rows(),
        hangars=Hangars.without_rows(),
        period=Period(
            first_day=datetime.date(2026, 6, 8).toordinal(),
            days=int(flights.departure.max()) // DAY + 1,
            tails=tails,
            work=Work.without_rows(),
            bans=Bans.without_rows(),
        ),
    )


def _readable(instance):
    """Take out what the reader refuses: limits with no checks, and tails that are stranded."""
    fleets = instance.fleets
    tails = instance.period.tails
    unchecked = np.isinf(fleets.interval_days)
    fleets = replace(
        fleets,
        max_block_hours=np.where(unchecked, np.inf, fleets.max_block_hours),
        max_cycles=np.where(unchecked, np.inf, fleets.max_cycles),
    )
    at_base = instance.base_rows()[tails.fleet, tails.station] != NONE
    due = np.where(at_base, tails.check_due, np.maximum(tails.check_due, 0))
    tails = replace(
        tails,
        check_due=np.where(unchecked[tails.fleet], np.nan, due),
        block_hours_used=np.minimum(tails.block_hours_used, np.where(at_base, 9, 4)),
    )
    return replace(instance, fleets=fleets, period=replace(instance.period, tails=tails))


def brute_force(instance):
    """The least cost of a valid plan, or infinity."""
    flights = instance.flights
    first_station = instance.period.tails.station
    best = math.inf
    for choices in product((NONE, 0, 1), repeat=len(flights)):
        flown_by = np.array(choices)
        if all(_is_a_path(flights.take(flown_by == tail), first_station[tail]) for tail in (0, 1)):
            best = min([best, *_costs(instance, flown_by)])
    return best


def _is_a_path(flights, first_station):
    flights = flights.take(np.argsort(flights.departure))
    stations = [first_station, *flights.destination]
    return (flights.origin == stations[:-1]).all()


def _costs(instance, flown_by):
    """The cost of each valid plan that gives the flights these tails."""
    flights = instance.flights.take(flown_by != NONE)
    tails = instance.period.tails.take(flown_by[flown_by != NONE])
    may_check = instance.base_rows()[tails.fleet, flights.origin] != NONE
    check_choices = [[False, True] if may else [False] for may in may_check]
    for checks in product(*check_choices):
        verdict = verify(instance, Plan.dated(flights.name, tails.name, np.array(checks, bool)))
        if verdict.valid:
            yield verdict.cost
