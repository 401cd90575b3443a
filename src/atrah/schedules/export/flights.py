"""The records of a dated flight, as a plan flies it: its equipment, its times and its legs."""

import datetime
from collections.abc import Collection, Mapping
from typing import NamedTuple

from atrah.model.clock import DAY, time_of_day
from atrah.schedules.export.planned_legs import PlannedLeg
from atrah.schedules.legs.days import ONE_DAY
from atrah.schedules.legs.legs import Leg
from atrah.schedules.ssim import fields
from atrah.schedules.ssim.dating import DatedLeg
from atrah.schedules.ssim.fields import ARRIVAL, DEPARTURE, End, put
from atrah.schedules.ssim.itineraries import Itinerary, ground_minutes
from atrah.schedules.ssim.records import Record, minutes_of

_LARGEST_DATE_VARIATION = 9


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
        """Give the same flight some days later."""
        departures = {leg: date + days * ONE_DAY for leg, date in self.departures.items()}
        return self._replace(date=self.date + days * ONE_DAY, departures=departures)


def flights_of(
    itinerary: Itinerary,
    flown: Mapping[Leg, PlannedLeg],
    dropped: Collection[Leg],
) -> list[Flight]:
    """Fly an itinerary as planned.

    It falls into several flights where a leg is dropped, or now lands after the next has left.
    """
    parts: list[Itinerary] = []
    before = None
    for dated in itinerary:
        if dated.leg in dropped:
            before = None
            continue
        if before and _still_connects(before, dated, flown):
            parts[-1].append(dated)
        else:
            parts.append([dated])
        before = dated
    return [_flight(part, flown, is_cut=len(part) < len(itinerary)) for part in parts]


def is_as_published(itinerary: Itinerary, flights: list[Flight]) -> bool:
    """Tell whether the flights made of an itinerary have the source's very records and dates."""
    texts = [leg.text for flight in flights for leg in flight.legs]
    dates = {dated.leg: dated.date for dated in itinerary}
    has_same_dates = [flight.departures for flight in flights] == [dates]
    return has_same_dates and texts == [dated.record.raw.text for dated in itinerary]


def _still_connects(inbound: DatedLeg, outbound: DatedLeg, flown: Mapping[Leg, PlannedLeg]) -> bool:
    """An overlap that the source itself has is none of the plan's making."""
    ground = max(ground_minutes(inbound, outbound), 0)
    if inbound.leg in flown:
        ground -= flown[inbound.leg].shift + flown[inbound.leg].longer
    if outbound.leg in flown:
        ground += flown[outbound.leg].shift
    return ground >= 0


def _flight(part: Itinerary, flown: Mapping[Leg, PlannedLeg], *, is_cut: bool) -> Flight:
    """Write the legs of one flight. `is_cut` says that they are only a part of the source's.

    While no leg changes its date, the legs are dated as the source dates them. Otherwise each
    gets its own date, and date variations that count from the first leg.
    """
    departures = {dated.leg: _new_date(dated, flown.get(dated.leg)) for dated in part}
    is_redated = is_cut or any(departures[dated.leg] != dated.date for dated in part)
    dates = departures if is_redated else {dated.leg: dated.record_date for dated in part}
    first = part[0]
    legs = []
    for dated in part:
        record = dated.record
        change = flown.get(dated.leg)
        text = _as_planned(record, change) if change else record.raw.text[: fields.LENGTH]
        is_retimed = change is not None and (change.shift != 0 or change.longer != 0)
        if is_redated or is_retimed:
            days = (departures[dated.leg] - departures[first.leg]).days
            if not is_redated and record.date_variation is not None:
                days = record.date_variation
            text = put(text, DEPARTURE.date_variation, _date_variation(days))
            arrival_days = days + _days_in_the_air(record, change)
            text = put(text, ARRIVAL.date_variation, _date_variation(arrival_days))
        days_later = (dates[dated.leg] - dates[first.leg]).days
        leg = WrittenLeg(text, record.raw.segment_records, days_later)
        if is_cut:
            leg = _numbered_anew(leg, record.sequence, first.record.sequence - 1, len(part))
        legs.append(leg)
    return Flight(first.record, dates[first.leg], tuple(legs), departures)


def _as_planned(record: Record, change: PlannedLeg) -> str:
    """Write the plan's type, cabin, onward flight and times into a leg record."""
    equipment = change.equipment.of(record)
    text = put(record.raw.text, fields.AIRCRAFT_TYPE, equipment.aircraft_type)
    text = put(text, fields.ONWARD_FLIGHT, change.onward)
    if equipment.configuration is not None and equipment.configuration != record.configuration:
        text = put(text, fields.CONFIGURATION, equipment.configuration)
    text = _with_later_times(text, DEPARTURE, change.shift)
    return _with_later_times(text, ARRIVAL, change.shift + change.longer)


def _with_later_times(text: str, end: End, minutes: int) -> str:
    """Move the aircraft's time and the passengers', as far as they are given."""
    if minutes == 0:
        return text
    for field in (end.aircraft_time, end.passenger_time):
        if text[field].isdigit():
            moved = time_of_day(minutes_of(text[field]) + minutes)
            text = put(text, field, moved.replace(":", ""))
    return text


def _written_time(record: Record, end: End) -> int:
    """Read the minute of the day at one end of a leg, in the time mode of its record."""
    return minutes_of(record.raw.text[record.raw.time_field(end)])


def _new_date(dated: DatedLeg, change: PlannedLeg | None) -> datetime.date:
    if not change or not change.shift:
        return dated.date
    return dated.date + (_written_time(dated.record, DEPARTURE) + change.shift) // DAY * ONE_DAY


def _days_in_the_air(record: Record, change: PlannedLeg | None) -> int:
    """Count the days from the date on which a leg now leaves to that on which it lands."""
    shift = change.shift if change else 0
    longer = change.longer if change else 0
    leaves = _written_time(record, DEPARTURE)
    if shift:
        leaves = (leaves + shift) % DAY
    lands = leaves + record.block + longer
    if not record.raw.is_in_utc:
        text = record.raw.text
        lands += minutes_of(text[ARRIVAL.utc_offset]) - minutes_of(text[DEPARTURE.utc_offset])
    still_lands_at_2400 = shift + longer == 0 and _written_time(record, ARRIVAL) == DAY
    if still_lands_at_2400:  # which belongs to the day that it ends
        return lands // DAY - 1
    return lands // DAY


def _date_variation(days: int) -> str:
    return "A" if days < 0 else str(min(days, _LARGEST_DATE_VARIATION))


def _numbered_anew(leg: WrittenLeg, sequence: int, legs_gone: int, legs: int) -> WrittenLeg:
    """Renumber a leg of a flight that has lost its first `legs_gone` legs, and has `legs` left."""
    number = f"{sequence - legs_gone:02d}"
    restrictions = leg.text[fields.TRAFFIC_RESTRICTIONS][legs_gone : legs_gone + legs]
    text = put(leg.text, fields.LEG_SEQUENCE, number)
    text = put(text, fields.TRAFFIC_RESTRICTIONS, restrictions)
    segments = []
    for segment in leg.segment_records:
        segment = put(segment, fields.LEG_SEQUENCE, number)
        letters = segment[fields.SEGMENT_POINTS]
        stops = [ord(letter) - ord("A") - legs_gone for letter in letters]
        if not letters.isalpha():
            segments.append(segment)
        elif all(0 <= stop <= legs for stop in stops):
            new_letters = "".join(chr(ord("A") + stop) for stop in stops)
            segments.append(put(segment, fields.SEGMENT_POINTS, new_letters))
    return leg._replace(text=text, segment_records=tuple(segments))
