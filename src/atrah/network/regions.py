"""Parts of a week that share no station."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from atrah.model.table import NONE, Flags, Ints, totals
from atrah.network.costs import aircraft_used
from atrah.network.network import NO_LIMIT, Network, Slots
from atrah.network.reduce import with_tasks_beside
from atrah.network.routing import Routing


def regions(network: Network, among: Flags) -> Ints:
    """A number for each of some tasks, which it shares with those that an aircraft could reach by them. Else NONE."""
    tasks, region = network.tasks.take(among), np.full(len(among), NONE)
    region[among] = connected_parts(tasks.origin, tasks.destination)
    return region


def connected_parts(origin: Ints, destination: Ints) -> Ints:
    from scipy.sparse.csgraph import connected_components  # slow to import, and seldom needed

    stations = max(origin.max(initial=0), destination.max(initial=0)) + 1
    legs = sparse.coo_array((np.ones(len(origin)), (origin, destination)), (stations, stations))
    return np.asarray(connected_components(legs, directed=False)[1][origin])


def left_beside(network: Network, routing: Routing, region: Network) -> Network:
    """A region, with the aircraft, hours and hangar slots that the rest of a routing leaves it."""
    rest, fleets = routing.replacing(region, Routing.empty(network)), network.fleets
    flown = network.options.take(rest.flown(network))
    hours_left = fleets.weekly_block - totals(flown.fleet, flown.block, len(fleets)).astype(
        np.int64
    )
    fleets = replace(
        fleets,
        aircraft=fleets.aircraft - aircraft_used(network, rest),
        weekly_block=np.where(fleets.weekly_block == NO_LIMIT, NO_LIMIT, hours_left),
    )
    slots = Slots(network.slots.free - network.slots_taken(np.flatnonzero(rest.checked(network))))
    return with_tasks_beside(
        replace(region, fleets=fleets, slots=slots), np.ones(len(region.tasks), dtype=bool), rest
    )
