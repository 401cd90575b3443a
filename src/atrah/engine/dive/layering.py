"""Which fleets and options get layers in a dive's LP.

Layers show the LP maintenance, and make it many times larger.
"""

from dataclasses import dataclass, replace

import numpy as np

from atrah.engine.lp.flow_model import FlowModel, flow_model
from atrah.engine.lp.relaxation import Relaxation
from atrah.engine.routing.choose import router_for
from atrah.model.table import Flags, Floats, Ints, least
from atrah.network.network import Network


@dataclass(frozen=True)
class LayeringParameters:
    """How many flight arcs the layers may have. More give better choices, and slower rounds."""

    from_the_start: int = 30_000
    """For all fleets together."""
    where_routes_decide_cost: int = 100_000
    """There, all fleets get layers from the start if they fit into this many."""
    for_each_later_fleet: int = 12_000
    for_each_chosen_arc: float = 1.5
    """A fleet that gets layers later has arcs for its likeliest options, up to the greater of this
    and the one above."""


PARAMETERS = LayeringParameters()


def cheap_to_layer(network: Network) -> Flags:
    """Pick the fleets that get layers from the start.

    Small fleets come first, because they have the fewest ways to get to a base.
    """
    all_fit = network.layer_arcs.sum() <= PARAMETERS.where_routes_decide_cost
    if all_fit and router_for(network).advice.routes_decide_cost:
        return np.ones(len(network.fleets), dtype=bool)
    return first_fleets_within(network, network.fleets.aircraft, PARAMETERS.from_the_start)


def dives_miss_cost_of_routes(network: Network) -> bool:
    """Tell whether the routes decide the cost, and the layers that show it are too large."""
    return router_for(network).advice.routes_decide_cost and not cheap_to_layer(network).all()


def first_fleets_within(network: Network, size: Ints, most_arcs: int) -> Flags:
    """Pick fleets from the smallest `size` on, while their layers have at most so many arcs."""
    order = np.argsort(size, kind="stable")
    fits = np.zeros(len(order), dtype=bool)
    fits[order] = np.cumsum(network.layer_arcs[order]) <= most_arcs
    return fits


def fleets_that_fly_little(network: Network, chosen: Ints) -> Flags:
    """Find the fleets whose chosen options make few arcs in layers."""
    arcs = replace(network, options=network.options.take(chosen)).layer_arcs
    return arcs <= PARAMETERS.for_each_later_fleet


def with_layers(relaxation: Relaxation, fleets: Flags, chosen: Ints, penalty: Floats) -> FlowModel:
    """Build the relaxation's model with layers for more fleets.

    It lacks the least likely options of those fleets, so it proves no bound.
    """
    model = relaxation.model
    options = model.network.options
    regret = _regrets(relaxation)
    regret[np.isin(model.network.choice, chosen)] = -np.inf
    arc_count = np.bitwise_count(options.ages).astype(np.int64)
    ages = options.ages.copy()
    for fleet in np.flatnonzero(fleets):
        of_fleet = np.flatnonzero(options.fleet == fleet)
        chosen_arcs = arc_count[np.intersect1d(of_fleet, chosen)].sum()
        most_arcs = max(
            PARAMETERS.for_each_later_fleet, PARAMETERS.for_each_chosen_arc * chosen_arcs
        )
        likeliest_first = of_fleet[np.argsort(regret[of_fleet], kind="stable")]
        is_past_limit = np.cumsum(arc_count[likeliest_first]) > most_arcs
        ages[likeliest_first[is_past_limit]] = 0
    network = replace(model.network, options=replace(options, ages=ages))
    return flow_model(network, model.layered | fleets, penalty)


def _regrets(relaxation: Relaxation) -> Floats:
    """Compute each option's reduced cost, less that of its task's best option."""
    model = relaxation.model
    task = model.network.options.task
    reduced = model.option_reduced_costs(relaxation.start_for(model).duals)
    best = least(task, reduced, len(model.network.tasks))
    return np.asarray(np.where(np.isfinite(reduced), reduced, 0) - best[task])
