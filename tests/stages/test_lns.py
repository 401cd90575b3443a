from dataclasses import replace

import pytest

from atrah.engine.problem import Problem
from atrah.engine.settings import EngineSettings
from atrah.io.tables.instance import read_instance
from atrah.network.build import build_network
from atrah.stages.lns import LnsRound, lns
from atrah.stages.step import Solution
from atrah.stages.verify import verified
from atrah.study.statistics import fleet_statistics
from tests.stages.calls import ENGINES, new_context
from tests.weeks import SMALL, solved


def worst_routing(instance):
    """Solve the instance with its costs and revenues swapped."""
    options = instance.options
    swapped = replace(options, cost=options.revenue, revenue=options.cost)
    worst, _ = solved(replace(instance, options=swapped), "dive")
    return worst.routing


@pytest.mark.slow
@pytest.mark.parametrize("engine", ENGINES)
def test_lns_improves_the_worst_plan_and_never_returns_a_worse_one(engine):
    instance = read_instance(SMALL[3])
    network = build_network(instance)
    statistics = fleet_statistics(instance, priority_options=3)
    solver = EngineSettings(engine=engine, most_nodes=1, root="if_needed")
    solution = Solution(worst_routing(instance))
    costs = [Problem(network).cost(solution.routing)]
    for number in (1, 2):
        settings = LnsRound(
            number=number, window_days=3, step_days=1, group_size=2, groups=(), solver=solver
        )
        solution = lns(new_context(), settings, network, statistics, solution)
        costs.append(verified(instance, network, solution).cost)
    assert costs[0] > costs[1] >= costs[2]
