"""Hand the parts of a week in which flights stay uncovered to an exact engine, where they are small enough."""

from collections.abc import Iterator

import numpy as np

from atrah.engine.budget import Budget
from atrah.engine.problem import Incumbent, Problem
from atrah.engine.settings import EngineSettings
from atrah.engine.solve import exact_engine, solve
from atrah.model.table import NONE, Flags
from atrah.network.network import Network
from atrah.network.reduce import with_options, with_tasks
from atrah.network.regions import left_beside, regions

_MOST_ARCS = 4000
"""In the layers of a part. Up to here an exact engine takes seconds."""
_MOST_NODES = 200


def cover_exactly(whole: Incumbent, budget: Budget, rng: np.random.Generator) -> int:
    """First each fleet's regions, then those of all fleets together. Tells how many parts were solved."""
    network, solved = whole.problem.network, 0
    each_fleet = list(np.eye(len(network.fleets), dtype=bool)) if len(network.fleets) > 1 else []
    for fleets in [*each_fleet, np.ones(len(network.fleets), dtype=bool)]:
        for part in _small_troubled_parts(whole, fleets):
            best = _coverage(left_beside(network, whole.routing, part))
            best.offer(whole.routing)
            _solve(best, budget, rng)
            whole.offer(whole.routing.replacing(part, best.routing))
            solved += 1
            if fleets.all() and best.value > 0:
                # With every aircraft and hangar to itself, a region is a relaxation of the week.
                _solve(alone := Incumbent(Problem(part.free_of_cost())), budget, rng)
                if alone.proven_infeasible:
                    whole.raise_bound(np.inf)
    return solved


def quick_to_cover(network: Network) -> bool:
    return network.is_exact and bool(network.layer_arcs.sum() <= _MOST_ARCS)


def _small_troubled_parts(whole: Incumbent, fleets: Flags) -> Iterator[Network]:
    """What some fleets fly or could cover, region by region."""
    network = whole.problem.network
    routing, own = whole.routing, with_options(network, fleets[network.options.fleet])
    region = regions(
        network, routing.open_to(fleets)[network.tasks.first_flight] & (own.options_per_task() > 0)
    )
    for number in np.setdiff1d(region[routing.missing_tasks(network)], NONE):
        if quick_to_cover(part := with_tasks(own, region == number)):
            yield part


def _coverage(part: Network) -> Incumbent:
    """Only coverage counts here. The search has other means to lower the cost."""
    return Incumbent(Problem(part.free_of_cost(), part.tasks.flights.astype(np.float64)))


def _solve(best: Incumbent, budget: Budget, rng: np.random.Generator) -> None:
    engine = exact_engine(best.problem.network)
    solve(
        best, EngineSettings(engine=engine, most_nodes=_MOST_NODES, root="if_needed"), budget, rng
    )
