"""The records of an exported file: the planned dates alone, or the whole source."""

import datetime
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from itertools import count

from atrah.schedules.export.flights import Flight, WrittenLeg
from atrah.schedules.legs.legs import ONE_DAY
from atrah.schedules.ssim.periods import AFTER, BEFORE, Place, by_week, period_of, without
from atrah.schedules.ssim.records import Record, SsimFile
from atrah.schedules.ssim.writing import date_text, put, with_period, with_variation

Designator = tuple[str, str]
"""A carrier record, and a flight number under it."""
Replaced = Mapping[Record, Collection[datetime.date]]
"""For some records, the dates of their periods on which other records take their place."""


def designator(record: Record) -> Designator:
    return record.line.carrier_record, record.flight_number


def records_of_plan(source: SsimFile, flights: list[Flight], first_day: datetime.date) -> list[str]:
    """Some flights alone, each under its carrier record."""
    legs = defaultdict[str, list[str]](list)
    for (carrier, _), variations in _variations(flights, first_day).items():
        for number, variation in enumerate(variations, 1):
            legs[carrier] += with_variation(variation, number)
    records = [source.header_record]
    for carrier, own in legs.items():
        dates = [
            flight.date + leg.days_later * ONE_DAY
            for flight in flights
            if flight.first.line.carrier_record == carrier
            for leg in flight.legs
        ]
        records.append(put(carrier, {15: date_text(min(dates)) + date_text(max(dates))}))
        records += own
        records.append(source.trailer_records.get(carrier, f"5 {carrier[2:5]}"))
    return records


def records_of_whole(
    source: SsimFile,
    records: list[Record],
    replaced: Replaced,
    flights: list[Flight],
    first_day: datetime.date,
) -> list[str]:
    """The source in its own order, with some flights in place of the dates that they replace."""
    new = _variations(flights, first_day)
    changed = {designator(record): list[Record]() for record in replaced}
    for record in sorted(records, key=lambda record: record.line.row):
        if designator(record) in changed:
            changed[designator(record)].append(record)
    by_row = {row: [text] for row, text in source.records.items()}
    for flight, own in changed.items():
        for record in own:
            for row in (record.line.row, *record.line.segment_rows):
                by_row[row] = []
        rest = _remaining_variations(own, replaced, first_day)
        by_row[own[0].line.row] = _in_variation_order(rest, new.get(flight, []))
    written = [text for texts in by_row.values() for text in texts]
    return written if written[0].startswith("1") else [source.header_record, *written]


def _variations(
    flights: list[Flight],
    first_day: datetime.date,
) -> dict[Designator, list[list[str]]]:
    """The records of each way in which each flight is flown, in the order of the source.

    A variation has seven days at most: over more, its period could take in other dates.
    """
    dates = defaultdict[tuple[Designator, tuple[WrittenLeg, ...]], list[datetime.date]](list)
    for flight in sorted(flights, key=lambda flight: (flight.first.line.row, flight.date)):
        dates[designator(flight.first), flight.legs].append(flight.date)
    variations = defaultdict[Designator, list[list[str]]](list)
    for (flight_number, legs), own in dates.items():
        for week in by_week(own, first_day).values():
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
) -> dict[str, list[list[str]]]:
    """By the source's variation number, the records of each piece that is left of it."""
    split = {record.variation for record in records if record in replaced}
    pieces = defaultdict[str, defaultdict[Place, list[str]]](lambda: defaultdict(list))
    for record in records:
        line = record.line
        if record in replaced:
            periods = without(record.period, replaced[record])
            texts = {place: with_period(line.text, period) for place, period in periods.items()}
        elif record.variation in split and record.period.first > first_day:
            texts = {AFTER: line.text}
        else:
            texts = {BEFORE: line.text}
        for place, text in texts.items():
            pieces[record.variation][place] += [text, *line.segment_records]
    return {variation: [own[place] for place in sorted(own)] for variation, own in pieces.items()}


def _in_variation_order(rest: Mapping[str, list[list[str]]], new: list[list[str]]) -> list[str]:
    """The first piece of each variation keeps its number. The others get the lowest free ones."""
    numbered = [(_number(variation), pieces[0]) for variation, pieces in rest.items()]
    taken = {number for number, _ in numbered}
    free = (number for number in count(1) if number not in taken)
    later = [piece for pieces in rest.values() for piece in pieces[1:]]
    for variation, number in zip([*new, *later], free, strict=False):
        numbered.append((number, with_variation(variation, number)))
    numbered.sort(key=lambda each: each[0])
    return [text for _, variation in numbered for text in variation]


def _number(variation: str) -> int:
    digits = variation.replace(" ", "0")
    return int(digits) if digits.isdecimal() else 0
