from hypothesis import given
from hypothesis import strategies as st

from atrah.generate.airline import Recipe
from atrah.generate.week import generate_week
from atrah.io.formats.write import csv_text
from atrah.io.tables.instance_tables import instance_tables
from atrah.model.verify import verify

RECIPES = st.builds(
    Recipe,
    flights=st.integers(2, 600),
    fleets=st.integers(1, 9),
    interval_days=st.integers(1, 14),
    limits=st.booleans(),
    choices=st.booleans(),
)


def tables_for(seed):
    instance, _ = generate_week(Recipe(flights=50, fleets=2, interval_days=3), seed)
    return [csv_text(table) for table in instance_tables(instance).values()]


@given(RECIPES, st.integers(0, 10**6))
def test_the_planted_plan_is_valid(recipe, seed):
    instance, plan = generate_week(recipe, seed)
    assert len(instance.flights) == recipe.flights
    assert len(instance.fleets) == recipe.fleets
    assert verify(instance, plan).breaches == []


def test_the_seed_decides_the_week():
    assert tables_for(seed=1) == tables_for(seed=1) != tables_for(seed=2)
