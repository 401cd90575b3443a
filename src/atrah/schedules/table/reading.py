"""Schedules that are one table, of dated flights or of patterns."""

import datetime
import re
from dataclasses import replace

import numpy as np

from atrah.io.formats.grids import Grid
from atrah.io.sheets.sheet import Sheet
from atrah.model.clock import DAYS
from atrah.model.errors import Fault, InputError
from atrah.model.table import NONE, Ints, Names, totals
from atrah.schedules.legs.account import Account, some_of
from atrah.schedules.legs.legs import (
    MONDAY_OF_NO_DATE,
    OTHER_DATES,
    Leg,
    Schedule,
    choose_monday,
    chosen_days,
    days_from,
)
from atrah.schedules.legs.plausibility import doubt_times, impossible_blocks
from atrah.schedules.legs.selection import reasons_to_leave_out
from atrah.schedules.legs.settings import ImportSettings
from atrah.schedules.table.bad_rows import skip_or_refuse
from atrah.schedules.table.columns import DATE_PARTS, schedule_sheet
from atrah.schedules.table.legs import Rows, are_cancelled, services_of, tails_of
from atrah.schedules.table.operating_days import (
    DATE_COLUMNS,
    OperatingDays,
    date_order,
    operating_days,
    with_date_columns,
)
from atrah.schedules.table.seconds import with_colons
from atrah.schedules.table.stray_rows import without_stray_rows
from atrah.schedules.table.times import SAYS_UTC

_DISAGREEMENT = 20
"""Minutes by which an arrival may differ from what the block time says."""


def read_table(grid: Grid, settings: ImportSettings) -> Schedule:
    """A leg belongs to the week by the date on which it leaves. Rows that are left out need not be sound."""
    account = Account()
    sheet = _without_points(without_stray_rows(schedule_sheet(grid, settings, account), account))
    sheet = with_date_columns(with_colons(sheet), settings, account)
    _require_a_known_clock(sheet, settings)
    stations = {*sheet.texts("origin"), *sheet.texts("destination")}
    order = date_order(sheet, settings, account)
    days, reasons = (
        operating_days(sheet, order, settings, account),
        _reasons_to_leave_out(sheet, settings),
    )
    ours = reasons == ""
    bad = skip_or_refuse(sheet.take(ours).faults, int(ours.sum()), settings, account)
    if bad:
        is_sound = ~np.isin(sheet.rows, list(bad))
        sheet = sheet.take(is_sound)
        days = days.take(is_sound)
        reasons = reasons[is_sound]
        ours = ours[is_sound]

    schedule = _empty_week(
        sheet, days.take(ours if ours.any() else ~ours), settings, account, stations
    )
    legs = sum(days.on(day).astype(np.int64) for day in schedule.days) + np.zeros(
        len(days), dtype=np.int64
    )
    kinds, kind = np.unique(reasons, return_inverse=True)
    account.left_out.update(
        {why: int(count) for why, count in zip(kinds, totals(kind, legs, 0), strict=True) if why}
    )
    account.left_out[OTHER_DATES] = int((legs == 0).sum())
    kept = ours & (legs > 0)
    if kept.any():
        _add_legs(schedule, sheet.take(kept), days.take(kept), order, settings)
    if settings.from_date and "tail" in sheet.cells:
        _add_last_before(schedule, sheet.take(ours), days.take(ours), order, settings)
    return schedule


def _without_points(sheet: Sheet) -> Sheet:
    """Data frames write 12 as 12.0 in a column that has an empty cell."""
    cells = dict(sheet.cells)
    for column in cells.keys() & {
        "flight",
        "planned_fleet",
        "departure",
        "arrival",
        "days",
        "date",
        *DATE_PARTS,
    }:
        if whole := {
            text: text[:-2] for text in set(cells[column]) if re.fullmatch(r"\d+\.0", text)
        }:
            cells[column] = [whole.get(text, text) for text in cells[column]]
    return replace(sheet, cells=cells)


def _require_a_known_clock(sheet: Sheet, settings: ImportSettings) -> None:
    title = next(filter(SAYS_UTC.search, sheet.titles), None)
    if title and not settings.times_in and not SAYS_UTC.search(sheet.headers["departure"]):
        cause = f"{title[:80]!r} stands above the table; say what its times are in: --times-in UTC or --times-in local"
        raise InputError(Fault(sheet.file, cause))


def _reasons_to_leave_out(sheet: Sheet, settings: ImportSettings) -> Names:
    reasons = np.array(reasons_to_leave_out(sheet.file, services_of(sheet), settings), dtype=object)
    # Extracts list a flight of several legs once more, from end to end.
    has_stops = np.array(
        [text.strip("0.") != "" and text[0].isdigit() for text in sheet.texts("stops")]
    )
    reasons[has_stops & (reasons == "")] = "with stops, whose parts are legs of their own"
    return reasons


def _empty_week(
    sheet: Sheet,
    days: OperatingDays,
    settings: ImportSettings,
    account: Account,
    stations: set[str],
) -> Schedule:
    if sheet.cells.keys() & set(DATE_COLUMNS) or settings.from_date:
        account.took(
            chosen := chosen_days(sheet.file, settings, *days.span()),
            dated=bool(settings.from_date),
        )
    else:
        chosen = days_from(
            choose_monday(sheet.file, settings.week or MONDAY_OF_NO_DATE, *days.span())
        )
        advice = " --week sets another." * (not settings.week)
        account.notes.append(
            f"The schedule has no dates. Took the time zones of the week from {chosen[0]}.{advice}"
        )
    return Schedule(sheet.file, chosen, account, stations)


def _add_legs(
    schedule: Schedule,
    sheet: Sheet,
    days: OperatingDays,
    order: str | None,
    settings: ImportSettings,
) -> None:
    rows = Rows(sheet, order, settings, schedule.account)
    schedule.zones = rows.zones
    is_cancelled = are_cancelled(sheet)
    cancelled = []
    at_odds = {}
    for day in schedule.days:
        for row in np.flatnonzero(days.on(day)).tolist():
            leg, implied = rows.leg(row, day)
            if leg is None:
                continue
            if is_cancelled[row]:
                cancelled.append((leg, sheet.rows[row]))
            else:
                schedule.add(leg, sheet.rows[row])
            if implied and abs(implied - leg.block) > _DISAGREEMENT:
                block = f"{leg.flight_number} has a block time of {leg.block} minutes"
                at_odds[sheet.rows[row]] = f"{block}, and times {implied} apart"
    bad = skip_or_refuse(sheet.faults, len(sheet.rows), settings, schedule.account)
    _add_cancelled(schedule, cancelled)
    in_order = sorted(schedule.legs.items(), key=lambda item: item[1])
    schedule.legs = {leg: row for leg, row in in_order if row not in bad}
    doubt_times(schedule, at_odds | impossible_blocks(schedule), may_refuse=not settings.times_in)


def _add_cancelled(schedule: Schedule, cancelled: list[tuple[Leg, int]]) -> None:
    """A cancelled leg was scheduled, and so stays, unless another row has its number and time."""
    slots = {leg.slot for leg in schedule.legs}
    for leg, row in cancelled:
        if leg.slot in slots:
            schedule.account.left_out["cancelled, beside a twin with the same number and time"] += 1
        else:
            schedule.add(leg, row)
            slots.add(leg.slot)


def _add_last_before(
    schedule: Schedule,
    sheet: Sheet,
    days: OperatingDays,
    order: str | None,
    settings: ImportSettings,
) -> None:
    """Find the leg with which each tail of the period last landed before it."""
    tails = tails_of(replace(sheet, faults=[]))
    dates = _last_dates_before(days, schedule.days[0])
    in_period = {leg.tail for leg in schedule.legs} - {""}
    is_wanted = np.array([tail in in_period for tail in tails], dtype=bool)
    is_wanted &= (dates != NONE) & ~are_cancelled(sheet)
    latest: dict[str, int] = {}
    for row in np.flatnonzero(is_wanted).tolist():
        latest[tails[row]] = max(latest.get(tails[row], 0), dates[row])
    # Across time zones, the last leg may have the date before the latest.
    is_wanted &= dates >= np.array([latest.get(tail, 0) for tail in tails]) - 1
    if not is_wanted.any():
        return
    earlier = replace(sheet.take(is_wanted), faults=[])
    rows = Rows(earlier, order, settings, Account())
    for row, date in enumerate(dates[is_wanted].tolist()):
        leg, _ = rows.leg(row, datetime.date.fromordinal(date))
        if leg and leg.departure >= schedule.last_before.get(leg.tail, leg).departure:
            schedule.last_before[leg.tail] = leg
    if earlier.faults:
        faults = some_of([f"row {fault.row} ({fault.cause})" for fault in earlier.faults], most=3)
        schedule.account.notes.append(
            f"Check this: first positions do not follow faulty rows before the period: {faults}."
        )


def _last_dates_before(days: OperatingDays, first_day: datetime.date) -> Ints:
    """For each row, the ordinal of the last date before a day on which it is flown, or NONE."""
    dates = np.full(len(days), NONE)
    for days_back in reversed(range(DAYS)):
        date = np.minimum(days.last, first_day.toordinal() - 1) - days_back
        is_flown = (date >= days.first) & (days.weekdays >> (date - 1) % DAYS & 1 == 1)
        dates[is_flown] = date[is_flown]
    return dates
