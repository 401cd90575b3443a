"""Regions: groups of tasks that share no station with each other."""

import numpy as np
from scipy import sparse

from atrah.model.table import NONE, Flags, Ints
from atrah.network.network import Network


def regions(network: Network, among: Flags) -> Ints:
    """Number the regions that some tasks form, by task. The other tasks get NONE."""
    tasks = network.tasks.take(among)
    region = np.full(len(among), NONE)
    region[among] = connected_parts(tasks.origin, tasks.destination)
    return region


def connected_parts(origin: Ints, destination: Ints) -> Ints:
    """Give each leg a number that it shares with all legs that an aircraft could get to."""
    from scipy.sparse.csgraph import connected_components  # slow to import, and seldom needed

    station_count = max(origin.max(initial=0), destination.max(initial=0)) + 1
    shape = (station_count, station_count)
    legs = sparse.coo_array((np.ones(len(origin)), (origin, destination)), shape)
    _, part_of_station = connected_components(legs, directed=False)
    return np.asarray(part_of_station[origin])
