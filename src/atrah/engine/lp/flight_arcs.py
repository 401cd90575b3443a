"""The flight arcs of a flow model, and the time lines that they join."""

from dataclasses import dataclass

import numpy as np

from atrah.model.table import NONE, Flags, Ints, Table
from atrah.network.layers import unfold
from atrah.network.network import Network
from atrah.network.timelines import Timelines, timelines


@dataclass(frozen=True, eq=False)
class FlightArcs(Table):
    option: Ints
    source: Ints
    target: Ints
    weeks: Ints
    slot: Ints
    layer: Ints
    """NONE for a flat fleet."""
    checks: Flags


def flight_arcs(network: Network, layered: Flags) -> tuple[FlightArcs, Timelines]:
    """Each arc of a layer comes with and without a check before it, and with and without one after it."""
    options, days = network.options, network.days
    unfolded = unfold(network, layered)
    anyway = ~network.unchecked_fleets[options.fleet[unfolded.option]]
    goes_on = anyway & ~options.ends_route[unfolded.option]
    arc, before, after = np.nonzero(
        np.stack([anyway, unfolded.starts], axis=1)[:, :, None]
        & np.stack([goes_on, unfolded.ends], axis=1)[:, None, :]
    )
    flat = np.flatnonzero(~layered[options.fleet])
    option = np.concatenate([unfolded.option[arc], flat])
    starts, ends = (
        np.concatenate([flags == 1, np.zeros(len(flat), dtype=bool)]) for flags in (before, after)
    )
    day = np.concatenate([unfolded.layer[arc] % days, np.full(len(flat), days)])
    departure = np.concatenate([unfolded.departure[arc], network.departure[flat]])
    arrival = departure + np.where(ends, options.checked[option], options.ready[option])

    def line(station: Ints, at_check: Flags) -> Ints:
        place = options.fleet[option] * network.station_count + station[option]
        return np.asarray(place * (days + 1) + np.where(at_check, days, day))

    def is_cyclic(line: Ints) -> Flags:
        place, own_day = np.divmod(line, days + 1)
        return np.asarray(
            (own_day == days)
            & (network.repeats or place % network.station_count == network.dated.depot)
        )

    lines = timelines(
        line(network.destination, ends),
        arrival,
        line(network.origin, starts),
        departure,
        is_cyclic,
        network.minutes,
    )
    weeks = lines.arrival_week - lines.departure_week
    layer = np.concatenate([unfolded.layer[arc], np.full(len(flat), NONE)])
    arcs = FlightArcs(
        option,
        lines.departure_node,
        lines.arrival_node,
        weeks,
        np.where(ends, options.slot[option], NONE),
        layer,
        ends,
    )
    return arcs.take((arcs.source != NONE) & (arcs.target != NONE)), lines
