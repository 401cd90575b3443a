"""The timelines on which aircraft wait, and the nodes and ground arcs along them.

A *timeline* holds the arrivals and departures that can serve each other, such as those of one
fleet at one station. An arrival is the minute at which an aircraft is ready again, and it can
serve a departure of that very minute. Callers number the timelines as they like.

A run of arrivals and the run of departures after it make one *node*, since any of those aircraft
can take any of those flights. *Ground arcs* join the nodes of a timeline in order. On a *cyclic*
timeline, a further ground arc leads from the last node to the first one of the next week.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from atrah.model.table import NONE, Flags, Ints, renumbered


@dataclass(frozen=True)
class Timelines:
    """The nodes and ground arcs of some timelines, and the node of each event.

    Aircraft are counted as they pass the end of a week. So a ground arc takes `ground_weeks`
    aircraft, and an arc from a departure to an arrival takes `arrival_week - departure_week`.
    """

    arrival_node: Ints
    """By arrival, its node, or NONE if no departure of its timeline follows it."""
    arrival_week: Ints
    """By arrival, how many ends of the week lie between minute 0 and its reaching its node."""
    departure_node: Ints
    """By departure, its node, or NONE if no arrival of its timeline precedes it."""
    departure_week: Ints
    """By departure, how many ends of the week lie between minute 0 and its node."""
    node_timeline: Ints
    """By node, its timeline. Nodes are in the order of their timelines, and then of time."""
    node_time: Ints
    """By node, a minute between its arrivals and its departures."""
    ground_source: Ints
    """By ground arc, the node that it leaves."""
    ground_target: Ints
    """By ground arc, the node that it reaches."""
    ground_weeks: Ints
    """By ground arc, how many ends of the week it passes."""


class _Nodes(NamedTuple):
    of_event: Ints
    timeline: Ints
    time: Ints


class _GroundArcs(NamedTuple):
    source: Ints
    target: Ints
    weeks: Ints


def timelines(
    arrival_line: Ints,
    arrival: Ints,
    departure_line: Ints,
    departure: Ints,
    is_cyclic: Callable[[Ints], Flags],
    week: int,
) -> Timelines:
    """Lay out arrivals and departures, each given by its timeline and its minute.

    `is_cyclic` tells which of some timelines start over after the minutes of a `week`.
    """
    arrivals = slice(0, len(arrival))
    departures = slice(len(arrival), None)
    timeline = np.concatenate([arrival_line, departure_line])
    true_time = np.concatenate([arrival, departure])
    time = np.where(is_cyclic(timeline), true_time % week, true_time)
    nodes = _nodes(timeline, time, len(arrival))
    node_week = nodes.time // week
    event_week = node_week[nodes.of_event] + (true_time - time) // week

    # On a timeline that is not cyclic, departures before all arrivals can have no aircraft, and
    # arrivals after all departures can go nowhere.
    has_arrival = np.bincount(nodes.of_event[arrivals], minlength=len(nodes.time)) > 0
    has_departure = np.bincount(nodes.of_event[departures], minlength=len(nodes.time)) > 0
    on_cycle = is_cyclic(nodes.timeline)
    kept = on_cycle | (has_arrival & has_departure)

    event_node = renumbered(kept)[nodes.of_event]
    ground = _ground_arcs(nodes.timeline[kept], node_week[kept], on_cycle[kept])
    return Timelines(
        arrival_node=event_node[arrivals],
        arrival_week=event_week[arrivals],
        departure_node=event_node[departures],
        departure_week=event_week[departures],
        node_timeline=nodes.timeline[kept],
        node_time=nodes.time[kept],
        ground_source=ground.source,
        ground_target=ground.target,
        ground_weeks=ground.weeks,
    )


def _nodes(timeline: Ints, time: Ints, arrival_count: int) -> _Nodes:
    """Group events into nodes. The first `arrival_count` events are the arrivals."""
    order = np.argsort(timeline * (time.max(initial=0) + 1) + time, kind="stable")
    is_departure = order >= arrival_count
    arrives_after_departure = is_departure[:-1] & ~is_departure[1:]
    opens_node = np.ones(len(order), dtype=bool)
    opens_node[1:] = (np.diff(timeline[order]) != 0) | arrives_after_departure
    node = np.empty_like(order)
    node[order] = np.cumsum(opens_node) - 1

    first_event = order[opens_node]
    node_time = time[first_event]
    np.maximum.at(node_time, node[:arrival_count], time[:arrival_count])
    return _Nodes(of_event=node, timeline=timeline[first_event], time=node_time)


def _ground_arcs(node_timeline: Ints, node_week: Ints, on_cycle: Flags) -> _GroundArcs:
    source = np.arange(len(node_timeline))
    is_last = np.diff(node_timeline, append=NONE) != 0
    first_of_timeline = np.searchsorted(node_timeline, node_timeline)
    target = np.where(is_last, first_of_timeline, source + 1)
    weeks = np.where(is_last, 1, node_week[target] - node_week)
    exists = on_cycle | ~is_last
    return _GroundArcs(source=source[exists], target=target[exists], weeks=weeks[exists])


def first_in_first_out(
    arrival_line: Ints, arrival: Ints, departure_line: Ints, departure: Ints
) -> Ints:
    """By arrival, the departure that its aircraft takes, on cyclic timelines.

    As few aircraft as possible wait while the week starts over. Each timeline must have as many
    arrivals as departures, and all minutes must lie within one week.
    """
    count = len(arrival)
    timeline = np.concatenate([arrival_line, departure_line])
    order = np.lexsort((np.concatenate([arrival, departure]), timeline))
    is_departure = order >= count
    _, timeline_of_event, events = np.unique(
        timeline[order], return_inverse=True, return_counts=True
    )
    # Every timeline balances, so this sum is back at 0 as the next one begins.
    shortage = np.cumsum(np.where(is_departure, 1, -1))
    waiting_at_start = np.zeros(len(events), dtype=np.int64)
    np.maximum.at(waiting_at_start, timeline_of_event, shortage)

    # With k aircraft waiting at the start, a timeline's nth arrival takes its (n + k)th departure.
    arrivals_on_timeline = events // 2
    timeline_of_arrival = timeline_of_event[~is_departure]
    size = arrivals_on_timeline[timeline_of_arrival]
    first = (np.cumsum(arrivals_on_timeline) - arrivals_on_timeline)[timeline_of_arrival]
    arrival_rank = np.arange(count) - first
    departure_rank = (arrival_rank + waiting_at_start[timeline_of_arrival]) % size

    sorted_departures = order[is_departure] - count
    taken = np.empty(count, dtype=np.int64)
    taken[order[~is_departure]] = sorted_departures[first + departure_rank]
    return taken
