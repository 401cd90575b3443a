"""Which flights are left out so that the stations of a week balance."""

import atrah
from atrah.schedules.folder import import_into
from atrah.schedules.legs.settings import ImportSettings
from tests.schedules.samples import case, converted, rows
from tests.weeks import CASES


def test_the_same_flight_goes_on_each_day_and_leaves_work_for_one_aircraft(tmp_path):
    import_into(
        CASES / "drop-unbalanced-monday/in.csv",
        tmp_path,
        ImportSettings(drop_unbalanced=True, clock="UTC"),
    )
    plan = atrah.solve(tmp_path, settings={"what_if.set.aircraft": 1}).plan
    assert {name[:3] for name in plan.flight} == {f"ZZ{number}" for number in range(1, 7)}
    assert len(plan) == 42


def test_fleets_are_sized_after_the_drop():
    found = case("fleet-sized-before-drop/in.csv", drop_unbalanced=True)
    assert (rows(found, "aircraft", table="fleets"), found.account.left_out["with no return"]) == (
        [(2,)],
        14,
    )


def test_the_flight_that_goes_is_of_the_type_that_does_not_balance(tmp_path):
    flights = [
        "1,LIS,OPO,0700,320",
        "2,OPO,LIS,0900,320",
        "3,LIS,OPO,0705,AT7",
        "4,LIS,OPO,2000,320",
        "5,OPO,LIS,0600,320",
    ]
    text = "\n".join(
        ["flight,origin,dest,departure,fleet,days,block", *(f"{row},daily,60" for row in flights)]
    )
    assert set(rows(converted(tmp_path, text, drop_unbalanced=True), "planned_fleet")) == {("320",)}
