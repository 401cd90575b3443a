from tests.stages.calls import stage_figures
from tests.weeks import SMALL

FLIGHTS = 113


def test_solving_again_has_the_options_asked_for():
    one = stage_figures(SMALL[3], solve_again={"fleets_per_flight": 1})
    two = stage_figures(SMALL[3], solve_again={"fleets_per_flight": 2})
    assert one["solve_again"]["list_size"] == FLIGHTS
    assert FLIGHTS < two["solve_again"]["list_size"] <= 2 * FLIGHTS
    assert one["solve_again"]["own_cost"] == one["improve"]["cost"]


def test_solving_again_with_the_plans_checks_gives_no_worse_plan():
    stages = stage_figures(SMALL[3], solve_again={"fleets_per_flight": 3, "plan_checks_only": True})
    assert stages["solve_again"]["cost"] <= stages["improve"]["cost"]
