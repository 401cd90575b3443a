"""A solve from scratch on a network that is reduced to a plan's arcs, or to those and a few more.

These are the experiments of the thesis's section 3.4.4 and figure 3.3.
"""

from dataclasses import replace

import numpy as np

from atrah.engine.problem import Problem
from atrah.engine.settings import EngineSettings
from atrah.engine.solve import solve
from atrah.model.table import NONE, Ints
from atrah.network.network import Network
from atrah.network.reduce import with_options
from atrah.network.routing import Routing
from atrah.section import Section
from atrah.stages.step import Context, Solution


class Reduction(Section):
    """How far the network is reduced, and how it is then solved."""

    fleets_per_flight: int
    """The options that each task keeps: the plan's, and others at random."""
    plan_checks_only: bool
    """Whether a check may follow only the tasks that the plan checks after."""
    solver: EngineSettings


def solve_again(
    context: Context, settings: Reduction, network: Network, start: Solution
) -> Solution:
    """Solve on the network round a complete plan, and return the better of the two plans.

    The engine is not given the plan, so that its effort is that of a solve from scratch.
    """
    incumbent = context.incumbent(network, start)
    if start.routing.uncovered:
        return start

    rank = _rank_within_task(network, start.routing, context.rng)
    if settings.plan_checks_only:
        network = _with_checks_of(network, start.routing)
    part = with_options(network, rank < settings.fleets_per_flight)
    part_incumbent = incumbent.feeder(Problem(part))
    effort = solve(part_incumbent, settings.solver, context.budget, context.rng)

    cost = None if part_incumbent.routing.uncovered else part_incumbent.value
    context.figures.update(effort, list_size=part.flight_options(), own_cost=cost)
    return Solution.of(incumbent)


def _rank_within_task(network: Network, routing: Routing, rng: np.random.Generator) -> Ints:
    """Number each task's options from 0: the routing's first, and the others at random.

    With one seed, a reduction to more fleets therefore keeps the options of one to fewer.
    """
    task = network.options.task
    order = np.lexsort((rng.random(len(task)), ~routing.flown(network), task))
    position = np.argsort(order)
    first_position_of_task = np.searchsorted(task[order], task)
    return position - first_position_of_task


def _with_checks_of(network: Network, routing: Routing) -> Network:
    """Allow checks only after the tasks that end the routing's routes."""
    options = network.options
    ends_route = routing.task_successors(network)[options.task] == NONE
    checked = np.where(ends_route, options.checked, NONE)
    return replace(network, options=replace(options, checked=checked))
