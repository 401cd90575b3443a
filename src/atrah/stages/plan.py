"""The first plan of `guided`. It needs no bound, so it is made while the first LP is solved."""

from contextlib import suppress
from dataclasses import dataclass

from atrah.engine.budget import OutOfTimeError
from atrah.engine.dive.dive import dive
from atrah.engine.problem import Problem
from atrah.engine.routing.choose import router_for
from atrah.engine.search.cover import limited_if_quick_to_cover
from atrah.engine.settings import EngineSettings
from atrah.engine.terms import terms_of
from atrah.network.network import Network
from atrah.network.reduce import with_coarse_windows, with_options
from atrah.stages.step import Context, Solution


@dataclass(frozen=True)
class FirstPlanParameters:
    """The work for a first plan. The search waits for it, and has better means if it fails."""

    seconds: float = 6.0
    seconds_per_task: float = 0.0005
    """For each kind of check."""


PARAMETERS = FirstPlanParameters()
_ROUGH = EngineSettings(gap=0.05)


def plan(context: Context, network: Network, start: Solution | None = None) -> Solution:
    """Make a complete plan in haste, unless `start` is one, or the search will soon have one."""
    whole = context.incumbent(network, *([start] if start else []))
    if start and not start.routing.uncovered:
        return Solution.of(whole)
    router = router_for(network)
    whole.offer(router.fallback())

    simpler = _simplified(network)
    has_slow_lp = router.advice.has_slow_lp or simpler is not network
    if has_slow_lp and len(simpler.options):
        work = (
            PARAMETERS.seconds + PARAMETERS.seconds_per_task * len(network.tasks) * network.levels
        )
        budget = limited_if_quick_to_cover(network, context.budget.work_at_most(work))
        with suppress(OutOfTimeError):
            dive(whole.feeder(Problem(simpler)), _ROUGH, budget, context.rng, hasty=True)
    return Solution.of(whole)


def _simplified(network: Network) -> Network:
    """Leave out what slows the LP and no plan needs: most shifts, and some terms' costs."""
    if network.has_windows:
        network = with_coarse_windows(network) or with_options(network, network.moves_least)
    for term in terms_of(network):
        if term.slows_lp(network):
            network = term.without_cost(network)
    return network
