"""Periods of operation: made from dates, and split round them."""

import datetime
from collections import defaultdict
from collections.abc import Collection, Iterable
from typing import NamedTuple

from atrah.model.clock import DAYS
from atrah.schedules.legs.days import ONE_DAY, days_between

OPEN_END = "00XXX00"
"""What SSIM writes for the date of a period with no beginning, or with no end."""
_FORTNIGHT = 2 * DAYS * ONE_DAY


class Period(NamedTuple):
    """The dates on which a leg is flown. An open end is the earliest or the latest of all dates."""

    first: datetime.date
    last: datetime.date
    days: frozenset[int]
    """The days of the week, from 0 for Monday."""
    fortnightly: bool
    """Whether only every other week counts, from the first day on."""

    def holds(self, date: datetime.date) -> bool:
        if not (self.first <= date <= self.last and date.weekday() in self.days):
            return False
        return not self.fortnightly or (date - self.first).days // DAYS % 2 == 0


class Place(NamedTuple):
    """Where a piece of a split period lies. Places sort in the order of time."""

    part: int
    """0 before the dates that were taken out, 1 between them, and 2 after them."""
    week: int = 0
    """Numbers the pieces that lie between."""


BEFORE = Place(part=0)
AFTER = Place(part=2)


def period_of(dates: Collection[datetime.date]) -> Period:
    """Make the period that holds just these dates, which lie within seven days."""
    weekdays = frozenset(date.weekday() for date in dates)
    return Period(min(dates), max(dates), weekdays, fortnightly=False)


def by_week(dates: Iterable[datetime.date], first: datetime.date) -> dict[int, list[datetime.date]]:
    """Group dates into runs of seven days, which count from `first`."""
    weeks = defaultdict[int, list[datetime.date]](list)
    for date in sorted(dates):
        weeks[(date - first).days // DAYS].append(date)
    return weeks


def without(period: Period, dates: Collection[datetime.date]) -> dict[Place, Period]:
    """Split a period into pieces that together hold its dates, except for `dates`."""
    earliest = min(dates)
    resumes = max(dates) + ONE_DAY
    if period.fortnightly:  # fortnights count from the first day, so the rest begins with one
        resumes += (period.first - resumes) % _FORTNIGHT
    pieces = {}
    before = _held(period, earliest - _FORTNIGHT, earliest - ONE_DAY)
    if before:
        pieces[BEFORE] = _exact(period._replace(last=before[-1]))
    between = [date for date in _held(period, earliest, resumes - ONE_DAY) if date not in dates]
    for week, week_dates in by_week(between, min(between, default=earliest)).items():
        pieces[Place(part=1, week=week)] = period_of(week_dates)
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
