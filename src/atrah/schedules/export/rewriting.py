"""Which dated flights of an SSIM file an export writes anew."""

import datetime
from collections import defaultdict
from collections.abc import Hashable
from dataclasses import dataclass
from typing import NamedTuple

from atrah.model.clock import DAYS
from atrah.schedules.export.flights import Flight, flights_of, is_as_published
from atrah.schedules.export.layout import Replaced, designator
from atrah.schedules.export.planned_legs import PlannedLeg
from atrah.schedules.legs.days import ONE_DAY, days_between
from atrah.schedules.legs.legs import Leg
from atrah.schedules.ssim.dating import DatedLeg, DatedRecord, dated_legs
from atrah.schedules.ssim.itineraries import Itinerary, itineraries
from atrah.schedules.ssim.records import Record

_LONGEST_FLIGHT = DAYS * ONE_DAY
"""From the date of a flight's first leg to that of its last."""


@dataclass(frozen=True)
class Changes:
    """What a plan does with the legs that leave on its days."""

    days: list[datetime.date]
    repeats: bool
    """Whether it is for a week, and not for a dated period."""
    flown: dict[Leg, PlannedLeg]
    dropped: set[Leg]


class Rewritten(NamedTuple):
    """The flights that are written anew, and the dates of the source that they replace."""

    flights: list[Flight]
    replaced: Replaced


def planned_dates(records: list[DatedRecord], changes: Changes) -> Rewritten:
    """Rewrite every flight with a leg on the planned dates, for a file of those alone."""
    legs, planned = _on_planned_dates(records, changes.days)
    if changes.repeats:
        flights = _as_a_week(planned, changes)
    else:
        flights = []
        for itinerary in planned:
            flights += flights_of(itinerary, changes.flown, changes.dropped)
    return Rewritten(flights, _record_dates(legs, planned))


def changed_flights(records: list[DatedRecord], changes: Changes) -> Rewritten:
    """Rewrite the planned dates of each flight number that the plan changes."""
    legs, planned = _on_planned_dates(records, changes.days)
    new_flights = [flights_of(itinerary, changes.flown, changes.dropped) for itinerary in planned]
    changed = {
        designator(itinerary[0].record)
        for itinerary, new in zip(planned, new_flights, strict=True)
        if not is_as_published(itinerary, new)
    }
    replaced = []
    flights = []
    for itinerary, new in zip(planned, new_flights, strict=True):
        if designator(itinerary[0].record) in changed:
            replaced.append(itinerary)
            flights += new
    return Rewritten(flights, _record_dates(legs, replaced))


def _on_planned_dates(
    records: list[DatedRecord],
    days: list[datetime.date],
) -> tuple[list[DatedLeg], list[Itinerary]]:
    """List the legs on and near some days, and the itineraries with a leg on one of the days."""
    legs = dated_legs(records, days_between(days[0] - _LONGEST_FLIGHT, days[-1] + _LONGEST_FLIGHT))
    planned = [
        itinerary
        for itinerary in itineraries(legs)
        if any(dated.date in days for dated in itinerary)
    ]
    return legs, planned


def _record_dates(legs: list[DatedLeg], planned: list[Itinerary]) -> Replaced:
    """Find where the legs of some itineraries stand in the source, which may give a leg twice."""
    wanted = {dated.leg for itinerary in planned for dated in itinerary}
    dates = defaultdict[Record, set[datetime.date]](set)
    for dated in legs:
        if dated.leg in wanted:
            dates[dated.record].add(dated.record_date)
    return dict(dates)


def _as_a_week(planned: list[Itinerary], changes: Changes) -> list[Flight]:
    """The week repeats, so a leg just outside it is flown as the same leg within it is."""
    flown = dict(changes.flown)
    dropped = set(changes.dropped)
    flown_weekly = {_weekly_key(leg): change for leg, change in flown.items()}
    dropped_weekly = {_weekly_key(leg) for leg in dropped}
    outside = [
        dated.leg for itinerary in planned for dated in itinerary if dated.date not in changes.days
    ]
    for leg in outside:
        if _weekly_key(leg) in flown_weekly:
            flown[leg] = flown_weekly[_weekly_key(leg)]
        elif _weekly_key(leg) in dropped_weekly:
            dropped.add(leg)
    flights = [flight for itinerary in planned for flight in flights_of(itinerary, flown, dropped)]
    flights += _come_round(flights, changes)
    return [flight for flight in flights if set(flight.departures.values()) & set(changes.days)]


def _come_round(flights: list[Flight], changes: Changes) -> list[Flight]:
    """A leg that the plan moves over one end of the week comes in at the other."""
    days = changes.days
    within = _leaving_on(days, flights)
    copies = []
    for flight in flights:
        for leg, date in flight.departures.items():
            if leg in changes.flown and _weekly_key(leg) not in within:
                copy = flight.moved(DAYS if date < days[0] else -DAYS)
                within |= _leaving_on(days, [copy])
                copies.append(copy)
    return copies


def _leaving_on(days: list[datetime.date], flights: list[Flight]) -> set[Hashable]:
    return {
        _weekly_key(leg)
        for flight in flights
        for leg, date in flight.departures.items()
        if date in days
    }


def _weekly_key(leg: Leg) -> Hashable:
    """Give what a leg shares with itself in other weeks."""
    return leg.flight_number, leg.sequence, leg.origin, leg.weekday
