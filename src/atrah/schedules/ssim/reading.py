"""The legs that an SSIM file has in one week, or in a dated period."""

import datetime
from collections import Counter
from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache

from atrah.io.formats.files import File
from atrah.schedules.legs.account import Account
from atrah.schedules.legs.days import chosen_days
from atrah.schedules.legs.legs import OTHER_DATES, Schedule
from atrah.schedules.legs.plausibility import doubt_times, impossible_blocks
from atrah.schedules.legs.selection import reasons_to_leave_out
from atrah.schedules.legs.settings import ImportSettings
from atrah.schedules.ssim.cabins import fleets_by_cabin
from atrah.schedules.ssim.dating import dated_records, span_of
from atrah.schedules.ssim.fields import ARRIVAL, DEPARTURE
from atrah.schedules.ssim.periods import Period
from atrah.schedules.ssim.records import RawLeg, Record, parse_records
from atrah.schedules.ssim.scanning import scan


def read_ssim(file: File, settings: ImportSettings, user_fleets: Collection[str]) -> Schedule:
    """Read the legs that leave on the chosen days, in the time mode of their carrier.

    `user_fleets` are the fleets that the user's own tables name.
    """
    raw_legs = scan(file, settings.encoding).legs
    reasons = reasons_to_leave_out(file.place, [raw.service() for raw in raw_legs], settings)
    wanted = [raw for raw, reason in zip(raw_legs, reasons, strict=True) if not reason]
    records = parse_records(file.place, wanted)
    # With no record left, any dates will do for the fault that says why.
    span = span_of(records or parse_records(file.place, raw_legs[:1]))
    days = chosen_days(file.place, settings, span)
    account = Account(times_in=_time_modes(records), left_out=_left_out(raw_legs, reasons, days))
    account.record_days(days, dated=settings.is_dated)
    stations = {raw.text[end.station] for raw in raw_legs for end in (DEPARTURE, ARRIVAL)}
    schedule = Schedule(file.place, days, account, stations)
    _add_legs(schedule, records)
    _tell_cabins_apart(schedule, records, user_fleets)
    doubt_times(schedule, impossible_blocks(schedule), may_refuse=False)
    return schedule


def _time_modes(records: Sequence[Record]) -> str:
    modes = []
    if not all(record.raw.is_in_utc for record in records):
        modes.append("each airport's local time, by the offsets in its records")
    if any(record.raw.is_in_utc for record in records):
        modes.append("UTC")
    return " and ".join(modes)


def _left_out(
    raw_legs: Sequence[RawLeg], reasons: Sequence[str], days: Sequence[datetime.date]
) -> Counter[str]:
    """Count the legs that the unwanted records have on the chosen days, by the reason."""

    @cache
    def leg_count(period: Period) -> int:
        return sum(1 for day in days if period.holds(day))

    left_out = Counter[str]()
    for raw, reason in zip(raw_legs, reasons, strict=True):
        if reason:
            with suppress(ValueError):  # a record that is left out need not be sound
                left_out[reason] += leg_count(raw.period())
    return left_out


def _add_legs(schedule: Schedule, records: Sequence[Record]) -> None:
    left_out = schedule.account.left_out
    left_out[OTHER_DATES] = 0  # the account tells of these before any repeats
    for dated in dated_records(records):
        dates = list(filter(dated.leaves_on, schedule.days))
        if not dates:
            left_out[OTHER_DATES] += 1
        for date in dates:
            schedule.add(dated.leg(date), dated.record.raw.row)


def _tell_cabins_apart(
    schedule: Schedule, records: Sequence[Record], user_fleets: Collection[str]
) -> None:
    """Change each leg's planned fleet from its aircraft type to the fleet of its cabin."""
    record_in_row = {record.raw.row: record for record in records}
    record_of = {leg: record_in_row[row] for leg, row in schedule.legs.items()}
    fleet_of = fleets_by_cabin(record_of, user_fleets, schedule.account.notes)
    schedule.legs = {
        replace(leg, planned_fleet=fleet_of[leg]): row for leg, row in schedule.legs.items()
    }
