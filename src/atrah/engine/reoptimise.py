"""One move of large neighbourhood search: free a part of the best routing, and solve it again."""

from dataclasses import dataclass

import numpy as np

from atrah.engine.problem import Budget, Incumbent, Problem
from atrah.engine.settings import EngineSettings
from atrah.engine.solve import solve
from atrah.model.clock import WEEK
from atrah.model.table import Flags
from atrah.network.network import Network
from atrah.network.reduce import neighbourhood
from atrah.network.routing import Routing


@dataclass(frozen=True)
class Move:
    fleets: Flags
    loose: Flags
    """The tasks that may change their neighbours."""


def in_window(network: Network, start: int, minutes: int) -> Flags:
    """The tasks that leave in a window, which may run from Sunday into Monday."""
    return np.asarray((network.tasks.departure - start) % WEEK < minutes)


def reoptimise(
    network: Network, routing: Routing, move: Move, settings: EngineSettings, budget: Budget, rng: np.random.Generator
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
