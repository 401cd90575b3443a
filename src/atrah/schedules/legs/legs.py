"""Dated legs: what every schedule reader gives."""

import datetime
import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from zoneinfo import ZoneInfo

from atrah.io.limits import MOST_FLIGHTS
from atrah.model.clock import DAYS
from atrah.model.errors import Fault, InputError, TooLargeError
from atrah.model.money import PASSENGER
from atrah.schedules.legs.account import Account
from atrah.schedules.legs.settings import ImportSettings

MINUTE, ONE_DAY = datetime.timedelta(minutes=1), datetime.timedelta(days=1)
_LONGEST_RECORD = 1000
OTHER_DATES = "or series on other dates"
MONDAY_OF_NO_DATE = datetime.date(2026, 1, 12)
"""A schedule with no dates has the time zones of this week."""


@dataclass(frozen=True)
class Leg:
    flight_number: str
    weekday: int = field(compare=False)
    """Of its date in the schedule, 1 for Monday."""
    origin: str
    destination: str
    departure: datetime.datetime
    """In UTC."""
    block: int
    planned_fleet: str = ""
    sequence: int = 1
    """Its place among the legs of its flight."""
    carrier: str = field(default="", compare=False)
    operator: str = field(default="", compare=False)
    kind: int = field(default=PASSENGER, compare=False)
    seats: int | None = field(default=None, compare=False)
    demand: float = field(default=math.nan, compare=False)
    fare: float = field(default=math.nan, compare=False)
    distance_km: float = field(default=math.nan, compare=False)
    tail: str = field(default="", compare=False)

    @property
    def slot(self) -> tuple[str, str, datetime.datetime]:
        """What no two legs of a schedule can share."""
        return self.flight_number, self.origin, self.departure

    @property
    def utc_minute(self) -> int:
        """Of its departure, since 1970."""
        return int(self.departure.timestamp()) // 60

    @property
    def date(self) -> datetime.date:
        """In the schedule."""
        return (
            self.departure.date()
            + ((self.weekday - self.departure.isoweekday() + 3) % DAYS - 3) * ONE_DAY
        )


@dataclass
class Schedule:
    """The legs of one week, or of a dated period."""

    file: str
    days: list[datetime.date]
    account: Account
    stations: set[str]
    """Of the whole file."""
    legs: dict[Leg, int] = field(default_factory=dict)
    """With the row of each."""
    zones: set[ZoneInfo] = field(default_factory=set)
    """Those in which its times were read."""
    last_before: dict[str, Leg] = field(default_factory=dict)
    """The last leg that each tail of a period flew before it."""

    def add(self, leg: Leg, row: int) -> None:
        self.account.left_out["given twice"] += leg in self.legs
        self.legs.setdefault(leg, row)
        if len(self.legs) > MOST_FLIGHTS:
            raise TooLargeError(
                Fault(self.file, f"it has more than the limit of {MOST_FLIGHTS:,} flights")
            )


def days_from(monday: datetime.date) -> list[datetime.date]:
    return [monday + day * ONE_DAY for day in range(DAYS)]


def chosen_days(
    file: str, settings: ImportSettings, first: datetime.date, last: datetime.date
) -> list[datetime.date]:
    if settings.from_date == datetime.date.min:  # all that there are
        if (last - first).days > _LONGEST_RECORD:
            raise InputError(
                Fault(
                    file,
                    f"it must have a date in each row, and span {_LONGEST_RECORD:,} days at most",
                )
            )
        return days_between(first, last)
    if settings.from_date and settings.to_date:
        return days_between(settings.from_date, settings.to_date)
    return days_from(choose_monday(file, settings.week, first, last))


def days_between(first: datetime.date, last: datetime.date) -> list[datetime.date]:
    return [first + day * ONE_DAY for day in range((last - first).days + 1)]


def choose_monday(
    file: str, week: datetime.date | None, first: datetime.date, last: datetime.date
) -> datetime.date:
    """Of the week asked for or, if none is, of the only one that the schedule spans."""
    if week is None and (last - first).days + first.weekday() >= DAYS:
        remedy = "choose a week with --week YYYY-MM-DD, or a period with --from and --to"
        raise InputError(Fault(file, f"the schedule runs from {first} to {last}; {remedy}"))
    if not 1900 < (day := week or first).year < 2200:
        raise InputError(Fault(file, f"{day} is not a day that flights are planned for"))
    return day - day.weekday() * ONE_DAY


def leg_names(legs: Iterable[Leg], *, dated: bool = False) -> dict[Leg, str]:
    """Flight number, origin and day. They do not depend on the clock, so an export can find a plan's flights again."""
    names, seen = {}, Counter[str]()
    for leg in sorted(legs, key=lambda leg: leg.departure):
        day = f"{leg.date:%m%d}" if dated else leg.weekday
        seen[name := f"{leg.flight_number}-{leg.origin}-{day}"] += 1
        names[leg] = name if seen[name] == 1 else f"{name}-{seen[name]}"
    return names
