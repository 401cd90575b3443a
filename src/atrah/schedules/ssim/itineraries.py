"""An SSIM file's legs, joined into the dated flights that they are parts of."""

import datetime
from collections import defaultdict
from typing import NamedTuple

from atrah.model.clock import DAY
from atrah.schedules.legs.legs import ONE_DAY, Leg
from atrah.schedules.ssim.reading import Dated
from atrah.schedules.ssim.records import Record


class DatedLeg(NamedTuple):
    record: Record
    date: datetime.date
    """On which it leaves."""
    leg: Leg
    delay: int
    """The days from the date that its record's period gives it to `date`."""

    @property
    def record_date(self) -> datetime.date:
        return self.date - self.delay * ONE_DAY


Itinerary = list[DatedLeg]


def dated_legs(dated: list[Dated], dates: list[datetime.date]) -> list[DatedLeg]:
    """The legs that leave on some dates, once for each record that has them."""
    return [
        DatedLeg(each.record, date, each.leg(date), each.delay)
        for each in dated
        for date in filter(each.leaves_on, dates)
    ]


def itineraries(legs: list[DatedLeg]) -> list[Itinerary]:
    """`legs` has first legs first. Exact repeats of a leg count once."""
    by_variation = defaultdict[object, list[Itinerary]](list)
    distinct: dict[Leg, DatedLeg] = {}
    for own in legs:
        distinct.setdefault(own.leg, own)
    for leg, own in distinct.items():
        found = by_variation[
            own.record.line.carrier_record,
            leg.flight_number,
            own.record.variation,
        ]
        itinerary = _leading_to(
            own,
            [each for each in found if each[-1].leg.sequence < leg.sequence],
        )
        if itinerary:
            itinerary.append(own)
        else:
            found.append([own])
    return [itinerary for found in by_variation.values() for itinerary in found]


def ground_minutes(one: DatedLeg, then: DatedLeg) -> int:
    return then.leg.utc_minute - one.leg.utc_minute - one.leg.block


def _leading_to(own: DatedLeg, candidates: list[Itinerary]) -> Itinerary | None:
    """The itinerary that a leg continues.

    It is the one whose dates the leg repeats, or that its date variation points to, or else one
    that lands within a day before it. Published files may lack a leg, so stations need not meet.
    """
    for each in candidates:
        if each[-1].record.period == own.record.period and each[-1].record_date == own.record_date:
            return each
    landed = [each for each in candidates if ground_minutes(each[-1], own) >= 0]
    landed.sort(key=lambda each: each[-1].leg.destination != own.leg.origin)
    if own.record.date_variation:
        for each in landed:
            if (own.date - each[0].date).days == own.record.date_variation:
                return each
    return next((each for each in landed if ground_minutes(each[-1], own) < DAY), None)
