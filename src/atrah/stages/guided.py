"""The first steps of `guided` after the bound: a shortlist of options, and a plan from it."""

from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from atrah.engine.budget import Budget, OutOfTimeError
from atrah.engine.dive.dive import dive
from atrah.engine.lp.first_order import Iterate
from atrah.engine.parallel import JobPool
from atrah.engine.problem import Figures, Incumbent, Problem
from atrah.engine.routing.choose import router_for
from atrah.engine.search.cover import quick_to_cover
from atrah.engine.settings import EngineSettings
from atrah.model.table import Flags
from atrah.network.network import Network
from atrah.section import Section
from atrah.stages.bound import Ranking
from atrah.stages.lists import OptionList, list_size
from atrah.stages.step import Context, Solution

_LEAST_VALUE = 1e-3
"""An option with less in the LP's solution is unused, as far as an inexact LP can tell."""
_WORK_ON_A_SMALL_NETWORK = 0.5
"""The seconds after which a dive is less likely to cover it soon than the exact engine is."""


class Shortlist(Section):
    """The size of the shortlist, as the run's `guided` settings give it."""

    list_regret: float
    list_options: float


class FirstPlan(Section):
    """The gap at which the first dives may stop."""

    gap: float


def shortlist(
    context: Context, settings: Shortlist, network: Network, ranking: Ranking
) -> OptionList:
    """List the options that the flat LP uses, or nearly would."""
    regret = ranking.options.regret
    most_regret = settings.list_regret * Problem(network).cost_scale
    most_options = int(settings.list_options * len(network.tasks))
    if most_options < len(regret):
        most_regret = min(most_regret, np.sort(regret)[most_options])
    listed = (regret <= most_regret) | (ranking.options.value > _LEAST_VALUE)
    listed = np.isin(network.choice, network.choice[listed])  # with the copies left to the router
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
    """Make a first plan by diving, unless `start` is a complete one."""
    known = [ranking.solution(network)]
    if start:
        known.append(start)
    # What users are shown may depend on the timing of the dives. The result must not.
    shown = context.incumbent(network, *known)
    whole = Incumbent(shown.problem, listener=shown.learn)
    whole.learn(shown)
    fallback = router_for(network).fallback()
    shown.offer(fallback)

    has_complete_start = start and whole.routing is start.routing and not whole.routing.uncovered
    if len(network.options) and not has_complete_start:
        flat_optimum = ranking.flat_optimum(network)
        diver = _Diver(shown, flat_optimum, options.options.listed, settings.gap)
        _dive_on_all_cores(whole, diver, context)
    whole.offer(fallback)
    return Solution.of(whole)


class _DiveResult(NamedTuple):
    number: int
    had_layers: bool
    best: Incumbent
    figures: Figures


@dataclass(frozen=True)
class _Diver:
    """It makes numbered dives. The even ones keep to the shortlist, and the odd have layers."""

    shown: Incumbent
    flat_optimum: Iterate
    shortlist: Flags
    gap: float

    def dive(self, number: int, rng: np.random.Generator, budget: Budget) -> _DiveResult:
        has_layers = number % 2 == 1
        best = Incumbent(self.shown.problem, listener=self._show_if_partial)
        if quick_to_cover(best.problem.network):
            budget = budget.work_at_most(_WORK_ON_A_SMALL_NETWORK)
        figures = Figures()
        with suppress(OutOfTimeError):
            figures = dive(
                best,
                EngineSettings(gap=self.gap, early_layers=has_layers),
                budget,
                rng,
                flat_optimum=self.flat_optimum,
                first_options=None if has_layers else self.shortlist,
            )
        return _DiveResult(number, has_layers, best, figures)

    def _show_if_partial(self, best: Incumbent) -> None:
        """A complete plan waits for its dive's turn, or timing could decide the run's result."""
        if best.routing.uncovered:
            self.shown.offer(best.routing)


def _dive_on_all_cores(whole: Incumbent, diver: _Diver, context: Context) -> None:
    """Start a dive on each core, and further ones while any of those still runs."""
    awaited = set(range(context.budget.cores))
    dives_started = 0
    with JobPool[_DiveResult](context.budget) as pool:
        while awaited and not whole.within(diver.gap):
            while pool.has_room:
                (rng,) = context.rng.spawn(1)
                pool.start(partial(diver.dive, dives_started, rng))
                dives_started += 1
            if pool.is_empty:
                break
            result = pool.next_result()
            awaited.discard(result.number)
            if result.had_layers and not result.best.routing.uncovered:
                awaited.clear()  # a dive without layers is not worth waiting for
            if whole.offer(result.best.routing):
                context.figures.update(result.figures)
            whole.raise_bound(result.best.bound)
