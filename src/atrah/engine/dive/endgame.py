"""Settle a dive's last choices exactly."""

from dataclasses import replace

import numpy as np

from atrah.engine.budget import Budget
from atrah.engine.lp.flow_model import flat_model
from atrah.engine.lp.highs import Highs
from atrah.engine.problem import Problem
from atrah.model.table import Flags, Floats, Ints

_GAP, _MOST_NODES = 5e-4, 30
_NANOSECONDS_PER_OPTION = 1e6


def best_among(problem: Problem, options: Flags, surcharge: Floats, budget: Budget) -> Ints:
    """The best choice of some options, without maintenance; none if none is found. Surcharges are in flights' worth."""
    network = problem.network
    dearer = replace(network.options, cost=network.options.cost + problem.cost_scale * surcharge)
    model = flat_model(replace(network, options=dearer.take(options)), problem.soft_penalty)
    values = (
        Highs(model.program, budget, integer=model.integer_columns)
        .solve_mip(_GAP, _MOST_NODES)
        .values
    )
    budget.count(_NANOSECONDS_PER_OPTION * options.sum())
    return (
        np.zeros(0, np.int64)
        if values is None
        else np.flatnonzero(options)[model.option_values(values) > 0.5]
    )
