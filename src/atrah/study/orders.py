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
    return np.lexsort(
        (
            fleets.aircraft,
            fleets.candidate_flights,
            keys.get(rule, fleets.check_probability.round(12)),
        )
    )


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


def drawn_groups(statistics: Statistics, size: int, rng: np.random.Generator) -> list[Ints]:
    """Each fleet, with others drawn by how many flights they share with it. Such groups cut across the derived ones."""
    shared = statistics.shared_flights() * (1 - np.eye(len(statistics.fleets)))
    groups: dict[tuple[int, ...], Ints] = {}
    for fleet, weight in enumerate(shared):
        count = min(size - 1, int(np.count_nonzero(weight)))
        others = (
            rng.choice(len(weight), count, replace=False, p=weight / weight.sum()).tolist()
            if count
            else []
        )
        group = np.sort([fleet, *others])
        groups[tuple(group)] = group
    return list(groups.values())
