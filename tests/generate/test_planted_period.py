import pytest
from hypothesis import given
from hypothesis import strategies as st

from atrah.cli.experiments import generate
from atrah.generate.airline import Recipe
from atrah.generate.planted_period import planted_period
from atrah.generate.week import generate_week
from atrah.io.tables.instance import read_instance
from atrah.io.tables.plan import matched_to, read_plan
from atrah.model.verify import verify

RECIPES = st.builds(
    Recipe,
    flights=st.integers(2, 400),
    fleets=st.integers(1, 5),
    interval_days=st.integers(1, 14),
    limits=st.booleans(),
    choices=st.booleans(),
    kinds=st.integers(1, 4),
)


@given(RECIPES, st.integers(1, 30), st.integers(0, 10**6))
def test_the_planted_plan_flies_every_flight(recipe, days, seed):
    instance, plan = planted_period(*generate_week(recipe, seed), days)
    assert len(plan) == len(instance.flights)
    assert verify(instance, plan).breaches == []


@pytest.mark.parametrize("days", [None, 12])
def test_the_saved_tables_have_a_programme_windows_and_a_valid_plan(tmp_path, days):
    generate(tmp_path / "made", flights=300, limits=True, choices=True, kinds=3, days=days)
    instance = read_instance(tmp_path / "made")
    plan = matched_to(instance, read_plan(tmp_path / "made/planted_plan.csv"))
    assert verify(instance, plan).breaches == []
    assert instance.programme.levels == 3
    assert {"windows", "odd_fleet_cost", "throughs"} <= set(instance.choices())


def test_tails_are_part_way_through_their_intervals():
    instance, _ = planted_period(*generate_week(Recipe(300, 2, 3, kinds=2), seed=0), days=14)
    period = instance.dated
    assert len(period.due) == len(period.tails)
    assert period.due.cycles_used.any()
    assert (period.due.check_due < period.days).any()
