"""Link routes into rotations."""

from typing import NamedTuple

import numpy as np

from atrah.model.table import NONE, Ints
from atrah.network.network import Network
from atrah.network.routing import Routing
from atrah.network.timelines import first_in_first_out


class Links(NamedTuple):
    """What an aircraft flies after each task that is flown, be it across a check or not."""

    option: Ints
    """The options that are flown, in the network's order."""
    next_task: Ints
    """The task that is flown after each."""
    until_next: Ints
    """The minutes from each one's departure to that of the next task."""

    def position_of_task(self, network: Network) -> Ints:
        """By task, its position in these arrays, or NONE if it is not flown."""
        position = np.full(len(network.tasks), NONE)
        position[network.options.task[self.option]] = np.arange(len(self.option))
        return position


def link_routes(network: Network, routing: Routing) -> Links:
    """Decide which route each aircraft flies after its check.

    At each base, the checked aircraft of a fleet take the routes first in, first out, which needs
    the fewest aircraft.
    """
    flown = np.flatnonzero(routing.flown(network))
    options = network.options.take(flown)
    next_task = routing.task_successors(network)[options.task]
    ends_route = next_task == NONE
    starts_route = ~np.isin(options.task, next_task)
    until_free = np.where(ends_route, options.checked, options.ready)
    free = options.departure + until_free

    first_timeline = options.fleet * network.station_count
    taken = first_in_first_out(
        (first_timeline + options.destination)[ends_route],
        free[ends_route] % network.minutes,
        (first_timeline + options.origin)[starts_route],
        options.departure[starts_route],
    )
    next_task[ends_route] = options.task[starts_route][taken]

    departure_of_task = np.empty(len(network.tasks), dtype=np.int64)
    departure_of_task[options.task] = options.departure
    wait = (departure_of_task[next_task] - free) % network.minutes
    return Links(option=flown, next_task=next_task, until_next=until_free + wait)
