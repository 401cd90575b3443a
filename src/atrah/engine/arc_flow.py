"""The arc-flow engine: the layered model, handed whole to HiGHS."""

import numpy as np

from atrah.engine.budget import Budget
from atrah.engine.lp.flow_model import FlowModel, layered_model
from atrah.engine.lp.highs import Highs
from atrah.engine.pricing.paths import decompose, layer_graph
from atrah.engine.problem import Figures, Incumbent
from atrah.engine.settings import EngineSettings
from atrah.model.table import Floats
from atrah.network.routing import Routing


def arc_flow(
    incumbent: Incumbent, settings: EngineSettings, budget: Budget, rng: np.random.Generator
) -> Figures:
    problem, cutoff = incumbent.problem, incumbent.value
    if problem.network.limited_fleets.any():
        raise ValueError("the arc-flow model cannot hold limits on block hours or cycles")
    model = layered_model(problem.network, problem.penalty)

    def found(values: Floats, bound: float) -> None:
        incumbent.offer(_routing(model, values))
        incumbent.raise_bound(min(bound, cutoff))

    highs = Highs(
        model.program, budget, integer=model.integer_columns, seed=int(rng.integers(2**31))
    )
    values, bound, nodes = highs.solve_mip(settings.gap, settings.most_nodes, cutoff, found)
    if values is not None:
        incumbent.offer(_routing(model, values))
    incumbent.raise_bound(bound)
    return {"rows": len(model.program.limit), "columns": len(model.program.cost), "nodes": nodes}


def _routing(model: FlowModel, values: Floats) -> Routing:
    visits = decompose(layer_graph(model), np.round(values), 0.5).visits
    return Routing.of(model.network, visits.option, visits.next_task)
