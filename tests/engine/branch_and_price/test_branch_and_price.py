from collections import Counter
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

from atrah.engine.branch_and_price.branching import Branching
from atrah.engine.branch_and_price.decisions import Decisions
from atrah.engine.budget import Budget
from atrah.engine.lp.flow_model import flow_model
from atrah.engine.lp.highs import Highs
from atrah.engine.pricing.labelling import price
from atrah.engine.pricing.paths import Routes, layer_graph
from atrah.engine.settings import BranchAndPriceSettings
from atrah.generate.airline import Recipe
from atrah.generate.week import generate_week
from atrah.model.table import NONE
from atrah.network.build import build_network
from tests.weeks import solved


def layered_model(instance, limited=False):
    if limited:
        fleets = replace(
            instance.fleets, max_block_hours=np.array([9, 11.0]), max_cycles=np.array([np.inf, 5])
        )
        instance = replace(instance, fleets=fleets)
    network = build_network(instance)
    return flow_model(network, np.ones(len(network.fleets), dtype=bool), None)


@pytest.mark.parametrize(
    ("decision", "thresholds"),
    [
        ("fixed_column", {"column_threshold": 0.3}),
        ("flight_pair", {"column_threshold": 1, "pair_threshold": 0}),
        ("several_columns", {"column_threshold": 1, "pair_threshold": 1}),
    ],
)
def test_each_decision_occurs_and_the_optimum_survives_it(decision, thresholds):
    work = Counter()
    for seed in (0, 4):
        instance, _ = generate_week(Recipe(flights=400, fleets=6, interval_days=2), seed)
        best, figures = solved(
            instance, "branch_and_price", rounding=False, columns_per_row=1, **thresholds
        )
        assert best.value == best.bound == solved(instance, "arc_flow")[0].value
        work.update(figures)
    assert min(work[decision], work["fleet_choice"], work["depth"]) > 0, work


def test_a_plunge_backtracks_from_a_dead_end():
    instance, _ = generate_week(Recipe(flights=400, fleets=6, interval_days=2), seed=0)
    # The dive's plan is so good that some children cannot beat it.
    settings = {"column_threshold": 1, "pair_threshold": 1}
    assert solved(instance, "branch_and_price", **settings)[1]["backtracks"] > 0
    assert solved(instance, "branch_and_price", most_backtracks=0, **settings)[1]["backtracks"] == 0


@pytest.mark.parametrize(("share", "fixed"), [(0, [1]), (0.5, [2, 1]), (1, [4, 1])])
def test_a_plunge_fixes_a_batch_of_routes_and_falls_back_on_one(share, fixed):
    model = layered_model(generate_week(Recipe(flights=40, fleets=2, interval_days=2), seed=0)[0])
    routes, apart, taken = every_route(layer_graph(model)), [], set()
    for route in range(len(routes)):
        if len(apart) < 5 and not taken & (
            tasks := set(routes.visits.task[routes.visits.route == route])
        ):
            apart, taken = [*apart, route], taken | tasks
    solution = SimpleNamespace(
        routes=routes.take(np.array(apart)), values=np.array([0.9, 0.8, 0.7, 0.6, 0.4])
    )
    branching = Branching(Decisions(model.network, Routes.none(routes.graph)), solution)
    children = branching.plunge_children(BranchAndPriceSettings(batch_share=share))
    assert [
        len(child.decisions.fixed) for child in children if child.kind == "fixed_column"
    ] == fixed


def test_the_root_lp_is_that_of_the_flow_model():
    instance, _ = generate_week(Recipe(flights=160, fleets=4, interval_days=2), seed=3)
    flow_lp = Highs(layered_model(instance).program, Budget()).solve_lp("dual").objective
    assert solved(instance, "branch_and_price")[1]["root_lp"] == pytest.approx(flow_lp, rel=1e-9)


def every_route(graph):
    paths, unfinished = [], [[arc] for arc in np.flatnonzero(graph.source == NONE)]
    while unfinished:
        path = unfinished.pop()
        if graph.target[path[-1]] == NONE:
            paths.append(path)
        else:
            unfinished += [
                [*path, arc] for arc in np.flatnonzero(graph.source == graph.target[path[-1]])
            ]
    return Routes(graph, np.cumsum([0, *map(len, paths)]), np.concatenate(paths))


@pytest.mark.parametrize("seed", range(10))
def test_pricing_finds_the_cheapest_route_that_limits_and_decisions_allow(seed):
    rng = np.random.default_rng(seed)
    model = layered_model(
        generate_week(Recipe(flights=40, fleets=2, interval_days=2), seed)[0], seed % 2
    )
    graph = layer_graph(model)
    routes = every_route(graph)
    assert routes.within_limits().all() != seed % 2
    routes, arc_cost = (
        routes.take(np.flatnonzero(routes.within_limits())),
        rng.normal(-1, 1, len(graph.task)),
    )
    decisions = Decisions(model.network, Routes.none(graph))
    cost = np.add.reduceat(arc_cost[routes.arc], routes.start[:-1])
    for _ in range(8):
        found, shortfall, _ = price(
            graph, arc_cost, decisions.pairs(), routes_per_layer=3, tolerance=1e-9
        )
        cheapest = cost[decisions.allow(routes)].min()
        assert (decisions.allow(found) & found.within_limits()).all()
        assert np.add.reduceat(arc_cost[found.arc], found.start[:-1]).min() == pytest.approx(
            cheapest
        )
        assert shortfall <= cheapest + 1e-9
        pairs = [
            pair
            for pair in zip(found.visits.task, found.visits.next_task, strict=True)
            if pair[1] != NONE
        ]
        pairs = [pair for pair in pairs if pair not in decisions.imposed]
        decisions = decisions.split_on_pair(pairs[rng.integers(len(pairs))])[rng.integers(2)]
