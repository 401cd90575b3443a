"""Time lines on which aircraft wait at a station, and the nodes that their events share."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from atrah.model.table import NONE, Flags, Ints, renumbered


@dataclass(frozen=True)
class Timelines:
    """A run of arrivals and the run of departures after it are one node. Ground arcs join a line's nodes in order."""

    arrival_node: Ints
    """NONE for an arrival that no departure of its line follows."""
    arrival_week: Ints
    """How many ends of the week lie between minute 0 and the moment when the arrival reaches its node."""
    departure_node: Ints
    """NONE for a departure that no arrival of its line precedes."""
    departure_week: Ints
    node_timeline: Ints
    node_time: Ints
    """A minute between the node's arrivals and its departures."""
    ground_source: Ints
    ground_target: Ints
    ground_weeks: Ints


def timelines(
    arrival_line: Ints,
    arrival: Ints,
    departure_line: Ints,
    departure: Ints,
    is_cyclic: Callable[[Ints], Flags],
    week: int,
) -> Timelines:
    """Lay out events on their lines. `is_cyclic` tells which lines start over after the minutes of a `week`.

    An aircraft is counted each time it passes the end of a week, so an arc from a departure to an arrival takes
    `arrival_week - departure_week` aircraft.
    """
    line, true_time = (
        np.concatenate([arrival_line, departure_line]),
        np.concatenate([arrival, departure]),
    )
    time = np.where(is_cyclic(line), true_time % week, true_time)
    order = np.argsort(line * (time.max(initial=0) + 1) + time, kind="stable")
    leaves = order >= len(arrival)
    opens_node = np.ones(len(order), dtype=bool)
    opens_node[1:] = (np.diff(line[order]) != 0) | (leaves[:-1] & ~leaves[1:])
    node = np.empty_like(order)
    node[order] = np.cumsum(opens_node) - 1
    node_timeline = line[order[opens_node]]
    node_time = time[order[opens_node]]
    np.maximum.at(node_time, node[: len(arrival)], time[: len(arrival)])
    node_week = node_time // week
    passed = node_week[node] + (true_time - time) // week

    sides = [
        np.bincount(nodes, minlength=len(node_timeline)) > 0
        for nodes in np.split(node, [len(arrival)])
    ]
    kept = is_cyclic(node_timeline) | (sides[0] & sides[1])
    node = renumbered(kept)[node]
    node_timeline, node_week, node_time = node_timeline[kept], node_week[kept], node_time[kept]

    tail = np.arange(len(node_timeline))
    is_last = np.diff(node_timeline, append=NONE) != 0
    head = np.where(is_last, np.searchsorted(node_timeline, node_timeline), tail + 1)
    waits = ~is_last | is_cyclic(node_timeline)
    weeks = np.where(is_last, 1, node_week[head] - node_week)
    count = len(arrival)
    ground = tail[waits], head[waits], weeks[waits]
    return Timelines(
        node[:count],
        passed[:count],
        node[count:],
        passed[count:],
        node_timeline,
        node_time,
        *ground,
    )


def first_in_first_out(
    arrival_line: Ints, arrival: Ints, departure_line: Ints, departure: Ints
) -> Ints:
    """The departure that each arrival takes, with the fewest aircraft waiting as the lines start over.

    Each line must have as many arrivals as departures.
    """
    count = len(arrival)
    line = np.concatenate([arrival_line, departure_line])
    order = np.lexsort((np.concatenate([arrival, departure]), line))
    leaves = order >= count
    _, line_of_event, events = np.unique(line[order], return_inverse=True, return_counts=True)
    size = events // 2
    first = np.cumsum(size) - size
    waiting_at_start = np.zeros(len(size), dtype=np.int64)
    np.maximum.at(waiting_at_start, line_of_event, np.cumsum(np.where(leaves, 1, -1)))
    own = line_of_event[~leaves]
    rank = first[own] + (np.arange(count) - first[own] + waiting_at_start[own]) % size[own]
    taken = np.empty(count, dtype=np.int64)
    taken[order[~leaves]] = order[leaves][rank] - count
    return taken
