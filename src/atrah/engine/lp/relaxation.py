"""The flow model's LP, solved by the first-order method to whatever precision its user needs."""

import math
from dataclasses import replace

from atrah.engine.budget import Budget
from atrah.engine.lp.core_problem import CoreProblem
from atrah.engine.lp.duals import mended_duals
from atrah.engine.lp.first_order import Iterate, iterate
from atrah.engine.lp.flow_model import FlowModel
from atrah.engine.lp.program import Program
from atrah.engine.lp.starts import carried_over, cold_start
from atrah.engine.problem import Incumbent, Problem, within_gap
from atrah.model.table import Floats

ROUND = 200
"""Iterations between two looks at the point. Fewer would spend more time on drawing cores than on iterating."""
_LONGEST_ROUND = 1000
_VIOLATION = 0.02
_NANOSECONDS_PER_COLUMN = 200
"""What a round takes besides its iterations."""
_WIDE_MARGIN, _WARM_MARGIN, _NARROW_MARGIN = 3.0, 0.03, 0.004
"""A core's margin, in flights' worth: from a cold start, from a warm one, and at the least."""
_MISJUDGED, _WIDENING, _NARROWING = 0.02, 2.5, 0.6
"""The margin widens after a round whose core lacked the best choice of this share of the tasks, and else narrows."""


class Relaxation:
    """A flow model and the latest point of its LP, from which the next solve goes on."""

    step = ROUND
    """The iterations that it takes to follow a small change of costs."""

    def __init__(self, model: FlowModel, budget: Budget, start: Iterate | None = None) -> None:
        self.model, self.budget, self._scale = model, budget, Problem(model.network).cost_scale
        self.point = start or cold_start(model, self._scale)
        self.iterations, self._margin = 0, _WARM_MARGIN if start else _WIDE_MARGIN

    def approach(self, program: Program, most_iterations: int) -> None:
        """Iterate on the model with other costs or bounds, until the point is nearly feasible."""
        self.point = replace(
            self.point, weight=self._scale
        )  # long dual steps, since feasibility is what counts
        for _ in range(most_iterations // ROUND):
            self._advance(program, ROUND)
            if self._accurate(program):
                return

    def converge(
        self,
        incumbent: Incumbent,
        precision: float,
        most_iterations: int = 30_000,
        enough: float = math.inf,
    ) -> bool:
        """Raise the incumbent's bound to within a share `precision` of the LP's value, and tell if it got there.

        It stops sooner at a bound that is `enough`.
        """
        program, last = self.model.program, self.iterations + most_iterations
        while self.iterations < last and incumbent.bound < enough:
            self._advance(program, self._round_length())
            incumbent.raise_bound(bound := self.proof()[0])
            values, duals = self.point.values, self.point.duals
            # The Lagrangian is far closer to the LP's value than the cost of a point that is slightly infeasible.
            value = (program.reduced_costs(duals) * values).sum() + (program.limit * duals).sum()
            off = program.violations(values)
            feasible = off.max() < _VIOLATION or off.mean() < 2 * precision
            if feasible and within_gap(value, bound, precision):
                return True
        return incumbent.proven_infeasible

    def start_for(self, model: FlowModel) -> Iterate:
        return carried_over(self.model, self.point, model)

    def proof(self) -> tuple[float, Floats]:
        """A bound, and reduced costs: a solution that uses a column costs at least the two together."""
        duals = mended_duals(self.model, self.point.duals)
        return self.model.program.bound(duals), self.model.program.reduced_costs(duals)

    def _accurate(self, program: Program) -> bool:
        off = program.violations(self.point.values)
        return bool(off.max() < _VIOLATION and off.mean() < _VIOLATION / 50)

    def _round_length(self) -> int:
        """The last digits need long runs without a restart."""
        return min(ROUND * (1 + self.iterations // 1000), _LONGEST_ROUND)

    def _advance(self, program: Program, iterations: int) -> None:
        self.budget.count(3e6 + _NANOSECONDS_PER_COLUMN * len(program.cost))
        # A weight that suited the end of the last round can be far off for the start of the next.
        weight = min(max(self.point.weight, 0.05 * self._scale), 50 * self._scale)
        self.point = self._round(program, replace(self.point, weight=weight), iterations)
        self.iterations += iterations

    def _round(self, program: Program, start: Iterate, iterations: int) -> Iterate:
        core = CoreProblem(self.model, program, start, self._margin * self._scale)
        point = core.whole_point(iterate(core.program, core.start, iterations, self.budget))
        change = _WIDENING if core.misjudged(point) > _MISJUDGED else _NARROWING
        self._margin = min(max(change * self._margin, _NARROW_MARGIN), _WIDE_MARGIN)
        return point
