"""Periods whose work, readiness or due dates lie outside them, or were saved by a spreadsheet."""

import shutil

import pandas as pd
import pytest

import atrah as library
from atrah.io.tables.instance import read_instance
from atrah.model.errors import AssumptionWarning
from tests.weeks import CASES, DATED, DATED_FLIGHTS, SHUTTLE, WORK, atrah


@pytest.fixture
def period(week):
    return lambda **tables: week(**DATED | tables)


@pytest.mark.parametrize(
    ("case", "cost"),
    [
        ("in-hangar-at-start/in", 2000),
        ("far-check-due/in", 1500),
        ("far-check-due/in-crash", 400),
        ("fleet-without-tails/in", -59.62),
        ("work-after-period/in", 8000),
        ("dates-saved-by-excel/in", 200),
    ],
)
def test_the_optimum_is_proven(case, cost, tmp_path):
    result = library.solve(CASES / case, tmp_path, gap=0)
    assert (result.status, result.cost) == ("optimal", pytest.approx(cost))


def test_a_fleet_without_tails_changes_nothing(tmp_path):
    folder = shutil.copytree(CASES / "fleet-without-tails/in", tmp_path / "in")
    for table in ("fleets", "bases", "options"):
        rows = pd.read_csv(folder / f"{table}.csv", dtype=str)
        rows[rows.fleet != "B"].to_csv(folder / f"{table}.csv", index=False)
    assert (
        library.solve(folder, gap=0).cost
        == library.solve(CASES / "fleet-without-tails/in", gap=0).cost
    )


def test_work_may_start_before_its_tail_is_ready(tmp_path):
    folder = shutil.copytree(CASES / "in-hangar-at-start/in", tmp_path / "in")
    (folder / "tails.csv").write_text(
        "tail,fleet,station,ready\nT1,320,LIS,\nT2,320,LIS,2026-06-11 06:00\n"
    )
    result = library.solve(folder, gap=0)
    assert (result.status, result.cost, set(result.plan["tail"])) == ("optimal", 2000, {"T1"})


def test_a_tail_that_is_advanced_in_the_hangar_stays_there(tmp_path):
    source = CASES / "in-hangar-after-advance/in"
    library.solve(source, tmp_path / "plan")
    assert (
        atrah(
            "advance", source, "plan", "--to", "2026-06-10", "--out", "left", cwd=tmp_path
        ).returncode
        == 0
    )
    assert "T2,LIS,2026-06-08 08:00,2026-06-12 18:00" in (tmp_path / "left/work.csv").read_text()
    result = library.solve(tmp_path / "left", gap=0)
    assert (result.status, result.cost) == ("optimal", 4000)


def test_later_work_is_passed_over_with_a_note_and_kept_by_advance(period, tmp_path):
    later = "N1,WORKS,2026-06-11 00:00,9999-12-31 00:00"
    folder = period(work=f"{WORK}N1,HUB,2026-06-10 23:59,2026-06-11 05:00,\n{later},true\n")
    with pytest.warns(
        AssumptionWarning, match=r"passed over the work that begins after 2026-06-10.* row 3"
    ):
        assert len(read_instance(folder).period.work) == 1
    assert library.solve(folder, tmp_path / "plan").cost == -800
    atrah("advance", folder, "plan", "--to", "2026-06-09", "--out", "left", cwd=tmp_path)
    assert later in (tmp_path / "left/work.csv").read_text()


def test_a_check_keeps_its_night_and_its_end_when_the_turn_runs_past_noon(period, tmp_path):
    """N1 lands at 11:50 and N2 at 12:10, so their checks take different slots of the hangar."""
    legs = (
        "A,OUT,HUB,2026-06-08,23:50,720\nB,HUB,OUT,2026-06-09,20:00,60\n"
        "C,OUT,HUB,2026-06-09,11:10,60\nD,HUB,OUT,2026-06-09,20:00,60\n"
    )
    folder = period(
        flights=f"{DATED_FLIGHTS}\n{legs}",
        tails="tail,fleet,station\nN1,BIG,OUT\nN2,BIG,OUT\n",
        hangars="station,checks_per_night\nHUB,1\n",
    )
    rest = "flight,tail,check_before\nB,N1,true\nC,N2,false\nD,N2,true\n"
    (tmp_path / "rest.csv").write_text(rest)
    (tmp_path / "plan.csv").write_text(f"{rest}A,N1,false\n")
    done = atrah("advance", folder, "plan.csv", "--to", "2026-06-09", "--out", "left", cwd=tmp_path)
    assert library.check(tmp_path / "left", tmp_path / "rest.csv").breaches == [], done.stderr
    assert "N1,HUB,2026-06-09 11:59,2026-06-09 16:20" in (tmp_path / "left/work.csv").read_text()


@pytest.mark.parametrize(
    ("ready", "due"),
    [
        ("6/8/2026 7:00", "6/10/2026"),
        ("8/6/2026 7:00", "10/6/2026"),
        ("08.06.26 07:00:00", "10.06.26"),
        ("6/8/2026 7:00:00 AM", "2026-06-10"),
    ],
)
def test_the_period_settles_the_order_of_day_and_month(period, ready, due):
    folder = period(tails=f"tail,fleet,station,ready,check_due\nN1,BIG,HUB,{ready},{due}\n")
    with pytest.warns(AssumptionWarning, match="as 2026-06-"):
        tails = read_instance(folder).period.tails
    assert (tails.ready[0], tails.check_due[0]) == (7 * 60, 2)


def test_a_date_near_the_period_settles_a_far_one_in_its_table(period):
    folder = period(work=f"{WORK}N1,HUB,6/9/2026 12:00,7/8/2026 12:00,\n")
    period = read_instance(folder).period
    assert period.moment(int(period.work.ends[0])) == "2026-07-08 12:00"


@pytest.mark.parametrize("dates", [("6/8/2026", "6/9/2026"), ("8/6/2026", "9/6/2026")])
def test_flights_on_successive_days_settle_their_own_order(period, dates):
    flights = DATED["flights"].replace("2026-06-08", dates[0]).replace("2026-06-09", dates[1])
    period = read_instance(period(flights=flights)).period
    assert (period.date(0), period.days) == ("2026-06-08", 2)


def test_a_period_whose_dives_find_nothing_still_has_a_partial_plan_and_a_remedy(
    period, tmp_path, monkeypatch
):
    """As when a large period runs out of time."""
    monkeypatch.setattr("atrah.stages.improve.fall_back_on_partial_plan", lambda *_: None)
    folder = period(
        flights=DATED["flights"] + "E,FAR,HUB,2026-06-08,12:00,60\n",
        options=SHUTTLE["options"] + "E,BIG,1,1\n",
    )
    result = library.solve(folder, tmp_path / "out", settings={"remedies.seconds": 0})
    assert sorted(pd.read_csv(tmp_path / "out/partial_plan.csv").flight) == list("ABCD")
    assert [remedy["text"] for remedy in result.summary["remedies"]] == ["E left out"]


def test_to_fly_nothing_is_no_remedy(period):
    folder = period(tails="tail,fleet,station,ready\nN1,BIG,HUB,2026-07-01\n")
    result = library.solve(folder, settings={"remedies.seconds": 2})
    assert (result.status, result.summary["remedies"]) == ("infeasible", [])
