"""Later commands know the what-ifs that a plan was made with."""

import json
import shutil

import pytest

import atrah as library
from atrah.model.errors import AssumptionWarning
from tests.weeks import FLEETS, SHUTTLE, atrah

NO_AIRCRAFT = f"{FLEETS}\nBIG,0,30,240,2\nSMALL,0,30,240,2\n"
ONE_MORE = {"what_if.add.aircraft.BIG": 1}


@pytest.fixture(params=["today", "released"])
def made(request, week, tmp_path):
    """A week with no aircraft, and a result that a what-if gave one."""
    folder = week(fleets=NO_AIRCRAFT)
    summary = library.solve(folder, tmp_path / "out", settings=ONE_MORE).summary
    if request.param == "released":
        del summary["fingerprints"], summary["settings"]["what_if"]["then"]
        (tmp_path / "out/summary.json").write_text(json.dumps(summary))
    return folder, tmp_path / "out"


def test_check_applies_the_what_ifs_and_says_so(made):
    folder, out = made
    for plan in (out, out / "plan.csv", out / "plan.xlsx"):
        with pytest.warns(AssumptionWarning, match='Applied .* add.aircraft={"BIG": 1}'):
            assert library.check(folder, plan).valid
    assert not library.check(folder, out, what_ifs=False).valid


@pytest.mark.parametrize("name", ["plan.csv", "other.csv"])
def test_the_summary_of_another_plan_is_not_applied(made, tmp_path, name):
    folder, out = made
    library.solve(folder, tmp_path / "other", settings={"what_if.add.aircraft.SMALL": 1})
    shutil.copy(tmp_path / "other/plan.csv", out / name)
    with pytest.warns(AssumptionWarning, match="not applied, since it may tell of another plan"):
        assert not library.check(folder, out / name).valid


def test_an_amount_is_not_added_twice(week, tmp_path):
    out = tmp_path / "out"
    library.solve(week(), out, settings={"what_if.add.turn_minutes": 20})
    edited = week(fleets=SHUTTLE["fleets"].replace(",30,", ",50,"))
    with pytest.warns(AssumptionWarning, match="may hold the added amounts already"):
        assert library.check(edited, out).valid
    assert not library.check(edited, out, what_ifs=True).valid


@pytest.mark.parametrize("text", ["", "[]", '{"inputs": {}, "settings": {"what_if": {"new": 1}}}'])
def test_a_damaged_summary_is_named(week, tmp_path, text):
    library.solve(week(), tmp_path / "out")
    (tmp_path / "out/summary.json").write_text(text)
    with pytest.warns(AssumptionWarning, match="its what-ifs cannot be read"):
        assert library.check(week(), tmp_path / "out").valid
    with pytest.raises(library.InputError, match="its what-ifs cannot be read"):
        library.check(week(), tmp_path / "out", what_ifs=True)


def test_diff_prices_each_plan_with_its_own_what_ifs(week, tmp_path):
    library.solve(week(), tmp_path / "a")
    library.solve(week(), tmp_path / "b", settings={"what_if.set.aircraft_cost": 50})
    done = atrah("diff", tmp_path / "a", tmp_path / "b", "--instance", week())
    assert "A costs -800.00 and B -750.00" in done.stdout
    assert f"Applied the what-ifs of {tmp_path / 'b/summary.json'}" in done.stderr
