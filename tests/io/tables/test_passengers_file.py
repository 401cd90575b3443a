"""Which passengers `check` and `diff` take for a plan."""

import shutil

import pandas as pd
import pytest
from typer.testing import CliRunner

import atrah
from atrah.cli import app
from atrah.io.tables.instance import read_instance
from atrah.report.difference import difference
from atrah.report.made_with import Judging
from tests.report import with_passengers as given
from tests.report.given_plans import written

FEW = "itinerary,passengers\nab,10\n"
COST_WITH_FEW = 4 * 600 - 10 * 300


@pytest.fixture
def folder(week):
    return week(**given.MARKET)


@pytest.fixture
def out(folder, tmp_path):
    written(folder, given.SMALL_PLAN, tmp_path / "out")
    return tmp_path / "out"


def test_a_plan_is_judged_with_the_passengers_beside_it(folder, out):
    assert atrah.check(folder, out).cost == given.SMALL_COST
    (out / "passengers.csv").write_text(FEW)
    verdict = atrah.check(folder, out)
    assert verdict.cost == COST_WITH_FEW
    assert verdict.passengers_from == str(out / "passengers.csv")
    best = atrah.check(folder, out, best_passengers=True)
    assert best.cost == given.SMALL_COST
    assert best.passengers_from is None


def test_a_workbook_is_judged_with_its_own_sheet(folder, out):
    (out / "passengers.csv").write_text(FEW)
    verdict = atrah.check(folder, out / "plan.xlsx")
    assert verdict.cost == given.SMALL_COST
    assert verdict.passengers_from.endswith("sheet passengers")


def test_another_plan_in_the_folder_does_not_get_them(folder, out):
    (out / "big.csv").write_text(given.BIG_PLAN)
    with pytest.warns(UserWarning, match="belongs to plan.csv"):
        assert atrah.check(folder, out / "big.csv").cost == given.BIG_COST
    (out / "big-passengers.csv").write_text(FEW)
    assert atrah.check(folder, out / "big.csv").cost_parts["fares"] == -3000


def test_a_renamed_plan_gets_them_with_a_note(folder, out):
    (out / "passengers.csv").write_text(FEW)
    (out / "plan.csv").rename(out / "mine.csv")
    with pytest.warns(UserWarning, match="taken to belong to mine.csv"):
        assert atrah.check(folder, out / "mine.csv").cost == COST_WITH_FEW


def test_passengers_may_be_a_data_frame(folder, out):
    plan = pd.read_csv(out / "plan.csv")
    too_many = pd.DataFrame({"itinerary": ["ab"], "from_itinerary": [None], "passengers": [55]})
    verdict = atrah.check(folder, plan, passengers=too_many)
    assert {breach.rule for breach in verdict.breaches} == {17, 18}
    assert atrah.check(folder, plan).cost == given.SMALL_COST


def test_a_bad_cell_is_refused_with_its_row(folder, out):
    (out / "passengers.csv").write_text("itinerary,passengers\nab,many\n")
    with pytest.raises(atrah.InputError, match=r"passengers\.csv.*row 2"):
        atrah.check(folder, out)


def test_the_command_says_which_passengers_it_took(folder, out):
    def check(*options):
        return CliRunner().invoke(app, ["check", str(folder), str(out), *options]).output

    assert f"the 80 passengers of {out / 'passengers.csv'}, who pay 13,400.00" in check()
    assert "the best 80 passengers" in check("--best-passengers")


def test_the_difference_counts_fares(folder, out, tmp_path):
    written(folder, given.BIG_PLAN, tmp_path / "big")
    gain = f"a gain of {given.SMALL_COST - given.BIG_COST:+,.2f}"
    judging = Judging(read_instance(folder), {})
    text = list(difference(out, tmp_path / "big", None))
    assert text[-2] == f"4 of 4 flights changed fleet, for {gain}"
    assert text[-1].endswith(f"{gain} in all")
    assert list(difference(out, tmp_path / "big", judging)) == text

    shutil.copy(tmp_path / "big/passengers.csv", out)
    with pytest.warns(UserWarning, match="cannot carry"):
        assert list(difference(out, tmp_path / "big", judging)) == text
