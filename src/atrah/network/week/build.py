"""From a week to its network."""

from dataclasses import replace

import numpy as np

from atrah.model.clock import DAYS
from atrah.model.instance import Instance
from atrah.model.table import NONE, Ints
from atrah.network.chains import chained, chains
from atrah.network.flights import flight_network, forced_successors
from atrah.network.network import Network
from atrah.network.throughs import with_throughs


def week_network(instance: Instance) -> Network:
    """Build the network of a week that repeats."""
    network = flight_network(instance, DAYS)
    network, successor = _with_loops_cut(network, forced_successors(instance))
    network = chained(network, successor, turn=False)
    return with_throughs(network, instance.throughs)


def _with_loops_cut(network: Network, successor: Ints) -> tuple[Network, Ints]:
    """Cut each loop of forced connections into a chain. Gives the new network and successors.

    A loop has no place for a check, so only a fleet that needs none can fly it. The chain leaves
    from a private station and lands there, which makes the aircraft fly it again.
    """
    forced = chains(successor)
    is_loop = successor[forced.last] != NONE
    if not is_loop.any():
        return network, successor
    first = forced.first[is_loop]
    last = forced.last[is_loop]
    private_origin = np.full(len(successor), NONE)
    private_origin[first] = network.station_count + np.arange(len(first))

    options = network.options
    opens = np.isin(options.task, first)
    closes = np.isin(options.task, last)
    options = replace(
        options,
        origin=np.where(opens, private_origin[options.task], options.origin),
        destination=np.where(closes, private_origin[successor[options.task]], options.destination),
        # A forced connection needs no turn time.
        ready=np.where(closes, options.lands, options.ready),
        checked=np.where(closes, options.lands, options.checked),
    )
    options = options.take(network.unchecked_fleets[options.fleet] | ~closes)

    successor = successor.copy()
    successor[last] = NONE
    return replace(network, options=options), successor
