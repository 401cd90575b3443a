"""Raise the bound of a whole problem to that of its layered LP, a piece of work at a time."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from atrah.engine.budget import Budget, OutOfTimeError
from atrah.engine.lp.first_order import Iterate
from atrah.engine.lp.flow_model import flat_model, flow_model
from atrah.engine.lp.relaxation import Relaxation
from atrah.engine.lp.starts import carried_over
from atrah.engine.pricing.priced_relaxation import relaxation_of
from atrah.engine.problem import Incumbent, Problem
from atrah.model.table import Flags, Floats, least

_WORK = 1e9
"""Matrix entries times iterations in one piece: about a second."""
_MOST_ITERATIONS = 100_000
_MOST_ARCS = 1_500_000
"""In all layers, which then take about 2 GB. The fleets that would go past this stay flat."""


@dataclass(frozen=True)
class Proof:
    """A bound, and how much more any plan must cost that uses each option."""

    bound: float
    extra_cost: Floats

    def may_beat(self, value: float) -> Flags:
        return self.bound + self.extra_cost <= value + 1e-7 * abs(value)


class Tightening:
    def __init__(self, problem: Problem, flat_optimum: Iterate, precision: float) -> None:
        self._best, self._flat_optimum, self._precision = (
            Incumbent(problem),
            flat_optimum,
            precision,
        )
        self._relaxation: Relaxation | None = None
        self.proof: Proof | None = None
        """Once the LP is solved."""

    def advance(self, budget: Budget, enough: float) -> float:
        with suppress(OutOfTimeError):
            relaxation = self._relaxation = self._relaxation or self._begin(budget)
            relaxation.budget = budget
            iterations = int(np.clip(_WORK / relaxation.model.program.matrix.nnz, 2000, 20_000))
            converged = relaxation.converge(self._best, self._precision, iterations, enough)
            if converged or relaxation.iterations >= _MOST_ITERATIONS:
                self.proof = _proof(relaxation)
        return self._best.bound

    def _begin(self, budget: Budget) -> Relaxation:
        network = self._best.problem.network
        smallest_first = np.argsort(network.layer_arcs, kind="stable")
        layered = np.zeros(len(network.fleets), dtype=bool)
        layered[smallest_first] = np.cumsum(network.layer_arcs[smallest_first]) <= _MOST_ARCS
        model = flow_model(network, layered, None)
        return relaxation_of(
            model, budget, carried_over(flat_model(network, None), self._flat_optimum, model)
        )


def _proof(relaxation: Relaxation) -> Proof:
    model, (bound, reduced) = relaxation.model, relaxation.proof()
    extra_cost = least(model.arcs.option, reduced[: len(model.arcs)], len(model.network.options))
    return Proof(bound, np.maximum(extra_cost, 0))
