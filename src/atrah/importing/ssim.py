"""IATA SSIM, chapter 7: records of 200 characters, of which carrier (2) and flight leg (3) records matter here."""

import datetime
import re
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import TypeVar

from atrah.importing.dates import month_number, weekdays
from atrah.importing.legs import MINUTE, ONE_DAY, Leg, Schedule, choose_monday
from atrah.model.clock import DAY
from atrah.model.errors import AssumptionWarning, Fault, InputError

_LENGTH = 200
_DATE = r"\d\d[A-Za-z]{3}\d\d"
_Value = TypeVar("_Value")


@dataclass(frozen=True)
class _Record:
    row: int
    flight_number: str
    variation: str
    sequence: int
    first: datetime.date
    last: datetime.date
    days: frozenset[int]
    fortnightly: bool
    origin: str
    destination: str
    departure: int
    """In minutes from the midnight, in UTC, that begins the record's date."""
    block: int
    date_variation: int | None
    fleet: str
    seats: int | None

    def operates(self, date: datetime.date) -> bool:
        if not (self.first <= date <= self.last and date.weekday() in self.days):
            return False
        return not self.fortnightly or (date - self.first).days // 7 % 2 == 0


def is_ssim(text: str) -> bool:
    return bool(re.search(r"^(1AIRLINE STANDARD|2[UL][A-Z0-9]{2}.{10}\d\d[A-Z]{3}\d\d)", text[:20_000], re.MULTILINE))


def read_ssim(file: str, text: str, week: datetime.date | None) -> Schedule:
    """A leg belongs to the week by the date on which it leaves, in the time mode of its carrier."""
    records = _records(file, text)
    known = [date for record in records for date in (record.first, record.last) if 1900 < date.year < 2200]
    span = min(known, default=datetime.date.min), max(record.last for record in records)
    schedule = Schedule(file, choose_monday(file, week, *span))
    for record, days_late in _with_delays(records):
        for date in schedule.days:
            if record.operates(date - days_late * ONE_DAY):
                departure = datetime.datetime.combine(date, datetime.time(), datetime.UTC) + record.departure * MINUTE
                own = (
                    record.flight_number,
                    date.isoweekday(),
                    record.origin,
                    record.destination,
                    departure,
                    record.block,
                )
                schedule.add(Leg(*own, record.fleet, record.sequence, record.seats), record.row)
    return schedule


def _with_delays(records: list[_Record]) -> Iterator[tuple[_Record, int]]:
    """Each record, and how many days after its dates it leaves.

    A later leg should carry its own dates. Some files repeat the first leg's, and it then leaves as many days later as
    its date variation says or, without one, as it takes the leg before it to land.
    """
    latest: dict[tuple[str, str, int], tuple[_Record, int]] = {}
    for record in sorted(records, key=lambda record: record.sequence):
        key, delay = (record.flight_number, record.variation, record.first.toordinal()), 0
        before, before_delay = latest.get(key, (None, 0))
        if before and before.sequence < record.sequence and (before.last, before.days) == (record.last, record.days):
            landing = before_delay * DAY + before.departure + before.block
            delay = record.date_variation or -((record.departure - landing) // DAY)
        elif before and before.sequence == record.sequence and before.days == record.days:
            delay = before_delay
        latest[key] = record, delay
        yield record, delay


def _records(file: str, text: str) -> list[_Record]:
    lines = re.split(r"\r\n|\r|\n", text.rstrip("\x1a\0"))
    if len(lines[0]) > 2 * _LENGTH:  # records without line ends
        joined = "".join(lines)
        lines = [joined[start : start + _LENGTH] for start in range(0, len(joined), _LENGTH)]
    records, faults, mode, open_block = [], [], None, None
    for row, line in enumerate(lines, 1):
        try:
            if re.match(r"2[UL]", line):
                mode, open_block = line[1], row
            elif line.startswith("2") and (mode or re.match(r"2.{13}\d\d[A-Z]{3}\d\d", line)):
                raise ValueError(f"the time mode {line[1:2]!r} is neither U nor L")
            elif line.startswith("3") and mode:
                records.append(_leg_record(row, line.ljust(_LENGTH), local=mode == "L"))
            elif re.match(r"3.{13}\d\d[A-Z]{3}\d\d", line):
                raise ValueError("a leg stands before any carrier record, which says whether times are local")
            elif line.startswith("5"):
                open_block = None
            elif open_block and line.strip() and line[0] not in "014":
                raise ValueError(f"{line[:20]!r} is not an SSIM record")
        except ValueError as error:
            faults.append(Fault(file, str(error), row))
    if faults or not records:
        raise InputError(*faults or [Fault(file, "there is no flight leg record")])
    if open_block:
        warnings.warn(f"{file} ends without a trailer record, so it may be cut short", AssumptionWarning, stacklevel=1)
    return records


def _leg_record(row: int, line: str, *, local: bool) -> _Record:
    def at(first: int, last: int, pattern: str, what: str, parse: Callable[[str], _Value]) -> _Value:
        try:
            if re.fullmatch(pattern, text := line[first - 1 : last], re.ASCII):
                return parse(text)
        except ValueError:
            pass
        raise ValueError(f"{text!r} in positions {first} to {last} is not {what}")

    def time(aircraft: int, passengers: int, offset: int) -> int:
        """The aircraft's time, or else the passengers', in UTC."""
        start = aircraft if line[aircraft - 1 : aircraft + 3].strip() else passengers
        minutes = at(start, start + 3, r"([01]\d|2[0-3])[0-5]\d|2400", "a time", _minutes)
        return minutes - (at(offset, offset + 4, r"[-+][01]\d[0-5]\d", "an offset from UTC", _minutes) if local else 0)

    carrier = at(3, 5, r"[A-Z0-9]{2}[A-Z0-9 ]", "a carrier", str.strip)
    number = at(6, 9, r" *\d+ *", "a flight number", int)
    leaves_late, lands_late = (at(place, place, r"[ \dAJ]", "a date variation", _variation) for place in (193, 194))
    departure = time(44, 40, 48)
    block = time(58, 62, 66) - departure
    block = (block - 1) % DAY + 1 if lands_late is None else block + DAY * (lands_late - (leaves_late or 0))
    if block <= 0 and not lands_late and not leaves_late:  # zeros that stand for no variation at all
        block = (block - 1) % DAY + 1
    if block <= 0:
        raise ValueError("the leg lands before it leaves; correct its times or its date variation")
    seats = re.match(r"([A-Z]\d{1,3})+", line[172:192].partition("VV")[0])
    record = _Record(
        row,
        f"{carrier}{number}{line[1].strip()}",
        line[127] + line[9:11],
        at(12, 13, r"[ \d]\d", "a leg's number", int),
        at(15, 21, _DATE, "a date", lambda text: _date(text, datetime.date.min)),
        at(22, 28, _DATE, "a date", lambda text: _date(text, datetime.date.max)),
        at(29, 35, r"[1-7 ]*[1-7][1-7 ]*", "days of operation", weekdays),
        at(36, 36, r"[ 12]", "a frequency rate", lambda text: text == "2"),
        at(37, 39, r"[A-Z0-9]{3}", "a station", str),
        at(55, 57, r"[A-Z0-9]{3}", "a station", str),
        departure,
        block,
        leaves_late,
        at(73, 75, r"[A-Z0-9]{3}", "an aircraft type", str),
        sum(map(int, re.findall(r"\d+", seats[0]))) if seats else None,
    )
    if record.last < record.first or (record.fortnightly and record.first == datetime.date.min):
        raise ValueError("its period ends before it begins, or is fortnightly and has no beginning")
    return record


def _date(text: str, open_end: datetime.date) -> datetime.date:
    if text.upper() == "00XXX00":
        return open_end
    return datetime.date(int(text[5:]) + (1900 if text[5] >= "7" else 2000), month_number(text[2:5]), int(text[:2]))


def _minutes(text: str) -> int:
    return (60 * int(text[-4:-2]) + int(text[-2:])) * (-1 if text[0] == "-" else 1)


def _variation(text: str) -> int | None:
    return None if text == " " else -1 if text in "AJ" else int(text)
