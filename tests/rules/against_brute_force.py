"""Hold what a strategy says of a tiny instance against its true optimum."""

import math

import pytest

import atrah
from tests.tiny_programmes import best_cost
from tests.weeks import saved

_QUICK = {"guided.patience": 2, "remedies.seconds": 0}
_TOLERANCE = 1e-5


def assert_solved_to_the_optimum(instance, folder, strategy="guided"):
    """The plan is valid and optimal, and neither the bound nor the status claims too much."""
    optimum = best_cost(instance)
    tables = saved(instance, folder / "in")
    result = atrah.solve(
        tables, folder / "out", strategy=strategy, gap=0, time_limit=30, settings=_QUICK
    )
    bound = result.summary["lower_bound"]
    found = f"{result.status} at {result.cost} with the bound {bound}; the optimum is {optimum}"
    if optimum == math.inf:
        assert result.cost is None, found
        assert result.status in ("infeasible", "incomplete"), found
        return
    assert result.status in ("optimal", "feasible"), found
    assert bound <= optimum + _TOLERANCE, found
    assert result.cost == pytest.approx(optimum, abs=_TOLERANCE), found
    verdict = atrah.check(tables, folder / "out/plan.csv")
    assert verdict.breaches == [], verdict.breaches
    assert verdict.cost == pytest.approx(optimum, abs=_TOLERANCE), found
