"""The records of an exported file: the planned dates alone, or the whole source."""

import datetime
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from itertools import count
from typing import NamedTuple

from atrah.schedules.export.flights import Flight, WrittenLeg
from atrah.schedules.legs.days import ONE_DAY
from atrah.schedules.ssim import fields
from atrah.schedules.ssim.periods import AFTER, BEFORE, Place, by_week, period_of, without
from atrah.schedules.ssim.records import Record
from atrah.schedules.ssim.scanning import SsimFile
from atrah.schedules.ssim.writing import date_text, with_period, with_variation

Designator = tuple[str, str]
"""A carrier record, and a flight number under it."""
_Variation = list[str]
"""The leg and segment records of one itinerary variation."""
Replaced = Mapping[Record, Collection[datetime.date]]
"""For some records, the dates of their periods on which other records take their place."""


class _Numbered(NamedTuple):
    number: int
    records: _Variation


def designator(record: Record) -> Designator:
    return record.raw.carrier_record, record.flight_number


def records_of_plan(source: SsimFile, flights: list[Flight], first_day: datetime.date) -> list[str]:
    """List the records of some flights alone, each under its carrier record."""
    legs = defaultdict[str, list[str]](list)
    for (carrier, _), variations in _variations(flights, first_day).items():
        for number, variation in enumerate(variations, 1):
            legs[carrier] += with_variation(variation, number)
    records = [source.header_record]
    for carrier, leg_records in legs.items():
        dates = [
            flight.date + leg.days_later * ONE_DAY
            for flight in flights
            if flight.first.raw.carrier_record == carrier
            for leg in flight.legs
        ]
        validity = date_text(min(dates)) + date_text(max(dates))
        records.append(fields.put(carrier, fields.VALIDITY, validity))
        records += leg_records
        records.append(source.trailer_records.get(carrier, f"5 {carrier[fields.CARRIER]}"))
    return records


def records_of_whole(
    source: SsimFile,
    records: list[Record],
    replaced: Replaced,
    flights: list[Flight],
    first_day: datetime.date,
) -> list[str]:
    """List the source's records in order, with some flights in place of the replaced dates."""
    new = _variations(flights, first_day)
    changed = {designator(record): list[Record]() for record in replaced}
    for record in sorted(records, key=lambda record: record.raw.row):
        if designator(record) in changed:
            changed[designator(record)].append(record)
    by_row = {row: [text] for row, text in source.records.items()}
    for flight, its_records in changed.items():
        for record in its_records:
            for row in (record.raw.row, *record.raw.segment_rows):
                by_row[row] = []
        rest = _remaining_variations(its_records, replaced, first_day)
        by_row[its_records[0].raw.row] = _in_variation_order(rest, new.get(flight, []))
    written = [text for texts in by_row.values() for text in texts]
    return written if written[0].startswith("1") else [source.header_record, *written]


def _variations(
    flights: list[Flight],
    first_day: datetime.date,
) -> dict[Designator, list[_Variation]]:
    """Make the records of each itinerary variation of each flight, in the order of the source.

    A variation has seven days at most: over more, its period could take in other dates.
    """
    dates = defaultdict[tuple[Designator, tuple[WrittenLeg, ...]], list[datetime.date]](list)
    for flight in sorted(flights, key=lambda flight: (flight.first.raw.row, flight.date)):
        dates[designator(flight.first), flight.legs].append(flight.date)
    variations = defaultdict[Designator, list[_Variation]](list)
    for (flight_number, legs), flown_on in dates.items():
        for week in by_week(flown_on, first_day).values():
            variations[flight_number].append(list(_dated_records(legs, week)))
    return variations


def _dated_records(legs: tuple[WrittenLeg, ...], dates: list[datetime.date]) -> Iterator[str]:
    for leg in legs:
        yield with_period(leg.text, period_of([date + leg.days_later * ONE_DAY for date in dates]))
        yield from leg.segment_records


def _remaining_variations(
    records: list[Record],
    replaced: Replaced,
    first_day: datetime.date,
) -> dict[str, list[_Variation]]:
    """List, by the source's variation number, the records of each piece that is left of it."""
    split = {record.variation for record in records if record in replaced}
    pieces = defaultdict[str, defaultdict[Place, list[str]]](lambda: defaultdict(list))
    for record in records:
        raw = record.raw
        if record in replaced:
            periods = without(record.period, replaced[record])
            texts = {place: with_period(raw.text, period) for place, period in periods.items()}
        elif record.variation in split and record.period.first > first_day:
            texts = {AFTER: raw.text}
        else:
            texts = {BEFORE: raw.text}
        for place, text in texts.items():
            pieces[record.variation][place] += [text, *raw.segment_records]
    return {
        variation: [by_place[place] for place in sorted(by_place)]
        for variation, by_place in pieces.items()
    }


def _in_variation_order(rest: Mapping[str, list[_Variation]], new: list[_Variation]) -> list[str]:
    """The first piece of each variation keeps its number. The others get the lowest free ones."""
    numbered = [_Numbered(_number(variation), pieces[0]) for variation, pieces in rest.items()]
    taken = {number for number, _ in numbered}
    free = (number for number in count(1) if number not in taken)
    later = [piece for pieces in rest.values() for piece in pieces[1:]]
    for variation, number in zip([*new, *later], free, strict=False):
        numbered.append(_Numbered(number, with_variation(variation, number)))
    numbered.sort(key=lambda variation: variation.number)
    return [text for _, variation in numbered for text in variation]


def _number(variation: str) -> int:
    digits = variation.replace(" ", "0")
    return int(digits) if digits.isdecimal() else 0
