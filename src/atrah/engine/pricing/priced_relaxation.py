"""The LP of fleets with limits on hours or cycles, whose columns must be whole routes."""

import numpy as np

from atrah.engine.budget import Budget
from atrah.engine.lp.duals import mended_duals
from atrah.engine.lp.first_order import Iterate, iterate
from atrah.engine.lp.flow_model import FlowModel, flow_model
from atrah.engine.lp.program import Program
from atrah.engine.lp.relaxation import ROUND, Relaxation
from atrah.engine.pricing.labelling import Pairs, price
from atrah.engine.pricing.paths import Routes, decompose, layer_graph
from atrah.engine.pricing.route_model import RouteModel
from atrah.engine.problem import Problem
from atrah.model.table import Flags, Floats
from atrah.network.network import Network

_MOST_PRICED_ARCS = 6000
"""In one fleet's layers. Labels multiply with size: at three times this, one round of pricing takes seconds."""
_ROUTES_PER_LAYER, _LATE_ROUTES_PER_LAYER = 10, 3
_EARLY_ROUNDS = 15
"""About as many as it takes until most routes are found. From then on, it pays to price less and iterate more."""
_NANOSECONDS_PER_LABEL, _NANOSECONDS_PER_ROUTE = 25, 1000
_ROUTES_PER_TASK, _LATE_ROUTES_PER_TASK = 4, 3
"""Unused routes beyond this many are dropped, the dearest first."""
_PRICED_OUT = 0.001
"""The share of a flight's worth, for each task, by which missing routes may undercut a point that is good enough."""


def relaxation_of(
    model: FlowModel, budget: Budget, start: Iterate | None = None, *, price_all: bool = False
) -> Relaxation:
    """The LP that keeps the hours and cycles of the model's layered fleets, as far as they are quick to price."""
    network = model.network
    priced = model.layered & network.limited_fleets & (price_all | quick_to_price(network))
    if not priced.any():
        return Relaxation(model, budget, start)
    if not model.program.upper[
        model.uncovered_columns
    ].all():  # the first routes will not cover every task
        model = flow_model(network, model.layered, Problem(network).soft_penalty)
    return PricedRelaxation(model, budget, start, priced)


def quick_to_price(network: Network) -> Flags:
    return np.asarray(~network.limited_fleets | (network.layer_arcs <= _MOST_PRICED_ARCS))


def routes_in(relaxation: Relaxation) -> Routes:
    """The flow of its latest point in the layers, split into paths."""
    if isinstance(relaxation, PricedRelaxation):
        return relaxation.routes()
    return decompose(layer_graph(relaxation.model), relaxation.point.values, least_flow=1e-3)


class PricedRelaxation(Relaxation):
    """Column generation on the first-order method, which prices after every few iterations.

    Its points are told in the flow model's columns and rows, so its users need not know.
    """

    step = 3 * ROUND

    def __init__(
        self, model: FlowModel, budget: Budget, start: Iterate | None, priced_fleets: Flags
    ) -> None:
        super().__init__(model, budget, start)
        self._unpriced = Relaxation(model, budget, start)
        self._master = RouteModel(model, priced_fleets)
        self._routes, self._flows = Routes.none(self._master.graph), np.zeros(0)
        self._pairs, self._shortfall = Pairs.none(len(model.network.tasks)), -np.inf

    def routes(self) -> Routes:
        master, flows = self._master, self.point.values.copy()
        flows[master.graph.column[master.priced_arcs]] = 0
        return decompose(master.graph, flows, 1e-3).append(
            self._routes.take(np.flatnonzero(self._flows > 1e-3))
        )

    def start_for(self, model: FlowModel) -> Iterate:
        """Its own points have no duals for the nodes that routes replace."""
        return self._unpriced.start_for(model)

    def proof(self) -> tuple[float, Floats]:
        """Exact pricing is slow while many routes are missing, and would prove little then."""
        program, bound = self.model.program, -np.inf
        if self._priced_out:
            duals = mended_duals(self.model, self.point.duals, tasks_too=False)[self._master.rows]
            shortfall = self._price(self._arc_costs(program, duals), 1, rough=False)
            bound = self._master.without_routes.bound(duals) + shortfall
        return bound, np.zeros(len(program.cost))

    @property
    def _priced_out(self) -> bool:
        return self._shortfall > -_PRICED_OUT * self._scale * len(self.model.network.tasks)

    @property
    def _mature(self) -> bool:
        return self.iterations >= _EARLY_ROUNDS * ROUND

    def _accurate(self, program: Program) -> bool:
        return self._priced_out and super()._accurate(program)

    def _round_length(self) -> int:
        return 2 * ROUND if self._mature else ROUND

    def _round(self, program: Program, start: Iterate, iterations: int) -> Iterate:
        master = self._master
        if not self.iterations:
            start = self._seed(program)
        values, duals = start.values[master.other_columns], start.duals[master.rows]
        arc_cost = self._arc_costs(program, duals)
        wanted = _LATE_ROUTES_PER_LAYER if self._mature else _ROUTES_PER_LAYER
        self._shortfall = self._price(arc_cost, wanted, rough=True)
        routes, flows = self._routes, self._flows
        kept = np.flatnonzero(self._worth_keeping(routes.sums(arc_cost), flows))
        routes, begin = (
            routes.take(kept),
            Iterate(np.append(values, flows[kept]), duals, start.weight),
        )
        point = iterate(master.restricted(program, routes), begin, iterations, self.budget)
        self._routes, (values, self._flows) = routes, np.split(point.values, [len(values)])
        whole = Iterate(
            routes.incidence(len(program.cost)) @ self._flows,
            np.zeros(len(program.limit)),
            point.weight,
        )
        whole.values[master.other_columns], whole.duals[master.rows] = values, point.duals
        return whole

    def _seed(self, program: Program) -> Iterate:
        """Begin where the LP without hours and cycles leads, with those of its routes that keep to them."""
        plain = self._unpriced
        plain.approach(program, most_iterations=2000)
        routes = decompose(self._master.graph, plain.point.values, 1e-2)
        self._routes = routes.take(
            np.flatnonzero(
                routes.within_limits() & self._master.priced_arcs[routes.arc[routes.start[:-1]]]
            )
        )
        self._flows = np.zeros(len(self._routes))
        return plain.point

    def _arc_costs(self, program: Program, duals: Floats) -> Floats:
        """Reduced costs, infinite for the arcs that are closed or not priced."""
        master = self._master
        is_open = master.priced_arcs & (program.upper[master.graph.column] > 0)
        return np.where(is_open, master.arc_reduced_costs(duals, program.cost), np.inf)

    def _price(self, arc_cost: Floats, routes_per_layer: int, *, rough: bool) -> float:
        """Add the routes found, and tell the shortfall."""
        graph, tolerance = self._master.graph, 1e-6 * self._scale
        new, shortfall, work = price(
            graph, arc_cost, self._pairs, routes_per_layer, tolerance, rough=rough
        )
        self._routes = self._routes.append(new.take(np.flatnonzero(~new.among(self._routes))))
        self._flows = np.pad(self._flows, (0, len(self._routes) - len(self._flows)))
        self.budget.count(
            _NANOSECONDS_PER_LABEL * work + _NANOSECONDS_PER_ROUTE * len(self._routes)
        )
        return shortfall

    def _worth_keeping(self, reduced: Floats, flows: Floats) -> Flags:
        rank = np.argsort(np.argsort(reduced, kind="stable"))
        most = (_LATE_ROUTES_PER_TASK if self._mature else _ROUTES_PER_TASK) * len(
            self.model.network.tasks
        )
        return np.isfinite(reduced) & ((flows > 1e-5) | (rank < most))
