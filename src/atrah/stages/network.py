"""Build the networks."""

import numpy as np

from atrah.model.instance import Instance
from atrah.network.build import build_network
from atrah.network.network import Network
from atrah.stages.step import Context


def network(context: Context, instance: Instance) -> Network:
    built = build_network(instance)
    arcs = int(np.bitwise_count(built.options.ages).sum())
    context.figures.update(
        tasks=len(built.tasks), usable_options=built.flight_options(), flight_arcs=arcs
    )
    return built
