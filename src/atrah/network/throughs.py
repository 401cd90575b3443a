"""Give the tasks of each through pair the ways that earn its value."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from atrah.model.clock import DAY
from atrah.model.instance import Throughs
from atrah.model.size import require_few_through_copies
from atrah.model.table import NONE, Flags, Ints
from atrah.network.copies import copy_id_of, stations_of
from atrah.network.layers import prune
from atrah.network.network import Network
from atrah.network.routing import Routing

_CELLS_AT_ONCE = 1_000_000
"""Of a matrix of arriving by departing options."""


def with_throughs(network: Network, throughs: Throughs) -> Network:
    """Pairs within a task are not looked at."""
    if not throughs.value.any():
        return network
    landings, starts = _stations(network, throughs)
    require_few_through_copies(
        sum(
            (1 + len(starts[option])) * (1 + len(landings[option])) - 1
            for option in landings.keys() | starts.keys()
        )
    )
    ways = [
        (option, leaves_from, lands_at, value)
        for option in sorted(landings.keys() | starts.keys())
        for leaves_from in (NONE, *sorted(starts[option]))
        for lands_at, value in ((NONE, 0.0), *landings[option])
        if (leaves_from, lands_at) != (NONE, NONE)
    ]
    option, leaves_from, lands_at = (
        np.array([way[place] for way in ways], dtype=np.int64) for place in range(3)
    )
    plain, needs_checks = (
        network.options.take(option),
        ~network.unchecked_fleets[network.options.fleet[option]],
    )
    stations = np.stack([leaves_from, lands_at])
    more = replace(
        plain,
        copy_id=copy_id_of(
            network.shift[option], *np.where(stations == NONE, stations_of(plain.copy_id), stations)
        ),
        origin=np.where(leaves_from == NONE, plain.origin, leaves_from),
        destination=np.where(lands_at == NONE, plain.destination, lands_at),
        cost=plain.cost - [way[3] for way in ways],
        checked=np.where(needs_checks & (lands_at != NONE), NONE, plain.checked),
        from_base=plain.from_base & ~(needs_checks & (leaves_from != NONE)),
    )
    options = network.options.append(more)
    return prune(replace(network, options=options.take(np.lexsort((options.fleet, options.task)))))


def _stations(
    network: Network, throughs: Throughs
) -> tuple[dict[int, list[tuple[int, float]]], dict[int, set[int]]]:
    """By option: the stations that it may land at, each with its value, and those that it may leave from.

    A pair has a station for each set of times at which its second flight can follow, so that no wait there is too
    short or too long.
    """
    options = network.options
    landings = defaultdict[int, list[tuple[int, float]]](list)
    starts = defaultdict[int, set[int]](set)
    next_station = network.station_count
    least_copies = 0
    for arrivals, departures, value in _pairs(network, throughs):
        stations: dict[tuple[int, bytes], int] = {}
        seen = set[tuple[int, int]]()
        for option, may_follow in zip(
            arrivals.tolist(), _may_follow(network, arrivals, departures), strict=True
        ):
            following = departures[may_follow]
            if not len(following):
                continue
            times = int(options.destination[option]), network.shift[following].tobytes()
            station = stations.setdefault(times, next_station + len(stations))
            landings[option].append((station, value))
            least_copies += 1
            if (station, options.fleet[option]) not in seen:
                seen.add((station, options.fleet[option]))
                least_copies += len(following)
                for departure in following.tolist():
                    starts[departure].add(station)
        next_station += len(stations)
        require_few_through_copies(least_copies)
    return landings, starts


def _pairs(network: Network, throughs: Throughs) -> Iterator[tuple[Ints, Ints, float]]:
    """For each pair between two tasks that earns something: the options of each task, and the value."""
    tasks = network.tasks
    first_option = np.searchsorted(network.options.task, np.arange(len(tasks) + 1))
    for first, second, value in zip(
        *(column.tolist() for column in throughs.columns().values()), strict=True
    ):
        inbound = network.members.task[first]
        outbound = network.members.task[second]
        if value and tasks.last_flight[inbound] == first and tasks.first_flight[outbound] == second:
            arrivals = np.arange(first_option[inbound], first_option[inbound + 1])
            departures = np.arange(first_option[outbound], first_option[outbound + 1])
            yield arrivals, departures, value


def _may_follow(network: Network, arrivals: Ints, departures: Ints) -> Iterator[Flags]:
    """For each arriving option, the departing ones with which it makes a through flight."""
    options = network.options
    for some in np.array_split(arrivals, len(arrivals) * len(departures) // _CELLS_AT_ONCE + 1):
        arrival = some[:, None]
        ready = options.departure[arrival] + options.ready[arrival]
        turn = options.ready[arrival] - options.lands[arrival]
        ground = turn + (options.departure[departures] - ready) % network.minutes
        meets = options.fleet[departures] == options.fleet[arrival]
        meets &= options.origin[departures] == options.destination[arrival]
        yield from meets & (ground < DAY) & ~options.ends_route[arrival]


def flying_through(network: Network, routing: Routing, next_flight: Ints) -> Routing:
    """The routing with the ways that earn what it can. `next_flight` is NONE after a real check."""
    options, first, last = network.options, network.tasks.first_flight, network.tasks.last_flight
    flight = first[options.task]
    alike = (routing.fleet[flight] == options.fleet) & (routing.shift[flight] == network.shift)
    ends = alike & (options.copy_id == copy_id_of(network.shift, options.origin, NONE))
    begins = alike & (options.copy_id == copy_id_of(network.shift, NONE, options.destination))
    ready_for = set(zip(flight[ends].tolist(), options.origin[ends].tolist(), strict=True))
    leaves_from, lands_at = np.full(len(first), NONE), np.full(len(first), NONE)
    for option in np.flatnonzero(begins).tolist():
        task, station = options.task[option], options.destination[option]
        if (following := next_flight[last[task]], station) in ready_for:
            lands_at[task] = leaves_from[network.members.task[following]] = station
    task = network.members.task
    return replace(routing, copy_id=copy_id_of(routing.shift, leaves_from[task], lands_at[task]))
