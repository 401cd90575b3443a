"""Both exact engines against brute force, against each other, and against known optima."""

import math
from collections import Counter

import pytest

from atrah.generate.airline import Recipe
from atrah.generate.week import generate_week
from atrah.io.tables.instance import read_instance
from atrah.model.clock import WEEK
from atrah.network.build import build_network, to_plan
from atrah.report.plan.table import plan_table
from tests.tiny import brute_force, tiny_week
from tests.weeks import SMALL, SMALL_OPTIMA, solved


def assert_engines_reach(instance, optimum):
    """Gives the last exact engine's incumbent, and how much more the dive's plan costs."""
    for engine, settings in (
        ("arc_flow", {}),
        ("branch_and_price", {}),
        ("branch_and_price", {"rounding": False}),
    ):
        best, _ = solved(instance, engine, **settings)
        assert (best.value, best.bound) == pytest.approx((optimum, optimum), abs=1e-4), (
            engine,
            settings,
        )
    heuristic, _ = solved(instance, "dive")
    assert heuristic.bound - 1e-6 <= optimum <= heuristic.value + 1e-6
    return best, heuristic.value - optimum if optimum < math.inf else 0


def test_engines_match_brute_force_on_tiny_weeks_of_every_kind():
    seen = Counter()
    excesses = []
    for seed in range(220):
        instance = tiny_week(seed)
        optimum = brute_force(instance)
        best, dives_excess = assert_engines_reach(instance, optimum)
        excesses.append(dives_excess)
        seen["infeasible"] += optimum == math.inf
        if optimum < math.inf:
            table = plan_table(instance, to_plan(instance, build_network(instance), best.routing))
            seen["a flight from Sunday into Monday"] += any(
                instance.flights.departure + instance.flights.block > WEEK
            )
            seen["a rotation of several weeks"] += any(table["week"] > 1)
            seen["an unused fleet"] += len(set(table["fleet"])) < len(instance.fleets)
            seen["a forced connection"] += len(instance.connections) > 0
            seen.update(
                f"{days} days" for days in instance.fleets.interval_days[best.routing.fleet]
            )
    assert len(+seen) == 5 + 14, seen
    assert sum(excess > 1e-6 for excess in excesses) <= 2  # a dive may miss, but seldom


@pytest.mark.parametrize("interval", range(1, 15))
def test_engines_agree_on_generated_weeks(interval):
    instance, _ = generate_week(Recipe(flights=50, fleets=3, interval_days=interval), seed=interval)
    oracle, _ = solved(instance, "arc_flow")
    assert oracle.value < math.inf
    _, dives_excess = assert_engines_reach(instance, oracle.value)
    assert dives_excess <= 0.01 * abs(oracle.value)


@pytest.mark.parametrize("days", SMALL)
def test_known_optima(days):
    _, dives_excess = assert_engines_reach(read_instance(SMALL[days]), SMALL_OPTIMA[days])
    assert dives_excess <= 0.01 * abs(SMALL_OPTIMA[days])
