"""The thesis's first strategy, `greedy`."""

from atrah.stages.greedy import merge
from atrah.stages.solve import GlobalSolve, global_solve
from atrah.stages.step import Step
from atrah.strategies.builder import StepBuilder
from atrah.strategies.thesis_steps import greedy_runs, lns_rounds


def greedy(builder: StepBuilder) -> Step:
    """Make a list of options by greedy runs, solve on that list, and improve the plan by LNS."""
    runs = greedy_runs(builder)
    merged_list = Step(merge, {"network": builder.network, "runs": runs})

    settings = builder.settings.global_solve
    solve_settings = GlobalSolve(
        widening=settings.widening,
        list_gap=settings.list_gap,
        solver=builder.engine_settings(settings, builder.settings.gap, root="quick"),
    )
    solution = builder.closing_step(
        global_solve, solve_settings, options=merged_list, ranking=builder.ranking, runs=runs
    )
    solution = lns_rounds(builder, solution)
    return builder.finish(solution)
