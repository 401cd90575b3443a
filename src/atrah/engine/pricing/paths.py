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
from atrah.network.network import NO_LIMIT


class Graph(NamedTuple):
    """The arcs of all layers, each after every arc that can lead to it. Layers share no node."""

    column: Ints
    """The arc's column in the flow model."""
    option: Ints
    """NONE for a ground arc, as is `task`."""
    task: Ints
    source: Ints
    """NONE where a route starts."""
    target: Ints
    """NONE where it ends."""
    block: Ints
    """0 where the fleet has no limit on it, as is `cycles`."""
    cycles: Ints
    layer_start: Ints
    max_block: Ints
    max_cycles: Ints
    nodes: int


def layer_graph(model: FlowModel) -> Graph:
    """The graph of the model's layered fleets."""
    arcs, lines, weekly = model.arcs, model.timelines, model.unlayered_nodes
    tail, head = (
        np.concatenate([arcs.source, lines.ground_source]),
        np.concatenate([arcs.target, lines.ground_target]),
    )
    option = np.concatenate([arcs.option, np.full(len(lines.ground_source), NONE)])
    layer = np.concatenate([arcs.layer, model.node_layer[lines.ground_source]])
    column = np.flatnonzero(layer != NONE)
    time = np.where(weekly[tail], -1, lines.node_time[tail])
    column = column[np.lexsort((tail[column], time[column], layer[column]))]
    tail, head = (np.where(weekly[node[column]], NONE, node[column]) for node in (tail, head))
    task = at_rows(model.network.options.task, option[column], NONE)
    layer_start = np.searchsorted(
        layer[column], np.arange(len(model.layered) * model.network.days + 1)
    )
    options, limits = (
        model.network.options,
        (model.network.fleets.max_block, model.network.fleets.max_cycles),
    )
    block, cycles = (
        at_rows(np.where(limit[options.fleet] < NO_LIMIT, amount, 0), option[column], 0)
        for amount, limit in zip((options.block, options.cycles), limits, strict=True)
    )
    max_block, max_cycles = (np.repeat(limit, model.network.days) for limit in limits)
    return Graph(
        column,
        option[column],
        task,
        tail,
        head,
        block,
        cycles,
        layer_start,
        max_block,
        max_cycles,
        len(weekly),
    )


@dataclass(frozen=True)
class Routes:
    """Paths in a graph: route `r` has the arcs `arc[start[r] : start[r + 1]]`, in flying order."""

    graph: Graph
    start: Ints
    arc: Ints

    @classmethod
    def none(cls, graph: Graph) -> "Routes":
        return cls(graph, np.zeros(1, np.int64), np.zeros(0, np.int64))

    def __len__(self) -> int:
        return len(self.start) - 1

    def take(self, routes: Ints) -> "Routes":
        length = np.diff(self.start)[routes]
        start = np.concatenate([[0], np.cumsum(length)])
        return Routes(
            self.graph,
            start,
            self.arc[np.repeat(self.start[routes] - start[:-1], length) + np.arange(start[-1])],
        )

    def append(self, other: "Routes") -> "Routes":
        start = np.concatenate([self.start, other.start[1:] + self.start[-1]])
        return Routes(self.graph, start, np.concatenate([self.arc, other.arc]))

    def sums(self, by_arc: Floats | Ints) -> Floats:
        return totals(
            np.repeat(np.arange(len(self)), np.diff(self.start)), by_arc[self.arc], len(self)
        )

    def within_limits(self) -> Flags:
        graph = self.graph
        layer = np.searchsorted(graph.layer_start, self.arc[self.start[:-1]], side="right") - 1
        return (self.sums(graph.block) <= graph.max_block[layer]) & (
            self.sums(graph.cycles) <= graph.max_cycles[layer]
        )

    def among(self, others: "Routes") -> Flags:
        known = set(others._keys())
        return np.array([key in known for key in self._keys()], dtype=bool)

    def _keys(self) -> list[bytes]:
        return [self.arc[first:last].tobytes() for first, last in pairwise(self.start.tolist())]

    def incidence(self, columns: int) -> sparse.csc_array:
        """Which columns of the flow model each route is the sum of."""
        return sparse.csc_array(
            (np.ones(len(self.arc)), self.graph.column[self.arc], self.start), (columns, len(self))
        )

    @cached_property
    def visits(self) -> "Visits":
        flying = self.graph.task[self.arc] != NONE
        route, arc = np.repeat(np.arange(len(self)), np.diff(self.start))[flying], self.arc[flying]
        task, last = self.graph.task[arc], self.graph.target[arc] == NONE
        next_task, previous_task = (
            np.where(last, NONE, np.roll(task, -1)),
            np.roll(np.where(last, NONE, task), 1),
        )
        return Visits(route, self.graph.option[arc], task, previous_task, next_task)


class Visits(NamedTuple):
    """One entry for each task of each route."""

    route: Ints
    option: Ints
    task: Ints
    previous_task: Ints
    next_task: Ints


def decompose(graph: Graph, values: Floats, least_flow: float) -> Routes:
    """Split the flow in a model's layers into routes, each carrying more than `least_flow`."""
    return Routes(graph, *_decompose(graph, values[graph.column], least_flow))


@kernel
def _decompose(graph: Graph, flow: Floats, least_flow: float) -> tuple[Ints, Ints]:
    first_out = np.full(graph.nodes, len(flow))
    for arc in range(len(flow) - 1, -1, -1):
        if graph.source[arc] != NONE:
            first_out[graph.source[arc]] = arc
    start, arcs = [0], [0][:0]
    for first in range(len(flow)):
        while graph.source[first] == NONE and flow[first] > least_flow:
            path, carried = [first], flow[first]
            while graph.target[path[-1]] != NONE:
                node = graph.target[path[-1]]
                widest, arc = NONE, first_out[node]
                while arc < len(flow) and graph.source[arc] == node:
                    if flow[arc] > least_flow and (widest == NONE or flow[arc] > flow[widest]):
                        widest = arc
                    arc += 1
                if widest == NONE:
                    break
                path.append(widest)
                carried = min(carried, flow[widest])
            for arc in path:
                flow[arc] -= carried
            if graph.target[path[-1]] == NONE:
                arcs.extend(path)
                start.append(len(arcs))
    return np.array(start), np.array(arcs)
