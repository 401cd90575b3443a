"""Which fleets and options a dive's LP gives layers to. They show it maintenance, and make it many times larger."""

from dataclasses import replace

import numpy as np

from atrah.engine.lp.flow_model import FlowModel, flow_model
from atrah.engine.lp.relaxation import Relaxation
from atrah.model.table import Flags, Floats, Ints, least
from atrah.network.network import Network

_CHEAP_ARCS = 30_000
_ARCS_FOR_FEES = 100_000
"""Layers are worth more where they also show what the checks of a choice of fleets cost."""
_ARCS_PER_FLEET, _ARCS_PER_FLOWN_ARC = 12_000, 1.5
"""A fleet that gets layers late has arcs in them for its likeliest options, up to the greater of these."""


def cheap_to_layer(network: Network) -> Flags:
    """Small fleets have the fewest ways to get to a base, so they come first."""
    if (
        not network.repeats
        and network.options.check_cost.any()
        and network.layer_arcs.sum() <= _ARCS_FOR_FEES
    ):
        return np.ones(len(network.fleets), dtype=bool)
    order = np.argsort(network.fleets.aircraft, kind="stable")
    return np.asarray((np.cumsum(network.layer_arcs[order]) <= _CHEAP_ARCS)[np.argsort(order)])


def fly_little(network: Network, chosen: Ints) -> Flags:
    """The fleets whose chosen options make few arcs in layers."""
    return replace(network, options=network.options.take(chosen)).layer_arcs <= _ARCS_PER_FLEET


def with_layers(relaxation: Relaxation, fleets: Flags, chosen: Ints, penalty: Floats) -> FlowModel:
    """The relaxation's model, with layers for more fleets. It lacks some of their options, so it proves no bound."""
    model, options = relaxation.model, relaxation.model.network.options
    reduced = model.option_reduced_costs(relaxation.start_for(model).duals)
    regret = (
        np.where(np.isfinite(reduced), reduced, 0)
        - least(options.task, reduced, len(penalty))[options.task]
    )
    regret[np.isin(model.network.choice, chosen)] = -np.inf
    ages, arcs = options.ages.copy(), np.bitwise_count(options.ages).astype(np.int64)
    for fleet in np.flatnonzero(fleets):
        own = np.flatnonzero(options.fleet == fleet)
        most = max(_ARCS_PER_FLEET, _ARCS_PER_FLOWN_ARC * arcs[np.intersect1d(own, chosen)].sum())
        own = own[np.argsort(regret[own], kind="stable")]
        ages[own[np.cumsum(arcs[own]) > most]] = 0
    return flow_model(
        replace(model.network, options=replace(options, ages=ages)), model.layered | fleets, penalty
    )
