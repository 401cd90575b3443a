"""Flow models that are small enough for all their routes to be listed."""

from dataclasses import replace

import numpy as np

from atrah.engine.lp.flow_model import flow_model
from atrah.engine.pricing.paths import Routes
from atrah.generate.airline import Recipe
from atrah.generate.week import generate_week
from atrah.model.table import NONE
from atrah.network.build import build_network


def layered_model(instance):
    network = build_network(instance)
    return flow_model(network, np.ones(len(network.fleets), dtype=bool), None)


def small_model(seed, *, limited=False):
    """Model a week of 40 flights and two fleets, with limits on hours and cycles if asked."""
    instance, _ = generate_week(Recipe(flights=40, fleets=2, interval_days=2), seed)
    if limited:
        fleets = replace(
            instance.fleets, max_block_hours=np.array([9, 11.0]), max_cycles=np.array([np.inf, 5])
        )
        instance = replace(instance, fleets=fleets)
    return layered_model(instance)


def every_route(graph):
    """List all paths through the layers, whether or not they keep the limits."""
    paths = []
    unfinished = [[arc] for arc in np.flatnonzero(graph.source == NONE)]
    while unfinished:
        path = unfinished.pop()
        node = graph.target[path[-1]]
        if node == NONE:
            paths.append(path)
        else:
            unfinished += [[*path, arc] for arc in np.flatnonzero(graph.source == node)]
    return Routes(graph, np.cumsum([0, *map(len, paths)]), np.concatenate(paths))
