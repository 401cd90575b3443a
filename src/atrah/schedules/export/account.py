"""What an export tells of the file that it wrote."""

import datetime
from collections import Counter, defaultdict
from collections.abc import Mapping

from atrah.schedules.export.planned_legs import NamedLegs
from atrah.schedules.export.rewriting import Changes, Rewritten
from atrah.schedules.legs.account import some_of
from atrah.schedules.ssim.cabins import cabin_of
from atrah.schedules.ssim.dating import DatedRecord
from atrah.schedules.ssim.periods import without
from atrah.schedules.ssim.records import Record
from atrah.schedules.ssim.scanning import SsimFile

_MOST_NAMED = 10


def changes_in_words(out: str, changes: Changes, legs: NamedLegs) -> list[str]:
    """Tell which dates the file `out` has from the plan, and count what is new in them."""
    flown = [dated for dated in legs.values() if dated.leg in changes.flown]
    planned = [changes.flown[dated.leg] for dated in flown]
    new_types = 0
    new_cabins = 0
    unknown_cabins = 0
    for dated, change in zip(flown, planned, strict=True):
        old = dated.record
        new = change.equipment.of(old)
        if new.aircraft_type != old.aircraft_type:
            new_types += 1
        if new.configuration and cabin_of(new.configuration) != cabin_of(old.configuration):
            new_cabins += 1
        if new.configuration is None and old.configuration:
            unknown_cabins += 1
    unplanned = len(legs) - len(flown) - len(changes.dropped)
    counts = {
        "flights have a new cabin; their booking classes are as they were": new_cabins,
        "flights keep their old cabin, since the source shows none for their fleet;"
        " --type FLEET=CODE-CABIN gives one, as in 320-C12Y138": unknown_cabins,
        "flights leave at a new time": sum(1 for change in planned if change.shift),
        "flights have a new block time": sum(1 for change in planned if change.longer),
        "flights that the plan leaves out are gone": len(changes.dropped),
        "legs that are no part of the plan are as they were": unplanned,
    }
    if changes.repeats:
        when = f"the week from Monday {changes.days[0]}"
    else:
        when = f"the period from {changes.days[0]} to {changes.days[-1]}"
    headline = f"{out}: {when}, with {len(flown):,} flights, {new_types:,} of them on a new type."
    return [headline, *counts_in_words(counts)]


def counts_in_words(counts: Mapping[str, int]) -> list[str]:
    """Make a sentence of each count that is above zero, and of the words that it goes with."""
    return [f"{count:,} {what}." for what, count in counts.items() if count > 0]


def clashes_in_words(rewritten: Rewritten, kept: list[DatedRecord]) -> list[str]:
    """Name the flight numbers that begin twice on a date, which SSIM does not allow.

    `kept` has the source's records, if they stay in the file.
    """
    starts = Counter[tuple[str, datetime.date]]()
    for flight in rewritten.flights:
        first_departure = next(iter(flight.departures.values()))
        starts[flight.first.flight_number, first_departure] += 1
    first_legs = defaultdict[str, list[Record]](list)
    for record, _ in kept:
        if record.sequence == 1:
            first_legs[record.flight_number].append(record)
    clashes = []
    for (number, date), count in starts.items():
        stays = any(
            record.period.holds(date) and date not in rewritten.replaced.get(record, ())
            for record in first_legs[number]
        )
        if stays or count > 1:
            clashes.append(f"{number} on {date}")
    if not clashes:
        return []
    return [f"Check this: these flights begin twice on one date: {_some(clashes)}."]


def left_out_in_words(source: SsimFile, records: list[Record], rewritten: Rewritten) -> list[str]:
    """Tell what a file of the planned dates lacks. `records` are those of the plan's carriers."""
    replaced = rewritten.replaced
    ours = {record.raw.service().carrier for record in records}
    carriers = Counter(raw.service().carrier for raw in source.legs)
    others = sorted(carriers.keys() - ours)
    in_part = sum(1 for record, dates in replaced.items() if without(record.period, dates))
    not_at_all = sum(carriers[carrier] for carrier in ours) - len(replaced)
    parts = []
    if in_part + not_at_all:
        parts.append(f"the other dates of {in_part + not_at_all:,} leg records")
    if others:
        count = sum(carriers[carrier] for carrier in others)
        parts.append(f"{count:,} leg records of other carriers ({_some(others)})")
    if not parts:
        return []
    return [f"Left out: {', and '.join(parts)}. --whole keeps them."]


def _some(names: list[str]) -> str:
    distinct = list(dict.fromkeys(names))
    return some_of(distinct, _MOST_NAMED, before_rest=" and")
