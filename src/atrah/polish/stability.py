"""Keep the connections and tails of an earlier plan, and count how many a plan keeps."""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from atrah.engine.budget import Budget
from atrah.model.instance import Instance
from atrah.model.plan import Plan
from atrah.model.table import NONE
from atrah.polish.layout import Layout
from atrah.polish.moves import anneal
from atrah.polish.parameters import PARAMETERS
from atrah.polish.records import State


class Kept(NamedTuple):
    """What a plan keeps of an earlier one, among the flights that both fly."""

    connections: int
    of_connections: int
    """The connections of the earlier plan."""
    tails: int
    """The flights that keep their tail."""
    of_flights: int
    """The flights that have a tail in the earlier plan."""


class _Departure(NamedTuple):
    tail: str
    minute: int
    flight: str


def connections(instance: Instance, plan: Plan) -> dict[str, str]:
    """Map each flight to its aircraft's next. In a period, only the instance's flights count."""
    if not instance.period:
        return dict(zip(plan.flight, plan.next_flight, strict=True))
    leaves = dict(zip(instance.flights.name, instance.flights.departure.tolist(), strict=True))
    departures = sorted(
        _Departure(tail, leaves[flight], flight)
        for flight, tail in zip(plan.flight, plan.tail, strict=True)
        if flight in leaves
    )
    return {
        first.flight: second.flight
        for first, second in pairwise(departures)
        if first.tail == second.tail
    }


def kept(instance: Instance, earlier: Plan, plan: Plan) -> Kept:
    """Count the connections and tails that a plan keeps of an earlier one."""
    next_flight = connections(instance, plan)
    tail_of = dict(zip(plan.flight, plan.tail, strict=True))
    same_connection = [
        next_flight.get(first) == second
        for first, second in connections(instance, earlier).items()
        if first in tail_of and second in tail_of
    ]
    same_tail = [
        tail_of[flight] == tail
        for flight, tail in zip(earlier.flight, earlier.tail, strict=True)
        if flight in tail_of and tail
    ]
    return Kept(
        connections=same_connection.count(True),
        of_connections=len(same_connection),
        tails=same_tail.count(True),
        of_flights=len(same_tail),
    )


def prefer_earlier_plan(layout: Layout, instance: Instance, earlier: Plan) -> None:
    """Note each flight's earlier tail, and its earlier successor if the two can still meet."""
    records = layout.records
    rows = layout.rows_by_name()
    preferred = {
        rows[first]: rows[second]
        for first, second in connections(instance, earlier).items()
        if first in rows and second in rows
    }
    if period := instance.period:
        tail_number = {name: number for number, name in enumerate(period.tails.name)}
        for flight, tail in zip(earlier.flight, earlier.tail, strict=True):
            if flight in rows and tail in tail_number:
                records["preferred_tail"][rows[flight]] = tail_number[tail]
        # A tail's first flight counts as a connection too. It is the last to be written here.
        for row in np.argsort(-records["departure"], kind="stable").tolist():
            if records["preferred_tail"][row] != NONE:
                preferred[layout.start_row(records["preferred_tail"][row])] = row
    first = np.array(list(preferred), dtype=np.int64)
    second = np.array(list(preferred.values()), dtype=np.int64)
    meets = records["first_arrival"][first] == records["first_arrival"][records["previous"][second]]
    records["preferred"][first[meets]] = second[meets]


def restore_connections(
    state: State, effort: float, budget: Budget, rng: np.random.Generator
) -> None:
    """Anneal the flights whose successor or tail is not the preferred one."""
    flights = state.flights
    temperatures = np.geomspace(
        PARAMETERS.stability_hot * state.connection_worth,
        PARAMETERS.stability_cold * state.connection_worth,
        PARAMETERS.stability_steps,
    )
    sweeps = math.ceil(effort * PARAMETERS.stability_sweeps / PARAMETERS.stability_steps)
    for temperature in np.append(temperatures, 0.0):
        if budget.spent:
            return
        has_other_successor = flights["preferred"] != flights["next"]
        has_other_tail = flights["preferred_tail"] != flights["tail"]
        focus = np.flatnonzero(has_other_successor | has_other_tail)
        anneal(state, focus, np.full(sweeps, temperature), rng)
