"""This project's own strategy: an LP bounds the week and ranks its options, dives make a plan, and LNS improves it."""

from atrah.stages.guided import FirstPlan, Shortlist, plan, shortlist
from atrah.stages.improve import Improve, improve
from atrah.stages.restart import repair
from atrah.stages.step import Step
from atrah.strategies.common import Start


def guided(start: Start) -> Step:
    gap, own = start.settings.gap, start.settings.guided
    size = Shortlist(list_regret=own.list_regret, list_options=own.list_options)
    options = Step(shortlist, {"network": start.network, "ranking": start.ranking}, size)
    earlier = (
        {"start": start.search(repair, start.earlier, instance=start.instance)}
        if start.earlier
        else {}
    )
    listed = {"ranking": start.ranking, "options": options}
    first = start.on_all_cores(start.search(plan, FirstPlan(gap=gap), **listed, **earlier))
    aim = Improve(
        gap=gap,
        patience=own.patience,
        steady=bool(start.earlier and start.settings.polish.stability),
    )
    best = start.on_all_cores(start.search(improve, aim, **listed, start=first))
    return start.verified(best)
