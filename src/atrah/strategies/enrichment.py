"""The thesis's second strategy: ever wider neighbourhoods of the best greedy run's uncovered flights, then LNS."""

from atrah.stages.enrichment import Depth, best_run, complete, enrich
from atrah.stages.step import Step
from atrah.strategies.common import Start


def enrichment(start: Start) -> Step:
    own = start.settings.enrichment
    solver = start.solver(own, start.settings.gap, "quick")
    solution = run = Step(
        best_run, {"network": start.network, "runs": start.greedy_runs(), "ranking": start.ranking}
    )
    for depth in range(own.first_depth, max(own.first_depth, own.last_depth) + 1):
        reach = Depth(depth=depth, longest_wait_minutes=own.longest_wait_minutes, solver=solver)
        solution = start.search(enrich, reach, depth, run=run, start=solution)
    return start.verified(start.improved(start.search(complete, solver, start=solution)))
