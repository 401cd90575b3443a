"""Bound the whole instance with the flat LP, and rank its options."""

import math
from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np

from atrah.engine.budget import OutOfTimeError
from atrah.engine.lp.first_order import Iterate
from atrah.engine.lp.flow_model import FlowModel, flat_model
from atrah.engine.lp.relaxation import Relaxation
from atrah.engine.problem import Problem
from atrah.engine.terms import AIRCRAFT
from atrah.model.table import Floats, Table, least
from atrah.network.necessary import plainly_infeasible
from atrah.network.network import Network
from atrah.network.routing import Routing
from atrah.section import Section
from atrah.stages.step import Context, Solution

_MOST_ITERATIONS = 12_000
_MOST_ITERATIONS_WITH_SIDE_COLUMNS = 24_000
"""Side columns bind distant tasks together, which slows the first-order method."""
_LEAST_ROUGH_GAP = 0.001
_ROUGH_PRECISION = 1.2e-4
"""It will do for a run that asks for that gap or a wider one."""


@dataclass(frozen=True, eq=False)
class OptionRanks(Table):
    """What the flat LP says of each option of the network."""

    value: Floats
    """In the LP's solution."""
    regret: Floats
    """Its reduced cost, less that of its task's best option."""


@dataclass(frozen=True, eq=False)
class Vector(Table):
    """An array as a table, which is what the cache can store."""

    entry: Floats


@dataclass(frozen=True, eq=False)
class Ranking:
    """The result of the flat LP. Later stages go on from its last point."""

    options: OptionRanks
    bound: float
    values: Vector
    """By column of the LP."""
    duals: Vector
    """By row of the LP."""
    aircraft_duals: list[float] = field(default_factory=list)
    """By fleet. It is empty if the LP was not solved."""

    def solution(self, network: Network) -> Solution:
        """Return the bound as a solution that flies nothing."""
        return Solution(Routing.empty(network), self.bound)

    def flat_optimum(self, network: Network) -> Iterate:
        return Iterate(self.values.entry, self.duals.entry, Problem(network).cost_scale)


class BoundSettings(Section):
    """How exactly the flat LP is solved."""

    precision: float = 2e-5
    """The share of the LP's value by which the bound may fall short of it."""

    @classmethod
    def enough_for(cls, gap: float) -> "BoundSettings":
        """Pick one of only two levels, so that runs with different gaps can share the stage."""
        return cls(precision=_ROUGH_PRECISION) if gap >= _LEAST_ROUGH_GAP else cls()


def bound(context: Context, settings: BoundSettings, network: Network) -> Ranking:
    """Solve the LP of the fleet assignment without maintenance."""
    whole = context.incumbent(network)
    if plainly_infeasible(network):
        whole.raise_bound(math.inf)
    model = flat_model(network, whole.problem.soft_penalty)
    relaxation = Relaxation(model, context.budget)
    aircraft_duals = []
    if not whole.proven_infeasible:
        with suppress(OutOfTimeError):
            relaxation.converge(whole, settings.precision, _most_iterations(model))
            aircraft_duals = relaxation.point.duals[model.spans[AIRCRAFT].rows].tolist()
    context.figures.update(iterations=relaxation.iterations)
    point = relaxation.point
    return Ranking(
        options=_option_ranks(model, point),
        bound=whole.bound,
        values=Vector(point.values),
        duals=Vector(point.duals),
        aircraft_duals=aircraft_duals,
    )


def _most_iterations(model: FlowModel) -> int:
    return _MOST_ITERATIONS_WITH_SIDE_COLUMNS if len(model.side_columns) else _MOST_ITERATIONS


def _option_ranks(model: FlowModel, point: Iterate) -> OptionRanks:
    task = model.network.options.task
    reduced = model.option_reduced_costs(point.duals)
    best = np.nan_to_num(least(task, reduced, len(model.network.tasks)))
    return OptionRanks(value=model.option_values(point.values), regret=reduced - best[task])
