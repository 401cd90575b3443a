"""From an instance to its network, and from a routing back to a plan."""

from dataclasses import replace

import numpy as np

from atrah.model.clock import DAYS
from atrah.model.instance import Instance
from atrah.model.plan import Plan
from atrah.model.size import require_workable_size
from atrah.model.table import NONE, Ints
from atrah.network.chains import chained, chains
from atrah.network.flights import flight_network, forced_successors
from atrah.network.network import Network
from atrah.network.period.build import period_network
from atrah.network.period.lines import dated_plan, dated_routing
from atrah.network.routing import Routing
from atrah.network.throughs import with_throughs
from atrah.network.week.plans import weekly_plan, weekly_routing


def build_network(instance: Instance) -> Network:
    """The networks whose paths are the instance's valid routes, with each chain of forced connections as one task."""
    require_workable_size(instance)  # a what-if may have widened it
    if instance.period:
        return period_network(instance)
    network = chained(
        *_with_loops_cut(flight_network(instance, DAYS), forced_successors(instance)), turn=False
    )
    return with_throughs(network, instance.throughs)


def to_plan(instance: Instance, network: Network, routing: Routing) -> Plan:
    """The plan of the covered flights, with only the checks it needs. `network` is the instance's whole network."""
    return (dated_plan if instance.period else weekly_plan)(instance, network, routing)


def routing_of_plan(instance: Instance, network: Network, plan: Plan) -> Routing:
    """What a plan, which may be for an earlier instance, says of this one. It need not be valid."""
    return (dated_routing if instance.period else weekly_routing)(instance, network, plan)


def _with_loops_cut(network: Network, successor: Ints) -> tuple[Network, Ints]:
    """A loop of forced connections has no place for a check. Where none is needed, a station of its own closes it."""
    _, first, last = chains(successor)
    first, last = (end[successor[last] != NONE] for end in (first, last))
    if not len(last):
        return network, successor
    own_station = np.full(len(successor), NONE)
    own_station[first] = network.station_count + np.arange(len(first))
    options = network.options
    begins, closes = np.isin(options.task, first), np.isin(options.task, last)
    options = replace(
        options,
        origin=np.where(begins, own_station[options.task], options.origin),
        destination=np.where(closes, own_station[successor[options.task]], options.destination),
        ready=np.where(closes, options.lands, options.ready),
        checked=np.where(closes, options.lands, options.checked),
    ).take(network.unchecked_fleets[options.fleet] | ~closes)
    return replace(network, options=options), np.where(
        np.isin(np.arange(len(successor)), last), NONE, successor
    )
