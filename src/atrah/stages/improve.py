"""The last search of `guided`: cover every flight, and then close the gap."""

from atrah.engine.search.cover import cover_exactly
from atrah.engine.search.improvement import Aims, Improvement
from atrah.network.network import Network
from atrah.section import Section
from atrah.stages.bound import Ranking
from atrah.stages.lists import OptionList
from atrah.stages.partial import fall_back_on_partial_plan
from atrah.stages.step import Context, Solution

_COVERING_SHARE = 0.5
"""Of the time left, for the search for a complete plan. The rest is for the remedies."""


class Improve(Section):
    """The settings of the stage, which `Aims` describes."""

    gap: float
    patience: int
    steady: bool = False


def improve(
    context: Context,
    settings: Improve,
    network: Network,
    ranking: Ranking,
    options: OptionList,
    start: Solution,
) -> Solution:
    """Improve a solution until the gap or the time limit. If no plan exists, cover the most."""
    whole = context.incumbent(network, start)
    aims = Aims(gap=settings.gap, patience=settings.patience, steady=settings.steady)
    shortlist = options.options.listed
    search = Improvement(whole, ranking.flat_optimum(network), shortlist, aims, context.rng)
    if not len(network.options):
        whole.raise_bound(whole.value)
    if whole.routing.uncovered and not whole.within(settings.gap):
        budget = context.budget.at_most(_COVERING_SHARE * context.budget.seconds)
        context.figures.update(exact_parts=cover_exactly(whole, budget, context.rng))
        search.run(budget, until_covered=True)
    if not whole.routing.uncovered:
        search.run(context.budget)
    if whole.proven_infeasible:
        fall_back_on_partial_plan(whole, context)
    context.figures.update(moves=search.moves, improvements=search.improvements)
    return Solution.of(whole)
