"""Join tasks into chains that one aircraft flies."""

from dataclasses import replace

import numpy as np

from atrah.kernel import kernel
from atrah.model.table import NONE, Ints, at_rows, totals
from atrah.network.layers import prune
from atrah.network.network import Network, Tasks


def chained(network: Network, successor: Ints, *, turn: bool = True) -> Network:
    return prune(joined(network, successor, turn=turn))


def joined(network: Network, successor: Ints, *, turn: bool) -> Network:
    """Join each task with its successor, if it has one, at that task's next departure after the turn.

    The tasks of a chain must each have one way. Without `turn` they are forced connections: the aircraft may leave as
    soon as it lands, and they may have several shifts, which they take together.
    """
    tasks, options = network.tasks, network.options
    chain, first, last = chains(successor)
    linked = np.flatnonzero(successor != NONE)
    next_flight = network.members.next_flight.copy()
    next_flight[tasks.last_flight[linked]] = tasks.first_flight[successor[linked]]

    following, length, own_shift = (
        successor[options.task],
        np.bincount(chain),
        np.zeros(len(tasks), dtype=np.int64),
    )
    own_shift[options.task] = network.shift
    next_departure = tasks.departure[following] + (own_shift[following] if turn else network.shift)
    earliest = options.ready if turn else options.lands
    until_next = earliest + (next_departure - options.departure - earliest) % network.minutes
    way = np.where(turn & (length[chain[options.task]] > 1), 0, options.copy_id)
    cell, cells = _numbered(chain[options.task] * len(network.fleets) + options.fleet, way)
    heads, tails = np.full(cells, NONE), np.full(cells, NONE)
    for ends, end in ((heads, first), (tails, last)):
        at = np.flatnonzero(end[chain[options.task]] == options.task)
        ends[cell[at]] = at
    whole = (heads != NONE) & (
        np.bincount(cell, minlength=cells) == length[chain[options.task[heads]]]
    )
    head, tail = options.take(heads[whole]), options.take(tails[whole])
    lead = totals(cell, np.where(following != NONE, until_next, 0), cells)[whole].astype(np.int64)

    joined_tasks = Tasks(
        tasks.first_flight[first],
        tasks.last_flight[last],
        totals(chain, tasks.flights, len(first)).astype(np.int64),
        tasks.origin[first],
        tasks.destination[last],
        tasks.departure[first],
        totals(chain, tasks.drop_cost, len(first)),
    )
    joined_options = replace(
        head,
        task=chain[head.task],
        destination=tail.destination,
        cost=totals(cell, options.cost, cells)[whole],
        lands=lead + tail.lands,
        ready=lead + tail.ready,
        checked=np.where(tail.checked == NONE, NONE, lead + tail.checked),
        slot=tail.slot,
        check_cost=tail.check_cost,
        block=totals(cell, options.block, cells)[whole].astype(np.int64),
        cycles=totals(cell, options.cycles, cells)[whole].astype(np.int64),
        ends_route=tail.ends_route,
    )
    members = replace(
        network.members, task=at_rows(chain, network.members.task, NONE), next_flight=next_flight
    )
    return replace(network, members=members, tasks=joined_tasks, options=joined_options)


def _numbered(major: Ints, minor: Ints) -> tuple[Ints, int]:
    """A number for each distinct pair, in their order, and how many there are."""
    order = np.lexsort((minor, major))
    is_new = (np.diff(major[order], prepend=NONE) != 0) | (np.diff(minor[order], prepend=NONE) != 0)
    number = np.empty_like(order)
    number[order] = np.cumsum(is_new) - 1
    return number, int(is_new.sum())


@kernel
def chains(successor: Ints) -> tuple[Ints, Ints, Ints]:
    """The chain of each task, and the first and last task of each chain."""
    chain = np.full(len(successor), NONE)
    first, last = np.empty_like(chain), np.empty_like(chain)
    follows = np.zeros(len(successor), np.bool_)
    for task in successor:
        if task != NONE:
            follows[task] = True
    count = 0
    for loops in (False, True):
        for start in range(len(successor)):
            if chain[start] == NONE and follows[start] == loops:
                first[count] = task = start
                while task != NONE and chain[task] == NONE:
                    chain[task], last[count] = count, task
                    task = successor[task]
                count += 1
    return chain, first[:count], last[:count]
