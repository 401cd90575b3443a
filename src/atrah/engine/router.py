"""From a choice of fleets to routes."""

from typing import NamedTuple

import numpy as np

from atrah.engine.arc_flow import arc_flow
from atrah.engine.flow_model import flow_model
from atrah.engine.highs import Highs
from atrah.engine.problem import Budget, Incumbent, Problem
from atrah.engine.settings import EngineSettings
from atrah.engine.swaps import route_by_swaps
from atrah.model.table import NONE, Flags, Floats, Ints
from atrah.network.network import Network
from atrah.network.reduce import chained, with_options, with_tasks
from atrah.network.routing import Routing

_MOVES_PER_TASK = 1500
_SALVAGE = EngineSettings(gap=1e-4, most_nodes=50)


class Attempt(NamedTuple):
    """Routes for chosen options, some of which may be faulty."""

    chosen: Ints
    next_task: Ints
    faulty: Flags
    unbalanced: Flags
    """The fleets whose flights do not even form rotations."""

    def failed_fleets(self, network: Network) -> Flags:
        return np.isin(np.arange(len(network.fleets)), network.options.fleet[self.chosen[self.faulty]])

    def overdue_fleets(self, network: Network) -> Flags:
        return self.failed_fleets(network) & ~self.unbalanced


def try_routing(network: Network, chosen: Ints, budget: Budget, rng: np.random.Generator) -> Attempt:
    next_task, faulty = np.full(len(chosen), NONE), np.ones(len(chosen), dtype=bool)
    fleets, unbalanced = network.options.fleet[chosen], np.zeros(len(network.fleets), dtype=bool)
    for fleet in np.unique(fleets):
        budget.check()
        own = chosen[fleets == fleet]
        unbalanced[fleet] = not np.array_equal(np.sort(network.origin[own]), np.sort(network.destination[own]))
        if not unbalanced[fleet]:
            following, faulty[fleets == fleet] = route_by_swaps(network, own, _MOVES_PER_TASK * len(own), rng)
            next_task[fleets == fleet] = np.where(following == NONE, NONE, network.options.task[own[following]])
    return Attempt(chosen, next_task, faulty, unbalanced)


def salvage(network: Network, attempt: Attempt, budget: Budget, rng: np.random.Generator) -> Routing:
    """A valid routing that keeps as many of an attempt's flights as can be found, on the same fleets."""
    failed = attempt.failed_fleets(network)
    sound = ~failed[network.options.fleet[attempt.chosen]]
    routing = Routing.of(network, attempt.chosen[sound], attempt.next_task[sound])
    for fleet in np.flatnonzero(failed):
        own = attempt.chosen[network.options.fleet[attempt.chosen] == fleet]
        alone = with_options(network, np.isin(np.arange(len(network.options)), own))
        alone = with_tasks(alone, alone.options_per_task() > 0)
        if len(alone.tasks):
            routing = routing.replacing(alone, _salvage_fleet(alone, budget, rng))
    return routing


def _salvage_fleet(network: Network, budget: Budget, rng: np.random.Generator) -> Routing:
    """First drop flights until the rest balance and fit the aircraft. Then solve exactly around the faulty routes."""
    flat = flow_model(network, np.zeros(len(network.fleets), dtype=bool), _worth(network))
    values = Highs(flat.program, budget, integer=flat.integer_columns).solve_mip(1e-4, _SALVAGE.most_nodes).values
    if values is None:
        return Routing.empty(network)
    chosen, next_task, faulty, _ = try_routing(network, np.flatnonzero(flat.option_values(values) > 0.5), budget, rng)
    if not faulty.any():
        return Routing.of(network, chosen, next_task)
    successor = np.full(len(network.tasks), NONE)
    successor[network.options.task[chosen[~faulty]]] = next_task[~faulty]
    around = chained(network, successor)
    incumbent = Incumbent(Problem(around, _worth(around)))
    arc_flow(incumbent, _SALVAGE, budget, rng)
    return incumbent.routing


def _worth(network: Network) -> Floats:
    """Penalties under which every flight counts the same, in a network with one option for each task."""
    penalty = network.tasks.flights.astype(np.float64)
    penalty[network.options.task] += network.options.cost
    return penalty
