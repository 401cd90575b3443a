"""The orders of fleets for the greedy runs (section 3.2.2), and their groups for the LNS."""

from typing import Literal

import numpy as np

from atrah.model.table import Floats, Ints
from atrah.study.statistics import Statistics

OrderRule = Literal["candidates", "priority", "maintenance"]

_PROBABILITY_DECIMALS = 12
"""Probabilities that differ only by rounding errors count as a tie."""


def derived_order(statistics: Statistics, rule: OrderRule) -> Ints:
    """Order the fleets by rising candidate flights, priority flights or probability of a check.

    Ties go to the fleet with fewer candidate flights, and then to the one with fewer aircraft.
    """
    fleets = statistics.fleets
    key_of_rule: dict[OrderRule, Ints | Floats] = {
        "candidates": fleets.candidate_flights,
        "priority": fleets.priority_flights,
        "maintenance": fleets.check_probability.round(_PROBABILITY_DECIMALS),
    }
    return np.lexsort((fleets.aircraft, fleets.candidate_flights, key_of_rule[rule]))


def derived_groups(statistics: Statistics, size: int) -> list[Ints]:
    """Group each fleet that is in no group yet with those whose candidate flights are most alike.

    A group has up to `size` fleets. Groups may overlap.
    """
    similarity = _jaccard_similarity(statistics)
    np.fill_diagonal(similarity, np.inf)  # A fleet is in its own group, whatever the ties.
    groups: list[Ints] = []
    for fleet in derived_order(statistics, "candidates"):
        if any(fleet in group for group in groups):
            continue
        closest = np.argsort(-similarity[fleet], kind="stable")[:size]
        shares_flights = similarity[fleet, closest] > 0
        groups.append(np.sort(closest[shares_flights]))
    return groups


def drawn_groups(statistics: Statistics, size: int, rng: np.random.Generator) -> list[Ints]:
    """Group each fleet with others at random, weighted by the flights that they share with it.

    Such groups cut across the derived ones. Each has up to `size` fleets, and none comes twice.
    """
    shared = statistics.shared_flights().astype(np.float64)
    np.fill_diagonal(shared, 0)
    groups: dict[tuple[int, ...], Ints] = {}
    for fleet, weights in enumerate(shared):
        partners = _draw_partners(weights, size - 1, rng)
        group = np.sort([fleet, *partners])
        groups[tuple(group)] = group
    return list(groups.values())


def _jaccard_similarity(statistics: Statistics) -> Floats:
    """Divide the flights that both may fly by those that either may fly, by fleet and fleet."""
    both = statistics.shared_flights()
    candidates = both.diagonal()
    either = candidates[:, None] + candidates - both
    return np.asarray(both / np.maximum(either, 1))


def _draw_partners(weights: Floats, most: int, rng: np.random.Generator) -> list[int]:
    """Draw up to `most` different fleets, with chances in proportion to their weights."""
    count = min(most, int(np.count_nonzero(weights)))
    if count == 0:
        return []
    partners = rng.choice(len(weights), count, replace=False, p=weights / weights.sum())
    return [int(fleet) for fleet in partners]
