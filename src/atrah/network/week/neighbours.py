"""The options from which, or to which, an aircraft can get within a few connections (section 3.3.1)."""

import numpy as np

from atrah.model.clock import WEEK
from atrah.model.table import Flags
from atrah.network.network import Network


def within_reach(network: Network, seeds: Flags, depth: int, longest_wait: int) -> Flags:
    """The seed options, and those of the same fleet up to `depth` connections before or after one of them."""
    options, count = network.options, len(network.options)
    line = options.fleet * network.station_count * 2 * WEEK
    leaves = line + network.origin * 2 * WEEK + network.departure
    leaves = np.concatenate([leaves, leaves + WEEK])
    order = np.argsort(leaves)
    option = order % max(count, 1)
    # The options that can follow each option are a stretch of that order.
    ready = line + network.destination * 2 * WEEK + (network.departure + options.ready) % WEEK
    first = np.searchsorted(leaves[order], ready)
    wait = np.minimum(longest_wait - (options.ready - options.lands), WEEK - 1)
    last = np.maximum(np.searchsorted(leaves[order], ready + wait, side="right"), first)

    after, before = seeds.copy(), seeds.copy()
    for _ in range(depth):
        opened = np.bincount(first[after], minlength=2 * count + 1) - np.bincount(
            last[after], minlength=2 * count + 1
        )
        after[option[np.cumsum(opened)[:-1] > 0]] = True
        seen = np.concatenate([[0], np.cumsum(before[option])])
        before |= seen[last] > seen[first]
    return after | before
