from dataclasses import replace

import pytest

import atrah
from atrah.report.result import Result, view_of
from atrah.report.summary import StageRecord, summarise
from tests.report.given_plans import written
from tests.report.with_passengers import BIG_PLAN
from tests.weeks import FLEETS, FLIGHTS

TWO_ROUND_TRIPS_AT_ONCE = f"""{FLIGHTS}
A,HUB,OUT,1,18:00,60
B,OUT,HUB,1,20:00,60
C,HUB,OUT,1,18:00,60
D,OUT,HUB,1,20:00,60
"""


def test_one_more_aircraft_is_worth_what_it_would_gain(week):
    fleets = f"{FLEETS}\nBIG,1,30,240,2\nSMALL,2,30,240,2\n"
    result = atrah.solve(week(flights=TWO_ROUND_TRIPS_AT_ONCE, fleets=fleets), strategy="compact")
    assert result.summary["aircraft_worth"] == pytest.approx({"BIG": 200, "SMALL": 0}, abs=0.1)


def test_the_gap_is_told_in_money_too(week, tmp_path):
    view = written(week(), BIG_PLAN, tmp_path / "out")._view
    outcome = replace(view.outcome, status="feasible", lower_bound=-1000.0)
    record = StageRecord("verify", began_at=0, seconds=1, peak_megabytes=1, cut_short=False)
    summary = summarise(view.instance, outcome, [record], seconds=1)
    assert summary["absolute_gap"] == 200
    assert "gap 25.0000% (200.00)" in Result(view_of(view.instance, outcome), summary).headline()
