"""Say why there is no complete plan, and what would give one."""

import math
from dataclasses import dataclass, field
from typing import Any

from pydantic import Field

from atrah.diagnosis.findings import findings
from atrah.diagnosis.remedies import PARAMETERS, leaving_out, remedies
from atrah.model.instance import Instance
from atrah.network.build import to_plan
from atrah.network.network import Network
from atrah.network.routing import Routing
from atrah.section import Section
from atrah.stages.step import Context, Solution

_FEW_FLIGHTS = 0.1
"""A share of those that must be flown."""


class RemedySettings(Section):
    seconds: float = Field(120, ge=0)
    """With no complete plan: the most time, within the run's limit, for finding remedies."""


@dataclass(frozen=True)
class Explanation:
    """The proofs that no plan exists, and the changes under which one does, as in the summary."""

    findings: list[str] = field(default_factory=list)
    remedies: list[dict[str, Any]] = field(default_factory=list)


def explain(
    context: Context,
    settings: RemedySettings,
    instance: Instance,
    network: Network,
    solution: Solution,
) -> Explanation:
    """Look for findings and remedies if the solution leaves flights uncovered."""
    routing = solution.routing
    if not routing.uncovered:
        return Explanation()
    proofs = findings(instance, network)
    # A search that covered nothing ran out of time, and gives no hint of what is wrong.
    has_hint = routing.uncovered < routing.needed.sum() or solution.bound == math.inf
    budget = context.budget.at_most(settings.seconds if has_hint else 0)
    partial_plan = to_plan(instance, network, routing)
    # A period can get no more aircraft, so often nothing else helps.
    last_resort = leaving_out(instance, partial_plan) if instance.period else []
    if last_resort:
        budget = budget.work_at_most(PARAMETERS.work_until_one_will_do)
    found = remedies(instance, routing, budget, context.rng) + last_resort
    if not found and settings.seconds and lacks_few_flights(routing):
        found = leaving_out(instance, partial_plan)
    return Explanation(proofs, found)


def lacks_few_flights(routing: Routing) -> bool:
    """Tell whether a routing is partial, and yet full enough to show where the trouble is."""
    return bool(0 < routing.uncovered <= _FEW_FLIGHTS * routing.needed.sum())
