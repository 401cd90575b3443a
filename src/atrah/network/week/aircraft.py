"""The least number of aircraft that can fly a week."""

import numpy as np

from atrah.model.clock import WEEK
from atrah.model.table import Ints, least
from atrah.network.network import Network


def least_aircraft_for_week(network: Network) -> int:
    """Count the aircraft that would be needed if any aircraft could fly any task, with no checks.

    Each task that must be flown leaves as late, and is ready as soon, as any of its options. The
    count is taken as the week starts over: the aircraft that are busy then, and those that wait.
    """
    tasks = network.tasks.take(network.needed)
    latest_shift = -_least_by_needed_task(network, -network.shift)
    soonest_ready = _least_by_needed_task(network, network.shift + network.options.ready)
    departure = (tasks.departure + latest_shift) % WEEK
    week_ends_passed, ready = np.divmod(departure + soonest_ready - latest_shift, WEEK)

    station = np.append(tasks.destination, tasks.origin)
    if not network.needed.all():
        # The optional tasks might take an aircraft anywhere, so all stations count as one.
        station = np.zeros_like(station)
    waiting = _waiting_at_start(
        station=station,
        minute=np.append(ready, departure),
        taken=np.repeat([-1, 1], len(tasks)),
    )
    return int(week_ends_passed.sum()) + waiting


def _least_by_needed_task(network: Network, minutes: Ints) -> Ints:
    """By task that must be flown, the least of its options' minutes, or 0 if it has no option."""
    by_task = least(network.options.task, minutes.astype(np.float64), len(network.tasks))
    return np.where(np.isfinite(by_task), by_task, 0).astype(np.int64)[network.needed]


def _waiting_at_start(station: Ints, minute: Ints, taken: Ints) -> int:
    """How many aircraft the stations need at the start so that none ever runs out.

    The arrays are by event. `taken` is 1 for a departure and -1 for an arrival, and the arrivals
    come first, so that they can serve a departure of the same minute.
    """
    order = np.lexsort((minute, station))
    station = station[order]
    taken = taken[order]
    taken_so_far = np.cumsum(taken)
    first_of_station = np.searchsorted(station, station)
    shortage = taken_so_far - (taken_so_far - taken)[first_of_station]
    worst_shortage = np.zeros(station.max(initial=0) + 1, dtype=np.int64)
    np.maximum.at(worst_shortage, station, shortage)
    return int(worst_shortage.sum())
