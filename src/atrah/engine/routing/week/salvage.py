"""From routes of which some are faulty to a valid partial plan."""

from dataclasses import replace

import numpy as np

from atrah.engine.budget import Budget
from atrah.engine.lp.flow_model import flat_model
from atrah.engine.lp.highs import Highs
from atrah.engine.routing.router import Attempt, try_routing
from atrah.engine.routing.week.annealer import RotationAnnealer
from atrah.model.table import NONE, Ints, totals
from atrah.network.chains import chained
from atrah.network.network import Network
from atrah.network.reduce import frozen, with_options
from atrah.network.routing import Routing

_OPTIONAL_WORTH = 0.01
"""Of a flight that may be left out, beside one that may not."""


def salvage(attempt: Attempt, budget: Budget, rng: np.random.Generator) -> Routing:
    """Leave out what does not fit the aircraft, then loops of faulty routes, and whole routes only as a last resort."""
    if attempt.sound is not None:
        return attempt.sound
    network = attempt.network
    if attempt.unfit.any():
        unfit = attempt.unfit[network.options.fleet[attempt.chosen]]
        fitting = np.union1d(
            attempt.chosen[~unfit], _most_flights(network, attempt.chosen[unfit], budget)
        )
        attempt = try_routing(network, fitting, budget, rng, attempt.links)
    if attempt.faulty.any() and not attempt.unfit.any():
        swaps = RotationAnnealer(network, attempt.chosen, budget, rng, attempt.links)
        swaps.shed()
        attempt = Attempt.of(network, attempt.chosen, swaps)
        if not swaps.broken.any():
            return attempt.sound_routes()
    return (
        _balanced(network, attempt.sound_routes(), budget)
        if attempt.faulty.any()
        else attempt.sound_routes()
    )


def _balanced(network: Network, sound: Routing, budget: Budget) -> Routing:
    routes = chained(
        frozen(with_options(network, sound.flown(network)), np.arange(len(network.tasks)), sound),
        sound.task_successors(network),
    )
    routes = replace(routes, options=replace(routes.options, ready=routes.options.checked))
    kept = _most_flights(routes, np.arange(len(routes.options)), budget)
    return Routing.of(routes, kept, np.full(len(kept), NONE))


def _most_flights(network: Network, chosen: Ints, budget: Budget) -> Ints:
    """Those of some options, one for each task at most, that balance and fit the aircraft with the most flights."""
    if not len(chosen):
        return chosen
    options = network.options.take(chosen)
    every = replace(network.tasks, drop_cost=np.full(len(network.tasks), np.inf))
    alone = replace(network, tasks=every, options=options).free_of_cost()
    worth = totals(options.task, network.tasks.flights[options.task], len(network.tasks))
    flat = flat_model(alone, worth * np.where(network.needed, 1, _OPTIONAL_WORTH))
    values = (
        Highs(flat.program, budget, integer=flat.integer_columns)
        .solve_mip(1e-3, most_nodes=50)
        .values
    )
    return chosen[:0] if values is None else chosen[flat.option_values(values) > 0.5]
