"""The thesis's first strategy: greedy runs shrink the problem, one solve covers it, and LNS improves the plan."""

from atrah.stages.greedy import merge
from atrah.stages.solve import GlobalSolve, global_solve
from atrah.stages.step import Step
from atrah.strategies.common import Start


def greedy(start: Start) -> Step:
    own = start.settings.global_solve
    runs = start.greedy_runs()
    l_aff = Step(merge, {"network": start.network, "runs": runs})
    on_list = GlobalSolve(
        widening=own.widening,
        list_gap=own.list_gap,
        solver=start.solver(own, start.settings.gap, "quick"),
    )
    solution = start.search(global_solve, on_list, options=l_aff, ranking=start.ranking, runs=runs)
    return start.verified(start.improved(solution))
