"""Windows, optional flights, series, through flights and further costs, against brute force."""

import math
from collections import Counter

import pytest

import atrah
from tests.tiny_choices import CHOICES, brute_force, tiny_choices
from tests.weeks import saved, solved

QUICK = {"guided.patience": 2, "remedies.seconds": 0}


@pytest.mark.slow
@pytest.mark.parametrize(
    "choices",
    [*((one,) for one in CHOICES), ("windows", "series"), ("windows", "throughs"), CHOICES],
    ids=", ".join,
)
def test_tiny_weeks_match_brute_force(choices, tmp_path):
    seen = Counter()
    for seed in range(60 if choices == CHOICES else 24):
        limits_cycles = seed % 4 == 3
        instance = tiny_choices(seed, choices, cycles=limits_cycles)
        optimum = brute_force(instance)
        without_choices = brute_force(tiny_choices(seed, (), cycles=limits_cycles))
        seen["same" if optimum == without_choices else "other"] += 1
        engines = [("branch_and_price", {}), ("branch_and_price", {"rounding": False})]
        if not limits_cycles:
            engines.append(("arc_flow", {}))
        for engine, settings in engines:
            best, _ = solved(instance, engine, **settings)
            case = (seed, engine, settings)
            assert (best.value, best.bound) == pytest.approx((optimum, optimum), abs=1e-4), case
        if seed % 2:
            _solve_from_files(saved(instance, tmp_path / str(seed)), optimum)
    assert seen["other"] >= 2, seen


def _solve_from_files(folder, optimum):
    """The default strategy proves the optimum, and a warm start from its plan keeps it."""
    result = atrah.solve(folder, folder / "out", gap=0, settings=QUICK)
    if optimum == math.inf:
        assert (result.status, result.cost) == ("infeasible", None), folder
        return
    assert (result.status, result.cost) == ("optimal", pytest.approx(optimum)), folder
    again = atrah.solve(folder, gap=1e9, start=folder / "out/plan.csv", settings=QUICK)
    assert again.summary["stages"]["repair"]["cost"] == pytest.approx(optimum), folder
