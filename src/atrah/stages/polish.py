"""The last stage: pick a plan that costs no more, and has less delay, rotations or change."""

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

_TOLERANCE = 1e-9
"""The share by which two sums of the same costs may differ."""


class Polish(Section):
    aims: PolishSettings
    start: EarlierPlan | None


def polish(context: Context, settings: Polish, instance: Instance, outcome: Outcome) -> Outcome:
    """Polish a complete plan for the aims that are asked for, and report how it meets them."""
    earlier = settings.start.read(instance) if settings.start else None
    if outcome.cost is None or not len(outcome.plan):
        return outcome
    aims = settings.aims
    plan = outcome.plan
    # Swaps keep each flight's fleet and time, so only the earlier plan has other passengers.
    passengers = outcome.passengers if len(instance.itineraries) else None
    if earlier is not None:
        verdict_on_earlier = verify(instance, earlier)
        if _costs_no_more(verdict_on_earlier, outcome.cost):
            plan = earlier
            passengers = verdict_on_earlier.passengers
    if aims.single_rotation or earlier is not None or aims.lowers_delay(instance):
        # Annealing may end on a worse plan than it began with.
        candidates = [polished(instance, plan, earlier, aims, context.budget, context.rng), plan]
        plan = min(candidates, key=lambda candidate: rank(instance, candidate, earlier, aims))
    report = account(instance, outcome.plan, plan, earlier, aims)
    if plan is outcome.plan:
        return replace(outcome, polish=report)
    verdict = verify(instance, plan, passengers)
    if not _costs_no_more(verdict, outcome.cost):
        breaches = capped(verdict.breaches)
        raise WrongResultError(f"the polished plan is invalid or dearer:\n{breaches}")
    better = complete_outcome(instance, plan, verdict, outcome.lower_bound)
    return replace(better, aircraft_worth=outcome.aircraft_worth, polish=report)


def _costs_no_more(verdict: Verdict, cost: float) -> bool:
    if not verdict.valid or verdict.cost is None:
        return False
    return verdict.cost <= cost + _TOLERANCE * abs(cost)
