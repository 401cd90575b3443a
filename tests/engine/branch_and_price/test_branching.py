from types import SimpleNamespace

import numpy as np
import pytest

from atrah.engine.branch_and_price.branching import Branching
from atrah.engine.branch_and_price.decisions import Decisions
from atrah.engine.pricing.paths import Routes, layer_graph
from atrah.engine.settings import BranchAndPriceSettings
from tests.engine.branch_and_price.small_models import every_route, small_model


def disjoint_routes(routes, count):
    """Pick the first routes that have no task in common."""
    picked = []
    covered = set()
    for route in range(len(routes)):
        tasks = set(routes.visits.task[routes.visits.route == route])
        if len(picked) < count and covered.isdisjoint(tasks):
            picked.append(route)
            covered |= tasks
    return routes.take(np.array(picked))


@pytest.mark.parametrize(("share", "batch_sizes"), [(0, [1]), (0.5, [2, 1]), (1, [4, 1])])
def test_a_plunge_fixes_a_batch_of_routes_and_falls_back_on_one(share, batch_sizes):
    model = small_model(seed=0)
    graph = layer_graph(model)
    values = np.array([0.9, 0.8, 0.7, 0.6, 0.4])
    routes = disjoint_routes(every_route(graph), len(values))
    solution = SimpleNamespace(routes=routes, values=values)
    branching = Branching(Decisions(model.network, Routes.none(graph)), solution)

    branches = branching.plunge_branches(BranchAndPriceSettings(batch_share=share))
    fixing = [branch for branch in branches if branch.rule == "fixed_column"]
    assert [len(branch.decisions.fixed) for branch in fixing] == batch_sizes
