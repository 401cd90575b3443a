"""Routes as paths through the layers of a flow model."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy import sparse

from atrah.engine.lp.flow_model import FlowModel
from atrah.kernel import kernel
from atrah.model.table import NONE, Flags, Floats, Ints, at_rows, totals
from atrah.network.tables import NO_LIMIT


class Graph(NamedTuple):
    """The flight and ground arcs of all layers, as arrays by arc.

    The arcs come layer after layer, each after every arc that can lead to it, and those that leave
    one node stand together. Layers share no node. A route starts and ends with a flight arc.
    """

    column: Ints
    """The arc's column in the flow model."""
    option: Ints
    """The option that the arc flies, or NONE for a ground arc."""
    task: Ints
    """The task that the arc flies, or NONE for a ground arc."""
    source: Ints
    """The node that the arc leaves, or NONE if it starts a route."""
    target: Ints
    """The node that the arc enters, or NONE if it ends a route."""
    block: Ints
    """The arc's block minutes, or 0 if its fleet has no limit on them between checks."""
    cycles: Ints
    """The arc's cycles, or 0 if its fleet has no limit on them between checks."""
    layer_start: Ints
    """By layer: its first arc. One more entry ends the last layer."""
    max_block: Ints
    """By layer: the most block minutes of a route."""
    max_cycles: Ints
    """By layer: the most cycles of a route."""
    nodes: int
    """How many nodes the flow model has, whose numbers the graph keeps."""


def layer_graph(model: FlowModel) -> Graph:
    """Build the graph of a model's layered fleets. The layers of its flat fleets are empty."""
    network = model.network
    timelines = model.timelines
    options = network.options
    fleets = network.fleets

    # These are by column of the model, which has its flight arcs first and then its ground arcs.
    source = np.concatenate([model.arcs.source, timelines.ground_source])
    target = np.concatenate([model.arcs.target, timelines.ground_target])
    option = np.concatenate([model.arcs.option, np.full(len(timelines.ground_source), NONE)])
    layer = np.concatenate([model.arcs.layer, model.node_layer[timelines.ground_source]])

    is_unlayered = model.unlayered_nodes
    starts_route = is_unlayered[source]
    ends_route = is_unlayered[target]
    before_every_node = -1
    time = np.where(starts_route, before_every_node, timelines.node_time[source])
    column = np.flatnonzero(layer != NONE)
    column = column[np.lexsort((source[column], time[column], layer[column]))]

    limited_block = np.where(fleets.max_block[options.fleet] < NO_LIMIT, options.block, 0)
    limited_cycles = np.where(fleets.max_cycles[options.fleet] < NO_LIMIT, options.cycles, 0)
    layer_count = len(fleets) * network.days
    return Graph(
        column=column,
        option=option[column],
        task=at_rows(options.task, option[column], NONE),
        source=np.where(starts_route, NONE, source)[column],
        target=np.where(ends_route, NONE, target)[column],
        block=at_rows(limited_block, option[column], 0),
        cycles=at_rows(limited_cycles, option[column], 0),
        layer_start=np.searchsorted(layer[column], np.arange(layer_count + 1)),
        max_block=np.repeat(fleets.max_block, network.days),
        max_cycles=np.repeat(fleets.max_cycles, network.days),
        nodes=len(is_unlayered),
    )


class Visits(NamedTuple):
    """One entry for each task of each route, route after route and in flying order."""

    route: Ints
    option: Ints
    task: Ints
    previous_task: Ints
    """NONE for a route's first task."""
    next_task: Ints
    """NONE for a route's last task."""


@dataclass(frozen=True)
class Routes:
    """Paths in a graph: route `r` has the arcs `arc[start[r] : start[r + 1]]`, in flying order."""

    graph: Graph
    start: Ints
    arc: Ints

    @classmethod
    def none(cls, graph: Graph) -> "Routes":
        """Return an empty set of routes."""
        return cls(graph, start=np.zeros(1, np.int64), arc=np.zeros(0, np.int64))

    def __len__(self) -> int:
        return len(self.start) - 1

    @property
    def first_arc(self) -> Ints:
        """The arc with which each route starts."""
        return self.arc[self.start[:-1]]

    def take(self, routes: Ints | Flags) -> "Routes":
        """Return the routes that are flagged, or those with the given numbers in that order."""
        length = np.diff(self.start)[routes]
        new_start = np.concatenate([[0], np.cumsum(length)])
        shift = self.start[:-1][routes] - new_start[:-1]
        old_position = np.arange(new_start[-1]) + np.repeat(shift, length)
        return Routes(self.graph, start=new_start, arc=self.arc[old_position])

    def append(self, other: "Routes") -> "Routes":
        """Return these routes, followed by others of the same graph."""
        start = np.concatenate([self.start, other.start[1:] + self.start[-1]])
        return Routes(self.graph, start=start, arc=np.concatenate([self.arc, other.arc]))

    def sums(self, by_arc: Floats | Ints) -> Floats:
        """Sum a quantity of the graph's arcs along each route."""
        return totals(self._route_by_position(), by_arc[self.arc], len(self))

    def within_limits(self) -> Flags:
        """Flag the routes that keep their fleet's limits on block hours and cycles."""
        graph = self.graph
        layer = np.searchsorted(graph.layer_start, self.first_arc, side="right") - 1
        keeps_block = self.sums(graph.block) <= graph.max_block[layer]
        keeps_cycles = self.sums(graph.cycles) <= graph.max_cycles[layer]
        return keeps_block & keeps_cycles

    def among(self, others: "Routes") -> Flags:
        """Flag the routes that are also among `others`, arc for arc."""
        known = set(others._keys())
        return np.array([key in known for key in self._keys()], dtype=bool)

    def incidence(self, column_count: int) -> sparse.csc_array:
        """Return a matrix, by the flow model's column and by route, with 1 for a route's arcs."""
        return sparse.csc_array(
            (np.ones(len(self.arc)), self.graph.column[self.arc], self.start),
            shape=(column_count, len(self)),
        )

    @cached_property
    def visits(self) -> Visits:
        """The tasks that the routes fly, with their neighbours."""
        is_flight = self.graph.task[self.arc] != NONE
        flight_arc = self.arc[is_flight]
        task = self.graph.task[flight_arc]
        ends_route = self.graph.target[flight_arc] == NONE
        starts_route = np.roll(ends_route, 1)
        return Visits(
            route=self._route_by_position()[is_flight],
            option=self.graph.option[flight_arc],
            task=task,
            previous_task=np.where(starts_route, NONE, np.roll(task, 1)),
            next_task=np.where(ends_route, NONE, np.roll(task, -1)),
        )

    def _route_by_position(self) -> Ints:
        """Return the route that each entry of `arc` belongs to."""
        return np.repeat(np.arange(len(self)), np.diff(self.start))

    def _keys(self) -> list[bytes]:
        return [self.arc[start:end].tobytes() for start, end in pairwise(self.start.tolist())]


def decompose(graph: Graph, values: Floats, least_flow: float) -> Routes:
    """Split the flow in a model's layers into routes that each carry more than `least_flow`.

    `values` are by column of the flow model. They need not balance exactly: flow that leads to no
    end of a route is dropped. The routes may break the limits on block hours and cycles.
    """
    start, arc = _decompose(graph, values[graph.column], least_flow)
    return Routes(graph, start, arc)


class _Adjacency(NamedTuple):
    """What it takes to walk along a graph."""

    source: Ints
    target: Ints
    first_arc_from: Ints
    """By node: the first arc that leaves it, or the number of arcs if none does."""


@kernel
def _adjacency(graph: Graph) -> _Adjacency:
    arc_count = len(graph.source)
    first_arc_from = np.full(graph.nodes, arc_count)
    for arc in range(arc_count - 1, -1, -1):
        if graph.source[arc] != NONE:
            first_arc_from[graph.source[arc]] = arc
    return _Adjacency(graph.source, graph.target, first_arc_from)


@kernel
def _decompose(graph: Graph, flow: Floats, least_flow: float) -> tuple[Ints, Ints]:
    """Take path after path out of `flow`, by arc, and return the `start` and `arc` of `Routes`."""
    adjacency = _adjacency(graph)
    start = [0]
    arcs: list[int] = []
    path = np.empty(len(flow), np.int64)
    for first_arc in range(len(flow)):
        while graph.source[first_arc] == NONE and flow[first_arc] > least_flow:
            path[0] = first_arc
            length = _follow_fullest_arcs(adjacency, flow, least_flow, path)
            _remove_bottleneck_flow(flow, path[:length])
            is_whole_route = graph.target[path[length - 1]] == NONE
            if is_whole_route:
                for position in range(length):
                    arcs.append(path[position])
                start.append(len(arcs))
    return np.array(start), np.array(arcs)


@kernel
def _follow_fullest_arcs(adjacency: _Adjacency, flow: Floats, least_flow: float, path: Ints) -> int:
    """Fill `path` from its first arc on, until the route ends or the flow runs dry.

    It leaves each node by the arc with the most flow. Return how many arcs the path has.
    """
    source, target, first_arc_from = adjacency
    length = 1
    node = target[path[0]]
    while node != NONE:
        fullest_arc = NONE
        most_flow = least_flow
        arc = first_arc_from[node]
        while arc < len(flow) and source[arc] == node:
            if flow[arc] > most_flow:
                fullest_arc = arc
                most_flow = flow[arc]
            arc += 1
        if fullest_arc == NONE:
            break
        path[length] = fullest_arc
        length += 1
        node = target[fullest_arc]
    return length


@kernel
def _remove_bottleneck_flow(flow: Floats, path: Ints) -> None:
    bottleneck = np.inf
    for arc in path:
        bottleneck = min(bottleneck, flow[arc])
    for arc in path:
        flow[arc] -= bottleneck
