"""The last stage: among the plans that cost no more, one that passes on less delay, wears evenly and stays put."""

from dataclasses import replace

from atrah.model.errors import capped
from atrah.model.instance import Instance
from atrah.model.verify import verify
from atrah.model.verify.verdict import Verdict
from atrah.polish.account import account, rank
from atrah.polish.polish import PolishSettings, polished
from atrah.section import Section
from atrah.stages.restart import EarlierPlan
from atrah.stages.step import Context
from atrah.stages.verify import Outcome, WrongResultError, complete_outcome


class Polish(Section):
    aims: PolishSettings
    start: EarlierPlan | None


def polish(context: Context, settings: Polish, instance: Instance, outcome: Outcome) -> Outcome:
    aims, earlier = settings.aims, settings.start.read(instance) if settings.start else None
    if outcome.cost is None or not len(outcome.plan):
        return outcome
    plan = outcome.plan
    if aims.single_rotation or earlier is not None or aims.lowers_delay(instance):
        plan = (
            earlier
            if earlier is not None and _costs_no_more(verify(instance, earlier), outcome.cost)
            else plan
        )
        candidates = [polished(instance, plan, earlier, aims, context.budget, context.rng), plan]
        plan = min(candidates, key=lambda each: rank(instance, each, earlier, aims))
    report = account(instance, outcome.plan, plan, earlier, aims)
    if plan is outcome.plan:
        return replace(outcome, polish=report)
    if not _costs_no_more(verdict := verify(instance, plan), outcome.cost):
        raise WrongResultError(
            f"the polished plan is invalid or dearer:\n{capped(verdict.breaches)}"
        )
    better = complete_outcome(instance, plan, verdict, outcome.lower_bound)
    return replace(better, aircraft_worth=outcome.aircraft_worth, polish=report)


def _costs_no_more(verdict: Verdict, cost: float) -> bool:
    return verdict.valid and verdict.cost is not None and verdict.cost <= cost + 1e-9 * abs(cost)
