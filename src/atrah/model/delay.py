"""The delay that flights inherit from those before them."""

from typing import NamedTuple

import numpy as np

from atrah.model.instance import Delays, Instance
from atrah.model.plan import Plan
from atrah.model.table import NONE, Floats, Ints
from atrah.model.verify.legs import Legs, legs_of
from atrah.model.verify.stays import lines_of

LONG_STAY = 360
"""Minutes on the ground that no delay outlasts."""
LATE = 15
"""A flight counts as late if it lands more than these minutes after its time."""


class DelayScore(NamedTuple):
    """How a plan fares under some delays. All delays and shares are means over the scenarios."""

    inherited: float
    """The minutes of delay that all flights inherit together."""
    late_share: float
    """The share of the flights that land late."""
    passed_on: Floats
    """By flight, the minutes of delay that the next flight inherits from it."""
    slack: Ints
    """By flight that can pass delay on, its minutes on the ground beyond the turn."""
    following: Ints
    """By flight, the flight that can inherit its delay, or NONE."""


def own_delays(instance: Instance, delays: Delays) -> Floats:
    """By flight and scenario, the minutes by which it lands late of its own accord."""
    minutes = np.zeros((len(instance.flights), delays.scenario.max(initial=0) + 1))
    minutes[delays.flight, delays.scenario] = delays.minutes
    return minutes


def flown_legs(instance: Instance, plan: Plan) -> Legs:
    """The legs of a valid plan, be it for a week or for a dated period."""
    return lines_of(instance, plan).legs if instance.period else legs_of(instance, plan)


def delay_score(instance: Instance, legs: Legs, delays: Delays) -> DelayScore:
    """Pass the delays of all scenarios along a plan's connections."""
    following, slack = _connections(instance, legs)
    _cut_loops(following, slack)
    late = own_delays(instance, delays)
    passed_on = np.zeros(len(instance.flights))

    # All chains of connections are walked together, one flight at a time.
    flights = np.setdiff1d(np.flatnonzero(following != NONE), following)
    while len(flights):
        inherited = np.maximum(late[flights] - slack[flights, None], 0)
        passed_on[flights] = inherited.mean(axis=1)
        next_flights = following[flights]
        late[next_flights] += inherited
        flights = next_flights[following[next_flights] != NONE]

    return DelayScore(
        inherited=float(passed_on.sum()),
        late_share=float((late[list(legs)] > LATE).mean()) if legs else 0.0,
        passed_on=passed_on,
        slack=slack,
        following=following,
    )


def _connections(instance: Instance, legs: Legs) -> tuple[Ints, Ints]:
    """By flight, the flight that can inherit its delay, or NONE, and the slack between the two."""
    following = np.full(len(instance.flights), NONE)
    slack = np.zeros(len(instance.flights), dtype=np.int64)
    for flight, leg in legs.items():
        if leg.next != NONE and leg.ground < LONG_STAY and not leg.checked:
            following[flight] = leg.next
            slack[flight] = max(leg.ground - leg.turn, 0)
    return following, slack


def _cut_loops(following: Ints, slack: Ints) -> None:
    """Cut each loop in `following` after its greatest slack, where the rotation starts on time."""
    unseen = set(np.flatnonzero(following != NONE).tolist())
    for first in sorted(unseen):
        chain = []
        flight = first
        while flight in unseen:
            unseen.remove(flight)
            chain.append(flight)
            flight = int(following[flight])
        is_loop = bool(chain) and flight == first
        if is_loop:
            slackest = max(sorted(chain), key=lambda member: slack[member])
            following[slackest] = NONE
