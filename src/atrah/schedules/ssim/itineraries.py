"""An SSIM file's legs, joined into the dated flights that they are parts of."""

from collections import defaultdict

from atrah.model.clock import DAY
from atrah.schedules.ssim.dating import DatedLeg, without_repeats

Itinerary = list[DatedLeg]
"""The legs of one flight on one date, in order."""


def itineraries(legs: list[DatedLeg]) -> list[Itinerary]:
    """Join legs into itineraries. `legs` has first legs first, and exact repeats count once."""
    by_variation = defaultdict[tuple[str, str, str], list[Itinerary]](list)
    for dated in without_repeats(legs).values():
        record = dated.record
        begun = by_variation[record.raw.carrier_record, record.flight_number, record.variation]
        candidates = [
            itinerary for itinerary in begun if itinerary[-1].record.sequence < record.sequence
        ]
        if continued := _leading_to(dated, candidates):
            continued.append(dated)
        else:
            begun.append([dated])
    return [itinerary for begun in by_variation.values() for itinerary in begun]


def ground_minutes(inbound: DatedLeg, outbound: DatedLeg) -> int:
    """Count the minutes from one leg's landing to another's departure."""
    return outbound.leg.utc_minute - inbound.leg.utc_minute - inbound.leg.block


def _leading_to(dated: DatedLeg, candidates: list[Itinerary]) -> Itinerary | None:
    """Find the itinerary that a leg continues, if any.

    It is the one whose dates the leg repeats, or that its date variation points to, or else one
    that lands within a day before it. Published files may lack a leg, so stations need not meet.
    """
    for itinerary in candidates:
        last = itinerary[-1]
        if last.record.period == dated.record.period and last.record_date == dated.record_date:
            return itinerary
    landed = [itinerary for itinerary in candidates if ground_minutes(itinerary[-1], dated) >= 0]
    landed.sort(key=lambda itinerary: itinerary[-1].leg.destination != dated.leg.origin)
    if dated.record.date_variation:
        for itinerary in landed:
            if (dated.date - itinerary[0].date).days == dated.record.date_variation:
                return itinerary
    for itinerary in landed:
        if ground_minutes(itinerary[-1], dated) < DAY:
            return itinerary
    return None
