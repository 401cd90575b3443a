import pytest

import atrah
from atrah.io.tables.instance import read_instance
from atrah.report.difference import difference
from atrah.report.made_with import Judging
from tests.report.given_plans import LONG, PERIOD, PERIOD_PLAN, written


def test_the_difference_of_two_plans(week, tmp_path):
    atrah.solve(week(), tmp_path / "a", settings={"what_if.set.aircraft.BIG": 0})
    plan = atrah.solve(week(), tmp_path / "b").plan
    bare = tmp_path / "bare.csv"
    plan.iloc[:, :5].to_csv(bare, index=False)

    text = list(difference(tmp_path / "a", tmp_path / "b/plan.csv", None))
    assert text[1].split() == ["A", "SMALL", "BIG", "+100.00"]
    assert text[-2] == "4 of 4 flights changed fleet, for a gain of +400.00"
    assert list(difference(tmp_path / "a", bare, Judging(read_instance(week()), {}))) == text
    with pytest.raises(atrah.InputError, match="--instance"):
        list(difference(tmp_path / "a", bare, None))


def test_the_difference_has_kinds_of_check_and_dated_delays(week, tmp_path):
    folder = week(**PERIOD)
    written(folder, PERIOD_PLAN, tmp_path / "a")
    written(folder, PERIOD_PLAN.replace(LONG, "W").replace(",30,", ",10,"), tmp_path / "b")
    for judging in (None, Judging(read_instance(folder), {})):
        text = list(difference(tmp_path / "a", tmp_path / "b", judging))
        assert "1 flights leave at another time, by minutes: B (-20)" in text
        assert text[-4:-1] == [
            "the fleets' own checks: 1 in plan A and 1 in plan B",
            f"{LONG} checks: 1 in plan A and 0 in plan B",
            "W checks: 0 in plan A and 1 in plan B, which has 1 at other flights: E",
        ]
