"""Results for plans that are written out here, so that every figure can be worked out by hand."""

from atrah.io.tables.instance import read_instance
from atrah.io.tables.plan import matched_to, read_plan
from atrah.model.verify import verify
from atrah.report.result import Result, view_of
from atrah.report.summary import StageRecord, summarise
from atrah.stages.verify import complete_outcome
from tests.weeks import DATED, FLEETS, FLIGHTS

LONG = "</script><b>"
"""The name of the longest kind, which looks like markup."""

_PROGRAMME = {
    "programme": "fleet,check,check_minutes,check_interval_days,max_block_hours,max_cycles\n"
    f"BIG,{LONG},600,20,10,\nBIG,W,300,5,,8\n",
    "bases": "fleet,station,check,opens,closes\nBIG,HUB,,,\nSMALL,HUB,,,\n"
    f"BIG,HUB,W,,\nBIG,HUB,{LONG},20:00,08:00\n",
    "hangars": f"station,checks_per_night,check\nHUB,3,\nHUB,1,{LONG}\n",
}
# One aircraft flies a round trip on Monday, Tuesday and Thursday, with a check after each.
WEEK = _PROGRAMME | {
    "flights": f"{FLIGHTS},extra_turn_minutes\nA,HUB,OUT,1,08:00,60,\nB,OUT,HUB,1,10:00,60,45\n"
    "C,HUB,OUT,2,08:00,60,\nD,OUT,HUB,2,10:00,60,\nE,HUB,OUT,4,08:00,60,\nF,OUT,HUB,4,12:00,60,\n",
    "fleets": f"{FLEETS}\nBIG,1,30,240,2\nSMALL,1,30,240,2\n",
    "options": "flight,fleet,cost\n" + "".join(f"{flight},BIG,100\n" for flight in "ABCDEF"),
}
WEEK_PLAN = f"""flight,fleet,next_flight,ground_minutes,check_after,check_kind
A,BIG,B,60,false,
B,BIG,C,1260,true,
C,BIG,D,60,false,
D,BIG,E,2700,true,{LONG}
E,BIG,F,180,false,
F,BIG,A,5460,true,W
"""
# N1 flies on 8 June, B half an hour late, and then has its longest check. N2 flies on 9 June.
PERIOD = _PROGRAMME | {
    "flights": "flight,origin,destination,date,departure,block_minutes,"
    "later_minutes,extra_turn_minutes,series,odd_fleet_cost\n"
    "A,HUB,OUT,2026-06-08,08:00,60,,,S,9\nB,OUT,HUB,2026-06-08,19:00,60,60,15,,\n"
    "C,HUB,OUT,2026-06-09,08:00,60,,,S,7\nD,OUT,HUB,2026-06-09,10:00,60,,,,\n"
    "E,HUB,OUT,2026-06-09,09:00,60,,,,\n",
    "fleets": DATED["fleets"],
    "options": "flight,fleet,cost\n" + "".join(f"{f},BIG,9\n{f},SMALL,5\n" for f in "ABCDE"),
    "tails": "tail,fleet,station,ready\nN1,BIG,HUB,\nN2,SMALL,HUB,2026-06-05 13:00\nN3,BIG,HUB,\n",
    "due": "tail,check,check_due,block_hours_used,cycles_used\n"
    f"N1,{LONG},2026-06-10,6,\nN1,W,2026-06-09,,4\nN3,{LONG},2026-06-20,1,\n",
    "work": "tail,station,starts,ends,is_check,check_kind\n"
    "N3,HUB,2026-06-08 06:00,2026-06-09 06:00,true,W\n"
    f"N3,HUB,2026-06-18 06:00,2026-06-19 06:00,true,{LONG}\n",
}
PERIOD_PLAN = f"""flight,tail,check_before,shift_minutes,check_kind
A,N1,false,0,
B,N1,false,30,
E,N1,true,0,{LONG}
C,N2,true,0,
D,N2,false,0,
"""


def result_of(instance, plan):
    """The result of a run that found this plan, which must be valid."""
    verdict = verify(instance, plan)
    assert verdict.valid, verdict.breaches
    outcome = complete_outcome(instance, plan, verdict, bound=None)
    record = StageRecord("verify", began_at=0, seconds=1, peak_megabytes=1, cut_short=False)
    summary = summarise(instance, outcome, [record], seconds=1) | {"instance": "given"}
    return Result(view_of(instance, outcome), summary)


def written(folder, plan_text, out):
    """Write the files of a plan for the instance in a folder, and give its result."""
    out.mkdir(exist_ok=True)
    (out / "plan.csv").write_text(plan_text)
    instance = read_instance(folder)
    result = result_of(instance, matched_to(instance, read_plan(out / "plan.csv")))
    result.write(out)
    return result
