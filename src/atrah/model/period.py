"""What a dated period has and a week lacks. Its times are minutes since the midnight that starts its first day."""

import datetime
from dataclasses import dataclass, field

from atrah.model.clock import DAY, time_of_day
from atrah.model.table import Flags, Floats, Ints, Names, Table


@dataclass(frozen=True, eq=False)
class Tails(Table):
    name: Names
    fleet: Ints
    station: Ints
    ready: Ints
    check_due: Floats
    """The last day on which it may land before a check. Not a number if its route begins on the first day."""
    block_hours_used: Floats
    cycles_used: Ints
    end_station: Ints
    """NONE for any."""


@dataclass(frozen=True, eq=False)
class Work(Table):
    """Booked time on the ground, by tail and then by time. It may begin before its tail is ready."""

    tail: Ints
    station: Ints
    starts: Ints
    ends: Ints
    is_check: Flags


@dataclass(frozen=True, eq=False)
class LaterWork(Table):
    """Work that begins after the day that follows the period. It binds no plan, and is kept for later periods."""

    tail: Ints
    station: Names
    """By name, since the period need have no flight there."""
    starts: Ints
    ends: Ints
    is_check: Flags


@dataclass(frozen=True, eq=False)
class Bans(Table):
    tail: Ints
    station: Ints


@dataclass(frozen=True, eq=False)
class Period:
    first_day: int
    """The ordinal of its date."""
    days: int
    tails: Tails
    work: Work
    bans: Bans
    later_work: LaterWork = field(default_factory=LaterWork.without_rows)

    def date(self, minute: int) -> str:
        return datetime.date.fromordinal(self.first_day + minute // DAY).isoformat()

    def moment(self, minute: int) -> str:
        return f"{self.date(minute)} {time_of_day(minute)}"
