"""The thesis's second strategy, `enrichment`."""

from atrah.stages.enrichment import EnrichmentDepth, best_run, complete, enrich
from atrah.stages.step import Step
from atrah.strategies.builder import StepBuilder
from atrah.strategies.thesis_steps import greedy_runs, lns_rounds


def enrichment(builder: StepBuilder) -> Step:
    """Cover what the best greedy run leaves, on ever wider lists, and improve the plan by LNS."""
    settings = builder.settings.enrichment
    solver = builder.engine_settings(settings, builder.settings.gap, root="quick")
    runs = greedy_runs(builder)
    run = Step(best_run, {"network": builder.network, "runs": runs, "ranking": builder.ranking})

    solution = run
    last_depth = max(settings.first_depth, settings.last_depth)
    for depth in range(settings.first_depth, last_depth + 1):
        depth_settings = EnrichmentDepth(
            depth=depth, longest_wait_minutes=settings.longest_wait_minutes, solver=solver
        )
        solution = builder.closing_step(enrich, depth_settings, depth, run=run, start=solution)
    solution = builder.closing_step(complete, solver, start=solution)
    solution = lns_rounds(builder, solution)
    return builder.finish(solution)
