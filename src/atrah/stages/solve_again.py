"""Solve from scratch on networks reduced to a plan's arcs (section 3.4.4), or to those and a few more (figure 3.3)."""

from dataclasses import replace

import numpy as np

from atrah.engine.problem import Problem
from atrah.engine.settings import EngineSettings
from atrah.engine.solve import solve
from atrah.model.table import NONE
from atrah.network.network import Network
from atrah.network.reduce import with_options
from atrah.section import Section
from atrah.stages.step import Context, Solution


class Reduction(Section):
    fleets_per_flight: int
    plan_checks_only: bool
    solver: EngineSettings


def solve_again(
    context: Context, settings: Reduction, network: Network, start: Solution
) -> Solution:
    """The better of the plan that it starts from and the one that it finds."""
    whole, options = context.whole(network, start), network.options
    if start.routing.uncovered:
        return start
    # With one seed, each number of fleets keeps the options of the number before.
    order = np.lexsort(
        (context.rng.random(len(options)), ~start.routing.flown(network), options.task)
    )
    rank = np.argsort(order) - np.searchsorted(options.task[order], options.task)
    if settings.plan_checks_only:
        checked = start.routing.task_successors(network)[options.task] == NONE
        network = replace(
            network, options=replace(options, checked=np.where(checked, options.checked, NONE))
        )
    part = with_options(network, rank < settings.fleets_per_flight)
    best = whole.feeder(Problem(part))
    context.figures.update(
        solve(best, settings.solver, context.budget, context.rng), list_size=part.flight_options()
    )
    context.figures.update(own_cost=None if best.routing.uncovered else best.value)
    return Solution.of(whole)
