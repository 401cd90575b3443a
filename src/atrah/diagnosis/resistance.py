"""Where the flights that a partial plan leaves out belong. Unlike a finding, this proves nothing."""

from typing import Any

import numpy as np

from atrah.diagnosis.tails import commitments
from atrah.model.instance import Instance
from atrah.model.table import NONE, Floats, Names, totals
from atrah.network.network import Network
from atrah.network.period.equivalent_fleets import merged
from atrah.network.routing import Routing

Resistance = dict[str, dict[str, Any]]

_MOST_NAMES = 5


def resistance(
    instance: Instance, network: Network, routing: Routing, lp_values: Floats | None
) -> Resistance:
    """Uncovered flights by the `fleets` that an LP would give them to, and by the `stations` that they touch.

    A dated period also has the `tails` without a line, each with its commitments.
    """
    if not routing.uncovered:
        return {}
    flights, tails = np.split((routing.fleet == NONE) & routing.needed, [len(instance.flights)])
    options, left, names = network.options, instance.flights.take(flights), instance.fleets.name
    if instance.period:
        names = merged(instance).fleets.name
    liking = 1e-3 + (np.zeros(len(options)) if lp_values is None else lp_values)
    share = liking / totals(options.task, liking, len(network.tasks))[options.task]
    missing = (
        network.tasks.flights
        * routing.missing_tasks(network)
        * (network.tasks.first_flight < len(flights))
    )
    by_fleet = totals(options.fleet, share * missing[options.task], len(network.fleets))
    by_station = totals(
        np.append(left.origin, left.destination), np.ones(2 * len(left)), len(instance.stations)
    )
    resisting: Resistance = {
        "fleets": _largest(names, by_fleet),
        "stations": _largest(instance.stations.name, by_station),
    }
    if tails.any():
        resisting["tails"] = {
            instance.dated.tails.name[at]: " and ".join(commitments(instance, at))
            for at in np.flatnonzero(tails).tolist()
        }
    return resisting


def in_words(resisting: Resistance) -> str:
    fleets, stations = (
        ", ".join(f"{name} ({count:,})" for name, count in resisting[kind].items())
        for kind in ("fleets", "stations")
    )
    tails = list(resisting.get("tails", {}).items())[:_MOST_NAMES]
    parts = [
        f"The plan has no line for {name}" + f" that meets {told}" * bool(told)
        for name, told in tails
    ]
    if stations:
        parts.append(
            f"The uncovered flights touch mostly {stations}"
            + f", and would go to {fleets}" * bool(fleets)
        )
    return ". ".join(parts)


def _largest(names: Names, counts: Floats) -> dict[str, int]:
    order = np.argsort(-counts, kind="stable")[:_MOST_NAMES]
    return {names[at]: round(counts[at]) for at in order if round(counts[at])}
