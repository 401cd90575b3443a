import csv

import pandas as pd
import pytest

import atrah
from atrah.io.tables.instance import read_instance
from atrah.io.tables.plan import read_plan
from atrah.schedules.folder import import_into
from atrah.schedules.legs.settings import ImportSettings
from tests.weeks import SHUTTLE

NAMES = ["=1+1", "'=1+1", "@SUM(A1)", "-x"]


@pytest.fixture
def folder(week):
    tables = {table: SHUTTLE[table] for table in ("flights", "options")}
    for old, new in zip("ABCD", NAMES, strict=True):
        tables = {table: text.replace(f"\n{old},", f"\n{new},") for table, text in tables.items()}
    return week(**tables)


def test_no_name_runs_as_a_formula_and_each_comes_back(folder, tmp_path):
    import_into(folder, tmp_path / "out/tables", ImportSettings())
    atrah.solve(tmp_path / "out/tables", tmp_path / "out")
    for file in (tmp_path / "out").rglob("*.csv"):
        cells = [cell for row in csv.reader(file.read_text().splitlines()) for cell in row]
        assert not [cell for cell in cells if cell.startswith(tuple("=+-@"))], file
    assert read_instance(tmp_path / "out/tables").flights.name.tolist() == NAMES
    assert read_plan(tmp_path / "out/plan.csv").flight.tolist() == NAMES


def test_a_plan_with_bare_names_keeps_them(folder, tmp_path):
    atrah.solve(folder).plan.to_csv(tmp_path / "bare.csv", index=False)
    assert read_plan(tmp_path / "bare.csv").flight.tolist() == NAMES
    assert atrah.check(folder, tmp_path / "bare.csv").valid


def test_a_plan_that_another_program_saved_again_is_still_valid(week, tmp_path):
    folder = week(
        **{table: SHUTTLE[table].replace("\nA,", "\n=A,") for table in ("flights", "options")}
    )
    atrah.solve(folder, tmp_path)
    assert atrah.check(folder, pd.read_csv(tmp_path / "plan.csv")).valid
