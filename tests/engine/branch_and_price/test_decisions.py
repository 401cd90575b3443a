import numpy as np
import pytest

from atrah.engine.branch_and_price.decisions import Decisions
from atrah.engine.pricing.labelling import price
from atrah.engine.pricing.paths import Routes, layer_graph
from atrah.model.table import NONE
from tests.engine.branch_and_price.small_models import every_route, small_model


def route_costs(routes, arc_cost):
    return np.add.reduceat(arc_cost[routes.arc], routes.start[:-1])


def with_random_decision(decisions, routes, rng):
    """Impose or forbid one of the pairs that the routes fly."""
    visits = routes.visits
    pairs = [
        (task, next_task)
        for task, next_task in zip(visits.task, visits.next_task, strict=True)
        if next_task != NONE and (task, next_task) not in decisions.imposed
    ]
    pair = pairs[rng.integers(len(pairs))]
    return decisions.forbid(pair) if rng.integers(2) else decisions.impose([pair])


@pytest.mark.parametrize("seed", range(10))
def test_pricing_finds_the_cheapest_route_that_limits_and_decisions_allow(seed):
    rng = np.random.default_rng(seed)
    is_limited = seed % 2 == 1
    model = small_model(seed, limited=is_limited)
    graph = layer_graph(model)
    routes = every_route(graph)
    assert routes.within_limits().all() != is_limited
    routes = routes.take(np.flatnonzero(routes.within_limits()))
    arc_cost = rng.normal(-1, 1, len(graph.task))

    decisions = Decisions(model.network, Routes.none(graph))
    for _ in range(8):
        priced, shortfall, _ = price(
            graph, arc_cost, decisions.pairs(), routes_per_layer=3, tolerance=1e-9
        )
        cheapest = route_costs(routes, arc_cost)[decisions.allow(routes)].min()
        assert (decisions.allow(priced) & priced.within_limits()).all()
        assert route_costs(priced, arc_cost).min() == pytest.approx(cheapest)
        assert shortfall <= cheapest + 1e-9
        decisions = with_random_decision(decisions, priced, rng)
