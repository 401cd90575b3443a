"""What a plan keeps of an earlier one."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from atrah.model.instance import Instance
from atrah.model.plan import Plan
from atrah.model.table import NONE
from atrah.polish.layout import Layout


class Kept(NamedTuple):
    connections: int
    of_connections: int
    """The earlier plan's, between flights that both plans fly."""
    tails: int
    of_flights: int


def connections(instance: Instance, plan: Plan) -> dict[str, str]:
    """The next flight of each. A dated plan's are between the flights that the instance has."""
    if not instance.period:
        return dict(zip(plan.flight, plan.next_flight, strict=True))
    leaves = dict(zip(instance.flights.name, instance.flights.departure.tolist(), strict=True))
    flown = sorted(
        (tail, leaves[name], name)
        for name, tail in zip(plan.flight, plan.tail, strict=True)
        if name in leaves
    )
    return {one[2]: then[2] for one, then in pairwise(flown) if one[0] == then[0]}


def kept(instance: Instance, earlier: Plan, plan: Plan) -> Kept:
    now, tail = connections(instance, plan), dict(zip(plan.flight, plan.tail, strict=True))
    old = [
        (one, then)
        for one, then in connections(instance, earlier).items()
        if one in tail and then in tail
    ]
    tails = [
        tail[name] == own
        for name, own in zip(earlier.flight, earlier.tail, strict=True)
        if name in tail and own
    ]
    return Kept(sum(now.get(one) == then for one, then in old), len(old), sum(tails), len(tails))


def note_wishes(layout: Layout, instance: Instance, earlier: Plan) -> None:
    """A tail's first flight counts as a connection too."""
    rows = layout.rows
    row = {
        name: layout.row[at]
        for at, name in enumerate(instance.flights.name)
        if layout.row[at] != NONE
    }
    wishes = {
        row[one]: row[then]
        for one, then in connections(instance, earlier).items()
        if one in row and then in row
    }
    if period := instance.period:
        number = {name: at for at, name in enumerate(period.tails.name)}
        for name, tail in zip(earlier.flight, earlier.tail, strict=True):
            if name in row and tail in number:
                rows["wished_tail"][row[name]] = number[tail]
        for at in np.argsort(-rows["departure"], kind="stable").tolist():
            if rows["wished_tail"][at] != NONE:
                wishes[layout.row[len(instance.flights) + rows["wished_tail"][at]]] = at
    one, then = np.array(list(wishes.items()), dtype=np.int64).reshape(-1, 2).T
    meets = rows["station_first"][one] == rows["station_first"][rows["previous"][then]]
    rows["wished"][one[meets]] = then[meets]
