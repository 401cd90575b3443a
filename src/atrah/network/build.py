"""From an instance to its networks."""

import numpy as np

from atrah.model.clock import LONGEST_INTERVAL_DAYS
from atrah.model.instance import Instance
from atrah.model.table import NONE
from atrah.network.network import Capacities, Members, Network, TaskOptions, Tasks
from atrah.network.reduce import chained


def build_network(instance: Instance) -> Network:
    """The networks whose paths are the instance's valid routes, with each chain of forced connections as one task."""
    flights, forced = instance.flights, instance.connections
    each = np.arange(len(flights))
    single_flights = Network(
        Members(each, np.full(len(flights), NONE)),
        Tasks(each, each, np.ones_like(each), flights.origin, flights.destination, flights.departure),
        _flight_options(instance),
        Capacities(instance.fleets.aircraft, instance.fleets.interval_days),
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

    is_base = np.zeros((len(instance.fleets), len(instance.stations)), dtype=bool)
    is_base[instance.bases.fleet, instance.bases.station] = True
    destination = flights.destination[options.flight]
    ready = options.block + instance.turn_times()[options.fleet, destination]
    return TaskOptions(
        options.flight,
        options.fleet,
        options.cost - options.revenue,
        options.block,
        ready,
        np.where(is_base[options.fleet, destination], ready + instance.fleets.check[options.fleet], NONE),
        is_base[options.fleet, flights.origin[options.flight]],
        np.full(len(options), (1 << LONGEST_INTERVAL_DAYS) - 1),
    )
