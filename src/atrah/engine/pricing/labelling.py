"""Pricing: the routes of least reduced cost in each fleet-and-day network, within its hours and cycles.

A resource-constrained shortest path by labelling. Without such limits, and away from branching decisions, dominance
leaves one label at each node.
"""

from typing import NamedTuple

import numpy as np

from atrah.engine.pricing.paths import Graph, Routes
from atrah.kernel import kernel
from atrah.model.table import NONE, Flags, Floats, Ints, least

_WEAR_LEVELS = 5
"""Rough pricing keeps one label for each: more find better routes, and take longer."""


class Pairs(NamedTuple):
    """What branching has decided about successive tasks."""

    imposed_next: Ints
    """By task, or NONE."""
    imposed_previous: Ints
    forbidden: Ints
    """Sorted codes `task * number of tasks + next task`."""
    restricted: Flags
    """The tasks that not every other may follow."""

    @classmethod
    def none(cls, tasks: int) -> "Pairs":
        return cls(
            np.full(tasks, NONE),
            np.full(tasks, NONE),
            np.zeros(0, np.int64),
            np.zeros(tasks, dtype=bool),
        )


class Priced(NamedTuple):
    routes: Routes
    shortfall: float
    """No solution's routes have reduced costs that sum to less."""
    work: int
    """Labels looked at."""


def price(
    graph: Graph,
    arc_cost: Floats,
    pairs: Pairs,
    routes_per_layer: int,
    tolerance: float,
    *,
    rough: bool = False,
) -> Priced:
    """Routes that cost less than `-tolerance`. Those of one layer share no task. Closed arcs cost infinity.

    `rough` pricing keeps few labels at a node. It may miss routes, so its shortfall proves nothing.
    """
    work, levels = np.zeros(1, np.int64), _WEAR_LEVELS * rough
    start, arc, best_ending = _price(
        graph, arc_cost, pairs, routes_per_layer, tolerance, levels, work
    )
    ending = best_ending < 0
    # At most one route ends with each task.
    by_task = least(graph.task[ending], best_ending[ending], len(pairs.restricted))
    return Priced(Routes(graph, start, arc), float(np.minimum(by_task, 0).sum()), int(work[0]))


# A label is a partial route: an entry of `cost` and a row of `links`. Those at one node form a linked list.
_ARC, _PARENT, _SIBLING, _LAST, _BLOCK, _CYCLES, _WEAR, _OTHER_WEAR = range(8)
"""Columns of `links`. `_LAST` is the last task flown if it is restricted, and otherwise NONE.

Dominance goes by the last two: block and cycles again or, in rough pricing, the level of the more worn of them.
"""
_FULL = -2


class _Scratch(NamedTuple):
    first_at: Ints
    """The first label at each node."""
    to_go: Floats
    """For each arc, the least cost of it and of what can follow it, limits aside."""
    taken: Flags
    ending: Floats
    """For each arc, the least cost of a route that ends with it, or 0."""
    wear_levels: int
    """0 for exact pricing."""
    work: Ints
    """One counter."""


@kernel
def _may_follow(pairs: Pairs, last: int, task: int) -> bool:
    if pairs.imposed_previous[task] != NONE:
        return bool(pairs.imposed_previous[task] == last)
    if last == NONE:
        return True
    code = last * len(pairs.restricted) + task
    at = np.searchsorted(pairs.forbidden, code)
    return bool(
        pairs.imposed_next[last] == NONE
        and (at == len(pairs.forbidden) or pairs.forbidden[at] != code)
    )


@kernel
def _dominates(cost: Floats, links: Ints, imposed_next: Ints, one: int, other: int) -> bool:
    if (
        cost[one] > cost[other]
        or links[one, _WEAR] > links[other, _WEAR]
        or links[one, _OTHER_WEAR] > links[other, _OTHER_WEAR]
    ):
        return False
    last, other_last = links[one, _LAST], links[other, _LAST]
    return bool(last == other_last or (last == NONE and imposed_next[other_last] == NONE))


@kernel
def _insert(
    cost: Floats, links: Ints, imposed_next: Ints, scratch: _Scratch, node: int, new: int
) -> bool:
    """Add a label to a node unless one there dominates it, and drop those that it dominates."""
    first_at = scratch.first_at
    previous, label = NONE, first_at[node]
    while label != NONE:
        scratch.work[0] += 1
        if _dominates(cost, links, imposed_next, label, new):
            return False
        following = links[label, _SIBLING]
        if not _dominates(cost, links, imposed_next, new, label):
            previous = label
        elif previous == NONE:
            first_at[node] = following
        else:
            links[previous, _SIBLING] = following
        label = following
    links[new, _SIBLING], first_at[node] = first_at[node], new
    return True


@kernel
def _label_layer(
    graph: Graph,
    layer: int,
    arc_cost: Floats,
    pairs: Pairs,
    cost: Floats,
    links: Ints,
    scratch: _Scratch,
) -> int:
    """The last label of the layer's cheapest route that avoids the taken tasks. Label 0 is the empty route."""
    first_at, to_go, taken, ending, levels, work = scratch
    arcs = range(graph.layer_start[layer], graph.layer_start[layer + 1])
    for arc in arcs:
        if graph.target[arc] != NONE:
            first_at[graph.target[arc]] = NONE
    best, new, max_block, max_cycles = 0, 1, graph.max_block[layer], graph.max_cycles[layer]
    for arc in arcs:
        task = graph.task[arc]
        if task != NONE and taken[task]:
            continue
        label = 0 if graph.source[arc] == NONE else first_at[graph.source[arc]]
        while label != NONE:
            work[0] += 1
            last = links[label, _LAST]
            block, cycles = (
                links[label, _BLOCK] + graph.block[arc],
                links[label, _CYCLES] + graph.cycles[arc],
            )
            useful = cost[label] + to_go[arc] < 0 and block <= max_block and cycles <= max_cycles
            free = task == NONE or (last == NONE and pairs.imposed_previous[task] == NONE)
            if useful and (free or _may_follow(pairs, last, task)):
                if new == len(cost):
                    return _FULL
                cost[new] = cost[label] + arc_cost[arc]
                links[new, _ARC], links[new, _PARENT] = arc, label
                links[new, _BLOCK], links[new, _CYCLES] = block, cycles
                level = max(levels * block // (max_block + 1), levels * cycles // (max_cycles + 1))
                links[new, _WEAR], links[new, _OTHER_WEAR] = (
                    (level, 0) if levels else (block, cycles)
                )
                links[new, _LAST] = (
                    last if task == NONE else task if pairs.restricted[task] else NONE
                )
                if graph.target[arc] != NONE:
                    new += _insert(cost, links, pairs.imposed_next, scratch, graph.target[arc], new)
                elif pairs.imposed_next[task] == NONE:
                    ending[arc] = min(ending[arc], cost[new])
                    if cost[new] < cost[best]:
                        best, new = new, new + 1
            label = links[label, _SIBLING]
    return best


@kernel
def _costs_to_go(graph: Graph, arc_cost: Floats) -> Floats:
    to_go, from_node = arc_cost.copy(), np.full(graph.nodes, np.inf)
    for arc in range(len(arc_cost) - 1, -1, -1):
        if graph.target[arc] != NONE:
            to_go[arc] += from_node[graph.target[arc]]
        if graph.source[arc] != NONE:
            from_node[graph.source[arc]] = min(from_node[graph.source[arc]], to_go[arc])
    return to_go


@kernel
def _new_labels(capacity: int) -> tuple[Floats, Ints]:
    links = np.zeros((capacity, 8), np.int64)
    links[0, _SIBLING] = links[0, _LAST] = NONE
    return np.zeros(capacity), links


@kernel
def _price(
    graph: Graph,
    arc_cost: Floats,
    pairs: Pairs,
    per_layer: int,
    tolerance: float,
    levels: int,
    work: Ints,
) -> tuple[Ints, Ints, Floats]:
    taken, (cost, links) = (
        np.zeros(len(pairs.restricted), np.bool_),
        _new_labels(len(graph.task) // 16 + 16),
    )
    scratch = _Scratch(
        np.full(graph.nodes, NONE),
        _costs_to_go(graph, arc_cost),
        taken,
        np.zeros(len(arc_cost)),
        levels,
        work,
    )
    start, arcs = [0], [0][:0]
    for layer in range(len(graph.layer_start) - 1):
        taken[:] = False
        for _ in range(per_layer):
            while True:
                label = _label_layer(graph, layer, arc_cost, pairs, cost, links, scratch)
                if label != _FULL:
                    break
                cost, links = _new_labels(4 * len(cost))
            if cost[label] >= -tolerance:
                break
            while label != 0:
                arc, label = links[label, _ARC], links[label, _PARENT]
                arcs.insert(start[-1], arc)
                if graph.task[arc] != NONE:
                    taken[graph.task[arc]] = True
            start.append(len(arcs))
    return np.array(start), np.array(arcs), scratch.ending
