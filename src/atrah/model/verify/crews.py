"""The flights that leave a crew alone, and the pairs that leave too close together."""

from bisect import bisect_left
from collections import defaultdict
from typing import NamedTuple

from atrah.model.clock import DAY, WEEK
from atrah.model.crews import CREW_WAITS
from atrah.model.instance import Instance
from atrah.model.verify.legs import Legs


class ClosePair(NamedTuple):
    """A row of `spacing` whose flights leave too close together."""

    row: int
    minutes_apart: int
    cost: float


def lonely_flights(instance: Instance, legs: Legs) -> list[int]:
    """List the lonely flights of the fleets that have a cost for them."""
    fleets = instance.fleets
    if not fleets.lonely_cost.any():
        return []
    crew_bases = instance.crew_bases
    homes = set(zip(crew_bases.fleet.tolist(), crew_bases.station.tolist(), strict=True))
    departures = _departures_by_place(instance, legs)
    lonely = []
    for flight, leg in legs.items():
        place = (leg.fleet, leg.destination)
        landing = leg.departure + leg.block
        if instance.period is None:
            landing %= WEEK
        elif landing // DAY >= instance.period.days - 1:
            continue
        if not fleets.lonely_cost[leg.fleet] or place in homes:
            continue
        flies_on = _any_between(departures[place], landing, landing + CREW_WAITS)
        rested = landing + int(fleets.crew_rest[leg.fleet])
        if not flies_on and not _any_between(departures[place], rested, landing + DAY):
            lonely.append(flight)
    return lonely


def _departures_by_place(instance: Instance, legs: Legs) -> dict[tuple[int, int], list[int]]:
    """By fleet and station, the departures in order. Those of a week are there for two weeks."""
    departures = defaultdict[tuple[int, int], list[int]](list)
    for leg in legs.values():
        minutes = [leg.departure]
        if instance.period is None:
            minutes = [leg.departure % WEEK, leg.departure % WEEK + WEEK]
        departures[leg.fleet, leg.origin] += minutes
    for minutes in departures.values():
        minutes.sort()
    return departures


def _any_between(minutes: list[int], first: int, last: int) -> bool:
    position = bisect_left(minutes, first)
    return position < len(minutes) and minutes[position] <= last


def close_pairs(instance: Instance, legs: Legs) -> list[ClosePair]:
    """List the pairs of `spacing` that are both flown, and leave too close together."""
    spacing = instance.spacing
    scheduled = instance.flights.departure
    pairs = []
    for row, (first, second) in enumerate(zip(spacing.first, spacing.second, strict=True)):
        if first not in legs or second not in legs:
            continue
        apart = int(scheduled[second] - scheduled[first])
        if instance.period is None:
            apart %= WEEK
        apart += legs[second].shift - legs[first].shift
        if apart < spacing.minutes[row]:
            cost = float((spacing.minutes[row] - apart) * spacing.cost[row])
            pairs.append(ClosePair(row, apart, cost))
    return pairs
