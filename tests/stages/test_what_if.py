import pytest

import atrah


@pytest.mark.parametrize(
    ("change", "cost"),
    [
        ({"set.aircraft.BIG": 0}, -400),
        ({"add.aircraft": -1}, None),
        ({"set.aircraft": {"*": 0, "SMALL": 1}}, -400),
        ({"set.aircraft": 0, "add.aircraft.BIG": 1}, -800),
        ({"closed_bases": "BIG@HUB"}, -400),
        ({"closed_bases": ["HUB"]}, None),
        ({"set.check_interval_days": 1, "set.check_minutes": 1300}, -600),
        ({"add.turn_minutes.BIG": 31, "set.check_interval_days.BIG": 1}, -400),
    ],
)
def test_a_change_reaches_the_plan(week, change, cost):
    folder = week(turns="fleet,station,turn_minutes\nBIG,OUT,30\n")
    assert atrah.solve(folder, gap=0, settings={"what_if": change}).cost == cost
