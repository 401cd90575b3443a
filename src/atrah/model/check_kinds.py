"""The kinds of check that each fleet needs.

A fleet's kinds are ordered by their intervals, and a kind's *level* is its place in that order.
Level 0 is the fleet's own check, whose name is empty. A check stands for its own kind and for every
lower level.
"""

from dataclasses import dataclass

import numpy as np

from atrah.model.table import NONE, Floats, Ints, Names, Table

OWN = 0
"""The level of a fleet's own check."""


@dataclass(frozen=True, eq=False)
class CheckKinds(Table):
    """Kinds of check. A limit that a kind does not have is infinite."""

    fleet: Ints
    """The fleet that needs it."""
    name: Names
    """What the tables call it. Kinds of several fleets may share a name, and so a hangar."""
    minutes: Ints
    """What it takes, after the turn."""
    interval_days: Floats
    """The calendar days that the flights between two such checks may span."""
    max_block_hours: Floats
    """The most block hours between two such checks."""
    max_cycles: Floats
    """The most flights between two such checks."""


class Programme:
    """All kinds of all fleets, by fleet and level.

    A fleet with fewer kinds than another has blank ones at the top levels: they have no name, no
    limit and no base.
    """

    def __init__(self, own: CheckKinds, further: CheckKinds) -> None:
        """`own` has a row for each fleet, and `further` any number, in any order."""
        further = further.take(np.lexsort((further.interval_days, further.fleet)))
        level = 1 + np.arange(len(further)) - np.searchsorted(further.fleet, further.fleet)
        self.levels = 1 + int(level.max(initial=OWN))
        """The most kinds that any fleet has."""
        self._kinds = own.append(further).append(_BLANK)
        self._rows = np.full((len(own), self.levels), NONE)
        self._rows[:, OWN] = own.fleet
        self._rows[further.fleet, level] = len(own) + np.arange(len(further))
        self.kind_counts: Ints = (self._rows != NONE).sum(axis=1)
        """By fleet, how many kinds it has."""
        places = zip(further.fleet.tolist(), further.name, strict=True)
        self._level_of = dict(zip(places, level.tolist(), strict=True))

    def kinds(self, fleet: Ints, level: Ints | int) -> CheckKinds:
        """Look up the kind of each fleet at a level."""
        return self._kinds.take(self._rows[fleet, level])

    def of_fleet(self, fleet: int) -> CheckKinds:
        """List a fleet's kinds, by level."""
        return self._kinds.take(self._rows[fleet, : self.kind_counts[fleet]])

    def levels_of(self, fleet: Ints, name: Names) -> Ints:
        """Find the level of each fleet's kind of a name. It is NONE if the fleet has none such."""
        level = np.full(len(name), OWN)
        for row in np.flatnonzero(name != "").tolist():
            level[row] = self._level_of.get((int(fleet[row]), name[row]), NONE)
        return level


def called(name: str) -> str:
    """Name a kind in a sentence: "check" for a fleet's own, and otherwise as in "A check"."""
    return f"{name} check" if name else "check"


_BLANK = CheckKinds(
    fleet=np.array([NONE]),
    name=np.array([""], dtype=object),
    minutes=np.array([0]),
    interval_days=np.array([np.inf]),
    max_block_hours=np.array([np.inf]),
    max_cycles=np.array([np.inf]),
)
"""It is the last row, where NONE finds it."""
