"""The pairs of flights that may leave too close together. Flights are rows of `Members`."""

from dataclasses import dataclass

from atrah.model.clock import WEEK
from atrah.model.instance import Instance
from atrah.model.table import Floats, Ints, Table


@dataclass(frozen=True, eq=False)
class SpacedPairs(Table):
    """The rows of the instance's `spacing` that cost something at some shifts."""

    first: Ints
    second: Ints
    shortfall: Ints
    """The minutes by which the second leaves too soon if neither moves. It may be negative."""
    greatest_shortfall: Ints
    """The same if both move towards each other as far as their windows allow."""
    cost: Floats
    """What each such minute costs."""


def spaced_pairs(instance: Instance) -> SpacedPairs:
    """List the pairs that have a cost, and whose windows let them come too close."""
    flights = instance.flights
    spacing = instance.spacing
    apart = flights.departure[spacing.second] - flights.departure[spacing.first]
    if instance.period is None:
        apart %= WEEK
    shortfall = spacing.minutes - apart
    at_worst = shortfall + flights.later[spacing.first] + flights.earlier[spacing.second]
    pairs = SpacedPairs(spacing.first, spacing.second, shortfall, at_worst, spacing.cost)
    return pairs.take((at_worst > 0) & (pairs.cost > 0))
