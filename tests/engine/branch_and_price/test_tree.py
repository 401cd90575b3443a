from collections import Counter

import pytest

from atrah.generate.airline import Recipe
from atrah.generate.week import generate_week
from tests.weeks import solved

NEEDS_BRANCHING = Recipe(flights=400, fleets=6, interval_days=2)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("rule", "thresholds"),
    [
        ("fixed_column", {"column_threshold": 0.3}),
        ("flight_pair", {"column_threshold": 1, "pair_threshold": 0}),
        ("several_columns", {"column_threshold": 1, "pair_threshold": 1}),
    ],
)
def test_each_branching_rule_occurs_and_the_optimum_survives_it(rule, thresholds):
    effort = Counter()
    for seed in (0, 4):
        instance, _ = generate_week(NEEDS_BRANCHING, seed)
        best, figures = solved(
            instance, "branch_and_price", rounding=False, columns_per_row=1, **thresholds
        )
        oracle, _ = solved(instance, "arc_flow")
        assert best.value == best.bound == oracle.value
        effort.update(figures)
    assert min(effort[rule], effort["fleet_choice"], effort["depth"]) > 0, effort


@pytest.mark.slow
def test_a_plunge_backtracks_from_a_dead_end():
    instance, _ = generate_week(NEEDS_BRANCHING, seed=0)
    # The dive's plan is so good that some children cannot beat it.
    settings = {"column_threshold": 1, "pair_threshold": 1}
    _, by_default = solved(instance, "branch_and_price", **settings)
    _, when_forbidden = solved(instance, "branch_and_price", most_backtracks=0, **settings)
    assert by_default["backtracks"] > 0
    assert when_forbidden["backtracks"] == 0
