import zipfile

import pandas as pd
import pytest

import atrah
from atrah.io.tables.instance import read_instance
from atrah.report.difference import difference
from atrah.report.made_with import Judging
from tests.weeks import EXAMPLE, FLEETS, FLIGHTS


def test_the_workbook_adds_up_to_the_plan(tmp_path):
    result = atrah.solve(EXAMPLE, tmp_path)
    sheets = pd.read_excel(tmp_path / "plan.xlsx", sheet_name=None, engine="calamine")
    assert list(sheets) == ["flights", "rotations", "checks", "fleets"]
    assert (
        atrah.check(EXAMPLE, tmp_path / "plan.xlsx").cost
        == result.cost
        == -sheets["fleets"]["profit"].sum()
    )
    assert (
        sheets["rotations"].groupby("fleet")["aircraft"].sum().to_dict()
        == result.summary["aircraft"]
    )
    assert len(sheets["checks"]) == result.plan.check_after.sum()


def test_names_stay_text_in_the_workbook(odd_week, tmp_path):
    atrah.solve(odd_week, tmp_path / "out")
    assert pd.read_excel(tmp_path / "out/plan.xlsx", engine="calamine")["flight"].tolist()[:2] == [
        "</script><b>",
        "=1+1",
    ]
    with zipfile.ZipFile(tmp_path / "out/plan.xlsx") as archive:
        assert not any(b"<f>" in archive.read(name) for name in archive.namelist())


def test_one_more_aircraft_is_worth_what_it_would_gain(week):
    flights = f"{FLIGHTS}\nA,HUB,OUT,1,18:00,60\nB,OUT,HUB,1,20:00,60\nC,HUB,OUT,1,18:00,60\nD,OUT,HUB,1,20:00,60\n"
    result = atrah.solve(
        week(flights=flights, fleets=f"{FLEETS}\nBIG,1,30,240,2\nSMALL,2,30,240,2\n"),
        strategy="compact",
    )
    assert result.summary["aircraft_worth"] == pytest.approx({"BIG": 200, "SMALL": 0}, abs=0.1)


def test_the_difference_of_two_plans(week, tmp_path):
    atrah.solve(week(), tmp_path / "a", settings={"what_if.set.aircraft.BIG": 0})
    atrah.solve(week(), tmp_path / "b").plan.iloc[:, :5].to_csv(
        bare := tmp_path / "bare.csv", index=False
    )
    lines = list(difference(tmp_path / "a", tmp_path / "b/plan.csv", None))
    assert lines[1].split() == ["A", "SMALL", "BIG", "+100.00"]
    assert lines[-2] == "4 of 4 flights changed fleet, for a gain of +400.00"
    assert list(difference(tmp_path / "a", bare, Judging(read_instance(week()), {}))) == lines
    with pytest.raises(atrah.InputError, match="--instance"):
        list(difference(tmp_path / "a", bare, None))
