"""Link routes into rotations."""

import numpy as np

from atrah.model.table import NONE, Ints
from atrah.network.network import Network
from atrah.network.routing import Routing
from atrah.network.timelines import first_in_first_out


def link_routes(network: Network, routing: Routing) -> tuple[Ints, Ints, Ints]:
    """The options flown, the task after each, and the minutes from its departure to that task's.

    At each base, checked aircraft take the routes first in, first out, which needs the fewest aircraft.
    """
    chosen = np.flatnonzero(routing.flown(network))
    options, departure = network.options.take(chosen), network.departure[chosen]
    following = routing.task_successors(network)[options.task]
    ends, starts = following == NONE, ~np.isin(options.task, following)
    earliest = np.where(ends, options.checked, options.ready)
    line = options.fleet * network.station_count
    taken = first_in_first_out(
        (line + network.destination[chosen])[ends],
        (departure + earliest)[ends] % network.minutes,
        (line + network.origin[chosen])[starts],
        departure[starts],
    )
    following[ends] = options.task[starts][taken]
    leaves = np.empty(len(network.tasks), dtype=np.int64)
    leaves[options.task] = departure
    return (
        chosen,
        following,
        earliest + (leaves[following] - departure - earliest) % network.minutes,
    )
