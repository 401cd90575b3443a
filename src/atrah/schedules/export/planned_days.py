"""Which week, or which dates, of an SSIM file a plan was made for."""

import datetime
from collections.abc import Collection

import numpy as np

from atrah.io.formats import cells
from atrah.io.limits import MOST_DAYS
from atrah.io.sheets import dates
from atrah.io.sheets.sheet import Sheet
from atrah.model.clock import DAY, DAYS, WEEK
from atrah.model.errors import Fault, InputError
from atrah.model.table import Ints
from atrah.schedules.export.planned_legs import NamedLegs, named_legs
from atrah.schedules.legs.days import ONE_DAY, Span, choose_monday, days_between, week_from
from atrah.schedules.ssim.dating import DatedRecord, span_of

_MOST_WEEKS_TRIED = 60
_LAST_DATE = datetime.date(2200, 1, 1)
"""Stands for the end of an open-ended period, so that days can be added to it."""
_YEAR = 365 * ONE_DAY
_EARLIEST_LEG = -ONE_DAY
"""A later leg of a flight may leave this long before the dates of its record."""
_LATEST_LEG = 3 * ONE_DAY
"""A later leg of a flight may leave this long after the dates of its record."""
_CLOCK_CHANGES = (0, 60, WEEK - 60)
"""The minutes, round the week, by which daylight saving may move the schedule clock."""


def find_week(
    plan: Sheet, records: list[DatedRecord], source: str, day: datetime.date | None
) -> datetime.date:
    """Find the Monday of a weekly plan: that of `day`, or of the only week that the plan fits."""
    span = span_of(dated.record for dated in records)
    if day:
        monday = choose_monday(source, day, span)
        if misfit := _misfit_with_week(plan, records, monday):
            cause = f"in the week from Monday {monday} of {source}, {misfit}"
            raise InputError(Fault(plan.file, cause))
        return monday
    whole_weeks = (span.last - span.first).days // DAYS
    fitting = []
    for week in range(min(whole_weeks + 2, _MOST_WEEKS_TRIED)):  # each end may be part of a week
        monday = choose_monday(source, span.first + week * DAYS * ONE_DAY, span)
        if not _misfit_with_week(plan, records, monday):
            fitting.append(monday)
    if len(fitting) != 1:
        remedy = "say which it was made for with --week YYYY-MM-DD"
        raise InputError(Fault(plan.file, f"it fits {len(fitting)} weeks of {source}; {remedy}"))
    return fitting[0]


def find_period(
    plan: Sheet,
    dropped: Collection[str],
    records: list[DatedRecord],
    source: str,
    day: datetime.date | None,
) -> list[datetime.date]:
    """Find the dates of a dated plan in the names of the flights that it flies or drops.

    The names lack the year. It is told by `day`, by the plan's column `date`, or by the file.
    """
    span = _span_to_search(plan, records, source, day)
    names = plan.names("flight")
    # A name ends in its month and day, or in those and a number that makes it unique.
    endings = {part for name in (*names, *dropped) for part in name.split("-")[-2:]}
    candidates = days_between(span.first + _EARLIEST_LEG, span.last + _LATEST_LEG)
    named_days = [date for date in candidates if f"{date:%m%d}" in endings]
    days = days_between(named_days[0], named_days[-1]) if named_days else [span.first]
    legs = named_legs(records, days, dated=True)
    if missing := [name for name in names if name not in legs]:
        cause = f"{source} lacks {len(missing):,} of its flights, such as {missing[0]}"
        raise InputError(Fault(plan.file, cause))
    if _has_departures(plan, "date"):
        ordinals = plan.parse("date", lambda text: _date(text).toordinal(), np.int64)
        if misfit := _misfit_of_times(plan, ordinals, legs):
            raise InputError(Fault(plan.file, f"in {source}, {misfit}"))
    return days


def _span_to_search(
    plan: Sheet, records: list[DatedRecord], source: str, day: datetime.date | None
) -> Span:
    """Find a span, of less than a year, that holds the plan's dates."""
    if day is None and "date" in plan.cells and plan.rows:
        day = min(plan.parse("date", _date, object), key=str)  # a faulty cell is an empty text
    if plan.faults:
        raise InputError(*plan.faults)
    if day:
        return Span(day - MOST_DAYS * ONE_DAY, day + MOST_DAYS * ONE_DAY)
    first, last = span_of(dated.record for dated in records)
    last = min(last, _LAST_DATE)
    if last - first >= _YEAR:
        remedy = "name a day of the plan with --week YYYY-MM-DD"
        raise InputError(Fault(plan.file, f"{source} spans several years; {remedy}"))
    return Span(first, last)


def _date(text: str) -> datetime.date:
    return dates.date(text, None)


def _has_departures(plan: Sheet, day_column: str) -> bool:
    return day_column in plan.cells and "departure" in plan.cells and bool(plan.rows)


def _misfit_with_week(plan: Sheet, records: list[DatedRecord], monday: datetime.date) -> str | None:
    """Tell why a plan was not made for a week, or give None if it may have been."""
    legs = named_legs(records, week_from(monday), dated=False)
    if missing := [name for name in plan.names("flight") if name not in legs]:
        return f"{len(missing):,} of its flights are missing, such as {missing[0]}"
    if not _has_departures(plan, "day"):
        return None
    return _misfit_of_times(plan, plan.parse("day", cells.weekday, np.int64), legs)


def _misfit_of_times(plan: Sheet, days: Ints, legs: NamedLegs) -> str | None:
    """Tell if a plan's flights, before their shifts, leave at other times than their legs.

    `days` has the day of each row. The plan does not name its clock, so the most common offset
    from UTC is taken for it.
    """
    names = plan.names("flight")
    planned = days * DAY + plan.times("departure")
    published = planned - plan.wholes("shift_minutes", -WEEK, WEEK, empty=0)
    in_utc = np.array([legs[name].leg.utc_minute for name in names])
    offsets = (published - in_utc) % WEEK
    usual_offset = np.bincount(offsets).argmax()
    moved = names[~np.isin((offsets - usual_offset) % WEEK, _CLOCK_CHANGES)]
    if len(moved) == 0:
        return None
    return f"{len(moved):,} of its flights leave at other times, such as {moved[0]}"
