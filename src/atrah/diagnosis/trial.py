"""Try whether a week can be flown after a change."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from atrah.diagnosis.changes import BadChangeError, changed
from atrah.diagnosis.levers import Change, what_if_of
from atrah.diagnosis.what_if import WhatIf
from atrah.engine.budget import Budget
from atrah.engine.dive.dive import dive
from atrah.engine.dive.layering import cheap_to_layer
from atrah.engine.lp.flow_model import flow_model
from atrah.engine.pricing.priced_relaxation import relaxation_of
from atrah.engine.problem import Incumbent, Problem
from atrah.engine.settings import EngineSettings
from atrah.model.errors import TooLargeError
from atrah.model.instance import Instance
from atrah.model.table import positions
from atrah.model.verify import verify
from atrah.network.build import build_network, to_plan
from atrah.network.necessary import least_aircraft, plainly_infeasible
from atrah.network.network import Network

_NOTHING = 0.05
"""Of a task that an LP leaves uncovered."""
_RELUCTANCE = 0.04
"""Of a flight's worth, for each minute."""


class Shortfall(NamedTuple):
    """How far a week is from being flown. Less is closer."""

    hurdles: int
    """Those not cleared, of: the LP without maintenance, the LP with it, and a dive."""
    uncovered: float
    """At the first of them."""


class Trial(NamedTuple):
    change: Change
    shortfall: Shortfall
    cost: float | None = None
    """Of a verified plan, if one was found."""
    moves: tuple[tuple[str, int], ...] = ()
    """The flights that this plan moves out of their windows, and by how much."""


def try_change(
    instance: Instance, change: Change, budget: Budget, rng: np.random.Generator
) -> Trial:
    budget.check()
    try:
        week = changed(instance, WhatIf(**what_if_of(change)))
        network = build_network(_moving_reluctantly(week, instance))
    except (BadChangeError, TooLargeError):
        return Trial(change, Shortfall(3, np.inf))
    lacking = max(least_aircraft(network) - network.fleets.aircraft.sum(), 0)
    for hurdles, layers in ((3, False), (2, True)):
        if (uncovered := lacking + _left_by_lp(network, budget, layers=layers)) >= _NOTHING:
            return Trial(change, Shortfall(hurdles, round(uncovered, 1)))
    best = Incumbent(Problem(network))
    if not plainly_infeasible(network):
        dive(best, EngineSettings(early_layers=True), budget, rng)
    if not (verdict := verify(week, plan := to_plan(week, network, best.routing))).valid:
        return Trial(change, Shortfall(1, best.routing.uncovered))
    flights = instance.flights.take(positions(plan.flight, instance.flights.name))
    moved = plan.take(
        (plan.shift_minutes < -flights.earlier) | (plan.shift_minutes > flights.later)
    )
    return Trial(
        change,
        Shortfall(0, 0),
        verdict.cost,
        tuple(zip(moved.flight, moved.shift_minutes.tolist(), strict=True)),
    )


def _moving_reluctantly(week: Instance, before: Instance) -> Instance:
    """A remedy should move few departures, and not all that would pay."""
    flights, worth = (
        week.flights,
        float(np.abs(week.options.cost - week.options.revenue).mean()) or 1.0,
    )
    wider = (flights.earlier > before.flights.earlier) | (flights.later > before.flights.later)
    return replace(
        week, flights=replace(flights, shift_cost=flights.shift_cost + wider * _RELUCTANCE * worth)
    )


def _left_by_lp(network: Network, budget: Budget, *, layers: bool) -> float:
    problem = Problem(network)
    model = flow_model(
        network, cheap_to_layer(network) & layers, problem.soft_penalty + 10 * problem.cost_scale
    )
    relaxation = relaxation_of(model, budget)
    relaxation.approach(model.program, most_iterations=4000)
    return model.missing(relaxation.point.values)
