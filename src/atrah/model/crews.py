"""Where crews are at home, and which flights should keep their distance."""

from dataclasses import dataclass

from atrah.model.clock import HOUR
from atrah.model.table import Floats, Ints, Table

CREW_WAITS = 4 * HOUR
"""The most minutes that a crew waits for its next flight without a rest."""


@dataclass(frozen=True, eq=False)
class CrewBases(Table):
    """The stations at which each fleet's crews are at home."""

    fleet: Ints
    station: Ints


@dataclass(frozen=True, eq=False)
class Spacing(Table):
    """Pairs of flights that cost something if both are flown, and leave too close together."""

    first: Ints
    second: Ints
    minutes: Ints
    """How long after the first the second should leave."""
    cost: Floats
    """What each minute costs by which it leaves sooner."""
