"""The network in which each flight is a task of its own."""

import numpy as np

from atrah.model.clock import DAY, SHIFT_STEP, WEEK
from atrah.model.instance import Fleets, Flights, Instance
from atrah.model.maintenance import earliest_check, hangar_slot
from atrah.model.table import NONE, Floats, Ints
from atrah.network.copies import copy_id_of
from atrah.network.network import (
    ANY_AGE,
    NO_CHECKS,
    NO_LIMIT,
    Capacities,
    Members,
    Network,
    Slots,
    TaskOptions,
    Tasks,
)


def flight_network(instance: Instance, days: int) -> Network:
    flights, each = instance.flights, np.arange(len(instance.flights))
    return Network(
        Members(
            each,
            np.full(len(each), NONE),
            np.isinf(flights.drop_cost),
            _series(flights),
            flights.odd_fleet_cost,
        ),
        Tasks(
            each,
            each,
            np.ones_like(each),
            flights.origin,
            flights.destination,
            flights.departure,
            flights.drop_cost,
        ),
        _flight_options(instance, days),
        _capacities(instance.fleets),
        Slots(np.repeat(instance.hangars.checks_per_night, days)),
        days,
    )


def forced_successors(instance: Instance) -> Ints:
    successor = np.full(len(instance.flights), NONE)
    successor[instance.connections.first] = instance.connections.second
    return successor


def _flight_options(instance: Instance, days: int) -> TaskOptions:
    flights, forced = instance.flights, instance.connections
    named_fleet = np.full(len(flights), NONE)
    named_fleet[forced.first] = forced.fleet
    named = named_fleet[instance.options.flight]
    options = instance.options.take((named == NONE) | (named == instance.options.fleet))
    copied, shift = _shifts(flights.earlier[options.flight], flights.later[options.flight])
    options = options.take(copied)

    flight, fleet, block = options.flight, options.fleet, options.block
    destination, departure = (
        flights.destination[flight],
        (flights.departure[flight] + shift) % (days * DAY),
    )
    check = earliest_check(instance, fleet, destination, departure + block)
    checked = np.where(check == NONE, NONE, check + instance.fleets.check[fleet] - departure)
    ready, bases = block + instance.turn_times()[fleet, destination], instance.base_rows()
    needs_checks = np.isfinite(instance.fleets.interval_days)[fleet]
    cost = options.cost - options.revenue + np.abs(shift) * flights.shift_cost[flight]
    return TaskOptions(
        flight,
        fleet,
        copy_id_of(shift),
        flights.origin[flight],
        destination,
        departure,
        cost - _forced_through_values(instance, flight, block),
        block,
        ready,
        np.where(needs_checks, checked, ready),
        np.where(needs_checks, hangar_slot(instance, destination, departure + block, days), NONE),
        needs_checks * instance.check_costs()[fleet, destination],
        block,
        np.ones_like(block),
        (bases[fleet, flights.origin[flight]] != NONE) | ~needs_checks,
        np.where(needs_checks, ANY_AGE, 1),
    )


def _shifts(earlier: Ints, later: Ints) -> tuple[Ints, Ints]:
    """A row for each shift that each window allows, and that shift."""
    counts = earlier // SHIFT_STEP + later // SHIFT_STEP + 1
    row = np.repeat(np.arange(len(counts)), counts)
    step = np.arange(len(row)) - (np.cumsum(counts) - counts)[row]
    return row, SHIFT_STEP * (step - (earlier // SHIFT_STEP)[row])


def _forced_through_values(instance: Instance, flight: Ints, block: Ints) -> Floats:
    """What options earn because their flight must go on as a through pair does."""
    successor = forced_successors(instance)
    throughs, departure, value = (
        instance.throughs,
        instance.flights.departure,
        np.zeros(len(successor)),
    )
    forced = throughs.take(successor[throughs.first] == throughs.second)
    value[forced.first] = forced.value
    return np.asarray(
        value[flight] * ((departure[successor[flight]] - departure[flight] - block) % WEEK < DAY)
    )


def _series(flights: Flights) -> Ints:
    """A number for each that has several flights, and a window or a cost that binds them."""
    binds = (flights.odd_fleet_cost > 0) | (
        np.maximum(flights.earlier, flights.later) >= SHIFT_STEP
    )
    if not binds.any():
        return np.full(len(flights), NONE)
    _, series, size = np.unique(flights.series.astype(str), return_inverse=True, return_counts=True)
    matters = (flights.series != "") & (size > 1)[series] & np.isin(series, series[binds])
    return np.where(matters, series, NONE)


def _capacities(fleets: Fleets) -> Capacities:
    interval = np.minimum(fleets.interval_days, NO_CHECKS).astype(np.int64)
    limits = (
        60 * fleets.max_block_hours,
        fleets.max_cycles,
        60 * fleets.max_weekly_block_hours + 1e-6,
    )
    block, cycles, weekly_block = (np.minimum(limit, NO_LIMIT).astype(np.int64) for limit in limits)
    return Capacities(fleets.aircraft, interval, block, cycles, weekly_block, fleets.aircraft_cost)
