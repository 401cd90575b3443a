"""Which week, or which dates, of an SSIM file a plan was made for."""

import datetime
from collections.abc import Collection
from pathlib import Path

import numpy as np

from atrah.io.formats import cells
from atrah.io.limits import MOST_DAYS
from atrah.io.sheets import dates
from atrah.io.sheets.sheet import Sheet
from atrah.model.clock import DAY, WEEK
from atrah.model.errors import Fault, InputError
from atrah.model.table import Ints, Names
from atrah.schedules.export.plan_result import week_in_summary
from atrah.schedules.legs.legs import (
    ONE_DAY,
    Leg,
    choose_monday,
    days_between,
    days_from,
    leg_names,
)
from atrah.schedules.ssim.reading import Dated, span
from atrah.schedules.ssim.records import Record

_MOST_WEEKS = 60
_LAST_DATE = datetime.date(2200, 1, 1)
"""Stands for the end of an open-ended period, so that days can be added to it."""


def named_legs(
    records: list[Dated], days: list[datetime.date], *, dated: bool
) -> dict[str, tuple[Leg, Record]]:
    found: dict[Leg, Record] = {}
    for each in records:
        for date in filter(each.leaves_on, days):
            found.setdefault(each.leg(date), each.record)
    return {name: (leg, found[leg]) for leg, name in leg_names(found, dated=dated).items()}


def find_period(
    plan: Sheet,
    dropped: Collection[str],
    records: list[Dated],
    source: str,
    day: datetime.date | None,
) -> list[datetime.date]:
    """The dates in the names of the flights that a plan flies or drops.

    Its `date` column, a day given, or the file tells the year.
    """
    if not records:
        raise InputError(Fault(source, f"it has none of the flights of {plan.file}"))
    first, last = span([each.record for each in records])
    last = min(last, _LAST_DATE)
    if "date" in plan.cells and plan.rows:
        day = day or min(plan.parse("date", lambda text: dates.date(text, None), object), key=str)
    if plan.faults:
        raise InputError(*plan.faults)
    if day:
        first = day - MOST_DAYS * ONE_DAY
        last = day + MOST_DAYS * ONE_DAY
    elif (last - first).days >= 365:
        raise InputError(
            Fault(
                plan.file,
                f"{source} spans several years; name a day of the plan with --week YYYY-MM-DD",
            )
        )
    names = plan.names("flight")
    marks = {mark for name in (*names, *dropped) for mark in name.split("-")[-2:]}
    days = [
        day for day in days_between(first - ONE_DAY, last + 3 * ONE_DAY) if f"{day:%m%d}" in marks
    ] or [first]
    legs = named_legs(records, days := days_between(days[0], days[-1]), dated=True)
    if missing := [name for name in names if name not in legs]:
        raise InputError(
            Fault(
                plan.file, f"{source} lacks {len(missing):,} of its flights, such as {missing[0]}"
            )
        )
    if {"date", "departure"} <= plan.cells.keys() and plan.rows:
        minutes = (
            plan.parse("date", lambda text: dates.date(text, None).toordinal(), np.int64) * DAY
        )
        minutes += plan.times("departure") - plan.wholes("shift_minutes", -WEEK, WEEK, empty=0)
        if misfit := _moved(names, minutes, legs):
            raise InputError(Fault(plan.file, f"in {source}, {misfit}"))
    return days


def find_week(
    plan: Sheet, path: Path, dated: list[Dated], source: str, week: datetime.date | None
) -> datetime.date:
    """The Monday of the week given, or of that in the plan's summary, or of the only week that the plan fits."""
    if not dated:
        raise InputError(Fault(source, f"it has none of the flights of {plan.file}"))
    first, last = span([each.record for each in dated])
    if week := week or week_in_summary(path):
        if misfit := _misfit(plan, dated, monday := choose_monday(source, week, first, last)):
            raise InputError(
                Fault(plan.file, f"in the week from Monday {monday} of {source}, {misfit}")
            )
        return monday
    weeks = min((last - first).days // 7 + 2, _MOST_WEEKS)
    mondays = (
        choose_monday(source, first + 7 * number * ONE_DAY, first, last) for number in range(weeks)
    )
    if len(fitting := [monday for monday in mondays if not _misfit(plan, dated, monday)]) != 1:
        cause = f"it fits {len(fitting)} weeks of {source}; say which it was made for with --week YYYY-MM-DD"
        raise InputError(Fault(plan.file, cause))
    return fitting[0]


def _misfit(plan: Sheet, dated: list[Dated], monday: datetime.date) -> str | None:
    legs, names = named_legs(dated, days_from(monday), dated=False), plan.names("flight")
    if missing := [name for name in names if name not in legs]:
        return f"{len(missing):,} of its flights are missing, such as {missing[0]}"
    if not {"day", "departure"} <= plan.cells.keys() or not plan.rows:
        return None
    minutes = plan.parse("day", cells.weekday, np.int64) * DAY + plan.times("departure")
    return _moved(names, minutes - plan.wholes("shift_minutes", -WEEK, WEEK, empty=0), legs)


def _moved(names: Names, minutes: Ints, legs: dict[str, tuple[Leg, Record]]) -> str | None:
    in_utc = np.array([legs[name][0].utc_minute for name in names])
    offsets, counts = np.unique(offset := (minutes - in_utc) % WEEK, return_counts=True)
    # The schedule clock may change by an hour in the week.
    moved = ~np.isin((offset - offsets[counts.argmax()]) % WEEK, (0, 60, WEEK - 60))
    return (
        f"{moved.sum():,} of its flights leave at other times, such as {names[moved][0]}"
        if moved.any()
        else None
    )
