"""Solve one node's LP by column generation, with the tasks' duals held in a box that moves and widens."""

import time
from dataclasses import dataclass, replace

import numpy as np

from atrah.engine.branch_and_price.decisions import Decisions
from atrah.engine.branch_and_price.master import ZERO, Master, MasterSolution
from atrah.engine.budget import Budget
from atrah.engine.lp.flow_model import FlowModel
from atrah.engine.lp.relaxation import Relaxation
from atrah.engine.pricing.labelling import price
from atrah.engine.pricing.priced_relaxation import routes_in
from atrah.engine.pricing.route_model import RouteModel
from atrah.engine.problem import Incumbent, within_gap
from atrah.engine.settings import BranchAndPriceSettings
from atrah.model.table import Floats, at_rows

_WIDENING = 6.0
_PATIENCE = 3
"""Rounds without progress after which a hurried solve stops pricing."""


@dataclass
class Effort:
    """The figures of the thesis's tables 2.3 and 2.4."""

    iterations: int = 0
    columns: int = 0
    nodes: int = 0
    depth: int = 0
    backtracks: int = 0
    fixed_column: int = 0
    several_columns: int = 0
    flight_pair: int = 0
    fleet_choice: int = 0
    master_seconds: float = 0.0
    pricing_seconds: float = 0.0
    root_lp: float | None = None


@dataclass(frozen=True)
class Node:
    decisions: Decisions
    bound: float
    depth: int = 0


class ColumnGeneration:
    """A rough solution of the node's flow model gives the centre of the box and, split into paths, the first routes."""

    def __init__(
        self,
        flow: FlowModel,
        guide: Relaxation,
        incumbent: Incumbent,
        settings: BranchAndPriceSettings,
        budget: Budget,
    ) -> None:
        self.incumbent, self.settings, self.effort = incumbent, settings, Effort()
        self.master, self._guide = Master(RouteModel(flow, flow.layered), budget), guide

    def solve(
        self, node: Node, gap: float | None, *, hurry: bool = False
    ) -> tuple[float, MasterSolution | None]:
        """The node's bound, and its LP solution unless the bound rules it out, given the `gap` to the incumbent.

        In a hurry, pricing stops when the objective stalls. The bound is valid either way.
        """
        master, effort, problem, decisions = (
            self.master,
            self.effort,
            self.incumbent.problem,
            node.decisions,
        )
        model, tasks = master.model, len(problem.network.tasks)
        effort.nodes, effort.depth = effort.nodes + 1, max(effort.depth, node.depth)
        master.enter(decisions)
        centre = self._seed(node)
        program = model.covering(decisions.covered_tasks())
        pairs = decisions.pairs()
        fixed = model.columns(decisions.fixed)
        closed = at_rows(~decisions.open_options(), model.graph.option, False)
        width = np.full(tasks, self.settings.box_width * problem.cost_scale)
        width[decisions.covered_tasks()] = problem.cost_scale
        master.set_box(centre, width)
        bound, objectives, tolerance = node.bound, [], 1e-6 + 1e-10 * problem.cost_scale
        while True:
            started = time.perf_counter()
            solution = master.solve()
            solved = time.perf_counter()
            arc_cost = np.where(
                closed, np.inf, model.arc_reduced_costs(solution.duals, model.flow.program.cost)
            )
            routes, shortfall, _ = price(
                model.graph, arc_cost, pairs, self.settings.routes_per_network, tolerance
            )
            effort.iterations += 1
            effort.master_seconds += solved - started
            effort.pricing_seconds += time.perf_counter() - solved

            shortfall += np.minimum(fixed[0] - fixed[1].T @ solution.duals, 0).sum()
            bound = max(bound, program.bound(solution.duals) + shortfall)
            sharp = problem.sharpen(bound)
            if sharp == np.inf or (
                gap is not None and within_gap(self.incumbent.value, sharp, gap)
            ):
                return bound, None
            objectives.append(solution.objective)
            stalled = len(objectives) > _PATIENCE and within_gap(
                objectives[-1 - _PATIENCE], solution.objective, 1e-6
            )
            # Only rounding errors can make a route of the master look new.
            routes = routes.take(np.flatnonzero(~routes.among(master.routes)))
            if (boxed := solution.artificial > ZERO).any():
                if not len(routes) or (hurry and stalled):
                    width *= np.where(boxed, _WIDENING, 1.5)
                    master.set_box(solution.duals[:tasks], width)
                    objectives.clear()
            elif not len(routes) or (hurry and stalled) or within_gap(solution.objective, bound, 0):
                return bound, solution
            if len(master.routes) > (most := self.settings.columns_per_row * len(program.limit)):
                master.clean_up(solution.duals, keep=int(most / 2))
            master.add(routes)
            effort.columns += len(routes)

    def _seed(self, node: Node) -> Floats:
        """Add the node's first routes to the master, and tell where the tasks' duals are expected."""
        guide, decisions, graph = self._guide, node.decisions, self.master.model.graph
        flow = guide.model
        if node.depth:
            upper = flow.program.upper.copy()
            upper[: len(flow.arcs)] = decisions.open_options()[flow.arcs.option]
            upper[flow.uncovered_columns][decisions.covered_tasks()] = 0
            fixed = graph.column[decisions.fixed.arc]
            upper[fixed] = flow.program.upper[fixed]
            guide.approach(replace(flow.program, upper=upper), most_iterations=2000)
        routes = routes_in(guide)
        routes = routes.take(
            np.flatnonzero(decisions.allow(routes) & ~routes.among(self.master.routes))
        )
        self.master.add(routes)
        self.effort.columns += len(routes)
        return guide.point.duals[: len(flow.network.tasks)]
