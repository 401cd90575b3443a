from hypothesis import given
from hypothesis import strategies as st

from atrah.generate.airline import Recipe
from atrah.generate.week import generate_week
from atrah.io.formats.write import csv_text
from atrah.io.tables.instance_tables import instance_tables
from atrah.model.verify import verify


@given(
    st.builds(
        Recipe,
        st.integers(2, 600),
        st.integers(1, 9),
        st.integers(1, 14),
        st.booleans(),
        st.booleans(),
    ),
    st.integers(0, 10**6),
)
def test_the_planted_plan_is_valid(recipe, seed):
    instance, plan = generate_week(recipe, seed)
    assert (len(instance.flights), len(instance.fleets)) == (recipe.flights, recipe.fleets)
    assert verify(instance, plan).breaches == []


def test_the_seed_decides_the_week():
    first, again, other = (
        [
            csv_text(table)
            for table in instance_tables(generate_week(Recipe(50, 2, 3), seed)[0]).values()
        ]
        for seed in (1, 1, 2)
    )
    assert first == again != other
