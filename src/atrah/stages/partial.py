"""With no complete plan, cover as many flights as can be found."""

from atrah.engine.problem import Incumbent, Problem
from atrah.engine.search.reoptimise import random_move, reoptimise
from atrah.engine.settings import EngineSettings
from atrah.engine.solve import solve
from atrah.stages.step import Context

_PATIENCE = 5
_EXACT_OPTIONS = 2000


def fall_back_on_partial_plan(whole: Incumbent, context: Context) -> None:
    """It leaves half of the time to the search for remedies."""
    network, budget = whole.problem.network, context.budget.at_most(context.budget.seconds / 2)
    if not whole.routing.uncovered or not len(network.options) or budget.spent:
        return
    best = whole.feeder(Problem(network, whole.problem.soft_penalty))
    best.offer(whole.routing)
    diving = EngineSettings(engine="dive", early_layers=True, gap=1e-4)
    solve(best, diving, budget, context.rng)
    if (
        len(network.options) <= _EXACT_OPTIONS
        and network.is_exact
        and not network.limited_fleets.any()
    ):
        solve(best, EngineSettings(engine="arc_flow", gap=1e-3, most_nodes=20), budget, context.rng)
        return
    failures = 0
    while failures < _PATIENCE and not budget.spent and not best.within(diving.gap):
        move = random_move(network, best.routing, context.rng)
        part, found = reoptimise(network, best.routing, move, diving, budget, context.rng)
        failures = 0 if best.offer(best.routing.replacing(part, found)) else failures + 1
