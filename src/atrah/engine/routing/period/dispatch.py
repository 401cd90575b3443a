"""A first plan for a dated period, made in one pass over its departures and with no LP.

It is dear, and may be partial. It is there so that a search that ends early still has a plan to show.
"""

import heapq
from collections import defaultdict

import numpy as np

from atrah.engine.budget import Budget
from atrah.engine.routing.period.annealer import LineAnnealer, plain_options
from atrah.model.table import Ints
from atrah.network.network import Network
from atrah.network.routing import Routing


def dispatch(network: Network, budget: Budget, rng: np.random.Generator) -> Routing:
    """Give each flight to the cheapest fleet that has an aircraft there, and leave out what breaks a rule."""
    lines = LineAnnealer(network, _first_come_fleets(network), budget, rng)
    lines.shed()
    return lines.routing()


def _first_come_fleets(network: Network) -> Ints:
    """The chosen options. Checks and commitments are not looked at."""
    choices = np.unique(network.choice)
    plain = plain_options(network, choices)
    task = network.options.task[choices]
    tasks = network.tasks.take(task)
    is_start = tasks.origin == network.dated.depot
    order = np.lexsort((plain.cost, task, plain.departure, ~is_start))
    order = order[(plain.cost < tasks.drop_cost)[order]]
    ready_times = defaultdict[tuple[int, int], list[int]](list)  # a heap for each fleet and station
    chosen: dict[int, int] = {}
    for row in order.tolist():
        if task[row] in chosen:
            continue
        if not is_start[row]:
            waiting = ready_times[plain.fleet[row], tasks.origin[row]]
            if not waiting or waiting[0] > plain.departure[row]:
                continue
            heapq.heappop(waiting)
        heapq.heappush(ready_times[plain.fleet[row], tasks.destination[row]], plain.ready[row])
        chosen[task[row]] = choices[row]
    return np.array(sorted(chosen.values()), dtype=np.int64)
