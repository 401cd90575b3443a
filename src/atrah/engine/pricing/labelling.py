"""Pricing: the routes of least reduced cost in each layer, within its block hours and cycles.

This is a resource-constrained shortest path, solved by labelling. A *label* is a partial route. The
arcs are visited in topological order. Each *extends* the labels at its source, and a new label is
*inserted* at the target unless one there *dominates* it. Without limits on the resources, and away
from branching decisions, dominance leaves one label at each node.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from atrah.engine.pricing.paths import Graph, Routes
from atrah.kernel import kernel
from atrah.model.table import NONE, Flags, Floats, Ints, least


class LabellingParameters(NamedTuple):
    """How coarse rough pricing is, and how the room for labels grows."""

    wear_levels: int = 5
    """Rough pricing keeps a label for each at a node. More find better routes, but take longer."""
    arcs_per_label: int = 16
    """At first there is room for a label for each so many arcs. Fewer take more memory."""
    spare_labels: int = 16
    """Further room at first, so that a tiny graph has some."""
    growth: int = 4
    """The factor by which full room grows. More takes memory, but fewer layers are begun again."""


_PARAMETERS = LabellingParameters()


class Pairs(NamedTuple):
    """What branching has decided about which tasks follow each other in a route."""

    imposed_next: Ints
    """By task: the task that must follow it, or NONE."""
    imposed_previous: Ints
    """By task: the task that must precede it, or NONE."""
    forbidden: Ints
    """The pairs that may not follow each other, as sorted codes `task * task count + next task`."""
    restricted: Flags
    """By task: whether it is the first of an imposed or a forbidden pair."""

    @classmethod
    def none(cls, task_count: int) -> "Pairs":
        """Return the pairs before any decision, under which any task may follow any other."""
        return cls(
            imposed_next=np.full(task_count, NONE),
            imposed_previous=np.full(task_count, NONE),
            forbidden=np.zeros(0, np.int64),
            restricted=np.zeros(task_count, dtype=bool),
        )


class PricingResult(NamedTuple):
    """The routes that pricing found, what it proved, and what that took."""

    routes: Routes
    shortfall: float
    """At most 0. The reduced costs of any solution's routes sum to no less."""
    work: int
    """How many labels were looked at."""


def price(
    graph: Graph,
    arc_cost: Floats,
    pairs: Pairs,
    routes_per_layer: int,
    tolerance: float,
    *,
    rough: bool = False,
) -> PricingResult:
    """Find routes that keep the limits and the pairs, and cost less than `-tolerance`.

    `arc_cost` is the reduced cost by arc of the graph, and infinite for a closed arc. Each layer
    gives its cheapest route, then the cheapest that shares no task with those before, and so on
    up to `routes_per_layer`.

    `rough` pricing keeps few labels at a node. It may miss routes, so its shortfall proves nothing.
    """
    task_count = len(pairs.restricted)
    search = _Search(
        arc_cost=arc_cost,
        completion_bound=_completion_bounds(graph, arc_cost),
        wear_levels=_PARAMETERS.wear_levels if rough else _EXACT,
        is_taken=np.zeros(task_count, dtype=bool),
        first_label=np.full(graph.nodes, NONE),
        least_ending_cost=np.zeros(len(arc_cost)),
    )
    start, arc, work = _price_layers(graph, pairs, search, routes_per_layer, tolerance)
    # In a solution, at most one route ends with each task.
    gains = search.least_ending_cost < 0
    least_by_task = least(graph.task[gains], search.least_ending_cost[gains], task_count)
    shortfall = float(np.minimum(least_by_task, 0).sum())
    return PricingResult(routes=Routes(graph, start, arc), shortfall=shortfall, work=work)


_LABEL = np.dtype(
    [
        ("cost", np.float64),
        ("block", np.int64),
        ("cycles", np.int64),
        # Dominance compares these two in place of the resources: see `_extend`.
        ("wear", np.int64),
        ("second_wear", np.int64),
        # The last task flown if it is restricted, and the task that must follow it. Else NONE.
        ("restricted_task", np.int64),
        ("imposed_next", np.int64),
        # The last arc, and the label that it extended.
        ("arc", np.int64),
        ("parent", np.int64),
        # The next label at the same node, or NONE.
        ("sibling", np.int64),
    ]
)
_Label = Any
"""A record of the type `_LABEL`, whose fields a kernel reads as attributes."""
_Labels = NDArray[Any]

_EMPTY_ROUTE = 0
"""The label from which every route starts."""
_OUT_OF_ROOM = -2
"""What labelling returns in place of a label if its array of labels is too short."""
_EXACT = 0
"""The number of wear levels that stands for exact pricing."""


class _Search(NamedTuple):
    """The costs and the work arrays of one pricing."""

    arc_cost: Floats
    completion_bound: Floats
    """By arc: the least cost from its source through it to a route's end, limits aside."""
    wear_levels: int
    is_taken: Flags
    """By task: whether a route that was already found in the current layer flies it."""
    first_label: Ints
    """By node: the head of the linked list of its labels, or NONE."""
    least_ending_cost: Floats
    """By arc: the least cost of a route that ends with it, if that is below 0, and else 0."""


class _Arc(NamedTuple):
    """What `Graph`, `_Search` and `Pairs` say of an arc, read once for all labels at its source."""

    number: int
    task: int
    target: int
    cost: float
    completion_bound: float
    block: int
    cycles: int
    is_restricted: bool
    imposed_next: int
    imposed_previous: int


class _Limits(NamedTuple):
    """A layer's limits on the resources, and into how many levels rough pricing divides them."""

    block: int
    cycles: int
    wear_levels: int


@kernel
def _price_layers(
    graph: Graph, pairs: Pairs, search: _Search, routes_per_layer: int, tolerance: float
) -> tuple[Ints, Ints, int]:
    """Return the `start` and `arc` of the routes of all layers, and the labels looked at."""
    labels = _new_labels(len(graph.task) // _PARAMETERS.arcs_per_label + _PARAMETERS.spare_labels)
    start = [0]
    arcs: list[int] = []
    total_work = 0
    for layer in range(len(graph.layer_start) - 1):
        search.is_taken[:] = False
        route_count = 0
        while route_count < routes_per_layer:
            cheapest, work = _label_layer(graph, layer, pairs, search, labels)
            total_work += work
            if cheapest == _OUT_OF_ROOM:
                labels = _new_labels(_PARAMETERS.growth * len(labels))
                continue
            if labels[cheapest].cost >= -tolerance:
                break
            for arc in _arcs_of(labels, cheapest):
                arcs.append(arc)
                if graph.task[arc] != NONE:
                    search.is_taken[graph.task[arc]] = True
            start.append(len(arcs))
            route_count += 1
    return np.array(start), np.array(arcs), total_work


@kernel
def _label_layer(
    graph: Graph, layer: int, pairs: Pairs, search: _Search, labels: _Labels
) -> tuple[int, int]:
    """Return the label of a layer's cheapest route without taken tasks, and the labels looked at.

    That label is the empty route if no route costs less than 0.
    """
    _clear_nodes(graph, layer, search.first_label)
    limits = _Limits(graph.max_block[layer], graph.max_cycles[layer], search.wear_levels)
    cheapest = _EMPTY_ROUTE
    new = _EMPTY_ROUTE + 1  # the first record not in use, which a discarded label leaves free
    work = 0
    for number in range(graph.layer_start[layer], graph.layer_start[layer + 1]):
        source = graph.source[number]
        label = _EMPTY_ROUTE if source == NONE else search.first_label[source]
        task = graph.task[number]
        if label == NONE or (task != NONE and search.is_taken[task]):
            continue
        arc = _read_arc(graph, pairs, search, number)
        while label != NONE:
            work += 1
            if _can_extend(labels[label], arc, limits) and _keeps_pairs(labels[label], arc, pairs):
                if new == len(labels):
                    return _OUT_OF_ROOM, work
                _extend(labels, label, arc, limits, new)
                if arc.target == NONE:
                    cost = labels[new].cost
                    search.least_ending_cost[number] = min(search.least_ending_cost[number], cost)
                    is_kept = cost < labels[cheapest].cost
                    if is_kept:
                        cheapest = new
                else:
                    is_kept, comparisons = _insert(labels, search.first_label, arc.target, new)
                    work += comparisons
                if is_kept:
                    new += 1
            label = labels[label].sibling
    return cheapest, work


@kernel
def _read_arc(graph: Graph, pairs: Pairs, search: _Search, number: int) -> _Arc:
    task = graph.task[number]
    is_flight = task != NONE
    return _Arc(
        number=number,
        task=task,
        target=graph.target[number],
        cost=search.arc_cost[number],
        completion_bound=search.completion_bound[number],
        block=graph.block[number],
        cycles=graph.cycles[number],
        is_restricted=is_flight and pairs.restricted[task],
        imposed_next=pairs.imposed_next[task] if is_flight else NONE,
        imposed_previous=pairs.imposed_previous[task] if is_flight else NONE,
    )


@kernel
def _can_extend(label: _Label, arc: _Arc, limits: _Limits) -> bool:
    """Tell whether the label and the arc keep the limits, and may still end below a cost of 0."""
    return bool(
        label.cost + arc.completion_bound < 0
        and label.block + arc.block <= limits.block
        and label.cycles + arc.cycles <= limits.cycles
    )


@kernel
def _keeps_pairs(label: _Label, arc: _Arc, pairs: Pairs) -> bool:
    """Tell whether the branching decisions let the label's route go on along the arc."""
    if arc.task == NONE:
        return True
    ends_inside_pair = arc.target == NONE and arc.imposed_next != NONE
    if ends_inside_pair:
        return False
    if arc.imposed_previous != NONE:
        return bool(arc.imposed_previous == label.restricted_task)
    if label.restricted_task == NONE:
        return True
    if label.imposed_next != NONE:
        return False
    return not _is_forbidden(pairs, label.restricted_task, arc.task)


@kernel
def _is_forbidden(pairs: Pairs, task: int, next_task: int) -> bool:
    code = task * len(pairs.restricted) + next_task
    position = np.searchsorted(pairs.forbidden, code)
    return bool(position < len(pairs.forbidden) and pairs.forbidden[position] == code)


@kernel
def _extend(labels: _Labels, parent: int, arc: _Arc, limits: _Limits, child: int) -> None:
    """Write the route of the label `parent`, followed by the arc, into the record `child`."""
    label = labels[parent]
    new = labels[child]
    new.parent = parent
    new.arc = arc.number
    new.cost = label.cost + arc.cost
    new.block = label.block + arc.block
    new.cycles = label.cycles + arc.cycles
    if limits.wear_levels == _EXACT:
        new.wear = new.block
        new.second_wear = new.cycles
    else:
        # Only the level of the more worn resource counts, so far more labels are dominated.
        block_level = limits.wear_levels * new.block // (limits.block + 1)
        cycles_level = limits.wear_levels * new.cycles // (limits.cycles + 1)
        new.wear = max(block_level, cycles_level)
        new.second_wear = 0
    if arc.task == NONE:
        new.restricted_task = label.restricted_task
        new.imposed_next = label.imposed_next
    else:
        new.restricted_task = arc.task if arc.is_restricted else NONE
        new.imposed_next = arc.imposed_next


@kernel
def _dominates(label: _Label, other: _Label) -> bool:
    """Tell whether whatever completes `other` also completes `label`, at no greater cost."""
    if label.cost > other.cost or label.wear > other.wear or label.second_wear > other.second_wear:
        return False
    if label.restricted_task == other.restricted_task:
        return True
    # An imposed task may follow only its own predecessor, and so not even an unrestricted label.
    return bool(label.restricted_task == NONE and other.imposed_next == NONE)


@kernel
def _insert(labels: _Labels, first_label: Ints, node: int, new: int) -> tuple[bool, int]:
    """Add a label to a node unless one there dominates it, and drop those that it dominates.

    Return whether it was added, and with how many labels it was compared.
    """
    comparisons = 0
    previous = NONE
    label = first_label[node]
    while label != NONE:
        comparisons += 1
        if _dominates(labels[label], labels[new]):
            return False, comparisons
        following = labels[label].sibling
        if not _dominates(labels[new], labels[label]):
            previous = label
        elif previous == NONE:
            first_label[node] = following
        else:
            labels[previous].sibling = following
        label = following
    labels[new].sibling = first_label[node]
    first_label[node] = new
    return True, comparisons


@kernel
def _arcs_of(labels: _Labels, label: int) -> list[int]:
    """Return the arcs of a label's route, in flying order."""
    arcs = []
    while label != _EMPTY_ROUTE:
        arcs.append(labels[label].arc)
        label = labels[label].parent
    arcs.reverse()
    return arcs


@kernel
def _new_labels(capacity: int) -> _Labels:
    """Return room for labels, which holds only the empty route."""
    labels = np.zeros(capacity, _LABEL)
    empty_route: _Label = labels[_EMPTY_ROUTE]
    empty_route.restricted_task = NONE
    empty_route.imposed_next = NONE
    empty_route.sibling = NONE
    return labels


@kernel
def _clear_nodes(graph: Graph, layer: int, first_label: Ints) -> None:
    for arc in range(graph.layer_start[layer], graph.layer_start[layer + 1]):
        if graph.target[arc] != NONE:
            first_label[graph.target[arc]] = NONE


@kernel
def _completion_bounds(graph: Graph, arc_cost: Floats) -> Floats:
    """Return the least cost of each arc and all that follows it, by a backward pass."""
    by_arc = arc_cost.copy()
    by_node = np.full(graph.nodes, np.inf)
    for arc in range(len(arc_cost) - 1, -1, -1):
        if graph.target[arc] != NONE:
            by_arc[arc] += by_node[graph.target[arc]]
        if graph.source[arc] != NONE:
            by_node[graph.source[arc]] = min(by_node[graph.source[arc]], by_arc[arc])
    return by_arc
