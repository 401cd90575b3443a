"""Tell how a plan differs from the aircraft types that the schedule came with."""

from collections import Counter, defaultdict
from typing import Any

from atrah.model.instance import Instance
from atrah.model.plan import Plan


def option_costs(instance: Instance) -> dict[tuple[str, str], float]:
    """Give each option's cost less revenue, by the names of its flight and its fleet."""
    options = instance.options
    flights = instance.flights.name[options.flight]
    fleets = instance.fleets.name[options.fleet]
    names = zip(flights, fleets, strict=True)
    return dict(zip(names, (options.cost - options.revenue).tolist(), strict=True))


def type_changes(instance: Instance, plan: Plan) -> dict[str, Any] | None:
    """Count the flights that left their planned type. Gives None if no flight has one.

    A change has a gain only if the planned type is among the flight's options. The other changes
    are counted as `unpriced`.
    """
    planned = instance.flights.take(instance.flights.planned_fleet != "")
    if not len(planned):
        return None
    fleet_in_plan = dict(zip(plan.flight, plan.fleet, strict=True))
    cost = option_costs(instance)
    counts: Counter[tuple[str, str]] = Counter()
    gains: dict[tuple[str, str], float] = defaultdict(float)
    unpriced = 0
    for flight, old in zip(planned.name, planned.planned_fleet, strict=True):
        new = fleet_in_plan.get(flight, old)
        if new == old:
            continue
        counts[old, new] += 1
        if (flight, old) in cost:
            gains[old, new] += cost[flight, old] - cost[flight, new]
        else:
            unpriced += 1
    between = [
        {"from": old, "to": new, "flights": count, "gain": round(gains[old, new], 2)}
        for (old, new), count in counts.most_common()
    ]
    return {
        "planned": len(planned),
        "changed": counts.total(),
        "gain": round(sum(gains[pair] for pair in counts), 2),
        "unpriced": unpriced,
        "between": between,
    }


def changes_in_words(changes: dict[str, Any]) -> str:
    """Put the result of `type_changes` into a sentence, with no full stop."""
    text = (
        f"{changes['changed']:,} of {changes['planned']:,} flights changed type, "
        f"for a gain of {changes['gain']:+,.0f}"
    )
    if changes["unpriced"]:
        text += f" (without {changes['unpriced']:,} whose planned type is no option)"
    return text
