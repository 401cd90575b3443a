"""The branch-and-price engine.

A best-first tree with complete splits proves the bound. From some of its nodes, a depth-first *plunge* with the
thesis's three decisions looks for plans.
"""

import heapq
import math
from contextlib import suppress
from dataclasses import asdict
from itertools import count

import numpy as np

from atrah.engine.branch_and_price.branching import Branching, Child
from atrah.engine.branch_and_price.column_generation import ColumnGeneration, Node
from atrah.engine.branch_and_price.decisions import Decisions
from atrah.engine.budget import Budget, OutOfTimeError
from atrah.engine.dive.dive import dive
from atrah.engine.lp.flow_model import layered_model
from atrah.engine.pricing.paths import Routes
from atrah.engine.pricing.priced_relaxation import relaxation_of
from atrah.engine.problem import Figures, Incumbent, within_gap
from atrah.engine.routing.router import try_routing
from atrah.engine.settings import EngineSettings

_DIVES = 3
"""The most that are made for a first complete plan."""
_TASKS_FOR_QUICK_ROOT = 2000
"""Past this size the root takes minutes, which only an open gap is worth."""


def branch_and_price(
    incumbent: Incumbent, settings: EngineSettings, budget: Budget, rng: np.random.Generator
) -> Figures:
    search = _Search(incumbent, settings, budget, rng)
    with suppress(OutOfTimeError):
        search.run()
    return asdict(search.effort)


class _Search:
    def __init__(
        self,
        incumbent: Incumbent,
        settings: EngineSettings,
        budget: Budget,
        rng: np.random.Generator,
    ) -> None:
        self.incumbent, self.settings, self.budget, self.rng = incumbent, settings, budget, rng
        self.problem, self.network = incumbent.problem, incumbent.problem.network
        flow = layered_model(self.network, self.problem.penalty)
        self.guide = relaxation_of(flow, budget, price_all=True)
        self.generation = ColumnGeneration(
            flow, self.guide, incumbent, settings.branch_and_price, budget
        )
        self.effort = self.generation.effort

    def run(self) -> None:
        for _ in range(_DIVES * self.settings.branch_and_price.rounding):
            dive(
                self.incumbent,
                self.settings.model_copy(update={"early_layers": True}),
                self.budget,
                self.rng,
            )
            if self.incumbent.value < math.inf or self.incumbent.bound == math.inf:
                break
        if self._needs_root:
            self.guide.converge(self.incumbent, precision=1e-5)
        if self._needs_root:
            self._explore(
                Node(
                    Decisions(self.network, Routes.none(self.generation.master.model.graph)),
                    -math.inf,
                )
            )

    @property
    def _needs_root(self) -> bool:
        root = self.settings.root
        wanted = root == "exact" or (
            root == "quick" and len(self.network.tasks) <= _TASKS_FOR_QUICK_ROOT
        )
        return self.incumbent.bound < math.inf and (wanted or not self.done)

    @property
    def done(self) -> bool:
        return self.incumbent.within(self.settings.gap) or self.effort.nodes >= (
            self.settings.most_nodes or math.inf
        )

    def _explore(self, root: Node) -> None:
        tie_break = count()
        waiting, closed_bound, solved = [(root.bound, 0, next(tie_break), root)], math.inf, 0
        while waiting and (not solved or not self.done):
            node = heapq.heappop(waiting)[-1]
            if not solved and self.settings.root != "if_needed":
                bound, solution = self.generation.solve(
                    node, None, hurry=self.settings.root == "quick" and self.done
                )
            else:
                bound, solution = self.generation.solve(node, self.settings.gap)
            if solution and not solved:
                self.effort.root_lp = solution.objective
                self.incumbent.raise_bound(bound)
            solved += 1
            branching = Branching(node.decisions, solution) if solution else None
            if branching and not self._yields_routing(branching):
                if solved.bit_count() == 1:  # ever more rarely
                    self._plunge(Node(node.decisions, bound, node.depth), branching)
                children = branching.exact_children()
                if not self.done:
                    self._count(children[0])
                for _, decisions in children:
                    child = Node(decisions, bound, node.depth + 1)
                    heapq.heappush(
                        waiting, (self.problem.sharpen(bound), -child.depth, next(tie_break), child)
                    )
            else:
                closed_bound = min(closed_bound, bound)
            self.incumbent.raise_bound(min(closed_bound, waiting[0][0] if waiting else math.inf))

    def _plunge(self, start: Node, branching: Branching) -> None:
        own, dead_ends = self.settings.branch_and_price, 0
        stack = [(start, child) for child in reversed(branching.plunge_children(own))]
        while stack and dead_ends <= own.most_backtracks:
            # Without rounding, a plunge that the limit on nodes cut short would leave no plan at all.
            if self.done if own.rounding else self.incumbent.within(self.settings.gap):
                return
            parent, child = stack.pop()
            self._count(child)
            node = Node(child.decisions, parent.bound, parent.depth + 1)
            bound, solution = self.generation.solve(node, self.settings.gap, hurry=True)
            if solution is None:
                dead_ends += 1
                self.effort.backtracks += bool(stack) and dead_ends <= own.most_backtracks
            elif self._yields_routing(branching := Branching(node.decisions, solution)):
                return
            else:
                node = Node(node.decisions, bound, node.depth)
                stack += [(node, child) for child in reversed(branching.plunge_children(own))]

    def _yields_routing(self, branching: Branching) -> bool:
        """Offer a routing that costs what the node's LP solution does, if one is at hand."""
        routing = branching.routing()
        if routing is None and branching.fleets_settled and self.settings.branch_and_price.rounding:
            attempt = try_routing(
                self.network, np.flatnonzero(branching.option_values > 0.5), self.budget, self.rng
            )
            routing = None if attempt.faulty.any() else attempt.sound_routes()
            if routing is not None and not within_gap(
                self.problem.value(routing), branching.solution.objective, 1e-8
            ):
                self.incumbent.offer(routing)  # it has dearer checks, or more aircraft
                return False
        if routing is not None:
            self.incumbent.offer(routing)
        return routing is not None

    def _count(self, child: Child) -> None:
        setattr(self.effort, child.kind, getattr(self.effort, child.kind) + 1)
