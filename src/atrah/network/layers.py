"""Unfold a network into its layers: one acyclic network for each fleet and route start day."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from atrah.kernel import kernel
from atrah.model.clock import DAY
from atrah.model.table import NONE, Flags, Ints, Table, at_rows
from atrah.network.network import ANY_AGE, Capacities, Network, TaskOptions


@dataclass(frozen=True, eq=False)
class LayerArcs(Table):
    """An option in one layer. Times run on from the Monday before the layer's start day, past the week's end."""

    option: Ints
    age: Ints
    layer: Ints
    departure: Ints
    ready: Ints
    starts: Flags
    """Whether a route may start with this arc."""
    ends: Flags


def unfold(network: Network, fleets: Flags) -> LayerArcs:
    """The arcs in the layers of some fleets, by option and then by age."""
    options = network.options
    own = np.flatnonzero(fleets[options.fleet])
    age_bytes = options.ages[own].astype("<u8").view(np.uint8).reshape(-1, 8)
    row, age = np.nonzero(
        np.unpackbits(age_bytes, axis=1, count=_age_count(options.ages), bitorder="little")
    )
    option = own[row]
    day, minute = np.divmod(network.departure[option], DAY)
    start_day = (day - age) % network.days
    departure = (start_day + age) * DAY + minute
    return LayerArcs(
        option,
        age,
        options.fleet[option] * network.days + start_day,
        departure,
        departure + options.ready[option],
        (age == options.first_age[option]) & options.from_base[option],
        options.checked[option] != NONE,
    )


def _age_count(ages: Ints) -> int:
    """One more than the greatest age in any of some masks."""
    return int(ages.max(initial=0)).bit_length()


def ages_in_time(options: TaskOptions, fleets: Capacities) -> Ints:
    """Those of each option's ages at which it lands before its route is due."""
    last_age = fleets.interval_days[options.fleet] + (
        -(options.departure % DAY + options.lands) // DAY
    )
    last_age = np.minimum(last_age, fleets.interval_days[options.fleet] - 1)
    return np.asarray(options.ages & (1 << np.clip(last_age + 1, 0, ANY_AGE.bit_length())) - 1)


def prune(network: Network) -> Network:
    """Drop the arcs that lie on no route, and then the options that have no arc."""
    options, fleets = network.options, network.fleets.take(network.options.fleet)
    options = replace(
        options,
        checked=np.where(at_rows(network.slots.free, options.slot, 1) > 0, options.checked, NONE),
    )
    fits = (options.block <= fleets.max_block) & (options.cycles <= fleets.max_cycles)
    fits &= options.block <= fleets.weekly_block
    ages = np.where(fits & (fleets.aircraft > 0), ages_in_time(options, network.fleets), 0)
    ages = _ages_on_routes(network, replace(options, ages=ages))
    return replace(network, options=replace(options, ages=ages).take(ages > 0))


class _Timetable(NamedTuple):
    """Options in the order of their fleets and departures."""

    first_of_day: Ints
    """Where the options of each fleet and day begin, with a last entry for where all end."""
    origin: Ints
    destination: Ints
    minute: Ints
    """Of the departure, within its day."""
    ready: Ints
    ages: Ints
    days: int
    age_count: int
    stations: int


def _ages_on_routes(network: Network, options: TaskOptions) -> Ints:
    """Of each option's ages, those at which an aircraft can get to it from a check and on to another."""
    fleet_minute = options.fleet * network.minutes + options.departure
    order = np.argsort(fleet_minute)
    timetable = _Timetable(
        np.searchsorted(
            fleet_minute[order], np.arange(len(network.fleets) * network.days + 1) * DAY
        ),
        options.origin[order],
        options.destination[order],
        options.departure[order] % DAY,
        options.ready[order],
        options.ages[order],
        network.days,
        _age_count(options.ages),
        network.station_count,
    )
    starting_age = np.where(options.from_base, options.first_age, NONE)
    ages = np.empty_like(order)
    ages[order] = _reached(timetable, starting_age[order]) & _leading_to_a_check(
        timetable, options.checked[order]
    )
    return ages


@kernel
def _leaving_at_age(timetable: _Timetable, layer: int, age: int) -> tuple[int, int]:
    """The range of the options that leave so many days after a layer's start day."""
    fleet, start_day = divmod(layer, timetable.days)
    fleet_day = fleet * timetable.days + (start_day + age) % timetable.days
    return timetable.first_of_day[fleet_day], timetable.first_of_day[fleet_day + 1]


@kernel
def _reached(timetable: _Timetable, starting_age: Ints) -> Ints:
    """The ages at which an aircraft can get to each option from the start of a route."""
    reached = np.zeros_like(timetable.ages)
    first_ready = np.zeros(timetable.stations, np.int64)
    seen_in_layer = np.full(timetable.stations, NONE)  # saves clearing `first_ready` for each layer
    for layer in range(len(timetable.first_of_day) - 1):
        for age in range(timetable.age_count):
            first, end = _leaving_at_age(timetable, layer, age)
            for option in range(first, end):
                if not timetable.ages[option] >> age & 1:
                    continue
                departure = age * DAY + timetable.minute[option]
                origin = timetable.origin[option]
                has_aircraft = seen_in_layer[origin] == layer and first_ready[origin] <= departure
                if has_aircraft or starting_age[option] == age:
                    reached[option] |= 1 << age
                    destination = timetable.destination[option]
                    ready = departure + timetable.ready[option]
                    if seen_in_layer[destination] != layer or ready < first_ready[destination]:
                        seen_in_layer[destination] = layer
                        first_ready[destination] = ready
    return reached


@kernel
def _leading_to_a_check(timetable: _Timetable, checked: Ints) -> Ints:
    """The ages at which an aircraft can get from each option to the end of a route."""
    leading = np.zeros_like(timetable.ages)
    last_departure = np.zeros(timetable.stations, np.int64)
    seen_in_layer = np.full(timetable.stations, NONE)
    for layer in range(len(timetable.first_of_day) - 1):
        for age in range(timetable.age_count - 1, -1, -1):
            first, end = _leaving_at_age(timetable, layer, age)
            for option in range(end - 1, first - 1, -1):
                if not timetable.ages[option] >> age & 1:
                    continue
                departure = age * DAY + timetable.minute[option]
                destination = timetable.destination[option]
                ready = departure + timetable.ready[option]
                can_go_on = (
                    seen_in_layer[destination] == layer and ready <= last_departure[destination]
                )
                if can_go_on or checked[option] != NONE:
                    leading[option] |= 1 << age
                    origin = timetable.origin[option]
                    if seen_in_layer[origin] != layer:
                        seen_in_layer[origin] = layer
                        last_departure[origin] = departure
    return leading
