"""The records of a dated flight, as a plan flies it: its equipment, its times and its legs."""

import datetime
from collections.abc import Collection, Mapping
from typing import NamedTuple

from atrah.model.clock import DAY, time_of_day
from atrah.schedules.export.planned_legs import Flown
from atrah.schedules.legs.legs import ONE_DAY, Leg
from atrah.schedules.ssim.itineraries import DatedLeg, Itinerary, ground_minutes
from atrah.schedules.ssim.records import Record, minutes_of
from atrah.schedules.ssim.writing import put

_DEPARTURE_TIMES = (44, 40)
"""The positions of the aircraft's time and of the passengers'."""
_ARRIVAL_TIMES = (58, 62)
_TRAFFIC_RESTRICTIONS = 11
"""From position 150, there is a code for the off point of each of so many legs."""


class WrittenLeg(NamedTuple):
    """A leg's records, which have yet to get their period and their variation number."""

    text: str
    segment_records: tuple[str, ...]
    days_later: int
    """From the flight's date to the date that this leg's period must hold."""


class Flight(NamedTuple):
    """A flight on one date."""

    first: Record
    date: datetime.date
    legs: tuple[WrittenLeg, ...]
    departures: dict[Leg, datetime.date]
    """For each of its legs in the source, the date on which it now leaves."""

    def moved(self, days: int) -> "Flight":
        departures = {leg: date + days * ONE_DAY for leg, date in self.departures.items()}
        return self._replace(date=self.date + days * ONE_DAY, departures=departures)


def flights_of(
    itinerary: Itinerary,
    flown: Mapping[Leg, Flown],
    dropped: Collection[Leg],
) -> list[Flight]:
    """An itinerary falls apart where a leg is dropped, or now lands after the next has left."""
    parts: list[Itinerary] = []
    before = None
    for own in itinerary:
        if own.leg in dropped:
            before = None
            continue
        if before and _still_connects(before, own, flown):
            parts[-1].append(own)
        else:
            parts.append([own])
        before = own
    return [_flight(part, flown, is_cut=len(part) < len(itinerary)) for part in parts]


def is_as_published(itinerary: Itinerary, flights: list[Flight]) -> bool:
    texts = [leg.text for flight in flights for leg in flight.legs]
    dates = {own.leg: own.date for own in itinerary}
    has_same_dates = [flight.departures for flight in flights] == [dates]
    return has_same_dates and texts == [own.record.line.text for own in itinerary]


def _still_connects(one: DatedLeg, then: DatedLeg, flown: Mapping[Leg, Flown]) -> bool:
    """An overlap that the source itself has is none of the plan's making."""
    ground = max(ground_minutes(one, then), 0)
    if one.leg in flown:
        ground -= flown[one.leg].shift + flown[one.leg].longer
    if then.leg in flown:
        ground += flown[then.leg].shift
    return ground >= 0


def _flight(part: Itinerary, flown: Mapping[Leg, Flown], *, is_cut: bool) -> Flight:
    """While no leg changes its date, the legs are dated as the source dates them.

    Otherwise each gets its own date, and date variations that count from the first leg.
    """
    departures = {own.leg: _new_date(own, flown.get(own.leg)) for own in part}
    is_redated = is_cut or any(departures[own.leg] != own.date for own in part)
    dates = {own.leg: departures[own.leg] if is_redated else own.record_date for own in part}
    first = part[0]
    legs = []
    for own in part:
        record = own.record
        change = flown.get(own.leg)
        fields = _new_fields(record, change) if change else {}
        if is_redated or (change and (change.shift or change.longer)):
            days = (departures[own.leg] - departures[first.leg]).days
            if not is_redated and record.date_variation is not None:
                days = record.date_variation
            fields[193] = _date_variations(record, change, days)
        days_later = (dates[own.leg] - dates[first.leg]).days
        leg = WrittenLeg(put(record.line.text, fields), record.line.segment_records, days_later)
        if is_cut:
            leg = _numbered_anew(leg, record.sequence, first.record.sequence - 1, len(part))
        legs.append(leg)
    return Flight(first.record, dates[first.leg], tuple(legs), departures)


def _new_fields(record: Record, change: Flown) -> dict[int, str]:
    """By position: the type, the cabin, the onward flight and the times."""
    equipment = change.equipment.of(record)
    fields = {73: equipment.aircraft_type, 138: change.onward}
    if equipment.configuration not in (None, record.configuration):
        fields[173] = f"{equipment.configuration:<20}"
    moves = {_DEPARTURE_TIMES: change.shift, _ARRIVAL_TIMES: change.shift + change.longer}
    for positions, minutes in moves.items():
        if minutes:
            for position, time in _times(record, positions).items():
                fields[position] = time_of_day(time + minutes).replace(":", "")
    return fields


def _times(record: Record, positions: tuple[int, int]) -> dict[int, int]:
    """By position, those of some times that are given, in minutes on the dial of the record."""
    texts = {at: record.line.text[at - 1 : at + 3] for at in positions}
    return {at: minutes_of(text) for at, text in texts.items() if text.isdigit()}


def _departure(record: Record) -> int:
    """The aircraft's time, or else the passengers'."""
    return next(iter(_times(record, _DEPARTURE_TIMES).values()))


def _new_date(own: DatedLeg, change: Flown | None) -> datetime.date:
    if not change or not change.shift:
        return own.date
    return own.date + (_departure(own.record) + change.shift) // DAY * ONE_DAY


def _date_variations(record: Record, change: Flown | None, leaves_late: int) -> str:
    """Positions 193 and 194, for a leg that leaves so many days after the first of its flight."""
    leaves = _departure(record)
    if change and change.shift:
        leaves = (leaves + change.shift) % DAY
    lands = leaves + record.block + (change.longer if change else 0)
    if record.line.carrier_record[1] == "L":
        lands += minutes_of(record.line.text[65:70]) - minutes_of(record.line.text[47:52])
    lands_late = leaves_late + lands // DAY
    keeps_arrival = not change or not change.shift + change.longer
    if keeps_arrival and next(iter(_times(record, _ARRIVAL_TIMES).values())) == DAY:
        lands_late -= 1  # 2400 belongs to the day that it ends
    return "".join(_variation(days) for days in (leaves_late, lands_late))


def _variation(days: int) -> str:
    return "A" if days < 0 else str(min(days, 9))


def _numbered_anew(leg: WrittenLeg, sequence: int, legs_gone: int, legs: int) -> WrittenLeg:
    """For a flight that has lost `legs_gone` legs at its beginning, and has `legs` left."""
    number = {12: f"{sequence - legs_gone:02d}"}
    restrictions = leg.text[149 : 149 + _TRAFFIC_RESTRICTIONS][legs_gone : legs_gone + legs]
    text = put(leg.text, number | {150: restrictions.ljust(_TRAFFIC_RESTRICTIONS)})
    segments = []
    for segment in leg.segment_records:
        letters = segment[28:30]  # of the board point and the off point: A is the flight's origin
        stops = [ord(letter) - ord("A") - legs_gone for letter in letters]
        if not letters.isalpha():
            segments.append(put(segment, number))
        elif all(0 <= stop <= legs for stop in stops):
            letters = "".join(chr(ord("A") + stop) for stop in stops)
            segments.append(put(segment, number | {29: letters}))
    return leg._replace(text=text, segment_records=tuple(segments))
