"""The dive: steer the flow model's LP to whole fleet choices, then route each fleet by swaps."""

from dataclasses import replace
from functools import partial

import numpy as np

from atrah.engine.flow_model import flow_model
from atrah.engine.priced_relaxation import relaxation_of
from atrah.engine.problem import Budget, Figures, Incumbent
from atrah.engine.relaxation import Relaxation
from atrah.engine.router import salvage, try_routing
from atrah.engine.settings import EngineSettings
from atrah.engine.steering import Steering
from atrah.model.table import NONE, Flags, Floats, totals
from atrah.network.network import Network
from atrah.network.reduce import with_options
from atrah.network.routing import Routing

_ITERATIONS = 1000
_SECOND_TRIES = 3
_CHEAP_ARCS = 20_000


def dive(
    incumbent: Incumbent,
    settings: EngineSettings,
    budget: Budget,
    rng: np.random.Generator,
    *,
    listed: Flags | None = None,
    favoured: Routing | None = None,
) -> Figures:
    """A fleet gets layers once it turns out not to be routable without.

    The first pass keeps to the `listed` options. Later ones have all, because maintenance needs some that a ranking
    without it does not show. The dive leans to the fleets of a `favoured` routing, which need not be valid.
    """
    whole = incumbent.problem
    problem = whole if listed is None else replace(whole, network=with_options(whole.network, listed))
    layered, relaxation, rounds = cheap_to_layer(problem.network) & settings.early_layers, None, 0
    shunned, second_tries = np.zeros(0, dtype=np.int64), 0
    while True:
        network, steering = problem.network, Steering(problem, rng)
        if not len(shunned):
            relaxation = relaxation_of(flow_model(network, layered, problem.soft_penalty), budget, relaxation)
        assert relaxation
        if favoured:
            steering.favour(favoured.flown(network), shunned)
        else:
            # Leaving tasks uncovered at any price is a relaxation of having to fly them, so the bound holds.
            relaxation.converge(incumbent if problem is whole else Incumbent(problem), 2e-4, most_iterations=8000)
            if incumbent.within(settings.gap):
                break
        chosen = steering.settle(partial(_solve, relaxation))
        favoured, rounds = Routing.of(network, chosen, np.full(len(chosen), NONE)), rounds + steering.rounds
        value = problem.value(favoured)
        if np.inf > incumbent.value <= value:
            break  # not worth routing
        attempt = try_routing(network, chosen, budget, rng)
        needy, shunned = attempt.overdue_fleets(network) & ~layered, chosen[:0]
        if needy.any() or (problem is not whole and (value == np.inf or attempt.faulty.any())):
            problem, layered = whole, layered | needy
            continue
        if attempt.overdue_fleets(network).any() and value < np.inf:
            attempt = try_routing(network, chosen, budget, rng, effort=5)
        if attempt.faulty.any() and value < np.inf and second_tries < _SECOND_TRIES:
            # The LP can fly this choice only in fractions. Move some flights of the faulty routes to other fleets.
            shunned, second_tries = rng.permutation(chosen[attempt.faulty])[:2], second_tries + 1
            continue
        if not attempt.faulty.any() or problem.penalty is not None or incumbent.value == np.inf:
            incumbent.offer(salvage(network, attempt, budget, rng))
        break
    return {"rounds": rounds, "layered_fleets": int(layered.sum())}


def cheap_to_layer(network: Network) -> Flags:
    """Small fleets have the fewest ways to get to a base, so they come first."""
    arcs = totals(network.options.fleet, np.bitwise_count(network.options.ages), len(network.fleets))
    order = np.argsort(network.fleets.aircraft, kind="stable")
    return np.asarray((np.cumsum(arcs[order]) <= _CHEAP_ARCS)[np.argsort(order)])


def _solve(relaxation: Relaxation, surcharge: Floats, careful: bool) -> Floats:
    model = relaxation.model
    cost = model.program.cost.copy()
    cost[: len(model.arcs)] += surcharge[model.arcs.option]
    cost[model.uncovered_columns] += surcharge[len(model.network.options) :]
    program = relaxation.without_idle_arcs(replace(model.program, cost=cost))
    relaxation.approach(program, 5 * _ITERATIONS if careful else _ITERATIONS)
    values = relaxation.point.values
    return np.append(model.option_values(values), values[model.uncovered_columns])
