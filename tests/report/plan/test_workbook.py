import zipfile

import pandas as pd

import atrah
from tests.weeks import EXAMPLE


def test_the_workbook_adds_up_to_the_plan(tmp_path):
    result = atrah.solve(EXAMPLE, tmp_path)
    sheets = pd.read_excel(tmp_path / "plan.xlsx", sheet_name=None, engine="calamine")
    assert list(sheets) == ["flights", "rotations", "checks", "fleets"]
    assert atrah.check(EXAMPLE, tmp_path / "plan.xlsx").cost == result.cost
    assert sheets["fleets"]["profit"].sum() == -result.cost
    aircraft = sheets["rotations"].groupby("fleet")["aircraft"].sum()
    assert aircraft.to_dict() == result.summary["aircraft"]
    assert len(sheets["checks"]) == result.plan.check_after.sum()


def test_names_stay_text_in_the_workbook(odd_week, tmp_path):
    atrah.solve(odd_week, tmp_path / "out")
    flights = pd.read_excel(tmp_path / "out/plan.xlsx", engine="calamine")["flight"]
    assert flights.tolist()[:2] == ["</script><b>", "=1+1"]
    with zipfile.ZipFile(tmp_path / "out/plan.xlsx") as archive:
        assert not any(b"<f>" in archive.read(name) for name in archive.namelist())
