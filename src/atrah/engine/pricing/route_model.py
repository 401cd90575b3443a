"""The Dantzig-Wolfe form of a flow model: for some fleets, routes take the place of the layers' nodes and arcs."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from atrah.engine.lp.flow_model import FlowModel
from atrah.engine.lp.program import Conditioning, Program
from atrah.engine.pricing.paths import Routes, layer_graph
from atrah.model.table import Flags, Floats, at_rows


class RouteModel:
    """It keeps the flow model's other rows and columns: tasks, fleets, hangars, and the lines of checked aircraft."""

    def __init__(self, flow: FlowModel, priced_fleets: Flags) -> None:
        self.flow, self.graph, whole = flow, layer_graph(flow), flow.program
        priced_layers = np.repeat(priced_fleets, flow.network.days)
        self.priced_arcs = np.repeat(priced_layers, np.diff(self.graph.layer_start))
        priced_nodes = at_rows(priced_layers, flow.node_layer, False)
        self.rows = np.flatnonzero(
            np.concatenate([np.ones(flow.first_node_row, dtype=bool), ~priced_nodes])
        )
        self.other_columns = np.setdiff1d(
            np.arange(len(whole.cost)), self.graph.column[self.priced_arcs]
        )
        self._matrix = sparse.csc_array(whole.matrix[self.rows])
        self._arc_matrix = sparse.csr_array(self._matrix[:, self.graph.column].T)
        conditioning = whole.conditioning
        self.without_routes = Program(
            whole.cost[self.other_columns],
            whole.upper[self.other_columns],
            self._matrix[:, self.other_columns],
            whole.limit[self.rows],
            whole.at_most[self.rows],
            Conditioning(
                conditioning.mix[self.rows][:, self.rows],
                conditioning.row_scale[self.rows],
                conditioning.column_scale[self.other_columns],
            ),
        )

    def covering(self, tasks: Flags) -> Program:
        """The program without routes, in which some tasks may not stay uncovered."""
        upper = self.without_routes.upper.copy()
        upper[-len(tasks) :][tasks] = 0
        return replace(self.without_routes, upper=upper)

    def restricted(self, flow_program: Program, routes: Routes) -> Program:
        """The program with some routes after its other columns, under the costs and bounds of a flow program."""
        own, ones, scale = (
            self.without_routes,
            np.ones(len(routes)),
            self.without_routes.conditioning.column_scale,
        )
        return replace(
            own,
            cost=np.append(
                flow_program.cost[self.other_columns],
                routes.sums(flow_program.cost[self.graph.column]),
            ),
            upper=np.append(
                flow_program.upper[self.other_columns], 2 * ones
            ),  # 1 would take a share of the duals
            matrix=sparse.hstack([own.matrix, self.columns(routes)[1]], format="csc"),
            conditioning=replace(own.conditioning, column_scale=np.append(scale, ones)),
        )

    def columns(self, routes: Routes) -> tuple[Floats, sparse.csc_array]:
        """The routes' costs and coefficients."""
        incidence = routes.incidence(len(self.flow.program.cost))
        return incidence.T @ self.flow.program.cost, sparse.csc_array(self._matrix @ incidence)

    def arc_reduced_costs(self, duals: Floats, flow_cost: Floats) -> Floats:
        """A route's reduced cost is the sum of these over its arcs."""
        return np.asarray(flow_cost[self.graph.column] - self._arc_matrix @ duals)
