"""The default strategy, `guided`, which is not the thesis's."""

from atrah.stages.improve import Improve, improve
from atrah.stages.plan import plan
from atrah.stages.restart import repair
from atrah.stages.shortlist import Shortlist, shortlist
from atrah.stages.step import Step
from atrah.strategies.builder import StepBuilder


def guided(builder: StepBuilder) -> Step:
    """Make a first plan beside the LP, and improve it by dives and LNS that the LP guides."""
    settings = builder.settings
    list_settings = Shortlist(
        list_regret=settings.guided.list_regret, list_options=settings.guided.list_options
    )
    options = Step(
        shortlist, {"network": builder.network, "ranking": builder.ranking}, list_settings
    )
    improve_settings = Improve(
        gap=settings.gap,
        patience=settings.guided.patience,
        steady=builder.earlier is not None and settings.polish.stability,
    )
    # The first plan is named first, so that it also comes first on a single core.
    best_plan = builder.closing_step(
        improve,
        improve_settings,
        start=_first_plan_step(builder),
        ranking=builder.ranking,
        options=options,
    )
    return builder.finish(builder.on_all_cores(best_plan))


def _first_plan_step(builder: StepBuilder) -> Step:
    """Make the step that finds a first plan, from the repaired earlier plan if there is one."""
    if builder.earlier is None:
        return builder.search_step(plan, None)
    repaired = builder.search_step(repair, builder.earlier, instance=builder.instance)
    return builder.search_step(plan, None, start=repaired)
