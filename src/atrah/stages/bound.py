"""Bound the whole instance, and rank its options."""

from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np

from atrah.engine.budget import OutOfTimeError
from atrah.engine.lp.first_order import Iterate
from atrah.engine.lp.flow_model import flat_model
from atrah.engine.lp.relaxation import Relaxation
from atrah.engine.problem import Problem
from atrah.model.table import Floats, Table, least
from atrah.network.necessary import plainly_infeasible
from atrah.network.network import Network
from atrah.network.routing import Routing
from atrah.section import Section
from atrah.stages.step import Context, Solution

_MOST_ITERATIONS = 12_000
"""Series and aircraft that cost bind the whole week together, and take twice as many."""


@dataclass(frozen=True, eq=False)
class OptionRanks(Table):
    """For each option of the network."""

    value: Floats
    """In the LP's solution."""
    regret: Floats
    """Its reduced cost, less that of its task's best option."""


@dataclass(frozen=True, eq=False)
class Vector(Table):
    entry: Floats


@dataclass(frozen=True, eq=False)
class Ranking:
    options: OptionRanks
    bound: float
    values: Vector
    """Of the LP's columns, so that later stages can go on from here."""
    duals: Vector
    aircraft_duals: list[float] = field(default_factory=list)
    """By fleet; empty if the LP was not solved."""

    def solution(self, network: Network) -> Solution:
        return Solution(Routing.empty(network), self.bound)

    def flat_optimum(self, network: Network) -> Iterate:
        return Iterate(self.values.entry, self.duals.entry, Problem(network).cost_scale)


class BoundSettings(Section):
    precision: float = 2e-5
    """The share of the LP's value by which the bound may fall short of it."""

    @classmethod
    def enough_for(cls, gap: float) -> "BoundSettings":
        """Two levels, so that runs with different gaps can still share the stage."""
        return cls(precision=1.2e-4) if gap >= 0.001 else cls()


def bound(context: Context, settings: BoundSettings, network: Network) -> Ranking:
    """From the LP of the fleet assignment without maintenance."""
    whole, options = context.whole(network), network.options
    if plainly_infeasible(network):
        whole.raise_bound(np.inf)
    model = flat_model(network, whole.problem.soft_penalty)
    relaxation, duals = Relaxation(model, context.budget), []
    if not whole.proven_infeasible:
        with suppress(OutOfTimeError):
            relaxation.converge(
                whole, settings.precision, _MOST_ITERATIONS * (1 + (len(model.side_columns) > 0))
            )
            duals = relaxation.point.duals[len(network.tasks) :][: len(network.fleets)].tolist()
    point = relaxation.point
    reduced = model.option_reduced_costs(point.duals)
    regret = reduced - np.nan_to_num(least(options.task, reduced, len(network.tasks)))[options.task]
    context.figures.update(iterations=relaxation.iterations)
    ranks = OptionRanks(model.option_values(point.values), regret)
    return Ranking(ranks, whole.bound, Vector(point.values), Vector(point.duals), duals)
