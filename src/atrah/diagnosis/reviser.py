"""Apply the keys of `set` and `add` to the columns of a table."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from atrah.diagnosis.what_if import EVERY, OF_KIND, WhatIf, for_kind
from atrah.io.limits import LARGEST_AMOUNT, MOST_AIRCRAFT, MOST_CYCLES, MOST_MINUTES, MOST_SEATS
from atrah.model.clock import LONGEST_INTERVAL_DAYS, WIDEST_WINDOW
from atrah.model.table import Flags, Floats, Ints, Names


class BadChangeError(ValueError):
    """A what-if that cannot be applied. Its two arguments are the key at fault and the cause."""


def no_effect(dotted_key: str, reason: str) -> BadChangeError:
    """Make the error for a what-if about something that the instance does not have."""
    return BadChangeError(dotted_key, f"it would have no effect, since {reason}")


def refuse_amounts(changes: WhatIf, key: str, reason: str) -> None:
    """Refuse a key for what the instance lacks, unless it is 0 or null, and so asks for nothing."""
    for verb in ("set", "add"):
        if any(changes.by_name(verb, key).values()):
            raise no_effect(f"what_if.{verb}.{key}", reason)


class _Range(NamedTuple):
    low: float
    high: float


_RANGES = {
    "aircraft": _Range(0, MOST_AIRCRAFT),
    "check_interval_days": _Range(1, LONGEST_INTERVAL_DAYS),
    "check_minutes": _Range(0, MOST_MINUTES),
    "turn_minutes": _Range(0, MOST_MINUTES),
    "max_block_hours": _Range(0, MOST_MINUTES),
    "max_cycles": _Range(0, MOST_CYCLES),
    "checks_per_night": _Range(0, MOST_AIRCRAFT),
    "max_weekly_block_hours": _Range(0, LARGEST_AMOUNT),
    "aircraft_cost": _Range(0, LARGEST_AMOUNT),
    "check_cost": _Range(0, LARGEST_AMOUNT),
    "window_minutes": _Range(0, WIDEST_WINDOW),
    "earlier_minutes": _Range(0, WIDEST_WINDOW),
    "later_minutes": _Range(0, WIDEST_WINDOW),
    "shift_cost": _Range(0, LARGEST_AMOUNT),
    "drop_cost": _Range(0, LARGEST_AMOUNT),
    "odd_fleet_cost": _Range(0, LARGEST_AMOUNT),
    "through_value": _Range(0, LARGEST_AMOUNT),
    "seats": _Range(0, MOST_SEATS),
    "lonely_cost": _Range(0, LARGEST_AMOUNT),
    "crew_rest_minutes": _Range(0, MOST_MINUTES),
    "spacing_cost": _Range(0, LARGEST_AMOUNT),
}
"""The values that each key of `set` and `add` may lead to."""
_MOST_NAMES_LISTED = 20


class Reviser:
    """Applies the keys of `set` and `add` to the columns of one table.

    A what-if picks a row by its entry in `names` or in `groups`, and with `*` the rows that have no
    further kind of check. It may give any of the `known` names, which by default are those of the
    rows, even if that picks no row.
    """

    def __init__(
        self,
        changes: WhatIf,
        names: Names,
        groups: Names | None = None,
        known: Names | None = None,
        kinds: Names | None = None,
    ) -> None:
        self._changes = changes
        self._names = names
        self._groups = groups
        self._known = names if known is None else known
        self._is_plain = np.ones(len(names), dtype=bool) if kinds is None else kinds == ""

    @classmethod
    def by_kind(cls, changes: WhatIf, names: Names, kinds: Names) -> "Reviser":
        """For rows that each have a kind of check, and are picked as `NAME/KIND` or `*/KIND`."""
        own_names = np.array(list(map(for_kind, names, kinds)), dtype=object)
        groups = np.array([for_kind(EVERY, kind) for kind in kinds], dtype=object)
        return cls(changes, own_names, groups=groups, kinds=kinds)

    def revised(self, key: str, column: NDArray[Any], highest: Ints | None = None) -> NDArray[Any]:
        """Return a column with a key's values set, and then its amounts added.

        `highest` has, by row, the most that it may have in place of the key's usual most.
        """
        values = column.astype(np.float64)
        allowed = _RANGES[key]
        high = np.full(len(values), allowed.high) if highest is None else highest
        for verb in ("set", "add"):
            dotted_key = f"what_if.{verb}.{key}"
            given = self._changes.by_name(verb, key)
            for name in sorted(given, key=self._specificity):
                rows = self._rows(name, dotted_key)
                number = given[name]
                amount = np.inf if number is None else number
                values[rows] = amount if verb == "set" else values[rows] + amount
                # Another row may hold a window that `must_move` allows to be negative.
                self._require_within(allowed.low, high, np.where(rows, values, np.nan), dotted_key)
        lifts_a_limit = None in self._changes.by_name("set", key).values()
        return values if lifts_a_limit else values.astype(column.dtype)

    def _specificity(self, name: str) -> tuple[bool, bool]:
        """A value for all rows yields to one for a group, and that to one for a row's own name."""
        return name != EVERY, name in self._names

    def _rows(self, name: str, dotted_key: str) -> Flags:
        if name == EVERY:
            return self._is_plain
        rows: Flags = self._names == name
        if self._groups is not None:
            rows |= self._groups == name
        if not rows.any() and name not in self._known:
            raise BadChangeError(dotted_key, f"{name!r} is none of {self._listed_for(name)}")
        if (rows & self._is_plain).any() and (rows & ~self._is_plain).any():
            cause = f"{name!r} is both a name and NAME/KIND; give the kind another name"
            raise BadChangeError(dotted_key, cause)
        return rows

    def _listed_for(self, unknown: str) -> str:
        """List the known names. One that was meant to have a kind gets those that do first."""
        distinct = list(dict.fromkeys(self._known))
        if OF_KIND in unknown:
            distinct.sort(key=lambda name: OF_KIND not in name)
        if len(distinct) > _MOST_NAMES_LISTED:
            distinct = [*distinct[:_MOST_NAMES_LISTED], "..."]
        return ", ".join(distinct)

    def _require_within(
        self, low: float, high: NDArray[Any], values: Floats, dotted_key: str
    ) -> None:
        is_outside = np.isfinite(values) & ((values < low) | (values > high))
        if is_outside.any():
            row = is_outside.argmax()
            cause = (
                f"{self._names[row]} would have {values[row]:g}, "
                f"and must have {low:,} to {high[row]:,.0f}"
            )
            raise BadChangeError(dotted_key, cause)
