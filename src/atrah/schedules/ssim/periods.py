"""Periods of operation: made from dates, and split round them."""

import datetime
from collections import defaultdict
from collections.abc import Collection, Iterable

from atrah.model.clock import DAYS
from atrah.schedules.legs.legs import ONE_DAY, days_between
from atrah.schedules.ssim.records import Period

BEFORE = (0, 0)
AFTER = (2, 0)
Place = tuple[int, int]
"""Where a piece of a period lies: `BEFORE` the dates taken out, in a week between, or `AFTER`."""
_FORTNIGHT = 2 * DAYS * ONE_DAY


def period_of(dates: Collection[datetime.date]) -> Period:
    """The period that holds just these dates, which lie within seven days."""
    weekdays = frozenset(date.weekday() for date in dates)
    return Period(min(dates), max(dates), weekdays, fortnightly=False)


def by_week(dates: Iterable[datetime.date], first: datetime.date) -> dict[int, list[datetime.date]]:
    """Dates in runs of seven days, which count from `first`."""
    weeks = defaultdict[int, list[datetime.date]](list)
    for date in sorted(dates):
        weeks[(date - first).days // DAYS].append(date)
    return weeks


def without(period: Period, dates: Collection[datetime.date]) -> dict[Place, Period]:
    """Periods that together hold the dates of this one, but for some of them."""
    earliest = min(dates)
    resumes = max(dates) + ONE_DAY
    if period.fortnightly:  # fortnights count from the first day, so the rest begins with one
        resumes += (period.first - resumes) % _FORTNIGHT
    pieces = {}
    before = _held(period, earliest - _FORTNIGHT, earliest - ONE_DAY)
    if before:
        pieces[BEFORE] = _exact(period._replace(last=before[-1]))
    between = [date for date in _held(period, earliest, resumes - ONE_DAY) if date not in dates]
    for week, own in by_week(between, min(between, default=earliest)).items():
        pieces[1, week] = period_of(own)
    after = _held(period, resumes, resumes + _FORTNIGHT)
    if after:
        pieces[AFTER] = _exact(period._replace(first=resumes if period.fortnightly else after[0]))
    return pieces


def _held(period: Period, first: datetime.date, last: datetime.date) -> list[datetime.date]:
    return list(filter(period.holds, days_between(first, last)))


def _exact(period: Period) -> Period:
    """A period of less than a week names only the days of the week that it has."""
    if (period.last - period.first).days >= DAYS:
        return period
    return period_of(_held(period, period.first, period.last))
