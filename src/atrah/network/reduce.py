"""Smaller networks, with fewer options or fewer tasks."""

from dataclasses import replace

import numpy as np

from atrah.model.table import NONE, Flags, Ints, at_rows, renumbered
from atrah.network.layers import prune
from atrah.network.network import Network


def with_options(network: Network, keep: Flags) -> Network:
    """Keep all tasks, but only some options. Those that then lie on no route go too."""
    return prune(replace(network, options=network.options.take(keep)))


def with_tasks(network: Network, keep: Flags) -> Network:
    """Keep only some tasks. The flights of the others are no part of the smaller problem."""
    new_task = renumbered(keep)
    options = network.options.take(keep[network.options.task])
    smaller = replace(
        network,
        members=replace(network.members, task=at_rows(new_task, network.members.task, NONE)),
        tasks=network.tasks.take(keep),
        options=replace(options, task=new_task[options.task]),
    )
    return prune(smaller)


def same_options(part: Network, network: Network) -> Ints:
    """Find each option of a part among those of a network that has the same tasks."""
    rows = np.concatenate([_identities(network), _identities(part)])
    _, first, same = np.unique(rows, axis=0, return_index=True, return_inverse=True)
    return np.asarray(first[same.ravel()][len(network.options) :])


def _identities(network: Network) -> Ints:
    options = network.options
    return np.stack([options.task, options.fleet, options.copy_id], axis=1)
