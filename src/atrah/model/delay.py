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


class DelayScore(NamedTuple):
    """Means over the scenarios."""

    inherited: float
    late_share: float
    """Of the flights, those that land more than a quarter of an hour late."""
    passed_on: Floats
    """By flight, as are the next two."""
    slack: Ints
    following: Ints


def own_delays(instance: Instance, delays: Delays) -> Floats:
    """By flight and scenario."""
    own = np.zeros((len(instance.flights), delays.scenario.max(initial=0) + 1))
    own[delays.flight, delays.scenario] = delays.minutes
    return own


def flown_legs(instance: Instance, plan: Plan) -> Legs:
    return lines_of(instance, plan).legs if instance.period else legs_of(instance, plan)


def delay_score(instance: Instance, legs: Legs, delays: Delays) -> DelayScore:
    late, turns = own_delays(instance, delays), instance.turn_times().tolist()
    following, slack = np.full(len(late), NONE), np.zeros(len(late), dtype=np.int64)
    for flight, leg in legs.items():
        if leg.next != NONE and leg.ground < LONG_STAY and not leg.checked:
            following[flight], slack[flight] = (
                leg.next,
                max(leg.ground - turns[leg.fleet][leg.destination], 0),
            )
    _cut_loops(following, slack)
    passed_on, at = np.zeros(len(late)), np.setdiff1d(np.flatnonzero(following != NONE), following)
    while len(at := at[following[at] != NONE]):
        inherited = np.maximum(late[at] - slack[at, None], 0)
        passed_on[at], at = inherited.mean(axis=1), following[at]
        late[at] += inherited
    share = float((late[list(legs)] > LATE).mean()) if legs else 0.0
    return DelayScore(float(passed_on.sum()), share, passed_on, slack, following)


def _cut_loops(following: Ints, slack: Ints) -> None:
    """A rotation with no check and no long stay starts on time after its greatest slack."""
    unseen = set(np.flatnonzero(following != NONE).tolist())
    for first in [*(unseen - set(following.tolist())), *unseen]:
        chain, at = [], first
        while at in unseen:
            unseen.remove(at)
            chain.append(at)
            at = int(following[at])
        if chain and at == first:
            following[max(sorted(chain), key=lambda flight: slack[flight])] = NONE
