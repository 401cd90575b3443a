"""Tiny weeks and periods with passengers, crews and spacing, mixed with the other rules.

Each term has random draws of its own, so a seed gives the same flights whatever the terms.
`best_cost` and `best_plan` find the optimum of any of them.
"""

from dataclasses import replace
from itertools import permutations

import numpy as np

from atrah.model.clock import DAY, WEEK
from atrah.model.crews import CREW_WAITS, CrewBases, Spacing
from atrah.model.instance import Flights
from atrah.model.passengers import MOST_LEGS, Itineraries, Recapture
from atrah.model.table import NONE
from tests.tiny import names
from tests.tiny_optimum import best_cost, best_plan
from tests.tiny_periods import tiny_period
from tests.tiny_programmes import plain_week, some_rules, with_dated_programme, with_programme

__all__ = ["TERMS", "best_cost", "best_plan", "tiny_commerce_period", "tiny_commerce_week"]

TERMS = ("passengers", "crews", "spacing")
_BLOCK = 120
_REST = 600
_STAYS = (60, 60, CREW_WAITS, CREW_WAITS + 5, 420, _REST - 5, _REST, DAY, DAY + 5)
"""Most lie at an edge of what leaves a crew alone, so that a shift can decide it."""
_TOURS = (
    [[0, 1], [0, 1]],
    [[0, 1], [0, 1, 2]],
    [[0, 1, 2], [0, 1, 2]],
    [[0, 1, 2], [0, 2, 1]],
    [[0, 1], [0, 1], [0, 1]],
    [[0, 1], [0, 1], [0, 2]],
    [[0, 1], [0, 1], [1, 2]],
)


def tiny_commerce_week(seed, terms=TERMS):
    """Four to six flights of two fleets. Every fourth seed has a further kind of check."""
    rng = np.random.default_rng([seed, 4])
    instance = plain_week(rng, _week_flights(rng))
    fleets = instance.fleets
    interval_days = fleets.interval_days + rng.choice([0, 2, 2])
    hangars = instance.hangars.take(np.isin(instance.hangars.station, instance.bases.station))
    fleets = replace(fleets, interval_days=interval_days)
    instance = replace(instance, fleets=fleets, hangars=hangars)
    if seed % 4 == 3:
        instance = with_programme(instance, rng, 1, gaps=[2, 3, 5])
    return _with_terms(instance, seed, terms)


def tiny_commerce_period(seed, terms=TERMS):
    """Seven flights of two tails. Every fourth seed has further kinds of check."""
    rng = np.random.default_rng([seed, 5])
    # An odd seed gives the two tails different fleets, between which the terms then choose.
    period_seed = 2 * seed + int(seed % 5 > 0)
    instance = tiny_period(period_seed, some_rules(rng), count=7, draw_stay=_period_stay)
    if seed % 4 == 3:
        instance = with_dated_programme(instance, rng)
    return _with_terms(instance, seed, terms)


def _week_flights(rng):
    """Round trips that overlap in time. Some run on from Sunday into Monday."""
    tours = _TOURS[rng.integers(len(_TOURS))]
    start = rng.choice([2 * DAY, WEEK - DAY, WEEK - 180])
    departures = []
    for tour in tours:
        stays = rng.choice(_STAYS, len(tour) - 1)
        departures.append(start + np.cumsum([0, *(_BLOCK + stays)]))
        start += rng.choice([0, 20, 180, 360, 900, DAY, 2 * DAY])
    origin = np.concatenate(tours)
    count = len(origin)
    may_be_left_out = rng.random(count) < rng.choice([0, 0.8, 1])
    return Flights(
        name=names("F", count),
        origin=origin,
        destination=np.concatenate([np.roll(tour, -1) for tour in tours]),
        departure=np.concatenate(departures) % WEEK,
        block=np.full(count, _BLOCK),
        drop_cost=np.where(may_be_left_out, rng.choice([0.0, 30], count), np.inf),
    )


def _period_stay(rng, since):
    """The first flights leave on the first day, which sets the period's start."""
    return rng.choice([stay for stay in _STAYS if since or stay < DAY - 60])


def _with_terms(instance, seed, terms):
    assert set(terms) <= set(TERMS), terms
    add_term = {"passengers": _with_passengers, "crews": _with_crews, "spacing": _with_spacing}
    for number, term in enumerate(TERMS):
        if term in terms:
            instance = add_term[term](instance, np.random.default_rng([seed, 6, number]))
    return _with_windows(instance, np.random.default_rng([seed, 7]))


def _with_passengers(instance, rng):
    """Fares take the place of most revenue. Demand lies about the seats of the two fleets."""
    paths = _paths(instance, rng)
    flights = np.array([path + [NONE] * (MOST_LEGS - len(path)) for path in paths])
    legs = (flights != NONE).sum(axis=1)
    fare = legs * rng.choice([2, 4, 5, 7.5, 11], len(paths))
    demand = rng.choice([0, 3, 6.5, 10, 14, 25], len(paths))
    itineraries = Itineraries(names("I", len(paths)), fare, demand, *flights.T)
    source, target = np.nonzero(rng.random((len(paths), len(paths))) < rng.choice([0, 0.1, 0.2]))
    recapture = Recapture(source, target, rng.choice([0, 0.25, 0.6, 0.6, 1], len(source)))
    seats = np.array([rng.choice([0.0, 8, 8, 10, 10]), rng.choice([14.0, 20])])
    options = instance.options
    options = replace(
        options,
        cost=options.cost + 2 * seats[options.fleet],
        revenue=np.full(len(options), rng.choice([0.0, 30])),
    )
    return replace(
        instance,
        fleets=replace(instance.fleets, seats=seats),
        options=options,
        itineraries=itineraries,
        recapture=recapture.take(source != target),
    )


def _paths(instance, rng):
    """Most flights by themselves, some at two fares, and a few paths of up to four flights."""
    flights = instance.flights
    everything = np.arange(len(flights))
    paths = [
        [flight] for flight in np.repeat(everything, rng.choice([0, 1, 1, 1, 2], len(flights)))
    ]
    for flight in rng.choice(everything, rng.integers(1, 4)):
        path = [flight]
        for _ in range(rng.choice([1, 1, 1, 2, 3])):
            follows = (flights.origin == flights.destination[path[-1]]) & ~np.isin(everything, path)
            if instance.period:
                follows &= flights.departure >= flights.departure[path[-1]] + _BLOCK
            if follows.any():
                path.append(rng.choice(everything[follows]))
        paths.append(path)
    return paths


def _with_crews(instance, rng):
    fleets = replace(
        instance.fleets,
        lonely_cost=rng.choice([0, 45, 90, 130.5, 200], 2),
        crew_rest=rng.choice([0, _REST, _REST, _REST, _REST, DAY, DAY + 60], 2),
    )
    is_home = rng.random((2, len(instance.stations))) < [0.5, 0.15, 0.15]
    is_home &= np.isin(range(len(instance.stations)), instance.flights.origin)
    return replace(instance, fleets=fleets, crew_bases=CrewBases(*np.nonzero(is_home)))


def _with_spacing(instance, rng):
    """Most pairs are within a shift of their distance. Some are far too close, or in reverse."""
    departure = instance.flights.departure
    first, second = np.array(list(permutations(range(len(departure)), 2))).T
    apart = departure[second] - departure[first]
    if not instance.period:
        apart %= WEEK
    is_near = (apart >= -60) & (apart <= 2 * DAY)
    rows = rng.permutation(np.flatnonzero(is_near))[: rng.integers(3, 8)]
    minutes = np.maximum(apart[rows] + rng.choice([-5, 0, 3, 5, 10, 10, 40], len(rows)), 0)
    cost = rng.choice([0, 1.5, 6, 9, 20], len(rows))
    return replace(instance, spacing=Spacing(first[rows], second[rows], minutes, cost))


def _with_windows(instance, rng):
    """Few flights move, since brute force tries every shift of each."""
    count = len(instance.flights)
    moves = rng.permutation(count) < rng.choice([0, 2, 3, 3])
    moves &= ~instance.has_connecting_passengers()
    series = rng.choice(["", "", "", "a"], count).astype(object)
    flights = replace(
        instance.flights,
        earlier=np.where(moves, rng.choice([0, 0, 5, 7], count), 0),
        later=np.where(moves, rng.choice([0, 5, 5, 5, 10], count), 0),
        shift_cost=rng.choice([0, 0.5, 1, 4], count),
        series=series,
        odd_fleet_cost=np.where(series == "", 0, rng.choice([0.0, 10, 40], count)),
    )
    return replace(instance, flights=flights)
