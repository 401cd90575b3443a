"""Between the routing of a week and its plan."""

import numpy as np

from atrah.model.clock import WEEK
from atrah.model.instance import Instance
from atrah.model.plan import Plan
from atrah.model.table import NONE
from atrah.network.checks import needed_checks
from atrah.network.copies import copy_id_of
from atrah.network.network import Network
from atrah.network.rotations import link_routes
from atrah.network.routing import Routing
from atrah.network.throughs import flying_through


def weekly_plan(instance: Instance, network: Network, routing: Routing) -> Plan:
    flights, options = instance.flights, instance.options
    flown = options.fleet == routing.fleet[options.flight]
    departure = flights.departure + routing.shift
    landing = departure.copy()
    landing[options.flight[flown]] += options.block[flown]
    next_flight = routing.successor.copy()
    ground = (departure[next_flight] - landing) % WEEK

    chosen, following, until_next = link_routes(network, routing)
    last = network.tasks.last_flight[network.options.task[chosen]]
    next_flight[last] = network.tasks.first_flight[following]
    ground[last] = until_next - network.options.lands[chosen]
    position = np.empty(len(network.tasks), dtype=np.int64)
    position[network.options.task[chosen]] = np.arange(len(chosen))
    check = routing.successor == NONE
    is_real = ~network.unchecked_fleets[network.options.fleet[chosen]]
    optional = check[last] & is_real
    check[last] = is_real & needed_checks(
        network, chosen, position[following], until_next, check[last], optional
    )
    fleet = instance.fleets.name[routing.fleet]
    plan = Plan(flights.name, fleet, flights.name[next_flight], ground, check, routing.shift)
    return plan.take(routing.fleet != NONE)


def weekly_routing(instance: Instance, network: Network, plan: Plan) -> Routing:
    """What the plan says of the flights and fleets that still exist."""
    flight_of = {name: index for index, name in enumerate(instance.flights.name)}
    fleet_of = {name: index for index, name in enumerate(instance.fleets.name)}
    routing = Routing.empty(network)
    next_flight, rows = routing.successor.copy(), zip(*plan.weekly_columns().values(), strict=True)
    for flight, fleet, following, _, check, shift in rows:
        if (at := flight_of.get(flight)) is not None and fleet in fleet_of:
            routing.fleet[at], routing.copy_id[at] = fleet_of[fleet], copy_id_of(shift)
            next_flight[at] = NONE if check else flight_of.get(following, NONE)
    unchecked = network.unchecked_fleets[routing.fleet] & (network.members.next_flight == NONE)
    routing.successor[:] = np.where(unchecked, NONE, next_flight)
    return flying_through(network, routing, next_flight)
