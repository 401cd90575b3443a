"""The dive: steer the flow model's LP to whole fleet choices, then route each fleet by swaps."""

from dataclasses import replace
from functools import partial

import numpy as np

from atrah.engine.flow_model import flow_model
from atrah.engine.problem import Budget, Figures, Incumbent
from atrah.engine.relaxation import Relaxation
from atrah.engine.router import salvage, try_routing
from atrah.engine.settings import EngineSettings
from atrah.engine.steering import Steering
from atrah.model.table import Flags, Floats, totals
from atrah.network.network import Network

_CHEAP_ARCS = 30_000
_IDLE = 0.05
_ITERATIONS = 2000


def dive(incumbent: Incumbent, settings: EngineSettings, budget: Budget, rng: np.random.Generator) -> Figures:
    """Fleets get layers if that is cheap, or once they turn out not to be routable without."""
    problem, network = incumbent.problem, incumbent.problem.network
    steering, layered, relaxation = Steering(problem, rng), _cheap_to_layer(network), None
    while True:
        relaxation = Relaxation(flow_model(network, layered, problem.soft_penalty), budget, relaxation)
        if not steering.rounds:
            # Leaving tasks uncovered at any price is a relaxation of having to fly them, so this bound holds.
            relaxation.converge(incumbent, precision=3e-4, most_iterations=8000)
            if incumbent.within(settings.gap):
                break
        attempt = try_routing(network, steering.settle(partial(_solve, relaxation, problem.cost_scale)), budget, rng)
        failed = attempt.failed_fleets(network)
        if not (failed & ~layered).any():
            incumbent.offer(salvage(network, attempt, budget, rng))
            break
        layered = layered | failed
    return {"rounds": steering.rounds, "layered_fleets": int(layered.sum())}


def _cheap_to_layer(network: Network) -> Flags:
    """Small fleets have the fewest ways to get to a base, so they come first."""
    arcs = totals(network.options.fleet, np.bitwise_count(network.options.ages), len(network.fleets))
    order = np.argsort(network.fleets.aircraft, kind="stable")
    return np.asarray((np.cumsum(arcs[order]) <= _CHEAP_ARCS)[np.argsort(order)])


def _solve(relaxation: Relaxation, scale: float, surcharge: Floats, careful: bool) -> Floats:
    model, point = relaxation.model, relaxation.point
    options, arcs = len(model.network.options), len(model.arcs)
    cost = model.program.cost.copy()
    cost[:arcs] += surcharge[model.arcs.option]
    cost[model.uncovered_columns] += surcharge[options:]
    program = replace(model.program, cost=cost)
    # Arcs that are far too dear sit this round out.
    idle = (program.reduced_costs(point.duals) > _IDLE * scale) & (point.values < 1e-4) & model.integer_columns
    if not (careful and not point.values.any()):
        program = replace(program, upper=np.where(idle, 0, program.upper))
    relaxation.approach(program, 3 * _ITERATIONS if careful else _ITERATIONS)
    values = relaxation.point.values
    return np.append(model.option_values(values), values[model.uncovered_columns])
