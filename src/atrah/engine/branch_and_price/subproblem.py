"""The pricing subproblem of one node of the search tree."""

from typing import NamedTuple

import numpy as np

from atrah.engine.branch_and_price.decisions import Decisions
from atrah.engine.pricing.labelling import price
from atrah.engine.pricing.paths import Routes
from atrah.engine.pricing.route_model import RouteModel
from atrah.model.table import Floats, at_rows


class PricedRoutes(NamedTuple):
    """What one round of pricing gives."""

    routes: Routes
    """Routes of negative reduced cost that keep the node's decisions."""
    lagrangian_bound: float
    """A lower bound for the node, which holds whatever the duals were."""


class Subproblem:
    """The search for shortest paths through the layers, under a node's decisions.

    A round takes up to `routes_per_layer` routes from each layer, of those whose reduced cost is
    below `-tolerance`.
    """

    def __init__(
        self, model: RouteModel, decisions: Decisions, routes_per_layer: int, tolerance: float
    ) -> None:
        self._model = model
        self._routes_per_layer = routes_per_layer
        self._tolerance = tolerance
        self._pairs = decisions.pairs()
        self._is_closed_arc = at_rows(~decisions.open_options(), model.graph.option, False)
        self._without_routes = model.covering(decisions.covered_tasks())
        self._fixed_cost, self._fixed_matrix = model.columns(decisions.fixed)

    def solve(self, duals: Floats) -> PricedRoutes:
        """Price routes at the master's duals."""
        model = self._model
        reduced_cost = model.arc_reduced_costs(duals, model.flow.program.cost)
        arc_cost = np.where(self._is_closed_arc, np.inf, reduced_cost)
        routes, shortfall, _ = price(
            model.graph, arc_cost, self._pairs, self._routes_per_layer, self._tolerance
        )
        # The arcs of the fixed routes are closed to pricing, so the bound counts those apart.
        fixed_reduced_cost = self._fixed_cost - self._fixed_matrix.T @ duals
        shortfall += np.minimum(fixed_reduced_cost, 0).sum()
        return PricedRoutes(routes, self._without_routes.bound(duals) + shortfall)
