"""Solve for all fleets at once, on all options or on a list."""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from atrah.engine.budget import Budget, OutOfTimeError
from atrah.engine.lp.flow_model import layered_model
from atrah.engine.pricing.priced_relaxation import relaxation_of
from atrah.engine.problem import Incumbent, Problem, within_gap
from atrah.engine.settings import EngineSettings
from atrah.engine.solve import solve
from atrah.network.necessary import plainly_infeasible
from atrah.network.network import Network
from atrah.network.reduce import with_options
from atrah.section import Section
from atrah.stages.bound import Ranking
from atrah.stages.lists import OptionList, list_size
from atrah.stages.partial import fall_back_on_partial_plan
from atrah.stages.step import Context, Solution


class GlobalSolve(Section):
    widening: float
    list_gap: float | None
    solver: EngineSettings


def whole_solve(context: Context, settings: EngineSettings, network: Network) -> Solution:
    whole = context.whole(network)
    context.figures.update(
        engine=settings.engine, **solve(whole, settings, context.budget, context.rng)
    )
    fall_back_on_partial_plan(whole, context)
    return Solution.of(whole)


def global_solve(
    context: Context,
    settings: GlobalSolve,
    network: Network,
    options: OptionList,
    ranking: Ranking,
    runs: Sequence[Solution],
) -> Solution:
    """Solve on a list. While it is poor or yields no plan, add ever more of the options that the LP ranks best."""
    whole = context.whole(network, ranking.solution(network), *runs)
    listed, more, widenings = (
        options.options.listed.copy(),
        settings.widening * len(network.tasks),
        0,
    )
    by_rank = np.lexsort((ranking.options.regret, -ranking.options.value.round(2)))
    while not context.budget.spent and whole.bound < np.inf:
        part = with_options(network, listed)
        if listed.all() or is_promising(part, context.budget, whole.bound, settings.list_gap):
            solve_part(whole, part, settings.solver, context)
            if listed.all() or not whole.routing.uncovered:
                break
        listed[by_rank[~listed[by_rank]][: int(more) + 1]] = True
        more, widenings = 2 * more, widenings + 1
    fall_back_on_partial_plan(whole, context)
    first, last = list_size(network, options.options.listed), list_size(network, listed)
    context.figures.update(
        list_size=first, widenings=widenings, options_added=last - first, widened_list_size=last
    )
    return Solution.of(whole)


def solve_part(whole: Incumbent, part: Network, settings: EngineSettings, context: Context) -> None:
    """Solve on fewer options. Plans count for the whole instance; bounds do only if no option is missing."""
    nothing_missing = len(part.options) == len(whole.problem.network.options)
    best = whole if nothing_missing else whole.feeder(Problem(part))
    if whole.routing.flown(part).sum() == len(part.tasks):
        best.offer(whole.routing)
    context.figures.update(
        engine=settings.engine, **solve(best, settings, context.budget, context.rng)
    )


def is_promising(
    part: Network, budget: Budget, whole_bound: float = -np.inf, gap: float | None = None
) -> bool:
    """A quick guess from the LP at whether a list can be flown, within a gap. A wrong one costs only time."""
    if plainly_infeasible(part):
        return False
    problem = Problem(part)
    model = layered_model(part, problem.soft_penalty)
    relaxation, own = relaxation_of(model, budget), Incumbent(problem)
    with suppress(OutOfTimeError):
        relaxation.converge(own, precision=3e-4, most_iterations=8000)
    covered = model.missing(relaxation.point.values) < 0.02
    return bool(covered) and (gap is None or within_gap(own.bound, whole_bound, gap))
