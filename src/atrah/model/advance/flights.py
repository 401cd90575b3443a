"""The flights that are left at the cut, and what those that have gone ask of them."""

from dataclasses import replace

import numpy as np

from atrah.model.clock import SHIFT_STEP
from atrah.model.instance import Instance
from atrah.model.table import Flags
from atrah.model.verify.legs import Legs
from atrah.model.verify.stays import Stay


def flights_left(instance: Instance, legs: Legs, cut: int) -> Flags:
    """Flag the flights that have yet to leave. One that is left out goes by its scheduled time."""
    departure = instance.flights.departure.copy()
    departure[list(legs)] = [leg.departure for leg in legs.values()]
    return departure >= cut


def with_windows_from(instance: Instance, legs: Legs, is_left: Flags, cut: int) -> Instance:
    """Narrow the windows, so that no flight leaves before the cut or parts from those that have.

    Scheduled times stay, so a plan's shifts and their costs mean what they did. A flight that can
    no longer leave on time therefore gets a window with a negative side.
    """
    flights = instance.flights
    steps_after_cut = (flights.departure - cut) // SHIFT_STEP
    earlier = np.minimum(flights.earlier, SHIFT_STEP * steps_after_cut)
    later = flights.later.copy()
    for flight, shift in _settled_shifts(instance, legs, is_left).items():
        earlier[flight] = min(earlier[flight], -shift)
        later[flight] = min(later[flight], shift)

    # The plan is valid, so only a flight that it leaves out can end up with no time to leave at.
    is_closed = earlier // SHIFT_STEP + later // SHIFT_STEP < 0
    earlier[is_closed] = 0
    later[is_closed] = 0
    instance = replace(instance, flights=replace(flights, earlier=earlier, later=later))
    return _without_options(instance, is_closed)


def _settled_shifts(instance: Instance, legs: Legs, is_left: Flags) -> dict[int, int]:
    """By flight, the shift that it must share with a past flight of its series or connection."""
    series = instance.flights.series
    past = {flight: leg.shift for flight, leg in legs.items() if not is_left[flight]}
    of_series = {series[flight]: shift for flight, shift in past.items() if series[flight]}
    shifts = {flight: of_series[name] for flight, name in enumerate(series) if name in of_series}
    connections = instance.connections
    for first, second in zip(connections.first.tolist(), connections.second.tolist(), strict=True):
        if first in past:
            shifts[second] = past[first]
    return shifts


def with_begun_connections(
    instance: Instance, stays: list[Stay], is_left: Flags
) -> tuple[Instance, list[Stay]]:
    """Settle the forced connections whose first flight is past. Gives the new instance and stays.

    A tail in the middle of one must fly the second flight. It is ready just as that leaves, since
    it needs no turn, and no check or other flight may come between. If the first flight was left
    out, so must the second be.
    """
    flights = instance.flights
    begun = instance.connections.take(~is_left[instance.connections.first])
    fixed_tail = flights.fixed_tail.copy()
    drop_cost = flights.drop_cost.copy()
    stays = list(stays)
    is_never_flown = np.zeros(len(flights), dtype=bool)
    is_never_flown[begun.second] = True
    for tail, stay in enumerate(stays):
        if stay.arrival in begun.first:
            fixed_tail[stay.departure] = tail
            drop_cost[stay.departure] = np.inf
            is_never_flown[stay.departure] = False
            stays[tail] = stay._replace(free=int(stay.until))
    flights = replace(flights, fixed_tail=fixed_tail, drop_cost=drop_cost)
    return _without_options(replace(instance, flights=flights), is_never_flown), stays


def _without_options(instance: Instance, is_never_flown: Flags) -> Instance:
    options = instance.options
    return replace(instance, options=options.take(~is_never_flown[options.flight]))
