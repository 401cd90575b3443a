"""Pursue the aims together. Few rotations rank above stability, and stability above delay."""

import math

import numpy as np
from pydantic import Field

from atrah.engine.budget import Budget
from atrah.model.instance import Instance
from atrah.model.plan import Plan
from atrah.polish import moves
from atrah.polish.delay import lower_delay
from atrah.polish.layout import Layout
from atrah.polish.moves import State
from atrah.polish.rotations import join_rotations
from atrah.polish.scenarios import Scenarios
from atrah.polish.stability import note_wishes
from atrah.section import Section

_KEPT_WORTH = 1000.0
"""In minutes of delay: more than any one swap saves."""
_STABILITY_SWEEPS, _STABILITY_HEATS = 600, (0.35 * _KEPT_WORTH, 0.05 * _KEPT_WORTH)
_LOOKS = 30


class PolishSettings(Section):
    delay: bool = True
    """Whether to lower the inherited delay, where the instance has a `delays` table."""
    caution: float = Field(0.1, ge=0, le=1)
    """The weight of the chance that a flight has any other's delay. It guards against fitting a few bad days."""
    single_rotation: bool = False
    """Whether each fleet of a week is to fly one rotation, or as few as can be found."""
    stability: bool = True
    """Whether to keep the connections and tails of the plan given as `start`."""
    effort: float = Field(1, gt=0, le=1000)
    """A factor on the number of swaps that are tried."""

    def lowers_delay(self, instance: Instance) -> bool:
        return self.delay and len(instance.delays) > 0


def polished(
    instance: Instance,
    plan: Plan,
    earlier: Plan | None,
    settings: PolishSettings,
    budget: Budget,
    rng: np.random.Generator,
) -> Plan:
    layout, has_delays = Layout(instance, plan), settings.lowers_delay(instance)
    delays = Scenarios.of(instance, settings.caution, rng) if has_delays else Scenarios.none()
    state = layout.state(delays, kept_worth=_KEPT_WORTH * (earlier is not None))
    moves.tidy_checks(state, True)
    moves.spread_delays(state)
    if earlier is not None:
        note_wishes(layout, instance, earlier)
        _restore_connections(state, settings.effort, budget.at_most(0.3 * budget.seconds), rng)
    if has_delays:
        share = 0.7 if settings.single_rotation else 1
        lower_delay(state, settings.effort, budget.at_most(share * budget.seconds), rng)
    if settings.single_rotation:
        join_rotations(state, budget, rng)
    moves.tidy_checks(state, False)
    return layout.plan()


def _restore_connections(
    state: State, effort: float, budget: Budget, rng: np.random.Generator
) -> None:
    rows = state.flights
    for heat in [*np.geomspace(*_STABILITY_HEATS, _LOOKS), 0.0]:
        if not budget.spent:
            unhappy = np.flatnonzero(
                (rows["wished"] != rows["next"]) | (rows["wished_tail"] != rows["tail"])
            )
            sweeps = np.full(math.ceil(effort * _STABILITY_SWEEPS / _LOOKS), heat)
            moves.anneal(state, unhappy, sweeps, int(rng.integers(2**31)))
