from dataclasses import replace

import numpy as np
import pytest

from atrah.engine.budget import Budget
from atrah.engine.lp.core_problem import CoreProblem
from atrah.engine.lp.first_order import Iterate
from atrah.engine.lp.flow_model import flow_model
from atrah.engine.lp.highs import Highs
from atrah.io.tables.instance import read_instance
from atrah.network.build import build_network
from tests.weeks import SMALL


@pytest.fixture(scope="module", params=[False, True], ids=["flat", "layered"])
def model(request):
    network = build_network(read_instance(SMALL[3]))
    return flow_model(network, np.full(len(network.fleets), request.param), None)


def optimum(program):
    solution = Highs(program, Budget()).solve_lp("dual")
    return Iterate(solution.values, solution.duals, weight=1.0)


def test_a_core_is_small_and_has_the_optimum_of_the_whole(model):
    whole = model.program
    point = optimum(whole)
    core = CoreProblem(model, whole, point, margin=1.0)
    assert len(core.program.cost) < 0.7 * len(whole.cost)
    values = core.whole_point(optimum(core.program)).values
    assert whole.violations(values).max() < 1e-6
    assert whole.cost @ values == pytest.approx(whole.cost @ point.values)


def test_restored_duals_leave_no_reduced_cost_on_the_columns_in_use(model):
    whole = model.program
    point = optimum(whole)
    noise = np.random.default_rng(0).normal(0, 100, len(point.duals))
    core = CoreProblem(model, whole, replace(point, duals=point.duals + noise), margin=1.0)
    restored = core.whole_point(optimum(core.program))
    reduced_costs = whole.reduced_costs(restored.duals)
    is_between_bounds = (restored.values > 1e-6) & (restored.values < whole.upper - 1e-6)
    assert is_between_bounds.any()
    assert np.abs(reduced_costs[is_between_bounds]).max() < 1e-4
    assert reduced_costs[restored.values > 1e-6].max() < 1e-4


def test_a_core_misjudges_only_where_the_duals_have_moved(model):
    point = optimum(model.program)
    core = CoreProblem(model, model.program, point, margin=1.0)
    noise = np.random.default_rng(0).normal(0, 10_000, len(point.duals))
    assert core.misjudged_share(point) == 0
    assert core.misjudged_share(replace(point, duals=point.duals + noise)) > 0.1
