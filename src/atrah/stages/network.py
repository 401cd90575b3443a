"""The stage that turns an instance into the network that the engines search."""

import numpy as np

from atrah.model.instance import Instance
from atrah.network.build import build_network
from atrah.network.network import Network
from atrah.stages.step import Context


def network(context: Context, instance: Instance) -> Network:
    """Build the instance's network, and report its size."""
    built = build_network(instance)
    # An option has an arc in one layer for each bit of its ages.
    flight_arcs = int(np.bitwise_count(built.options.ages).sum())
    context.figures.update(
        tasks=len(built.tasks), usable_options=built.flight_options(), flight_arcs=flight_arcs
    )
    return built
