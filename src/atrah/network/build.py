"""From an instance to its networks."""

import numpy as np

from atrah.model.clock import DAYS, LONGEST_INTERVAL_DAYS
from atrah.model.instance import Fleets, Instance
from atrah.model.maintenance import earliest_check, hangar_slot
from atrah.model.table import NONE
from atrah.network.network import NO_LIMIT, Capacities, Members, Network, Slots, TaskOptions, Tasks
from atrah.network.reduce import chained


def build_network(instance: Instance) -> Network:
    """The networks whose paths are the instance's valid routes, with each chain of forced connections as one task."""
    flights, forced = instance.flights, instance.connections
    each = np.arange(len(flights))
    single_flights = Network(
        Members(each, np.full(len(flights), NONE)),
        Tasks(each, each, np.ones_like(each), flights.origin, flights.destination, flights.departure),
        _flight_options(instance),
        _capacities(instance.fleets),
        Slots(np.repeat(instance.hangars.checks_per_night, DAYS)),
    )
    successor = np.full(len(flights), NONE)
    successor[forced.first] = forced.second
    return chained(single_flights, successor, turn=False)


def _flight_options(instance: Instance) -> TaskOptions:
    flights, forced = instance.flights, instance.connections
    named_fleet = np.full(len(flights), NONE)
    named_fleet[forced.first] = forced.fleet
    named = named_fleet[instance.options.flight]
    options = instance.options.take((named == NONE) | (named == instance.options.fleet))

    destination, departure = flights.destination[options.flight], flights.departure[options.flight]
    check = earliest_check(instance, options.fleet, destination, departure + options.block)
    return TaskOptions(
        options.flight,
        options.fleet,
        options.cost - options.revenue,
        options.block,
        options.block + instance.turn_times()[options.fleet, destination],
        np.where(check == NONE, NONE, check + instance.fleets.check[options.fleet] - departure),
        hangar_slot(instance, destination, departure + options.block),
        options.block,
        instance.base_rows()[options.fleet, flights.origin[options.flight]] != NONE,
        np.full(len(options), (1 << LONGEST_INTERVAL_DAYS) - 1),
    )


def _capacities(fleets: Fleets) -> Capacities:
    limits = (
        np.minimum(limit, NO_LIMIT).astype(np.int64) for limit in (60 * fleets.max_block_hours, fleets.max_cycles)
    )
    return Capacities(fleets.aircraft, fleets.interval_days, *limits)
