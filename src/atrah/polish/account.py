"""How well a plan meets the aims."""

from collections import Counter
from typing import Any

import numpy as np

from atrah.model.delay import delay_score, flown_legs
from atrah.model.instance import Instance
from atrah.model.plan import Plan
from atrah.model.table import positions
from atrah.network.chains import chains
from atrah.network.regions import connected_parts
from atrah.polish.polish import PolishSettings
from atrah.polish.stability import kept


def rank(
    instance: Instance, plan: Plan, earlier: Plan | None, aims: PolishSettings
) -> tuple[float, ...]:
    """Lower is better."""
    same = kept(instance, earlier, plan) if earlier is not None else None
    has_delays = aims.lowers_delay(instance)
    return (
        _rotations(plan).total() if aims.single_rotation else 0,
        *((-same.connections, -same.tails) if same else ()),
        delay_score(instance, flown_legs(instance, plan), instance.delays).inherited
        if has_delays
        else 0,
    )


def _rotations(plan: Plan) -> Counter[str]:
    return Counter(plan.fleet[chains(positions(plan.next_flight, plan.flight))[1]])


def account(
    instance: Instance, before: Plan, plan: Plan, earlier: Plan | None, aims: PolishSettings
) -> dict[str, Any]:
    report: dict[str, Any] = {}
    for key, delays in (
        ("inherited_delay", instance.delays),
        ("later_inherited_delay", instance.later_delays),
    ):
        if len(delays):
            old, new = (
                delay_score(instance, flown_legs(instance, each), delays) for each in (before, plan)
            )
            report[key] = {"before": round(old.inherited, 1), "after": round(new.inherited, 1)}
            report[key] |= {
                "late_share_before": round(old.late_share, 4),
                "late_share": round(new.late_share, 4),
            }
    if aims.single_rotation:
        report["rotations"] = _rotations_by_fleet(instance, plan)
    if earlier is not None:
        report["kept"] = kept(instance, earlier, plan)._asdict()
    return report


def _rotations_by_fleet(instance: Instance, plan: Plan) -> dict[str, dict[str, int]]:
    """With the parts of each fleet's flying that share no station, which no rotation can join."""
    flights, found = instance.flights.take(positions(plan.flight, instance.flights.name)), {}
    for fleet, count in sorted(_rotations(plan).items()):
        own = flights.take(plan.fleet == fleet)
        found[fleet] = {
            "rotations": count,
            "networks": len(np.unique(connected_parts(own.origin, own.destination))),
        }
    return found
