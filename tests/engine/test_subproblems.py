import numpy as np
import pytest

from atrah.engine.problem import Problem
from atrah.engine.search.neighbourhoods import in_window
from atrah.engine.subproblems import neighbourhood_network
from atrah.io.tables.instance import read_instance
from atrah.model.clock import DAY
from atrah.network.build import build_network
from tests.weeks import SMALL, solved


def test_a_window_runs_from_sunday_into_monday():
    network = build_network(read_instance(SMALL[3]))
    assert set(network.tasks.departure[in_window(network, 6 * DAY, 3 * DAY)] // DAY) == {6, 0, 1}


@pytest.mark.slow
@pytest.mark.parametrize("day", range(7))
def test_a_routing_is_a_solution_of_its_neighbourhood(day):
    best, _ = solved(read_instance(SMALL[3]), "dive")
    network, routing, fleets = best.problem.network, best.routing, np.array([True, False, True])
    part = neighbourhood_network(network, routing, fleets, in_window(network, day * DAY, 2 * DAY))
    assert routing.flown(part).sum() == len(part.tasks) < part.tasks.flights.sum()
    assert (
        Problem(part).cost(routing)
        == network.options.cost[routing.flown(network) & fleets[network.options.fleet]].sum()
    )
