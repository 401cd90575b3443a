"""Turn a solution into a plan, and verify it."""

import math
from dataclasses import dataclass, field, replace
from typing import Any, Literal

import numpy as np

from atrah.diagnosis.resistance import Resistance, resistance
from atrah.engine.problem import within_gap
from atrah.model.errors import capped
from atrah.model.instance import Instance
from atrah.model.plan import Plan
from atrah.model.table import Flags
from atrah.model.verify import verify as judge
from atrah.model.verify.costs import odd_flights
from atrah.model.verify.legs import legs_of
from atrah.model.verify.verdict import Verdict
from atrah.network.build import to_plan
from atrah.network.network import Network
from atrah.stages.bound import Ranking
from atrah.stages.explain import Explanation
from atrah.stages.step import Context, Solution

Status = Literal["optimal", "feasible", "infeasible", "incomplete"]


class WrongResultError(RuntimeError):
    """A solver gave a plan that breaks a rule, or a bound that its own plan refutes. Nothing is written."""


@dataclass(frozen=True, eq=False)
class Outcome:
    """A verified plan. It is partial, and has no cost, if the status is `infeasible` or `incomplete`."""

    plan: Plan
    status: Status
    cost: float | None
    lower_bound: float | None
    aircraft: dict[str, int]
    findings: list[str] = field(default_factory=list)
    remedies: list[dict[str, Any]] = field(default_factory=list)
    aircraft_worth: dict[str, float] = field(default_factory=dict)
    resisting: Resistance = field(default_factory=dict)
    cost_parts: dict[str, float] = field(default_factory=dict)
    odd_flights: list[str] = field(default_factory=list)
    polish: dict[str, Any] = field(default_factory=dict)

    def left_out(self, instance: Instance) -> Flags:
        flown = set(self.plan.flight)
        return np.array([name not in flown for name in instance.flights.name], dtype=bool)


def verify(
    context: Context,
    instance: Instance,
    network: Network,
    solution: Solution,
    explanation: Explanation,
    ranking: Ranking,
) -> Outcome:
    outcome = verified(
        instance, network, replace(solution, bound=max(solution.bound, ranking.bound)), ranking
    )
    return replace(outcome, **vars(explanation))


def verified(
    instance: Instance, network: Network, solution: Solution, ranking: Ranking | None = None
) -> Outcome:
    return replace(
        _judged(instance, network, solution),
        aircraft_worth=_aircraft_worth(instance, ranking) if ranking and network.repeats else {},
        resisting=resistance(
            instance, network, solution.routing, ranking.options.value if ranking else None
        ),
    )


def _aircraft_worth(instance: Instance, ranking: Ranking) -> dict[str, float]:
    """A fleet with no aircraft is not in the LP, so its dual says nothing."""
    duals = zip(
        instance.fleets.name, instance.fleets.aircraft, ranking.aircraft_duals, strict=False
    )
    costs = dict(zip(instance.fleets.name, instance.fleets.aircraft_cost.tolist(), strict=True))
    return {
        name: round(max(abs(dual) - costs[name], 0), 2)
        for name, aircraft, dual in duals
        if aircraft
    }


def _judged(instance: Instance, network: Network, solution: Solution) -> Outcome:
    plan, bound = to_plan(instance, network, solution.routing), solution.bound
    partial = solution.routing.uncovered > 0
    verdict = judge(instance, plan, partial=partial)
    if not verdict.valid or verdict.cost is None:
        raise WrongResultError(f"the solver's plan is invalid:\n{capped(verdict.breaches)}")
    finite_bound = bound if math.isfinite(bound) else None
    if partial:
        return Outcome(
            plan,
            "infeasible" if bound == math.inf else "incomplete",
            None,
            finite_bound,
            verdict.aircraft,
        )
    return complete_outcome(instance, plan, verdict, None if bound == -math.inf else bound)


def complete_outcome(
    instance: Instance, plan: Plan, verdict: Verdict, bound: float | None
) -> Outcome:
    assert verdict.valid
    assert verdict.cost is not None
    if bound is not None and bound > verdict.cost + 1e-7 * abs(verdict.cost) + 1e-5:
        raise WrongResultError(
            f"the solver's bound {bound} is above the cost {verdict.cost} of a valid plan"
        )
    odd = (
        odd_flights(instance, legs_of(instance, plan))
        if not instance.period and (instance.flights.series != "").any()
        else []
    )
    details: dict[str, Any] = {
        "cost_parts": verdict.cost_parts,
        "odd_flights": instance.flights.name[odd].tolist(),
    }
    if bound is not None and within_gap(verdict.cost, bound, 0):
        return Outcome(plan, "optimal", verdict.cost, verdict.cost, verdict.aircraft, **details)
    return Outcome(plan, "feasible", verdict.cost, bound, verdict.aircraft, **details)
