"""The legs that an SSIM file has in one week."""

import datetime
from collections.abc import Collection, Iterable
from contextlib import suppress
from dataclasses import replace
from functools import cache
from typing import NamedTuple

from atrah.io.formats.files import File
from atrah.model.clock import DAY
from atrah.schedules.legs.account import Account
from atrah.schedules.legs.legs import MINUTE, ONE_DAY, OTHER_DATES, Leg, Schedule, chosen_days
from atrah.schedules.legs.plausibility import doubt_times, impossible_blocks
from atrah.schedules.legs.selection import reasons_to_leave_out
from atrah.schedules.legs.settings import ImportSettings
from atrah.schedules.ssim.cabins import fleets_by_cabin
from atrah.schedules.ssim.records import Period, Record, parsed, scan

_MODES = {"L": "each airport's local time, by the offsets in its records", "U": "UTC"}


class Dated(NamedTuple):
    """A record, and how many days after the dates of its period it leaves."""

    record: Record
    delay: int

    def leaves_on(self, date: datetime.date) -> bool:
        return self.record.period.holds(date - self.delay * ONE_DAY)

    def leg(self, date: datetime.date) -> Leg:
        own = self.record
        departure = (
            datetime.datetime.combine(date, datetime.time(), datetime.UTC) + own.departure * MINUTE
        )
        route = (
            own.flight_number,
            date.isoweekday(),
            own.origin,
            own.destination,
            departure,
            own.block,
        )
        return Leg(*route, own.fleet, own.sequence, *own.line.service(), own.seats)


def read_ssim(file: File, settings: ImportSettings, own_fleets: Collection[str]) -> Schedule:
    """A leg belongs to the week by the date on which it leaves, in the time mode of its carrier.

    `own_fleets` are the fleets that the user's own tables name.
    """
    lines = scan(file, settings.encoding).lines
    reasons = reasons_to_leave_out(file.place, [line.service() for line in lines], settings)
    records = parsed(
        file.place, [line for line, reason in zip(lines, reasons, strict=True) if not reason]
    )
    week = chosen_days(file.place, settings, *span(records or parsed(file.place, lines[:1])))
    modes = sorted({record.line.carrier_record[1] for record in records})
    account = Account(times_in=" and ".join(_MODES[mode] for mode in modes))
    stations = {line.text[at : at + 3] for line in lines for at in (36, 54)}
    schedule = Schedule(file.place, week, account, stations)
    account.took(week, dated=bool(settings.from_date))
    legs_in_week = cache(lambda period: sum(map(period.holds, week)))
    for line, reason in zip(lines, reasons, strict=True):
        with suppress(ValueError):  # a record that is left out need not be sound
            account.left_out[reason] += legs_in_week(line.period()) if reason else 0
    by_row = {record.line.row: record for record in records}
    for each in with_delays(records):
        dates = list(filter(each.leaves_on, week))
        account.left_out[OTHER_DATES] += not dates
        for date in dates:
            schedule.add(each.leg(date), each.record.line.row)
    of_leg = {leg: by_row[row] for leg, row in schedule.legs.items()}
    fleets = fleets_by_cabin(of_leg, own_fleets, account.notes)
    schedule.legs = {
        replace(leg, planned_fleet=fleets[leg]): row for leg, row in schedule.legs.items()
    }
    doubt_times(schedule, impossible_blocks(schedule), may_refuse=False)
    return schedule


def span(records: list[Record]) -> tuple[datetime.date, datetime.date]:
    known = [date for record in records for date in record.period[:2] if 1900 < date.year < 2200]
    return min(known, default=datetime.date.min), max(record.period.last for record in records)


def with_delays(records: Iterable[Record]) -> list[Dated]:
    """A later leg should carry its own dates, but some files repeat those of the leg before it.

    Its date variation counts from the flight's first leg. Without one, it leaves once the leg before it has landed.
    """
    latest: dict[tuple[str, str, Period], Dated] = {}
    found = []
    for record in sorted(records, key=lambda record: record.sequence):
        before = latest.get(key := (record.flight_number, record.variation, record.period))
        delay = before.delay if before else 0
        if before and before.record.sequence < record.sequence:
            earlier = before.record
            in_its_dates = max((earlier.date_variation or 0) - before.delay, 0)
            landing = before.delay * DAY + earlier.departure + earlier.block
            stated = record.date_variation
            delay = stated - in_its_dates if stated else -((record.departure - landing) // DAY)
        latest[key] = Dated(record, delay)
        found.append(latest[key])
    return found
