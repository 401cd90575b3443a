"""Enrich the neighbourhoods of a greedy run's uncovered flights (algorithm 3.2)."""

from collections.abc import Sequence

from atrah.engine.problem import Problem
from atrah.engine.settings import EngineSettings
from atrah.engine.solve import solve
from atrah.model.table import NONE
from atrah.network.network import Network
from atrah.network.reduce import with_options
from atrah.network.week.neighbours import within_reach
from atrah.section import Section
from atrah.stages.bound import Ranking
from atrah.stages.lists import list_size
from atrah.stages.partial import fall_back_on_partial_plan
from atrah.stages.solve import is_promising, solve_part
from atrah.stages.step import Context, Solution


class Depth(Section):
    depth: int
    longest_wait_minutes: int
    solver: EngineSettings


def best_run(
    context: Context, network: Network, runs: Sequence[Solution], ranking: Ranking
) -> Solution:
    """The run with the fewest uncovered flights."""
    whole = context.whole(network, *runs, ranking.solution(network))
    context.figures.update(uncovered_flights=whole.routing.uncovered)
    return Solution.of(whole)


def enrich(
    context: Context, settings: Depth, network: Network, run: Solution, start: Solution
) -> Solution:
    """One depth. It has nothing to do once an earlier depth has covered every flight."""
    whole = context.whole(network, start)
    if whole.routing.uncovered and not context.budget.spent:
        uncovered = run.routing.task_fleets(network)[network.options.task] == NONE
        listed = run.routing.flown(network) | within_reach(
            network, uncovered, settings.depth, settings.longest_wait_minutes
        )
        part = with_options(network, listed)
        if is_promising(part, context.budget):
            solve_part(whole, part, settings.solver, context)
        elif len(part.options):
            best = whole.feeder(Problem(part))
            solve(best, EngineSettings(engine="dive"), context.budget, context.rng)
        context.figures.update(
            list_size=list_size(network, listed), uncovered_flights=whole.routing.uncovered
        )
    return Solution.of(whole)


def complete(
    context: Context, settings: EngineSettings, network: Network, start: Solution
) -> Solution:
    """If flights are still uncovered after the last depth, solve on all options."""
    whole = context.whole(network, start)
    context.figures.update(needed=whole.routing.uncovered > 0)
    if whole.routing.uncovered:
        solve_part(whole, network, settings, context)
        fall_back_on_partial_plan(whole, context)
    return Solution.of(whole)
