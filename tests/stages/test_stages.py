from dataclasses import replace

import numpy as np
import pytest

from atrah.engine.budget import Budget
from atrah.engine.settings import EngineSettings
from atrah.io.tables.instance import read_instance
from atrah.network.build import build_network
from atrah.network.costs import cost_of
from atrah.network.routing import Routing
from atrah.stages.bound import BoundSettings, bound
from atrah.stages.greedy import merge
from atrah.stages.lists import OptionList
from atrah.stages.lns import LnsRound, lns
from atrah.stages.solve import GlobalSolve, global_solve
from atrah.stages.step import Context, Solution
from atrah.stages.verify import WrongResultError, verified
from atrah.study.statistics import fleet_statistics
from tests.weeks import SMALL, SMALL_OPTIMA, solved

ENGINES = ["branch_and_price", "arc_flow", "dive"]


def routing_of(fleet, successor):
    return Routing(fleet, successor, 0 * fleet, np.ones(len(fleet), dtype=bool))


def context():
    return Context(Budget(), np.random.default_rng(0))


def test_the_merged_list_has_each_choice_and_all_options_of_uncovered_flights(week):
    network = build_network(read_instance(week()))
    big = routing_of(np.array([0, 0, 0, 0]), np.array([1, -1, 3, -1]))
    half = routing_of(np.array([0, 0, -1, -1]), np.array([1, -1, -1, -1]))
    options = merge(context(), network, [Solution(big), Solution(half)]).options
    assert set(zip(options.task[~options.listed], options.fleet[~options.listed], strict=True)) == {
        (0, 1),
        (1, 1),
    }


@pytest.mark.parametrize("engine", ENGINES)
def test_an_infeasible_list_is_widened_and_its_bound_is_not_the_instances(engine):
    instance = read_instance(SMALL[2])
    network, own = build_network(instance), context()
    first_options = np.diff(network.options.task, prepend=-1) > 0
    settings = GlobalSolve(widening=0.1, list_gap=None, solver=EngineSettings(engine=engine))
    ranking = bound(context(), BoundSettings(), network)
    found = global_solve(own, settings, network, OptionList.of(network, first_options), ranking, [])
    outcome = verified(instance, network, found)
    assert outcome.lower_bound <= SMALL_OPTIMA[2] <= outcome.cost
    assert (
        own.figures["options_added"] == own.figures["widened_list_size"] - len(instance.flights) > 0
    )


@pytest.mark.parametrize("engine", ENGINES)
def test_lns_improves_the_worst_plan_and_never_returns_a_worse_one(engine):
    instance = read_instance(SMALL[3])
    network, options = build_network(instance), instance.options
    worst, _ = solved(
        replace(instance, options=replace(options, cost=options.revenue, revenue=options.cost)),
        "dive",
    )
    costs, solution = [cost_of(network, worst.routing)], Solution(worst.routing)
    for number in (1, 2):
        solver = EngineSettings(engine=engine, most_nodes=1, root="if_needed")
        settings = LnsRound(
            number=number, window_days=3, step_days=1, group_size=2, groups=(), solver=solver
        )
        solution = lns(context(), settings, network, fleet_statistics(instance, 3), solution)
        costs.append(verified(instance, network, solution).cost)
    assert costs[0] > costs[1] >= costs[2]


def test_a_wrong_plan_or_bound_is_never_let_through(week):
    instance = read_instance(week())
    network, fleet = build_network(instance), np.zeros(4, dtype=int)
    valid, backwards = (
        routing_of(fleet, np.array([1, -1, 3, -1])),
        routing_of(fleet, np.array([3, -1, 1, -1])),
    )
    assert verified(instance, network, Solution(valid, -800)).status == "optimal"
    assert verified(instance, network, Solution(valid, -801)).status == "feasible"
    with pytest.raises(WrongResultError, match="bound"):
        verified(instance, network, Solution(valid, -799))
    with pytest.raises(WrongResultError, match="rule 6"):
        verified(instance, network, Solution(backwards))
