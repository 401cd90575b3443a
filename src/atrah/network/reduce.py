"""Smaller problems made from a network: fewer options, fewer tasks, or tasks chained together."""

from dataclasses import replace

import numpy as np

from atrah.kernel import kernel
from atrah.model.clock import WEEK
from atrah.model.table import NONE, Flags, Ints, totals
from atrah.network.layers import prune
from atrah.network.network import Members, Network, Slots, TaskOptions, Tasks
from atrah.network.routing import Routing


def with_options(network: Network, keep: Flags) -> Network:
    """The same tasks, with only some of their options."""
    return prune(replace(network, options=network.options.take(keep)))


def with_tasks(network: Network, keep: Flags) -> Network:
    """The problem of flying only some tasks."""
    renumbered = np.append(np.where(keep, np.cumsum(keep) - 1, NONE), NONE)
    options = network.options.take(keep[network.options.task])
    members = replace(network.members, task=renumbered[network.members.task])
    options = replace(options, task=renumbered[options.task])
    return prune(replace(network, members=members, tasks=network.tasks.take(keep), options=options))


def left_for(network: Network, routing: Routing, fleets: Flags) -> Network:
    """The options of some fleets, and the hangar slots that a routing's other fleets leave them."""
    own = fleets[network.options.fleet]
    slots = Slots(network.slots.free - network.slots_taken(np.flatnonzero(routing.checked(network) & ~own)))
    return with_options(replace(network, slots=slots), own)


def neighbourhood(network: Network, routing: Routing, fleets: Flags, loose: Flags) -> Network:
    """The problem of flying again what some fleets fly, and the uncovered tasks.

    Successive tasks stay together unless one of them is `loose`; a chain may still change fleet as a whole.
    The routing is a solution of the result, and any other solution can take its place.
    """
    fleet = routing.task_fleets(network)
    inside = np.append(fleets, True)[fleet]
    part = with_tasks(left_for(network, routing, fleets), inside)
    successor, loose = routing.task_successors(part), loose[inside]
    return chained(part, np.where(loose | loose[successor], NONE, successor))


def chained(network: Network, successor: Ints, *, turn: bool = True) -> Network:
    """Join each task with its successor, if it has one, at that task's next departure after the turn.

    Without `turn`, the aircraft may leave as soon as it lands. Tasks that form a loop become a task with no option,
    since no check could ever take place.
    """
    tasks, options = network.tasks, network.options
    chain, first, last = _chains(successor)
    loop = successor[last] != NONE
    linked = np.flatnonzero(successor != NONE)
    next_flight = network.members.next_flight.copy()
    next_flight[tasks.last_flight[linked]] = tasks.first_flight[successor[linked]]

    following = successor[options.task]
    earliest = options.ready if turn else options.lands
    until_next = earliest + (tasks.departure[following] - network.departure - earliest) % WEEK
    fleets = len(network.fleets)
    cell, cells = chain[options.task] * fleets + options.fleet, len(first) * fleets
    whole = np.bincount(cell, minlength=cells) == np.repeat(np.where(loop, NONE, np.bincount(chain)), fleets)
    task, fleet = np.divmod(np.flatnonzero(whole), fleets)
    head, tail = (options.take(network.option_at[end[task], fleet]) for end in (first, last))
    lead = totals(cell, np.where(following != NONE, until_next, 0), cells)[whole].astype(np.int64)

    joined_tasks = Tasks(
        tasks.first_flight[first],
        tasks.last_flight[last],
        totals(chain, tasks.flights, len(first)).astype(np.int64),
        tasks.origin[first],
        tasks.destination[last],
        tasks.departure[first],
    )
    joined_options = TaskOptions(
        task,
        fleet,
        totals(cell, options.cost, cells)[whole],
        lead + tail.lands,
        lead + tail.ready,
        np.where(tail.checked == NONE, NONE, lead + tail.checked),
        tail.slot,
        totals(cell, options.block, cells)[whole].astype(np.int64),
        head.from_base,
        head.ages,
    )
    members = Members(np.append(chain, NONE)[network.members.task], next_flight)
    return prune(replace(network, members=members, tasks=joined_tasks, options=joined_options))


@kernel
def _chains(successor: Ints) -> tuple[Ints, Ints, Ints]:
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
