"""The kinds of check beyond a fleet's own, as the engines need them.

A fleet's own check is level 0. It shapes the layers, so its data are columns of the options and of
the fleets. The tables here have the same data for the higher levels, and are empty for an instance
that has none. `Network.checks_after` and `Network.limits` put all levels side by side.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from atrah.model.table import Flags, Floats, Ints, Table


@dataclass(frozen=True, eq=False)
class FurtherLimits(Table):
    """A row for each fleet and each level from 1 up. A fleet with fewer kinds has no limits."""

    interval_days: Ints
    """The calendar days that the flights between two such checks may span, or NO_CHECKS."""
    max_block: Ints
    """Their most block minutes, or NO_LIMIT."""
    max_cycles: Ints
    """Their most flights, or NO_LIMIT."""


@dataclass(frozen=True, eq=False)
class FurtherChecks(Table):
    """The checks that may follow a landing. Each landing has a row for each level from 1 up."""

    minutes: Ints
    """From the landing to the end of the check, or NONE if it cannot take place there."""
    cost: Floats
    slot: Ints
    """The row of `Slots` that it shares with all kinds, or NONE where there is no limit."""
    kind_slot: Ints
    """The row of `Slots` for its own kind, or NONE where there is no limit."""


@dataclass(frozen=True, eq=False)
class FurtherBases(Table):
    """Where fleets have a base for a further kind."""

    fleet: Ints
    station: Ints
    level: Ints


class Limits(NamedTuple):
    """The limits between checks, by fleet and level. The fields are those of `FurtherLimits`."""

    interval_days: Ints
    max_block: Ints
    max_cycles: Ints


class Checks(NamedTuple):
    """The checks that may follow some options, by option and level."""

    checked: Ints
    """When the aircraft can leave again, counted as its option counts. NONE for no such check."""
    cost: Floats
    slot: Ints
    kind_slot: Ints

    @property
    def are_possible(self) -> Flags:
        return self.checked >= 0

    @property
    def soonest(self) -> Ints:
        """By option, the least of `checked` over the possible kinds, or NONE."""
        latest = self.checked.max(axis=1, keepdims=True)
        soonest: Ints = np.where(self.are_possible, self.checked, latest).min(axis=1)
        return soonest

    def at(self, level: Ints, option: Ints | None = None) -> "Checks":
        """Pick a level for each option, or for each of some. The result's arrays are flat."""
        places = (np.arange(len(level)) if option is None else option, level)
        return Checks(
            self.checked[places], self.cost[places], self.slot[places], self.kind_slot[places]
        )
