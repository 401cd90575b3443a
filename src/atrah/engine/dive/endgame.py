"""Settle the last tasks of a dive with a MIP."""

from dataclasses import dataclass, replace

import numpy as np

from atrah.engine.budget import Budget
from atrah.engine.lp.flow_model import flat_model
from atrah.engine.lp.highs import Highs
from atrah.engine.problem import Problem
from atrah.model.table import Flags, Floats, Ints


@dataclass(frozen=True)
class EndgameParameters:
    """The MIP's best solutions come early, and the dive needs no proof."""

    gap: float = 5e-4
    most_nodes: int = 30
    nanoseconds_per_option: float = 1e6
    """For the work clock."""


PARAMETERS = EndgameParameters()


def best_among(problem: Problem, options: Flags, surcharge: Floats, budget: Budget) -> Ints:
    """Choose the best of some options, maintenance aside. The result is empty if none is found.

    The surcharge is by option, in flights' worth.
    """
    network = problem.network
    dearer = replace(network.options, cost=network.options.cost + problem.cost_scale * surcharge)
    model = flat_model(replace(network, options=dearer.take(options)), problem.soft_penalty)
    highs = Highs(model.program, budget, integer=model.integer_columns)
    values = highs.solve_mip(PARAMETERS.gap, PARAMETERS.most_nodes).values
    budget.count(PARAMETERS.nanoseconds_per_option * options.sum())
    if values is None:
        return np.zeros(0, np.int64)
    return np.flatnonzero(options)[model.option_values(values) > 0.5]
