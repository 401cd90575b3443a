"""Each rule of a dated period, on a plan in which N1 flies the whole shuttle."""

import pytest

import atrah
from tests.weeks import DATED, WORK, outside

VALID = "flight,tail,check_before\nA,N1,false\nB,N1,false\nC,N1,true\nD,N1,false\n"


def tails(column, value):
    """The table of tails, with a further column that only N1 has a value in."""
    return {"tails": f"tail,fleet,station,{column}\nN1,BIG,HUB,{value}\nN2,SMALL,OUT,\n"}


@pytest.mark.parametrize(
    ("rules", "tables", "plan"),
    [
        ([], {}, VALID),
        ([1], {}, VALID.replace("D,N1,false\n", "")),
        ([12], {}, VALID.replace("D,N1", "D,N3")),
        ([12], tails("ready", "2026-06-08 08:01"), VALID),
        ([3], {"turns": "fleet,station,turn_minutes\nBIG,OUT,61\n"}, VALID),
        ([5], {}, VALID.replace("B,N1,false", "B,N1,true")),
        ([6], tails("check_due", "2026-06-08"), VALID.replace("true", "false")),
        (
            [],
            tails("check_due", "2026-06-08")
            | {"work": f"{WORK}N1,HUB,2026-06-08 11:00,2026-06-09 08:00,true\n"},
            VALID.replace("true", "false"),
        ),
        ([8], tails("cycles_used", "3"), VALID),
        ([9], {"hangars": "station,checks_per_night\nHUB,0\n"}, VALID),
        ([13], {"work": f"{WORK}N1,HUB,2026-06-08 10:59,2026-06-08 12:00,\n"}, VALID),
        ([14], {"bans": "tail,station\nN1,OUT\n"}, VALID),
        ([15], tails("end_station", "OUT"), VALID),
    ],
)
def test_each_breach_is_caught_under_its_own_rule(week, tmp_path, rules, tables, plan):
    (tmp_path / "plan.csv").write_text(plan)
    verdict = atrah.check(week(**DATED | tables), tmp_path / "plan.csv")
    assert sorted({breach.rule for breach in verdict.breaches}) == rules


@pytest.mark.parametrize(
    ("name", "cost"), [("tails-20x15-0", 5_970_751), ("alaska-dated", 13_647_286)]
)
def test_plans_from_elsewhere_are_valid(name, cost):
    assert atrah.check(outside(f"instances/{name}"), outside(f"plans/{name}.csv")).cost == cost
