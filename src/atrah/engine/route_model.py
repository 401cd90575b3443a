"""The Dantzig-Wolfe form of a layered flow model: routes take the place of the layers' nodes and arcs."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from atrah.engine.decisions import Decisions
from atrah.engine.flow_model import FlowModel
from atrah.engine.paths import Routes, layer_graph
from atrah.engine.program import Conditioning, Program
from atrah.model.table import Floats


class RouteModel:
    """Rows: tasks, fleets, and the lines of checked aircraft. Columns besides routes: waiting, and uncovered tasks."""

    def __init__(self, flow: FlowModel) -> None:
        self.flow, self.graph, whole = flow, layer_graph(flow), flow.program
        self.rows = np.flatnonzero(np.concatenate([np.ones(flow.first_node_row, dtype=bool), flow.weekly_nodes]))
        self.other_columns = np.setdiff1d(np.arange(len(whole.cost)), self.graph.column)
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

    def at(self, decisions: Decisions) -> Program:
        """The program without routes at a node, where fixed and required tasks may not stay uncovered."""
        upper = self.without_routes.upper.copy()
        upper[-len(decisions.network.tasks) :][decisions.fixed_tasks() | decisions.required_tasks()] = 0
        return replace(self.without_routes, upper=upper)

    def columns(self, routes: Routes) -> tuple[Floats, sparse.csc_array]:
        """The routes' costs and coefficients."""
        incidence = routes.incidence(len(self.flow.program.cost))
        return incidence.T @ self.flow.program.cost, sparse.csc_array(self._matrix @ incidence)

    def arc_reduced_costs(self, duals: Floats) -> Floats:
        """A route's reduced cost is the sum of these over its arcs."""
        return np.asarray(self.flow.program.cost[self.graph.column] - self._arc_matrix @ duals)
