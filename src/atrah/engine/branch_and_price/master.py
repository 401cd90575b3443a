"""The restricted master problem, kept in HiGHS from one node to the next."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from atrah.engine.branch_and_price.decisions import Decisions
from atrah.engine.budget import Budget
from atrah.engine.lp.highs import Highs, Method
from atrah.engine.pricing.paths import Routes
from atrah.engine.pricing.route_model import RouteModel
from atrah.model.table import Floats

ZERO = 1e-6
"""Values below this are rounding errors."""
_ROWS_FOR_SIMPLEX = 1000
"""Past this size, a new node is solved sooner from scratch than from its parent's basis."""


@dataclass(frozen=True)
class MasterSolution:
    objective: float
    duals: Floats
    routes: Routes
    """The routes in use, with their `values`."""
    values: Floats
    artificial: Floats
    """How much of each task's row the box makes up."""


class Master:
    """Its columns are, in order: the model's own, a shortage and a surplus for each task, and the routes.

    The costs of shortage and surplus hold each task's dual in a box. They also keep the master feasible.
    """

    def __init__(self, model: RouteModel, budget: Budget) -> None:
        self.model, self.routes = model, Routes.none(model.graph)
        own, self._tasks = model.without_routes, len(model.flow.network.tasks)
        self._highs = Highs(own, budget)
        each = sparse.eye_array(len(own.limit), self._tasks, format="csc")
        self._highs.add_columns(
            np.zeros(2 * self._tasks), sparse.hstack([each, -each], format="csc")
        )
        self._first_box = len(own.cost)
        self._first_route = self._first_box + 2 * self._tasks
        self._open = np.zeros(0, dtype=bool)
        self._method: Method = "dual"

    def enter(self, decisions: Decisions) -> None:
        """Close the columns that break a node's decisions, and open the rest."""
        self.add(decisions.fixed.take(np.flatnonzero(~decisions.fixed.among(self.routes))))
        self._open = decisions.allow(self.routes) | self.routes.among(decisions.fixed)
        self._highs.set_uppers(
            self._first_route + np.arange(len(self.routes)), np.where(self._open, np.inf, 0)
        )
        self._highs.set_uppers(
            np.arange(self._first_box), self.model.covering(decisions.covered_tasks()).upper
        )
        self._method = "interior" if len(self.model.rows) > _ROWS_FOR_SIMPLEX else "dual"

    def add(self, routes: Routes) -> None:
        if len(routes):
            self._highs.add_columns(*self.model.columns(routes))
            self.routes = self.routes.append(routes)
            self._open = np.append(self._open, np.ones(len(routes), dtype=bool))

    def set_box(self, centre: Floats, width: Floats) -> None:
        self._highs.set_costs(
            np.arange(self._first_box, self._first_route), np.append(width + centre, width - centre)
        )

    def solve(self) -> MasterSolution:
        objective, values, duals = self._highs.solve_lp(self._method)
        self._method = "primal"  # new columns leave the basis feasible
        used = np.flatnonzero(values[self._first_route :] > ZERO)
        artificial = values[self._first_box : self._first_route].reshape(2, -1).sum(axis=0)
        return MasterSolution(
            objective, duals, self.routes.take(used), values[self._first_route + used], artificial
        )

    def clean_up(self, duals: Floats, keep: int) -> None:
        """Drop the closed routes, and the dearest of the others beyond `keep`. Those in the basis stay."""
        cost, matrix = self.model.columns(self.routes)
        reduced = cost - matrix.T @ duals
        rank = np.argsort(np.argsort(np.where(self._open, reduced, np.inf), kind="stable"))
        dropped = np.where(self._open, (rank >= keep) & (reduced > ZERO), np.abs(reduced) > ZERO)
        self._highs.delete_columns(self._first_route + np.flatnonzero(dropped))
        self.routes, self._open = self.routes.take(np.flatnonzero(~dropped)), self._open[~dropped]
