"""How a plan differs from the types that the schedule came with."""

from collections import Counter, defaultdict
from typing import Any

from atrah.model.instance import Instance
from atrah.model.plan import Plan


def type_changes(instance: Instance, plan: Plan) -> dict[str, Any] | None:
    """A change has a gain only where the planned type is among the flight's options. The others are `unpriced`."""
    planned = instance.flights.take(instance.flights.planned_fleet != "")
    if not len(planned):
        return None
    names, options, flown = (
        instance.flights.name,
        instance.options,
        dict(zip(plan.flight, plan.fleet, strict=True)),
    )
    pairs = zip(names[options.flight], instance.fleets.name[options.fleet], strict=True)
    cost = dict(zip(pairs, (options.cost - options.revenue).tolist(), strict=True))
    flights, gains, unpriced = (
        Counter[tuple[str, str]](),
        defaultdict[tuple[str, str], float](float),
        0,
    )
    for flight, old in zip(planned.name, planned.planned_fleet, strict=True):
        if (new := flown.get(flight, old)) != old:
            flights[old, new] += 1
            gains[old, new] += cost.get((flight, old), cost[flight, new]) - cost[flight, new]
            unpriced += (flight, old) not in cost
    return {
        "planned": len(planned),
        "changed": flights.total(),
        "gain": round(sum(gains.values()), 2),
        "unpriced": unpriced,
        "between": [
            {"from": old, "to": new, "flights": count, "gain": round(gains[old, new], 2)}
            for (old, new), count in flights.most_common()
        ],
    }


def changes_in_words(changes: dict[str, Any]) -> str:
    text = f"{changes['changed']:,} of {changes['planned']:,} flights changed type, for a gain of {changes['gain']:+,.0f}"
    return text + f" (without {changes['unpriced']:,} whose planned type is no option)" * bool(
        changes["unpriced"]
    )
