"""The first steps of `guided` after the bound: a short list of options, and a plan from it."""

from collections.abc import Callable
from functools import partial

import numpy as np

from atrah.engine.problem import Budget, Incumbent, Problem
from atrah.engine.settings import EngineSettings, Section
from atrah.engine.side_by_side import side_by_side
from atrah.engine.solve import solve
from atrah.network.network import Network
from atrah.network.reduce import with_options
from atrah.stages.bound import Ranking
from atrah.stages.lists import OptionList, list_size
from atrah.stages.step import Context, Solution


class Shortlist(Section):
    list_regret: float
    list_options: float


class FirstPlan(Section):
    gap: float


def shortlist(context: Context, settings: Shortlist, network: Network, ranking: Ranking) -> OptionList:
    """The options that the LP uses or nearly would."""
    regret = ranking.options.regret
    most = int(settings.list_options * len(network.tasks))
    limit = min([settings.list_regret * Problem(network).cost_scale, *np.sort(regret)[most : most + 1]])
    listed = (regret <= limit) | (ranking.options.value > 1e-3)
    context.figures.update(list_size=list_size(network, listed))
    return OptionList.of(network, listed)


def plan(
    context: Context,
    settings: FirstPlan,
    network: Network,
    ranking: Ranking,
    options: OptionList,
    start: Solution | None = None,
) -> Solution:
    """A dive on each core. The first starts without layers, which is quickest; the others with as many as are cheap."""
    whole = context.whole(network, ranking.solution(network), *filter(None, [start]))
    listed = with_options(network, options.options.listed)

    def job(number: int, rng: np.random.Generator, budget: Budget) -> Callable[[], object]:
        best = Incumbent(Problem(listed))
        figures = solve(best, EngineSettings(engine="dive", early_layers=number > 0), budget, rng)
        return lambda: whole.offer(best.routing) and context.figures.update(figures)

    if whole.routing.uncovered:
        jobs = (partial(job, number, rng) for number, rng in enumerate(context.rng.spawn(context.budget.cores)))
        side_by_side(jobs, context.budget, done=lambda: whole.within(settings.gap))
    return Solution.of(whole)
