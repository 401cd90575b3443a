"""Which dated flights of an SSIM file an export writes anew."""

import datetime
from collections import defaultdict
from collections.abc import Hashable
from dataclasses import dataclass
from typing import NamedTuple

from atrah.model.clock import DAYS
from atrah.schedules.export.flights import Flight, flights_of, is_as_published
from atrah.schedules.export.layout import Replaced, designator
from atrah.schedules.export.planned_legs import Flown
from atrah.schedules.legs.legs import ONE_DAY, Leg, days_between
from atrah.schedules.ssim.itineraries import DatedLeg, Itinerary, dated_legs, itineraries
from atrah.schedules.ssim.reading import Dated
from atrah.schedules.ssim.records import Record

_LONGEST_FLIGHT = DAYS * ONE_DAY
"""From the date of a flight's first leg to that of its last."""


@dataclass(frozen=True)
class Changes:
    """What a plan does with the legs that leave on its days."""

    days: list[datetime.date]
    repeats: bool
    """Whether it is for a week, and not for a dated period."""
    flown: dict[Leg, Flown]
    dropped: set[Leg]


class Rewritten(NamedTuple):
    flights: list[Flight]
    replaced: Replaced


def planned_dates(dated: list[Dated], changes: Changes) -> Rewritten:
    """Every flight with a leg on the planned dates, for a file that holds nothing else."""
    legs, found = _on_planned_dates(dated, changes.days)
    if changes.repeats:
        flights = _as_a_week(found, changes)
    else:
        flights = []
        for itinerary in found:
            flights += flights_of(itinerary, changes.flown, changes.dropped)
    return Rewritten(flights, _record_dates(legs, found))


def changed_flights(dated: list[Dated], changes: Changes) -> Rewritten:
    """The planned dates of each flight number that the plan changes. No other leg changes."""
    legs, found = _on_planned_dates(dated, changes.days)
    rewritten = [(own, flights_of(own, changes.flown, changes.dropped)) for own in found]
    changed = {designator(own[0].record) for own, new in rewritten if not is_as_published(own, new)}
    rewritten = [(own, new) for own, new in rewritten if designator(own[0].record) in changed]
    flights = [flight for _, new in rewritten for flight in new]
    return Rewritten(flights, _record_dates(legs, [own for own, _ in rewritten]))


def _on_planned_dates(
    dated: list[Dated],
    days: list[datetime.date],
) -> tuple[list[DatedLeg], list[Itinerary]]:
    """The legs on and near some days, and the itineraries that have a leg on one of the days."""
    legs = dated_legs(dated, days_between(days[0] - _LONGEST_FLIGHT, days[-1] + _LONGEST_FLIGHT))
    found = [each for each in itineraries(legs) if any(own.date in days for own in each)]
    return legs, found


def _record_dates(legs: list[DatedLeg], found: list[Itinerary]) -> Replaced:
    """Where the legs of some itineraries stand in the source, which may give a leg twice."""
    wanted = {own.leg for itinerary in found for own in itinerary}
    dates = defaultdict[Record, set[datetime.date]](set)
    for own in legs:
        if own.leg in wanted:
            dates[own.record].add(own.record_date)
    return dict(dates)


def _as_a_week(found: list[Itinerary], changes: Changes) -> list[Flight]:
    """The week repeats, so a leg just outside it is flown as its like within it is."""
    flown = dict(changes.flown)
    dropped = set(changes.dropped)
    flown_likes = {_likeness(leg): own for leg, own in flown.items()}
    dropped_likes = {_likeness(leg) for leg in dropped}
    outside = [own.leg for each in found for own in each if own.date not in changes.days]
    for leg in outside:
        if _likeness(leg) in flown_likes:
            flown[leg] = flown_likes[_likeness(leg)]
        elif _likeness(leg) in dropped_likes:
            dropped.add(leg)
    flights = [flight for each in found for flight in flights_of(each, flown, dropped)]
    flights += _come_round(flights, changes)
    return [each for each in flights if set(each.departures.values()) & set(changes.days)]


def _come_round(flights: list[Flight], changes: Changes) -> list[Flight]:
    """A leg that the plan moves over one end of the week comes in at the other."""
    days = changes.days
    departures = [pair for flight in flights for pair in flight.departures.items()]
    within = {_likeness(leg) for leg, date in departures if date in days}
    copies = []
    for flight in flights:
        for leg, date in flight.departures.items():
            if leg in changes.flown and _likeness(leg) not in within:
                copy = flight.moved(DAYS if date < days[0] else -DAYS)
                within |= {_likeness(own) for own, day in copy.departures.items() if day in days}
                copies.append(copy)
    return copies


def _likeness(leg: Leg) -> Hashable:
    """What a leg shares with itself in other weeks."""
    return leg.flight_number, leg.sequence, leg.origin, leg.weekday
