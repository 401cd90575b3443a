"""A plan as users see it."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from atrah.model.table import Flags, Ints, Names, Table, optional


@dataclass(frozen=True, eq=False)
class Plan(Table):
    """One row for each flight. It holds names, so it can be wrong in any way, or belong to an earlier instance."""

    flight: Names
    fleet: Names
    next_flight: Names
    ground_minutes: Ints
    check_after: Flags
    shift_minutes: Ints = optional(0)
    tail: Names = optional("")
    """With `flight` and `check_before`, all that a plan for a dated period needs."""
    check_before: Flags = optional(False)

    @classmethod
    def dated(
        cls, flight: Names, tail: Names, check_before: Flags, fleet: Names | None = None
    ) -> "Plan":
        blank, zero = np.full(len(flight), "", dtype=object), np.zeros(len(flight), dtype=np.int64)
        return cls(
            flight,
            blank if fleet is None else fleet,
            blank,
            zero,
            zero > 0,
            zero,
            tail,
            check_before,
        )

    def weekly_columns(self) -> dict[str, Any]:
        return {
            name: column
            for name, column in self.columns().items()
            if name not in ("tail", "check_before")
        }
