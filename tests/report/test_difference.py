import pytest

import atrah
from atrah.io.tables.instance import read_instance
from atrah.report.difference import difference
from atrah.report.made_with import Judging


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
