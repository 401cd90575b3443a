"""The first steps of `guided` after the bound: a short list of options, and a plan from it."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from itertools import count

import numpy as np

from atrah.engine.budget import Budget, OutOfTimeError
from atrah.engine.dive.dive import dive
from atrah.engine.parallel import side_by_side
from atrah.engine.problem import Figures, Incumbent, Problem
from atrah.engine.routing.period.dispatch import dispatch
from atrah.engine.search.cover import quick_to_cover
from atrah.engine.settings import EngineSettings
from atrah.network.network import Network
from atrah.network.routing import Routing
from atrah.section import Section
from atrah.stages.bound import Ranking
from atrah.stages.lists import OptionList, list_size
from atrah.stages.step import Context, Solution

_WORK_ON_A_SMALL_WEEK = 0.5
"""Seconds after which a dive is less likely to cover such a week soon than the exact engine is."""


class Shortlist(Section):
    list_regret: float
    list_options: float


class FirstPlan(Section):
    gap: float


def shortlist(
    context: Context, settings: Shortlist, network: Network, ranking: Ranking
) -> OptionList:
    """The options that the LP uses or nearly would."""
    regret = ranking.options.regret
    most = int(settings.list_options * len(network.tasks))
    limit = min(
        [settings.list_regret * Problem(network).cost_scale, *np.sort(regret)[most : most + 1]]
    )
    listed = (regret <= limit) | (ranking.options.value > 1e-3)
    listed = np.isin(network.choice, network.choice[listed])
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
    """A dive on each core, and more while any of those still runs. Every other one has layers from the start."""
    shown = context.whole(network, ranking.solution(network), *filter(None, [start]))
    whole, awaited = Incumbent(shown.problem, shown.learn), set(range(context.budget.cores))
    whole.learn(shown)
    fallback = Routing.empty(network) if network.repeats else _dispatched(network)
    shown.offer(fallback)

    def show_if_partial(found: Incumbent) -> None:
        """Timing decides what is seen here, so it must not reach the result."""
        if found.routing.uncovered:
            shown.offer(found.routing)

    def job(number: int, rng: np.random.Generator, budget: Budget) -> Callable[[], None]:
        best, figures = Incumbent(whole.problem, show_if_partial), Figures()
        layers, listed = number % 2 == 1, None if number % 2 else options.options.listed
        engine, lp = (
            EngineSettings(gap=settings.gap, early_layers=layers),
            ranking.flat_optimum(network),
        )
        if quick_to_cover(network):
            budget = budget.work_at_most(_WORK_ON_A_SMALL_WEEK)
        with suppress(OutOfTimeError):
            figures = dive(best, engine, budget, rng, flat_optimum=lp, listed=listed)

        def use() -> None:
            awaited.discard(number)
            if (
                layers and not best.routing.uncovered
            ):  # a dive without them is not worth waiting for
                awaited.clear()
            if whole.offer(best.routing):
                context.figures.update(figures)
            whole.raise_bound(best.bound)

        return use

    jobs = (partial(job, number, context.rng.spawn(1)[0]) for number in count())
    if len(network.options) and not (
        start and whole.routing is start.routing and not whole.routing.uncovered
    ):
        side_by_side(jobs, context.budget, done=lambda: whole.within(settings.gap) or not awaited)
    whole.offer(fallback)
    return Solution.of(whole)


def _dispatched(network: Network) -> Routing:
    """A period's plan to fall back on. It takes moments, so it is made however little time is left."""
    return dispatch(network, Budget(), np.random.default_rng(0))
