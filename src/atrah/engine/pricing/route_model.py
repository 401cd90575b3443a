"""The Dantzig-Wolfe form of a flow model, in which routes take the place of some layers."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import sparse

from atrah.engine.lp.flow_model import FlowModel
from atrah.engine.lp.program import Program
from atrah.engine.pricing.paths import Routes, layer_graph
from atrah.model.table import Flags, Floats, at_rows

_ROUTE_UPPER = 2.0
"""Its tasks' rows already hold a route to 1. A bound of 1 would take a share of their duals."""


class RouteColumns(NamedTuple):
    """Routes as columns: their costs, and their coefficients in the rows of a route model."""

    cost: Floats
    matrix: sparse.csc_array


class RouteModel:
    """The master problem of column generation for a flow model.

    The layers of the *priced* fleets lose their arcs' columns and their nodes' rows, and each route
    through them is a column: the sum of its arcs' columns. All other rows and columns stay.

    Attributes:
        flow: The flow model.
        graph: The layers of all its layered fleets, priced or not.
        priced_arcs: By arc of the graph, whether routes replace it.
        rows: The flow model's rows that stay. Duals of the master are by these rows.
        other_columns: The flow model's columns that stay.
        without_routes: The program of those rows and columns.
    """

    def __init__(self, flow: FlowModel, priced_fleets: Flags) -> None:
        self.flow = flow
        self.graph = layer_graph(flow)
        whole = flow.program

        priced_layers = np.repeat(priced_fleets, flow.network.days)
        priced_nodes = at_rows(priced_layers, flow.node_layer, False)
        self.priced_arcs = np.repeat(priced_layers, np.diff(self.graph.layer_start))
        keeps_row = np.concatenate([np.ones(flow.first_node_row, dtype=bool), ~priced_nodes])
        self.rows = np.flatnonzero(keeps_row)
        priced_columns = self.graph.column[self.priced_arcs]
        self.other_columns = np.setdiff1d(np.arange(len(whole.cost)), priced_columns)

        self._matrix = sparse.csc_array(whole.matrix[self.rows])
        self._coefficients_by_arc = sparse.csr_array(self._matrix[:, self.graph.column].T)
        self.without_routes = Program(
            cost=whole.cost[self.other_columns],
            upper=whole.upper[self.other_columns],
            matrix=self._matrix[:, self.other_columns],
            limit=whole.limit[self.rows],
            at_most=whole.at_most[self.rows],
            conditioning=whole.conditioning.take(self.rows, self.other_columns),
        )

    def covering(self, tasks: Flags) -> Program:
        """Return the program without routes in which the flagged tasks may not stay uncovered."""
        upper = self.flow.program.upper.copy()
        upper[self.flow.uncovered_columns][tasks] = 0
        return replace(self.without_routes, upper=upper[self.other_columns])

    def restricted(self, flow_program: Program, routes: Routes) -> Program:
        """Return the restricted master problem: the other columns, followed by the routes.

        The costs, and the other columns' upper bounds, are those of `flow_program`, which is the
        flow model's program with any costs and upper bounds.
        """
        others = self.without_routes
        route_cost = routes.sums(flow_program.cost[self.graph.column])
        route_upper = np.full(len(routes), _ROUTE_UPPER)
        column_scale = np.append(others.conditioning.column_scale, np.ones(len(routes)))
        return replace(
            others,
            cost=np.append(flow_program.cost[self.other_columns], route_cost),
            upper=np.append(flow_program.upper[self.other_columns], route_upper),
            matrix=sparse.hstack([others.matrix, self.columns(routes).matrix], format="csc"),
            conditioning=replace(others.conditioning, column_scale=column_scale),
        )

    def columns(self, routes: Routes) -> RouteColumns:
        """Return the routes' columns, at the flow model's own costs."""
        incidence = routes.incidence(len(self.flow.program.cost))
        return RouteColumns(
            cost=incidence.T @ self.flow.program.cost,
            matrix=sparse.csc_array(self._matrix @ incidence),
        )

    def arc_reduced_costs(self, duals: Floats, flow_cost: Floats) -> Floats:
        """Return a cost for each arc of the graph, which sums along a route to its reduced cost.

        `duals` are by row of the master, and `flow_cost` is by column of the flow model.
        """
        return np.asarray(flow_cost[self.graph.column] - self._coefficients_by_arc @ duals)
