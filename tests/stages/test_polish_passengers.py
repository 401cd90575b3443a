import pytest

from atrah.polish.polish import PolishSettings
from atrah.stages.polish import Polish, polish
from atrah.stages.restart import EarlierPlan
from tests.report import with_passengers as given
from tests.report.given_plans import written
from tests.stages.calls import new_context


@pytest.mark.slow
def test_an_earlier_plan_that_is_kept_gets_its_own_passengers(week, tmp_path):
    folder = week(**given.MARKET)
    found = written(folder, given.SMALL_PLAN, tmp_path / "found")._view
    written(folder, given.BIG_PLAN, tmp_path / "earlier")
    settings = Polish(aims=PolishSettings(), start=EarlierPlan.at(tmp_path / "earlier/plan.csv"))
    outcome = polish(new_context(), settings, found.instance, found.outcome)
    assert outcome.cost == given.BIG_COST
    assert outcome.passengers.passengers.tolist() == [60, 30, 10]
