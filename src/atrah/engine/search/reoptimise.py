"""One move of large neighbourhood search: free a part of the best routing, and solve it again."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from atrah.engine.budget import Budget, OutOfTimeError
from atrah.engine.problem import Incumbent, Problem
from atrah.engine.routing.period.annealer import LineAnnealer, links_of
from atrah.engine.settings import EngineSettings
from atrah.engine.solve import solve
from atrah.model.clock import WEEK
from atrah.model.table import Flags
from atrah.network.network import Network
from atrah.network.reduce import neighbourhood
from atrah.network.routing import Routing

_MOST_FLEETS = 6
_MOST_LOOSE_TASKS = 4000


@dataclass(frozen=True)
class Move:
    fleets: Flags
    loose: Flags
    """The tasks that may change their neighbours."""


def in_window(network: Network, start: int, minutes: int) -> Flags:
    """The tasks that leave in a window, which may run from Sunday into Monday."""
    return np.asarray((network.tasks.departure - start) % WEEK < minutes)


def random_move(
    network: Network, routing: Routing, rng: np.random.Generator, more_fleets: int = 0
) -> Move:
    """Some fleets that can trade flights, over as much of the week as is quick to solve.

    If tasks are uncovered, the move is built round one of them.
    """
    may_fly, first = (
        np.zeros((len(network.tasks), len(network.fleets)), dtype=bool),
        network.tasks.first_flight,
    )
    may_fly[network.options.task, network.options.fleet] = True
    missing = np.flatnonzero(routing.missing_tasks(network) & may_fly.any(axis=1))
    task = rng.choice(missing if len(missing) else np.flatnonzero(may_fly.any(axis=1)))
    fleets = np.zeros(len(network.fleets), dtype=bool)
    fleets[rng.choice(np.flatnonzero(may_fly[task]))] = True
    for _ in range(min(int(rng.integers(2, _MOST_FLEETS + more_fleets)), len(fleets) - 1)):
        trades = (may_fly[routing.open_to(fleets)[first]].sum(axis=0) + 1.0) * ~fleets
        fleets[rng.choice(len(fleets), p=trades / trades.sum())] = True
    if not network.repeats:  # a chain would hide its stays from the tails' commitments
        return Move(fleets, np.ones(len(first), dtype=bool))
    inside = routing.open_to(fleets)[first].sum()
    share = 1.0 if rng.random() < 0.8 else rng.uniform(0.15, 0.4)
    minutes = int(WEEK * min(share, _MOST_LOOSE_TASKS / max(inside, 1)))
    return Move(
        fleets, in_window(network, network.tasks.departure[task] - rng.integers(minutes), minutes)
    )


def reoptimise(
    network: Network,
    routing: Routing,
    move: Move,
    settings: EngineSettings,
    budget: Budget,
    rng: np.random.Generator,
) -> tuple[Network, Routing]:
    """The neighbourhood, and the best routing found in it."""
    part = neighbourhood(network, routing, move.fleets, move.loose)
    problem = Problem(part)
    if problem.value(routing) == np.inf and len(part.options):
        problem = Problem(part, problem.soft_penalty)
    best = Incumbent(problem)
    best.offer(routing)
    solve(best, settings, budget, rng)
    return part, best.routing


def reroute(
    network: Network,
    routing: Routing,
    move: Move,
    budget: Budget,
    rng: np.random.Generator,
    *,
    firm: bool,
) -> tuple[Network, Routing]:
    """The same for a dated period's lines alone: all flights keep their fleets, and the checks may get cheaper."""
    part = neighbourhood(network, routing, move.fleets, move.loose)
    with suppress(OutOfTimeError):
        lines = LineAnnealer(
            part,
            np.flatnonzero(routing.flown(part)),
            budget,
            rng,
            links_of(part, routing, firm=firm),
        )
        lines.route(heat=rng.uniform(12, 25), effort=3)
        lines.shed()
        return part, lines.routing()
    return part, routing
