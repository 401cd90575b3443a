"""The options that an aircraft can get to from the depot, and from which it can get back."""

import numpy as np

from atrah.kernel import kernel
from atrah.model.clock import DAY
from atrah.model.table import NONE, Flags, Ints
from atrah.network.layers import ages_in_time
from atrah.network.network import Capacities, TaskOptions


def on_some_line(options: TaskOptions, fleets: Capacities, depot: int) -> Flags:
    """Within the intervals between checks. Hours, cycles and hangars are not looked at."""
    stations, count = (
        max(options.origin.max(initial=0), options.destination.max(initial=0), depot) + 1,
        len(options),
    )
    # A place is a fleet's station. Few of them exist, since most stations are those of one tail.
    places, place = np.unique(
        options.fleet * stations + [options.origin, options.destination], return_inverse=True
    )
    origin, destination = place.reshape(2, count)
    ready, checked = options.departure + options.ready, options.departure + options.checked
    reached = _sweep_on(
        np.argsort(np.concatenate([ready, checked, options.departure]), kind="stable"),
        np.stack(
            [
                origin,
                destination,
                options.departure // DAY,
                options.first_age,
                ages_in_time(options, fleets),
            ],
            1,
        ),
        np.stack(
            [
                options.origin == depot,
                options.from_base,
                ~options.ends_route,
                options.checked != NONE,
            ],
            1,
        ),
        len(places),
    )
    options, origin, destination = options.take(reached), origin[reached], destination[reached]
    order = np.argsort(np.append(ready[reached], options.departure), kind="stable")[::-1] + len(
        options
    )
    leads_home = np.zeros(count, dtype=bool)
    leads_home[reached] = _sweep(
        order % max(len(order), 1), options.destination == depot, destination, origin, len(places)
    )
    return leads_home


@kernel
def _sweep(order: Ints, seeds: Flags, source: Ints, target: Ints, places: int) -> Flags:
    """The arcs that an aircraft can get to from the seed arcs."""
    reached = seeds.copy()
    occupied = np.zeros(places, np.bool_)
    for event in order:
        if event < len(seeds):
            occupied[target[event]] |= reached[event]
        else:
            reached[event - len(seeds)] |= occupied[source[event - len(seeds)]]
    return reached


@kernel
def _sweep_on(events: Ints, numbers: Ints, flags: Flags, places: int) -> Flags:
    """Each option becomes ready, becomes ready after a check, and leaves. The later a route began, the better."""
    count = len(numbers)
    began, latest, has_checked = (
        np.full(count, NONE),
        np.full(places, NONE),
        np.zeros(places, np.bool_),
    )
    for event in events:
        kind, option = divmod(event, count)
        origin, destination, day, first_age, ages = numbers[option]
        from_depot, from_base, goes_on, may_check = flags[option]
        if kind == 0 and goes_on:
            latest[destination] = max(latest[destination], began[option])
        elif kind == 1 and may_check:
            has_checked[destination] |= began[option] != NONE
        elif kind == 2:
            fresh = day - first_age if from_depot or (from_base and has_checked[origin]) else NONE
            start = max(fresh, latest[origin])
            if start != NONE and ages >> min(day - start, 63):
                began[option] = start
    reached: Flags = began != NONE
    return reached
