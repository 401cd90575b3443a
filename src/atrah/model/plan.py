"""A plan as users see it."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from atrah.model.table import Flags, Ints, Names, Table, optional

_DATED_COLUMNS = ("tail", "check_before")


@dataclass(frozen=True, eq=False)
class Plan(Table):
    """A row for each flight that is flown.

    It holds names and not row numbers, so it can be wrong in any way, or belong to an earlier
    instance. A dated period's plan needs no `fleet`, and none of the columns of a week.
    """

    flight: Names
    """The flight that is flown."""
    fleet: Names
    """The fleet that flies it."""
    next_flight: Names
    """In a week, the flight that the aircraft flies next."""
    ground_minutes: Ints
    """In a week, the minutes from the landing to the next flight's departure."""
    check_after: Flags
    """In a week, whether the aircraft is checked in that time."""
    shift_minutes: Ints = optional(0)
    """The minutes by which the flight leaves later than scheduled. They may be negative."""
    tail: Names = optional("")
    """In a dated period, the tail that flies it."""
    check_before: Flags = optional(False)
    """In a dated period, whether the plan adds a check in the stay before it."""
    check_kind: Names = optional("")
    """The kind of that check, in a week or a period. Empty for the fleet's own."""

    @classmethod
    def dated(
        cls,
        flight: Names,
        tail: Names,
        check_before: Flags,
        fleet: Names | None = None,
        *,
        shift_minutes: Ints | None = None,
        check_kind: Names | None = None,
    ) -> "Plan":
        """Make the plan of a dated period, in which a week's columns are blank."""
        blank = np.full(len(flight), "", dtype=object)
        zeros = np.zeros(len(flight), dtype=np.int64)
        return cls(
            flight=flight,
            fleet=blank if fleet is None else fleet,
            next_flight=blank,
            ground_minutes=zeros,
            check_after=np.zeros(len(flight), dtype=bool),
            shift_minutes=zeros if shift_minutes is None else shift_minutes,
            tail=tail,
            check_before=check_before,
            check_kind=blank if check_kind is None else check_kind,
        )

    def weekly_columns(self) -> dict[str, Any]:
        """The columns that a week's plan has, by name."""
        columns = self.columns()
        return {name: column for name, column in columns.items() if name not in _DATED_COLUMNS}
