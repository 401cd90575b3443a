"""Route flights whose fleets are settled, by annealing over swaps of successors at a station."""

from typing import NamedTuple

import numpy as np

from atrah.kernel import kernel
from atrah.model.clock import DAY, WEEK
from atrah.model.table import NONE, Flags, Ints
from atrah.network.network import Network
from atrah.network.timelines import first_in_first_out

_BREACH = 200
"""What any overdue route costs, in minutes, on top of its lateness."""
_TEMPERATURE = 120.0
_REACH = 12
"""How many arrivals away a partner for a swap may be."""


class _Tasks(NamedTuple):
    """The tasks of one fleet, in order of destination and time of readiness."""

    departure: Ints
    lands: Ints
    ready: Ints
    checked: Ints
    station_first: Ints
    station_size: Ints
    interval: int


class _Chains(NamedTuple):
    successor: Ints
    predecessor: Ints
    ground: Ints
    """Minutes from each task's departure to its successor's."""
    check: Flags


def route_by_swaps(network: Network, chosen: Ints, moves: int, rng: np.random.Generator) -> tuple[Ints, Flags]:
    """Chain one fleet's chosen options, which must balance at each station and fit its aircraft.

    Returns for each the position of the next one in its route (NONE before a check), and whether that route is overdue.
    """
    options = network.options.take(chosen)
    fleet = options.fleet[0]
    ready_at = (network.departure[chosen] + options.ready) % WEEK
    order = np.lexsort((ready_at, network.destination[chosen]))
    chosen, options = chosen[order], options.take(order)
    departure, destination = network.departure[chosen], network.destination[chosen]
    first = np.searchsorted(destination, destination)
    size = np.searchsorted(destination, destination, side="right") - first
    interval = int(network.fleets.interval_days[fleet]) * DAY
    tasks = _Tasks(departure, options.lands, options.ready, options.checked, first, size, interval)

    successor = first_in_first_out(destination, ready_at[order], network.origin[chosen], departure)
    ground = options.ready + (departure[successor] - departure - options.ready) % WEEK
    chains = _Chains(successor, np.argsort(successor), ground, (options.checked != NONE) & (ground >= options.checked))
    spare = int(network.fleets.aircraft[fleet] * WEEK - ground.sum())
    overdue = _anneal(tasks, chains, spare, moves, int(rng.integers(2**31))) | (spare < 0)
    back = np.argsort(order)
    return np.where(chains.check, NONE, order[chains.successor])[back], overdue[back]


@kernel
def _route_start(chains: _Chains, task: int) -> int:
    """The first task of the route, or the lowest one of a rotation with no check."""
    start = lowest = task
    while not chains.check[chains.predecessor[start]]:
        start = chains.predecessor[start]
        if start == task:
            return lowest
        lowest = min(lowest, start)
    return start


@kernel
def _lateness(tasks: _Tasks, chains: _Chains, start: int) -> int:
    task, now = start, tasks.departure[start] % DAY
    while not chains.check[task]:
        now += chains.ground[task]
        task = chains.successor[task]
        if task == start:
            return int(_BREACH + now)
    late = now + tasks.lands[task] - tasks.interval
    return int(_BREACH + late) if late > 0 else 0


@kernel
def _lateness_around(tasks: _Tasks, chains: _Chains, one: int, other: int) -> int:
    """Of the routes that hold two tasks or their successors."""
    a, b = _route_start(chains, one), _route_start(chains, other)
    c = chains.successor[one] if chains.check[one] else a
    d = chains.successor[other] if chains.check[other] else b
    total = _lateness(tasks, chains, a)
    if b != a:
        total += _lateness(tasks, chains, b)
    if c != a and c != b:
        total += _lateness(tasks, chains, c)
    if d != a and d != b and d != c:
        total += _lateness(tasks, chains, d)
    return total


@kernel
def _until(tasks: _Tasks, task: int, following: int) -> int:
    return int(tasks.ready[task] + (tasks.departure[following] - tasks.departure[task] - tasks.ready[task]) % WEEK)


@kernel
def _swap(tasks: _Tasks, chains: _Chains, one: int, other: int) -> None:
    for task, following in ((one, chains.successor[other]), (other, chains.successor[one])):
        chains.successor[task], chains.predecessor[following] = following, task
        chains.ground[task] = _until(tasks, task, following)
        chains.check[task] = NONE < tasks.checked[task] <= chains.ground[task]


@kernel
def _overdue(tasks: _Tasks, chains: _Chains) -> Flags:
    overdue = np.ones(len(chains.check), np.bool_)
    for last in np.flatnonzero(chains.check):
        task = chains.successor[last]
        if _lateness(tasks, chains, task) == 0:
            overdue[task] = False
            while not chains.check[task]:
                task = chains.successor[task]
                overdue[task] = False
    return overdue


@kernel
def _anneal(tasks: _Tasks, chains: _Chains, spare: int, moves: int, seed: int) -> Flags:
    np.random.seed(seed)
    count = len(chains.check)
    troubled = np.arange(count)
    for move in range(moves):
        if move % count == 0:
            troubled = np.flatnonzero(_overdue(tasks, chains))
            if len(troubled) == 0:
                break
        one = troubled[int(np.random.random() * len(troubled))] if move % 2 else int(np.random.random() * count)
        distance = 1 + int(_REACH * np.random.random() ** 2)
        position = one - tasks.station_first[one] + (distance if move % 4 < 2 else -distance)
        other = tasks.station_first[one] + position % tasks.station_size[one]
        longer = _until(tasks, one, chains.successor[other]) + _until(tasks, other, chains.successor[one])
        longer -= chains.ground[one] + chains.ground[other]
        if one == other or longer > spare:
            continue
        before = _lateness_around(tasks, chains, one, other)
        _swap(tasks, chains, one, other)
        tolerated = -_TEMPERATURE * (1.1 - move / moves) * np.log(1.0 - np.random.random())
        if _lateness_around(tasks, chains, one, other) - before <= tolerated:
            spare -= longer
        else:
            _swap(tasks, chains, one, other)
    return _overdue(tasks, chains)
