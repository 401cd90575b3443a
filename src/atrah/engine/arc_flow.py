"""The arc-flow engine, which hands the layered flow model to HiGHS as one integer program."""

from functools import partial

import numpy as np

from atrah.engine.budget import Budget
from atrah.engine.lp.flow_model import FlowModel, exact_model
from atrah.engine.lp.highs import Highs
from atrah.engine.pricing.paths import decompose, layer_graph
from atrah.engine.problem import Figures, Incumbent
from atrah.engine.settings import EngineSettings
from atrah.engine.successions import SuccessionModel, needs_successions
from atrah.model.table import Floats
from atrah.network.routing import Routing

_HIGHS_SEEDS = 2**31
"""HiGHS takes seeds below this."""


def arc_flow(
    incumbent: Incumbent, settings: EngineSettings, budget: Budget, rng: np.random.Generator
) -> Figures:
    """Improve the incumbent's routing and bound with HiGHS, and report the model's size.

    The search ends at the settings' gap or limit on nodes, or when the budget is spent. A flow
    cannot count a route's block hours or cycles, so limits on those raise a ValueError, unless
    the network needs successions, which count all.
    """
    problem = incumbent.problem
    has_successions = needs_successions(problem.network)
    if problem.network.limited_fleets.any() and not has_successions:
        raise ValueError("the arc-flow model cannot hold limits on block hours or cycles")
    flow = exact_model(problem.network, problem.penalty)
    model = SuccessionModel(flow) if has_successions else flow
    routing_of = model.routing if isinstance(model, SuccessionModel) else partial(_routing_of, flow)
    cutoff = incumbent.value

    def show_progress(values: Floats, bound: float) -> None:
        """Pass on each solution while HiGHS still runs, so that an interrupt loses none."""
        incumbent.offer(routing_of(values))
        # HiGHS's bound holds only for the solutions below the cutoff.
        incumbent.raise_bound(min(bound, cutoff))

    seed = int(rng.integers(_HIGHS_SEEDS))
    highs = Highs(model.program, budget, integer=model.integer_columns, seed=seed)
    highs.allow_absolute_gap(incumbent.absolute_gap)
    values, bound, nodes = highs.solve_mip(settings.gap, settings.most_nodes, cutoff, show_progress)
    if values is not None:
        incumbent.offer(routing_of(values))
    incumbent.raise_bound(bound)
    return {"rows": len(model.program.limit), "columns": len(model.program.cost), "nodes": nodes}


def _routing_of(model: FlowModel, values: Floats) -> Routing:
    """Decompose an integral flow, given by column of the model, into routes."""
    routes = decompose(layer_graph(model), np.round(values), least_flow=0.5)
    return Routing.of(model.network, routes.visits.option, routes.visits.next_task)
