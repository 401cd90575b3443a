"""What a dated period has and a week lacks.

Its times are minutes since the midnight that starts its first day, which is day 0.
"""

import datetime
import math
from dataclasses import dataclass, field

from atrah.model.clock import DAY, time_of_day
from atrah.model.table import Flags, Floats, Ints, Names, Table, optional


@dataclass(frozen=True, eq=False)
class Tails(Table):
    """The named aircraft, as they stand when the period begins."""

    name: Names
    """The identifier, which no other tail has."""
    fleet: Ints
    """The fleet that it belongs to."""
    station: Ints
    """The station at which it stands."""
    ready: Ints
    """The minute from which it can leave. It may lie before the period."""
    check_due: Floats
    """The last day on which it may land before a check. NaN if its route begins on day 0."""
    block_hours_used: Floats
    """The block hours that it has flown since its last check."""
    cycles_used: Ints
    """The flights that it has flown since its last check."""
    end_station: Ints
    """The station at which it must end, or NONE for any."""


@dataclass(frozen=True, eq=False)
class Due(Table):
    """Where tails stand with further kinds of check. The counters are as in `Tails`.

    With no row for a tail and a kind, its route of that kind begins on day 0.
    """

    tail: Ints
    kind: Names
    check_due: Floats
    block_hours_used: Floats
    cycles_used: Ints


@dataclass(frozen=True, eq=False)
class Work(Table):
    """Booked time on the ground, in the order of tails and then of time."""

    tail: Ints
    """The tail that is worked on."""
    station: Ints
    """The station at which it must be."""
    starts: Ints
    """The minute at which the work begins. That may be before its tail is ready."""
    ends: Ints
    """The minute from which the tail can leave again."""
    is_check: Flags
    """Whether it counts as a check."""
    kind: Names = optional("")
    """The kind that it then counts as. Empty for the fleet's own."""


@dataclass(frozen=True, eq=False)
class LaterWork(Table):
    """Work that begins later than the day after the period.

    It binds no plan, and is only kept for later periods.
    """

    tail: Ints
    """The tail that is worked on."""
    station: Names
    """The station by its name, since the period need have no flight there."""
    starts: Ints
    """The minute at which the work begins."""
    ends: Ints
    """The minute at which it ends."""
    is_check: Flags
    """Whether it counts as a check."""
    kind: Names = optional("")
    """The kind that it then counts as. Empty for the fleet's own."""


@dataclass(frozen=True, eq=False)
class Bans(Table):
    """Where tails may not land."""

    tail: Ints
    """The tail that is banned."""
    station: Ints
    """The station that it is banned from."""


@dataclass(frozen=True, eq=False)
class SlotsUsed(Table):
    """Checks that no plan of the period has, and that take up room in its hangars all the same."""

    station: Ints
    """The station at which they were made."""
    night: Ints
    """The day at whose noon their night begins. It may lie before the period."""
    kind: Names
    """Their kind. Empty for fleets' own."""
    checks: Ints
    """How many there were."""


@dataclass(frozen=True, eq=False)
class Period:
    """The dates of an instance that does not repeat, and its tails with their commitments."""

    first_day: int
    """The date of day 0, as `datetime.date.toordinal` gives it."""
    days: int
    """How many dates there are from the first departure's to the last's."""
    tails: Tails
    work: Work
    bans: Bans
    later_work: LaterWork = field(default_factory=LaterWork.without_rows)
    due: Due = field(default_factory=Due.without_rows)
    slots_used: SlotsUsed = field(default_factory=SlotsUsed.without_rows)

    def date(self, minute: int) -> str:
        """Write the date of a minute, as in 2026-06-08."""
        return datetime.date.fromordinal(self.first_day + minute // DAY).isoformat()

    def date_or_blank(self, day: float) -> str:
        """Write the date of a day, or nothing for NaN."""
        return "" if math.isnan(day) else self.date(int(day) * DAY)

    def moment(self, minute: int) -> str:
        """Write the date and time of a minute, as in 2026-06-08 07:05."""
        return f"{self.date(minute)} {time_of_day(minute)}"
