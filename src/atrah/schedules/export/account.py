"""What an export tells of the file that it wrote."""

import datetime
from collections import Counter, defaultdict
from collections.abc import Mapping

from atrah.schedules.export.planned_legs import NamedLegs
from atrah.schedules.export.rewriting import Changes, Rewritten
from atrah.schedules.ssim.cabins import cabin_of
from atrah.schedules.ssim.periods import without
from atrah.schedules.ssim.reading import Dated
from atrah.schedules.ssim.records import Record, SsimFile

_MOST_NAMED = 10


def changes_in_words(out: str, changes: Changes, legs: NamedLegs) -> list[str]:
    days = changes.days
    flown = [(record, changes.flown[leg]) for leg, record in legs.values() if leg in changes.flown]
    equipment = [(record, own.equipment.of(record)) for record, own in flown]
    new_types = sum(new.aircraft_type != record.fleet for record, new in equipment)
    when = f"the period from {days[0]} to {days[-1]}"
    if changes.repeats:
        when = f"the week from Monday {days[0]}"
    unplanned = len(legs) - len(flown) - len(changes.dropped)
    counts = {
        "flights have a new cabin; their booking classes are as they were": sum(
            cabin_of(new.configuration or record.configuration) != cabin_of(record.configuration)
            for record, new in equipment
        ),
        "flights keep their old cabin, since the source shows none for their fleet;"
        " --type FLEET=CODE-CABIN gives one, as in 320-C12Y138": sum(
            new.configuration is None and bool(record.configuration) for record, new in equipment
        ),
        "flights leave at a new time": sum(own.shift != 0 for _, own in flown),
        "flights have a new block time": sum(own.longer != 0 for _, own in flown),
        "flights that the plan leaves out are gone": len(changes.dropped),
        "legs that are no part of the plan are as they were": unplanned,
    }
    headline = f"{out}: {when}, with {len(flown):,} flights, {new_types:,} of them on a new type."
    return [headline, *counts_in_words(counts)]


def counts_in_words(counts: Mapping[str, int]) -> list[str]:
    return [f"{count:,} {what}." for what, count in counts.items() if count > 0]


def clashes_in_words(rewritten: Rewritten, kept: list[Dated]) -> list[str]:
    """SSIM allows a flight number once on a date. `kept` has the source's records, if they stay."""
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
    """What a file of the planned dates lacks. `records` are those of the plan's carriers."""
    replaced = rewritten.replaced
    ours = {record.line.service().carrier for record in records}
    carriers = Counter(line.service().carrier for line in source.lines)
    others = sorted(carriers.keys() - ours)
    in_part = sum(bool(without(record.period, dates)) for record, dates in replaced.items())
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
    listed = ", ".join(distinct[:_MOST_NAMED])
    more = len(distinct) - _MOST_NAMED
    return f"{listed} and {more:,} more" if more > 0 else listed
