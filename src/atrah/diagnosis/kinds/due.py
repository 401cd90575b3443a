"""How to tell a user when a tail's check falls due."""

import math

from atrah.model.check_kinds import called
from atrah.model.clock import DAY, HOUR
from atrah.model.instance import Instance
from atrah.model.maintenance import counters_at_start, last_due_day
from atrah.model.verify.checks import Route


def first_route(instance: Instance, tail: int, level: int) -> Route:
    """What a tail has used of the kind at a level as the period begins."""
    counters = counters_at_start(instance, level)
    return Route(
        due=(counters.check_due[tail] + 1) * DAY,
        block=HOUR * counters.block_hours_used[tail],
        cycles=int(counters.cycles_used[tail]),
    )


def check_in_words(instance: Instance, tail: int, level: int, route: Route) -> str:
    """Name the check that must end a route, as in `A check (next due on 2026-06-08)`."""
    period = instance.dated
    kinds = instance.programme.of_fleet(period.tails.fleet[tail])
    limits = []
    if route.due <= last_due_day(instance) * DAY:
        limits.append(f"next due on {period.date(int(route.due) - DAY)}")
    left = {
        "block hour": round(kinds.max_block_hours[level] - route.block / HOUR, 1),
        "cycle": kinds.max_cycles[level] - route.cycles,
    }
    for unit, amount in left.items():
        if math.isfinite(amount):
            plural = "" if amount == 1 else "s"
            limits.append(f"{max(amount, 0):,g} {unit}{plural} left")
    name = called(kinds.name[level])
    return f"{name} ({'; '.join(limits)})" if limits else name
