"""Between a routing, the line of each tail, and a plan."""

from dataclasses import replace

import numpy as np

from atrah.kernel import kernel
from atrah.model.instance import Instance
from atrah.model.plan import Plan
from atrah.model.table import NONE, Flags, Floats, Ints, at_rows
from atrah.network.chains import chains
from atrah.network.checks import needed_checks
from atrah.network.network import Network
from atrah.network.rotations import link_routes
from atrah.network.routing import Routing


def with_tails(network: Network, routing: Routing) -> Routing:
    """An exact engine names no tails, since its flows keep all commitments. Its routes are linked, and tidied."""
    if not ((routing.fleet != NONE) & (routing.tail == NONE)).any():
        return routing
    chosen, following, until_next = link_routes(network, routing)
    options, tasks = network.options.take(chosen), network.tasks
    position = np.full(len(tasks), NONE)
    position[options.task] = np.arange(len(chosen))
    is_last = options.destination == network.dated.depot
    line, first, _ = chains(np.where(is_last, NONE, position[following]))
    tail = np.searchsorted(network.dated.tails.start, tasks.first_flight[options.task[first]])[line]
    check = routing.successor[last := tasks.last_flight[options.task]] == NONE
    optional = check & ~options.ends_route & ~network.unchecked_fleets[options.fleet]
    goes_on = ~needed_checks(network, chosen, position[following], until_next, check, optional)
    successor = routing.successor.copy()
    successor[last[goes_on]] = tasks.first_flight[following[goes_on]]
    flown = at_rows(position, network.members.task, NONE)
    return replace(
        routing,
        successor=successor,
        tail=np.where(flown == NONE, routing.tail, at_rows(tail, flown, NONE)),
    )


def next_tasks(network: Network, routing: Routing) -> Ints:
    """On each task's line, or NONE."""
    tasks, tail = network.tasks, with_tails(network, routing).tail[network.tasks.first_flight]
    order = np.lexsort((tasks.departure, tasks.origin != network.dated.depot, tail))
    goes_on, following = (
        (np.diff(tail[order]) == 0) & (tail[order[1:]] != NONE),
        np.full(len(tasks), NONE),
    )
    following[order[:-1][goes_on]] = order[1:][goes_on]
    return following


def dated_plan(instance: Instance, network: Network, routing: Routing) -> Plan:
    routing, tails, count = (
        with_tails(network, routing),
        instance.dated.tails,
        len(instance.flights),
    )
    checked = network.options.take(routing.checked(network) & ~network.options.ends_route)
    checked = checked.take(~network.unchecked_fleets[checked.fleet])
    following, check_before = (
        next_tasks(network, routing)[checked.task],
        np.zeros(count, dtype=bool),
    )
    check_before[network.tasks.first_flight[following]] = True
    tail = routing.tail[:count]
    plan = Plan.dated(
        instance.flights.name,
        tails.name[tail],
        check_before,
        instance.fleets.name[tails.fleet[tail]],
    )
    return plan.take(tail != NONE)


def routing_of_lines(
    network: Network, task: Ints, tail: Ints, paid: Flags, booked: Flags
) -> Routing:
    """From each task's tail, and whether a paid or a booked check follows it. A line with no ways is left out."""
    tasks, options, depot = network.tasks, network.options, network.dated.depot
    order = np.lexsort((tasks.departure[task], tasks.origin[task] != depot, tail))
    task, tail, paid, booked = task[order], tail[order], paid[order], booked[order]
    fleet, is_last = network.dated.tails.fleet[tail], np.diff(tail, append=NONE) != 0
    pair, wanted = (
        options.task * len(network.fleets) + options.fleet,
        task * len(network.fleets) + fleet,
    )
    way = _cheapest_ways(
        np.searchsorted(pair, np.stack([wanted, wanted + 1], axis=1)),
        np.stack([is_last, paid, booked], axis=1),
        np.stack(
            [
                options.origin,
                options.destination,
                options.departure,
                options.ready,
                options.checked,
            ],
            axis=1,
        ),
        np.stack([options.destination == depot, options.ends_route], axis=1),
        options.cost,
    )
    ends_route, found = is_last | paid | booked | network.unchecked_fleets[fleet], way != NONE
    routing = Routing.of(network, way[found], np.where(ends_route, NONE, np.roll(task, -1))[found])
    task_tail = np.full(len(tasks) + 1, NONE)
    task_tail[task[found]] = tail[found]
    return replace(routing, tail=task_tail[network.members.task])


@kernel
def _cheapest_ways(ranges: Ints, stays: Flags, numbers: Ints, flags: Flags, cost: Floats) -> Ints:
    """For each task of each line, an option that leads on to the next one's."""
    to_go, onward, way = (
        np.full(len(cost), np.inf),
        np.full(len(cost), NONE),
        np.full(len(ranges), NONE),
    )
    for at in range(len(ranges) - 1, -1, -1):
        is_last, paid, booked = stays[at]
        for option in range(ranges[at, 0], ranges[at, 1]):
            _, destination, departure, ready, checked = numbers[option]
            if is_last and flags[option, 0]:
                to_go[option] = cost[option]
            elif not is_last and flags[option, 1] == booked and not (paid and checked == NONE):
                for other in range(ranges[at + 1, 0], ranges[at + 1, 1]):
                    meets = (
                        numbers[other, 0] == destination and departure + ready <= numbers[other, 2]
                    )
                    if meets and cost[option] + to_go[other] < to_go[option]:
                        to_go[option], onward[option] = cost[option] + to_go[other], other
    for at in range(len(ranges)):
        if at and not stays[at - 1, 0]:
            way[at] = NONE if way[at - 1] == NONE else onward[way[at - 1]]
        elif ranges[at, 0] < ranges[at, 1] and to_go[ranges[at, 0] : ranges[at, 1]].min() < np.inf:
            way[at] = ranges[at, 0] + to_go[ranges[at, 0] : ranges[at, 1]].argmin()
    return way


def dated_routing(instance: Instance, network: Network, plan: Plan) -> Routing:
    """What the plan says of the flights and tails that still exist. Any way stands for its flight and fleet."""
    number = {name: at for at, name in enumerate(instance.dated.tails.name)}
    flown = dict(zip(plan.flight, plan.tail, strict=True))
    tail = np.array(
        [*(number.get(flown.get(name), NONE) for name in instance.flights.name), *number.values()]
    )
    fleet = np.where(tail == NONE, NONE, network.dated.tails.fleet[tail])[
        network.tasks.first_flight
    ]
    chosen = np.unique(network.choice[fleet[network.options.task] == network.options.fleet])
    routing = Routing.of(network, chosen, np.full(len(chosen), NONE))
    return replace(routing, tail=np.where(routing.fleet == NONE, NONE, tail))
