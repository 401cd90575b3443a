import hashlib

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
    kinds=st.integers(1, 4),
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


def test_a_seed_gives_the_week_that_it_always_gave():
    instance, plan = generate_week(Recipe(300, 3, 3, limits=True, choices=True), seed=1)
    numbers = [instance.flights.departure, plan.check_after, instance.bases.check_cost]
    text = str([column.tolist() for column in numbers])
    assert hashlib.sha256(text.encode()).hexdigest()[:12] == "b385234cb5ff"


def test_a_programme_has_bases_costs_hangars_and_longer_turns():
    instance, plan = generate_week(Recipe(600, 2, 3, kinds=3), seed=0)
    assert instance.programme.of_fleet(0).name.tolist() == ["", "A", "B"]
    assert set(plan.check_kind[plan.check_after]) == {"", "A", "B"}
    assert set(instance.hangars.kind) == {"A", "B"}
    assert set(instance.bases.kind[instance.bases.check_cost > 0]) == {"A", "B"}
    assert set(instance.flights.extra_turn) == {0, 15}
