"""Departure times, optional flights, series, through flights and further costs, against brute force."""

import math
from collections import Counter

import pytest

import atrah
from tests.tiny_choices import CHOICES, brute_force, tiny_choices
from tests.weeks import saved, solved


@pytest.mark.parametrize(
    "choices",
    [*((one,) for one in CHOICES), ("windows", "series"), ("windows", "throughs"), CHOICES],
    ids=", ".join,
)
def test_tiny_weeks_match_brute_force(choices, tmp_path):
    seen = Counter()
    for seed in range(60 if choices == CHOICES else 24):
        instance = tiny_choices(seed, choices, cycles=seed % 4 == 3)
        optimum = brute_force(instance)
        seen[
            "same"
            if optimum == brute_force(tiny_choices(seed, (), cycles=seed % 4 == 3))
            else "other"
        ] += 1
        engines = [("branch_and_price", {}), ("branch_and_price", {"rounding": False})]
        for engine, settings in engines + [("arc_flow", {})] * (seed % 4 != 3):
            best, _ = solved(instance, engine, **settings)
            assert (best.value, best.bound) == pytest.approx((optimum, optimum), abs=1e-4), (
                seed,
                engine,
                settings,
            )
        if seed % 2:
            folder, quick = (
                saved(instance, tmp_path / str(seed)),
                {"guided.patience": 2, "remedies.seconds": 0},
            )
            result = atrah.solve(folder, folder / "out", gap=0, settings=quick)
            expected = (
                ("optimal", pytest.approx(optimum)) if optimum < math.inf else ("infeasible", None)
            )
            assert (result.status, result.cost) == expected, seed
            if optimum < math.inf:
                again = atrah.solve(folder, gap=1e9, start=folder / "out/plan.csv", settings=quick)
                assert again.summary["stages"]["repair"]["cost"] == pytest.approx(optimum), seed
    assert seen["other"] >= 2, seen
