"""What a routing costs in a network."""

import numpy as np

from atrah.model.table import NONE, Floats, Ints, totals
from atrah.network.network import Network
from atrah.network.rotations import link_routes
from atrah.network.routing import Routing


def cost_of(network: Network, routing: Routing) -> float:
    cost = cost_of_choices(network, routing) + cost_of_checks(network, routing)
    if (prices := network.fleets.aircraft_cost).any():
        cost += float(prices @ aircraft_used(network, routing))
    return cost


def cost_of_choices(network: Network, routing: Routing) -> float:
    """The part that follows from fleets and ways, whatever the routes."""
    dropped = (routing.task_fleets(network) == NONE) & ~network.needed
    cost = float(
        network.options.cost[routing.flown(network)].sum() + network.tasks.drop_cost[dropped].sum()
    )
    if (members := network.members).odd_cost.any():
        fleet = np.where(members.task == NONE, members.fleet_outside, routing.fleet)
        cost += float(odd_costs(network, fleet)[series_inside(network)].min(axis=1).sum())
    return cost


def cost_of_checks(network: Network, routing: Routing) -> float:
    fees = network.options.check_cost
    return float(fees[routing.checked(network)].sum()) if fees.any() else 0.0


def aircraft_used(network: Network, routing: Routing) -> Ints:
    chosen, _, minutes = link_routes(network, routing)
    return (
        totals(network.options.fleet[chosen], minutes, len(network.fleets)).astype(np.int64)
        // network.minutes
    )


def series_inside(network: Network) -> Ints:
    members = network.members
    return np.unique(members.series[(members.series != NONE) & (members.task != NONE)])


def odd_costs(network: Network, fleet: Ints) -> Floats:
    """By series and main fleet, given the fleet of each flight or NONE."""
    members, fleets = network.members, len(network.fleets)
    counted, count = (
        (members.series != NONE) & (fleet != NONE),
        members.series.max(initial=NONE) + 1,
    )
    saved = totals(
        (members.series * fleets + fleet)[counted], members.odd_cost[counted], count * fleets
    )
    saved = saved.reshape(count, fleets)
    return np.asarray(saved.sum(axis=1, keepdims=True) - saved)
