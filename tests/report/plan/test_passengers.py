"""What the result's files tell of passengers, crews and spacing."""

import json
from dataclasses import replace

import pandas as pd
import pytest
from playwright.sync_api import expect

from atrah.io.formats.parquet import read_value, write_value
from atrah.report.plan import folder as result_folder
from atrah.report.result import Result, view_of, write_interim_plan, write_plan, write_reports
from atrah.stages.verify import Outcome
from tests.report import with_passengers as given
from tests.report.given_plans import written
from tests.weeks import FLEETS, SHUTTLE

# B and D land at HUB, where no crew is at home. C follows B after 21 hours, but nothing follows D.
CREWS = {
    "fleets": f"{FLEETS},lonely_cost,crew_rest_minutes\n"
    "BIG,1,30,240,2,,\nSMALL,1,30,240,2,70,600\n",
    "crew_bases": "fleet,station\nSMALL,OUT\n",
    "spacing": "from_flight,to_flight,minutes,cost\nA,C,1500,2\nB,D,60,2\n",
}


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out"


@pytest.fixture
def small(week, out):
    return written(week(**given.MARKET), given.SMALL_PLAN, out)


def sheets_of(folder):
    return pd.read_excel(folder / "plan.xlsx", sheet_name=None, index_col=0, engine="calamine")


def without_a_plan(result):
    view = result._view
    outcome = replace(view.outcome, status="incomplete", cost=None)
    summary = result.summary | {"status": "incomplete", "cost": None, "passengers": None}
    return Result(view_of(view.instance, outcome), summary)


def test_the_result_and_its_summary_have_the_passengers(small, out):
    assert small.cost == given.SMALL_COST
    rows = [["=a", "", 20], ["ab", "", 30], ["c", "", 10], ["c", "=a", 20]]
    assert small.passengers.to_numpy().tolist() == rows
    assert json.loads((out / "summary.json").read_text())["passengers"] == {
        "demand": 100,
        "carried": 80,
        "turned_away": 40,
        "recaptured": 20,
        "load_factor": round((50 + 30 + 30) / 150, 4),
    }
    assert "load factor 73.3%, 40 turned away, of whom 20 recaptured" in small.headline()


@pytest.mark.parametrize(
    ("tables", "plan", "aircraft"),
    [
        (given.MARKET, given.SMALL_PLAN, "rotations"),
        (given.DATED_MARKET, given.DATED_PLAN, "tails"),
    ],
)
def test_the_workbook_has_loads_and_profits_with_fares(week, out, tables, plan, aircraft):
    written(week(**tables), plan, out)
    sheets = sheets_of(out)
    loads = sheets["loads"]
    assert loads["load_factor"].dropna().to_dict() == {"A": 1, "B": 0.6, "C": 0.6}
    assert loads["fares"].to_dict() == {"A": 6500, "B": 4500, "C": 2400, "D": 0}
    # One more of `=a` pays 100, and half a passenger of `c` no longer pays 80.
    assert loads["worth_of_one_more_seat"].to_dict() == {"A": 60, "B": 0, "C": 0, "D": 0}
    assert sheets["turned_away"].loc["=a", ["turned_away", "recaptured"]].tolist() == [40, 20]
    assert sheets["fleets"].loc["SMALL", "load_factor"] == 0.7333
    assert sheets["fleets"]["profit"].sum() == -given.SMALL_COST
    assert sheets[aircraft]["profit"].sum() == -given.SMALL_COST


def test_a_hurried_workbook_lacks_only_the_sheet_of_passengers(small, out):
    whole = sheets_of(out).keys()
    write_reports(small, out, workbook=True, sheet_of_passengers=False)
    assert whole - sheets_of(out).keys() == {"passengers"}


def test_lonely_flights_and_close_pairs_are_listed(week, out):
    result = written(week(**CREWS), given.SMALL_PLAN, out)
    assert [result.summary["lonely_flights"], result.summary["close_pairs"]] == [1, 1]
    sheets = sheets_of(out)
    assert sheets["lonely"]["lonely_cost"].to_dict() == {"D": 70}
    assert sheets["close_pairs"].loc["A"].tolist() == ["C", "Mon 08:00", 1440, 1500, 120]
    page = (out / "report.html").read_text()
    assert "Lonely flights: 1" in page
    assert "Pairs that are too close: 1" in page


def test_the_cache_keeps_the_passengers(small, tmp_path):
    write_value(tmp_path / "stored", small._view.outcome)
    stored = read_value(tmp_path / "stored", Outcome)
    assert pd.DataFrame(stored.passengers.columns()).equals(small.passengers)


def test_a_plan_with_no_itineraries_removes_the_passengers_of_an_earlier(small, week, out):
    folder = week()
    (folder / "itineraries.csv").unlink()
    (folder / "recapture.csv").unlink()
    assert written(folder, given.BIG_PLAN, out).passengers is None
    assert not (out / "passengers.csv").exists()


def test_another_table_of_that_name_is_left_alone(week, out):
    out.mkdir()
    (out / "passengers.csv").write_text("name,seat\n")
    written(week(), given.BIG_PLAN, out)
    assert (out / "passengers.csv").read_text() == "name,seat\n"


def test_passengers_stay_with_their_plan_when_a_run_finds_none(small, out):
    passengers = (out / "passengers.csv").read_text()
    partial = without_a_plan(small)
    write_interim_plan(partial, out)
    assert (out / "passengers.csv").read_text() == passengers
    partial.write(out)
    assert not (out / "passengers.csv").exists()
    assert (out / "previous/passengers.csv").read_text() == passengers
    assert "Before fares" in (out / "report.html").read_text()

    (out / "plan.csv").write_text(given.BIG_PLAN)
    write_plan(partial, out)
    assert not (out / "previous/passengers.csv").exists()


def test_an_interruption_leaves_no_plan_with_the_passengers_of_another(small, out, monkeypatch):
    rename = type(out).replace

    def interrupted(draft, path):
        if path == out / "passengers.csv":
            raise KeyboardInterrupt
        return rename(draft, path)

    (out / "plan.csv").write_text(given.BIG_PLAN)
    monkeypatch.setattr(type(out), "replace", interrupted)
    with pytest.raises(KeyboardInterrupt):
        result_folder.write_complete_plan(small._view, out)
    assert "SMALL" in (out / "plan.csv").read_text()
    assert not list(out.glob("*passengers*"))


def test_the_gain_of_changed_types_counts_fares(week, out):
    header, *rows = SHUTTLE["flights"].splitlines()
    flights = f"{header},planned_fleet\n" + "".join(f"{row},SMALL\n" for row in rows)
    folder = week(**given.MARKET, flights=flights)
    changes = written(folder, given.BIG_PLAN, out).summary["type_changes"]
    assert changes["gain"] == given.SMALL_COST - given.BIG_COST
    assert changes["fares"] == given.BIG_FARES - given.SMALL_FARES


@pytest.mark.slow
def test_the_page_shows_the_passengers(small, out, visit):
    page = visit(out / "report.html")
    expect(page.locator("#figures")).to_contain_text(f"{-given.SMALL_COST:,}")
    expect(page.locator("#figures")).to_contain_text("73.3%")
    expect(page.locator("#seats tr")).to_have_count(2)
    expect(page.locator("#turned-away td").first).to_have_text("=a")
