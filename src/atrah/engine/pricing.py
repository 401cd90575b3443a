"""Pricing: the routes of least reduced cost in each fleet-and-day network, by labelling."""

from typing import NamedTuple

import numpy as np

from atrah.engine.paths import Graph, Routes
from atrah.kernel import kernel
from atrah.model.table import NONE, Flags, Floats, Ints, least


class Pairs(NamedTuple):
    """What branching has decided about successive tasks."""

    imposed_next: Ints
    """By task, or NONE."""
    imposed_previous: Ints
    forbidden: Ints
    """Sorted codes `task * number of tasks + next task`."""
    restricted: Flags
    """The tasks that not every other may follow."""


class Priced(NamedTuple):
    routes: Routes
    shortfall: float
    """No solution's routes have reduced costs that sum to less."""


def price(graph: Graph, arc_cost: Floats, pairs: Pairs, routes_per_layer: int, tolerance: float) -> Priced:
    """Routes that cost less than `-tolerance`. Those of one layer share no task. Closed arcs cost infinity."""
    start, arc, best_ending = _price(graph, arc_cost, pairs, routes_per_layer, tolerance)
    ending = best_ending < 0
    # At most one route ends with each task.
    by_task = least(graph.task[ending], best_ending[ending], len(pairs.restricted))
    return Priced(Routes(graph, start, arc), float(np.minimum(by_task, 0).sum()))


class _Labels(NamedTuple):
    """Partial routes. Those at one node form a linked list."""

    cost: Floats
    links: Ints


_ARC, _PARENT, _SIBLING, _LAST = range(4)
"""Columns of `links`. `_LAST` is the last task flown if it is restricted, and otherwise NONE."""
_FULL = -2


@kernel
def _may_follow(pairs: Pairs, last: int, task: int) -> bool:
    if pairs.imposed_previous[task] != NONE:
        return bool(pairs.imposed_previous[task] == last)
    if last == NONE:
        return True
    code = last * len(pairs.restricted) + task
    at = np.searchsorted(pairs.forbidden, code)
    return bool(pairs.imposed_next[last] == NONE and (at == len(pairs.forbidden) or pairs.forbidden[at] != code))


@kernel
def _dominates(labels: _Labels, pairs: Pairs, one: int, other: int) -> bool:
    if labels.cost[one] > labels.cost[other]:
        return False
    last, other_last = labels.links[one, _LAST], labels.links[other, _LAST]
    return bool(last == other_last or (last == NONE and pairs.imposed_next[other_last] == NONE))


@kernel
def _insert(labels: _Labels, pairs: Pairs, first_at: Ints, node: int, new: int) -> bool:
    """Add a label to a node unless one there dominates it, and drop those that it dominates."""
    previous, label = NONE, first_at[node]
    while label != NONE:
        if _dominates(labels, pairs, label, new):
            return False
        following = labels.links[label, _SIBLING]
        if not _dominates(labels, pairs, new, label):
            previous = label
        elif previous == NONE:
            first_at[node] = following
        else:
            labels.links[previous, _SIBLING] = following
        label = following
    labels.links[new, _SIBLING], first_at[node] = first_at[node], new
    return True


@kernel
def _label_layer(
    graph: Graph,
    layer: int,
    arc_cost: Floats,
    pairs: Pairs,
    taken: Flags,
    labels: _Labels,
    first_at: Ints,
    ending: Floats,
) -> int:
    """The last label of the layer's cheapest route that avoids the `taken` tasks. Label 0 is the empty route."""
    arcs = range(graph.layer_start[layer], graph.layer_start[layer + 1])
    for arc in arcs:
        if graph.head[arc] != NONE:
            first_at[graph.head[arc]] = NONE
    best, new = 0, 1
    for arc in arcs:
        task = graph.task[arc]
        if arc_cost[arc] == np.inf or (task != NONE and taken[task]):
            continue
        label = 0 if graph.tail[arc] == NONE else first_at[graph.tail[arc]]
        while label != NONE:
            last = labels.links[label, _LAST]
            if task == NONE or _may_follow(pairs, last, task):
                if new == len(labels.cost):
                    return _FULL
                labels.cost[new] = labels.cost[label] + arc_cost[arc]
                labels.links[new, _ARC], labels.links[new, _PARENT] = arc, label
                labels.links[new, _LAST] = last if task == NONE else task if pairs.restricted[task] else NONE
                if graph.head[arc] != NONE:
                    new += _insert(labels, pairs, first_at, graph.head[arc], new)
                elif pairs.imposed_next[task] == NONE:
                    ending[arc] = min(ending[arc], labels.cost[new])
                    if labels.cost[new] < labels.cost[best]:
                        best, new = new, new + 1
            label = labels.links[label, _SIBLING]
    return best


@kernel
def _new_labels(capacity: int) -> _Labels:
    return _Labels(np.zeros(capacity), np.full((capacity, 4), NONE))


@kernel
def _price(graph: Graph, arc_cost: Floats, pairs: Pairs, per_layer: int, tolerance: float) -> tuple[Ints, Ints, Floats]:
    labels, first_at, ending = _new_labels(1024), np.full(graph.nodes, NONE), np.zeros(len(arc_cost))
    start, arcs = [0], [0][:0]
    for layer in range(len(graph.layer_start) - 1):
        taken = np.zeros(len(pairs.restricted), np.bool_)
        for _ in range(per_layer):
            while True:
                label = _label_layer(graph, layer, arc_cost, pairs, taken, labels, first_at, ending)
                if label != _FULL:
                    break
                labels = _new_labels(4 * len(labels.cost))
            if labels.cost[label] >= -tolerance:
                break
            while label != 0:
                arc, label = labels.links[label, _ARC], labels.links[label, _PARENT]
                arcs.insert(start[-1], arc)
                if graph.task[arc] != NONE:
                    taken[graph.task[arc]] = True
            start.append(len(arcs))
    return np.array(start), np.array(arcs), ending
