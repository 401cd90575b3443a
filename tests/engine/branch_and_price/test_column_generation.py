import pytest

from atrah.engine.budget import Budget
from atrah.engine.lp.highs import Highs
from atrah.generate.airline import Recipe
from atrah.generate.week import generate_week
from tests.engine.branch_and_price.small_models import layered_model
from tests.weeks import solved


def test_the_root_lp_is_that_of_the_flow_model():
    instance, _ = generate_week(Recipe(flights=160, fleets=4, interval_days=2), seed=3)
    flow_lp = Highs(layered_model(instance).program, Budget()).solve_lp("dual").objective
    _, figures = solved(instance, "branch_and_price")
    assert figures["root_lp"] == pytest.approx(flow_lp, rel=1e-9)
