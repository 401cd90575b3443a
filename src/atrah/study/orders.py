"""The orders in which greedy runs take the fleets (section 3.2.2), and the groups that LNS frees together."""

from typing import Literal

import numpy as np

from atrah.model.table import Ints
from atrah.study.statistics import Statistics

OrderRule = Literal["candidates", "priority", "maintenance"]


def derived_order(statistics: Statistics, rule: OrderRule) -> Ints:
    """Fewest candidate flights, priority flights or chances of a check first. Ties go to the less flexible fleet."""
    fleets = statistics.fleets
    keys = {"candidates": fleets.candidate_flights, "priority": fleets.priority_flights}
    return np.lexsort((fleets.aircraft, fleets.candidate_flights, keys.get(rule, fleets.check_probability.round(12))))


def derived_groups(statistics: Statistics, size: int) -> list[Ints]:
    """Each fleet that is in no group yet, with the fleets whose candidate flights are most like its own."""
    shared = statistics.shared_flights()
    likeness = shared / np.maximum(shared.diagonal()[:, None] + shared.diagonal() - shared, 1)
    np.fill_diagonal(likeness, 2)
    groups: list[Ints] = []
    for fleet in derived_order(statistics, "candidates"):
        if not any(fleet in group for group in groups):
            closest = np.argsort(-likeness[fleet], kind="stable")[:size]
            groups.append(np.sort(closest[likeness[fleet, closest] > 0]))
    return groups
