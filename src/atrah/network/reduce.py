"""Smaller problems made from a network: fewer options, fewer tasks, or tasks chained together."""

from dataclasses import replace

import numpy as np

from atrah.model.clock import WEEK
from atrah.model.table import NONE, Flags, Ints, at_rows, renumbered
from atrah.network.chains import chained
from atrah.network.layers import prune
from atrah.network.network import Network, Slots
from atrah.network.routing import Routing


def with_options(network: Network, keep: Flags) -> Network:
    """The same tasks, with only some of their options."""
    return prune(replace(network, options=network.options.take(keep)))


def with_tasks(network: Network, keep: Flags) -> Network:
    """The problem of flying only some tasks."""
    new = renumbered(keep)
    options = network.options.take(keep[network.options.task])
    members = replace(network.members, task=at_rows(new, network.members.task, NONE))
    options = replace(options, task=new[options.task])
    return prune(replace(network, members=members, tasks=network.tasks.take(keep), options=options))


def left_for(network: Network, routing: Routing, fleets: Flags) -> Network:
    """The options of some fleets, and the hangar slots that a routing's other fleets leave them."""
    own = fleets[network.options.fleet]
    slots = Slots(
        network.slots.free - network.slots_taken(np.flatnonzero(routing.checked(network) & ~own))
    )
    return with_options(replace(network, slots=slots), own)


def with_tasks_beside(network: Network, keep: Flags, routing: Routing) -> Network:
    """The problem of flying some tasks while a routing flies the others, which may be of the same series."""
    members = network.members
    outside = ~np.isin(members.task, np.flatnonzero(keep))
    members = replace(members, fleet_outside=np.where(outside, routing.fleet, NONE))
    return with_tasks(_moving_with(replace(network, members=members), outside, routing), keep)


def neighbourhood(network: Network, routing: Routing, fleets: Flags, loose: Flags) -> Network:
    """The problem of flying again what some fleets fly, and the tasks that none does.

    Successive tasks stay together unless one of them is `loose`; a chain may still change fleet as a whole.
    The routing is a solution of the result, and any other solution can take its place.
    """
    inside = routing.open_to(fleets)[network.tasks.first_flight]
    part = with_tasks_beside(left_for(network, routing, fleets), inside, routing)
    successor, loose = routing.task_successors(part), loose[inside]
    successor = np.where(loose | loose[successor], NONE, successor)
    return chained(
        frozen(part, np.union1d(np.flatnonzero(successor != NONE), successor), routing), successor
    )


def frozen(network: Network, tasks: Ints, routing: Routing) -> Network:
    """Some tasks keep the routing's ways. NONE among them is passed over."""
    options, flights = network.options, np.isin(network.members.task, tasks[tasks != NONE])
    kept = ~np.isin(options.task, tasks) | (
        options.copy_id == routing.copy_id[network.tasks.first_flight[options.task]]
    )
    members = replace(network.members, copy_id=np.where(flights, routing.copy_id, NONE))
    return _moving_with(
        replace(network, members=members, options=options.take(kept)), flights, routing
    )


def _moving_with(network: Network, flights: Flags, routing: Routing) -> Network:
    """Without the options that would part a series from those of some flights that the routing flies."""
    members = network.members
    if not (leading := flights & (members.series != NONE) & (routing.fleet != NONE)).any():
        return network
    shift, bound = (
        np.zeros(members.series.max() + 1, dtype=np.int64),
        np.isin(members.series, members.series[leading]),
    )
    shift[members.series[leading]] = routing.shift[leading]
    bound &= members.task != NONE
    least, most = np.full(len(network.tasks), -WEEK), np.full(len(network.tasks), WEEK)
    np.maximum.at(least, members.task[bound], shift[members.series[bound]])
    np.minimum.at(most, members.task[bound], shift[members.series[bound]])
    task = network.options.task
    return replace(
        network,
        options=network.options.take(
            (least[task] <= network.shift) & (network.shift <= most[task])
        ),
    )
