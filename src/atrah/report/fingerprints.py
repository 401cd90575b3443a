"""Digests by which a summary knows its plan and its instance, in whatever form they are saved."""

import hashlib

import numpy as np

from atrah.model.instance import Instance
from atrah.model.plan import Plan

_WEEKLY_DECISIONS = (
    "flight",
    "fleet",
    "next_flight",
    "ground_minutes",
    "check_after",
    "shift_minutes",
)
_DATED_DECISIONS = ("flight", "tail", "check_before")


def plan_fingerprint(instance: Instance, plan: Plan) -> str:
    """Digest the plan's decisions. The order of its rows makes no difference."""
    names = _DATED_DECISIONS if instance.period else _WEEKLY_DECISIONS
    columns = [getattr(plan, name).tolist() for name in names]
    # A plan that makes no use of a column keeps the digest that its summary was stored with.
    if instance.period and plan.shift_minutes.any():
        columns.append(plan.shift_minutes.tolist())
    if (plan.check_kind != "").any():
        columns.append(plan.check_kind.tolist())
    rows = sorted(zip(*columns, strict=True))
    return hashlib.sha256(repr(rows).encode()).hexdigest()


def limits_fingerprint(instance: Instance) -> str:
    """Digest the limits and costs that a what-if can add to."""
    flights = instance.flights
    columns = [
        flights.earlier,
        flights.later,
        flights.shift_cost,
        flights.drop_cost,
        flights.odd_fleet_cost,
        instance.throughs.value,
    ]
    if flights.extra_turn.any():
        columns.append(flights.extra_turn)
    fleets = instance.fleets
    later_columns = (fleets.seats, fleets.lonely_cost, fleets.crew_rest)
    tables = (fleets, instance.turns, instance.bases, instance.hangars, instance.further_checks)
    for table in (*tables, instance.itineraries, instance.recapture, instance.spacing):
        for column in table.columns().values():
            # An instance that makes no use of a later column keeps the digest that was stored.
            is_unused = any(column is later for later in later_columns) and not column.any()
            if column.dtype != object and not is_unused:
                columns.append(column)
    numbers = np.concatenate(columns).astype("<f8")
    return hashlib.sha256(numbers.tobytes()).hexdigest()
