"""The default strategy, `guided`, which is not the thesis's."""

from atrah.stages.guided import FirstPlan, Shortlist, plan, shortlist
from atrah.stages.improve import Improve, improve
from atrah.stages.restart import repair
from atrah.stages.step import Step
from atrah.strategies.builder import StepBuilder


def guided(builder: StepBuilder) -> Step:
    """List the options that the LP ranks best, dive for a plan, and improve it by LNS."""
    settings = builder.settings
    list_settings = Shortlist(
        list_regret=settings.guided.list_regret, list_options=settings.guided.list_options
    )
    options = Step(
        shortlist, {"network": builder.network, "ranking": builder.ranking}, list_settings
    )
    first_plan = _first_plan_step(builder, options)

    improve_settings = Improve(
        gap=settings.gap,
        patience=settings.guided.patience,
        steady=builder.earlier is not None and settings.polish.stability,
    )
    best_plan = builder.search_step(
        improve, improve_settings, ranking=builder.ranking, options=options, start=first_plan
    )
    return builder.finish(builder.on_all_cores(best_plan))


def _first_plan_step(builder: StepBuilder, options: Step) -> Step:
    """Make the step that finds a first plan, from the repaired earlier plan if there is one."""
    inputs = {"ranking": builder.ranking, "options": options}
    if builder.earlier is not None:
        inputs["start"] = builder.search_step(repair, builder.earlier, instance=builder.instance)
    first_plan = builder.search_step(plan, FirstPlan(gap=builder.settings.gap), **inputs)
    return builder.on_all_cores(first_plan)
