"""Say why there is no complete plan, and what would give one."""

from dataclasses import dataclass, field
from typing import Any

from pydantic import Field

from atrah.diagnosis.findings import findings
from atrah.diagnosis.remedies import ENOUGH_WORK, leaving_out, remedies
from atrah.model.instance import Instance
from atrah.network.build import to_plan
from atrah.network.network import Network
from atrah.section import Section
from atrah.stages.step import Context, Solution


class RemedySettings(Section):
    seconds: float = Field(120, ge=0)
    """With no complete plan: the most time, within the run's limit, for finding changes that give one."""


@dataclass(frozen=True)
class Explanation:
    findings: list[str] = field(default_factory=list)
    remedies: list[dict[str, Any]] = field(default_factory=list)


def explain(
    context: Context,
    settings: RemedySettings,
    instance: Instance,
    network: Network,
    solution: Solution,
) -> Explanation:
    if not solution.routing.uncovered:
        return Explanation()
    # A search that found nothing at all ran out of time, and gives no hint of what is wrong.
    found = findings(instance, network)
    hint = solution.routing.uncovered < solution.routing.needed.sum() or solution.bound == float(
        "inf"
    )
    budget = context.budget.at_most(settings.seconds * hint)
    # A period can get no more aircraft and no other times, so often nothing else helps.
    last_resort = (
        leaving_out(instance, to_plan(instance, network, solution.routing))
        if instance.period
        else []
    )
    budget = budget.work_at_most(ENOUGH_WORK) if last_resort else budget
    return Explanation(
        found, remedies(instance, solution.routing, budget, context.rng) + last_resort
    )
