"""Greedy runs, and the list that they make (algorithm 3.1)."""

from collections.abc import Sequence

import numpy as np

from atrah.engine.problem import Incumbent, Problem
from atrah.engine.settings import EngineSettings
from atrah.engine.solve import solve
from atrah.model.table import NONE, Flags
from atrah.network.network import Network
from atrah.network.reduce import left_for, with_tasks
from atrah.network.routing import Routing
from atrah.section import Section
from atrah.stages.lists import OptionList, list_size
from atrah.stages.step import Context, Solution
from atrah.stages.study import FleetOrder

_SHARE_OF_TIME = 0.25


class GreedyRun(Section):
    penalty: float
    solver: EngineSettings


def greedy_run(
    context: Context, settings: GreedyRun, network: Network, order: FleetOrder
) -> Solution:
    """Each fleet in turn takes the best rotations from the flights and hangar slots that are left."""
    whole = context.whole(network)
    budget = context.budget.at_most(_SHARE_OF_TIME * context.budget.seconds)
    routing = Routing.empty(network)
    for done, fleet in enumerate(order.order.fleet):
        own = left_for(network, routing, np.arange(len(network.fleets)) == fleet)
        own = with_tasks(own, (routing.task_fleets(network) == NONE) & (own.options_per_task() > 0))
        # A flight that loses money must be flown too, so leaving it is never made cheaper than flying it.
        loss = np.maximum(Problem(own).dearest, 0)
        best = Incumbent(Problem(own, loss + settings.penalty * whole.problem.cost_scale))
        solve(
            best,
            settings.solver,
            budget.at_most(2 * budget.seconds / (len(order.order) - done)),
            context.rng,
        )
        routing = routing.replacing(own, best.routing)
        whole.offer(routing)
    context.figures.update(
        uncovered_flights=routing.uncovered, list_size=list_size(network, _list(network, routing))
    )
    return Solution(routing)


def merge(context: Context, network: Network, runs: Sequence[Solution]) -> OptionList:
    """`L_aff`: what any run chose, and every option of a flight that some run left uncovered."""
    listed = np.any([_list(network, run.routing) for run in runs], axis=0)
    context.figures.update(list_size=list_size(network, listed))
    return OptionList.of(network, listed)


def _list(network: Network, routing: Routing) -> Flags:
    return np.asarray(
        routing.flown(network) | (routing.task_fleets(network)[network.options.task] == NONE)
    )
