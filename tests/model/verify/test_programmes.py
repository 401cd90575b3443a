"""Each rule of a programme of checks, extra turns, and shifts in a dated period.

BIG flies the shuttle: A and B on the first day, and C and D on the second. It lands at HUB at 11:00
and leaves at 08:00, which leaves 1230 minutes after the turn.
"""

import pytest

import atrah
from tests.weeks import DATED, FLEETS, SHUTTLE, outside

PROGRAMME = "fleet,check,check_minutes,check_interval_days,max_block_hours,max_cycles\n"
BASES = "fleet,station,check,check_cost,opens,closes\nBIG,HUB,,1,,\nSMALL,HUB,,1,,\n"
HANGARS = "station,checks_per_night,check\n"
DUE = "tail,check,check_due,block_hours_used,cycles_used\n"
BOOKED = "tail,station,starts,ends,is_check,check_kind\nN1,HUB,2026-06-08 11:00,2026-06-08 13:00,"
KINDS = {
    "programme": f"{PROGRAMME}BIG,A,600,30,,\nBIG,W,300,7,,\n",
    "bases": f"{BASES}BIG,HUB,W,20,,\nBIG,HUB,A,300,,\n",
}


def kinds(w="300,7,,", a="600,30,,"):
    return {"programme": f"{PROGRAMME}BIG,A,{a}\nBIG,W,{w}\n"}


def bases(w="HUB,W,20,,", a="HUB,A,300,,"):
    return {"bases": f"{BASES}BIG,{w}\nBIG,{a}\n"}


def flights(tables, columns, **cells):
    """The table of flights with further columns, in which only some flights have cells."""
    header, *rows = tables["flights"].splitlines()
    blank = "," * columns.count(",")
    rows = [f"{row},{cells.get(row[0], blank)}" for row in rows]
    return {"flights": "\n".join([f"{header},{columns}", *rows, ""])}


def check_cells(kind):
    return "false," if kind is None else f"true,{kind}"


def week_plan(after_b=None, after_d="A"):
    return (
        "flight,fleet,next_flight,ground_minutes,check_after,check_kind\n"
        f"A,BIG,B,60,false,\nB,BIG,C,1260,{check_cells(after_b)}\n"
        f"C,BIG,D,60,false,\nD,BIG,A,8460,{check_cells(after_d)}\n"
    )


def dated_plan(before_a=None, before_c=None, **shifts):
    checks = {"A": before_a, "C": before_c}
    rows = (f"{name},N1,{check_cells(checks.get(name))},{shifts.get(name, 0)}\n" for name in "ABCD")
    return "flight,tail,check_before,check_kind,shift_minutes\n" + "".join(rows)


@pytest.fixture
def judged(week, tmp_path):
    def verdict(tables, plan):
        (tmp_path / "plan.csv").write_text(plan)
        return atrah.check(week(**tables), tmp_path / "plan.csv")

    return verdict


def broken_rules(verdict):
    return sorted({breach.rule for breach in verdict.breaches})


DAILY = {"fleets": f"{FLEETS}\nBIG,1,30,240,1\nSMALL,1,30,240,1\n"}
TWO_WEEKS = week_plan(after_b="").replace("1260", "11340")
WEEK_CASES = {
    "the longest kind stands for all": ([], {}, week_plan()),
    "a shorter kind does not": ([6], {}, week_plan(after_d="W")),
    "an unknown kind": ([5], {}, week_plan(after_b="Z")),
    "just time for it": ([], kinds(w="1230,7,,"), week_plan(after_b="W")),
    "too little time": ([5], kinds(w="1231,7,,"), week_plan(after_b="W")),
    "a base for other kinds": ([5], bases(w="OUT,W,20,,"), week_plan(after_b="W")),
    "a kind's own hours": ([5], bases(w="HUB,W,20,03:01,09:00"), week_plan(after_b="W")),
    "just within them": ([], bases(w="HUB,W,20,03:00,09:00"), week_plan(after_b="W")),
    "a long kind ends a short route": ([], DAILY, week_plan(after_b="W")),
    "cycles of a long kind": ([8], kinds(a="600,30,,3"), week_plan(after_b="W")),
    "hours of a long kind": ([8], kinds(w="300,7,3.9,"), week_plan(after_b="")),
    "both, just met": ([], kinds(w="300,7,4,4"), week_plan(after_b="")),
    "a hangar for one kind": ([9], {"hangars": f"{HANGARS}HUB,0,A\n"}, week_plan()),
    "which a longer one does not take": ([], {"hangars": f"{HANGARS}HUB,0,W\n"}, week_plan()),
    "a hangar for all kinds": ([9], {"hangars": f"{HANGARS}HUB,0,\nHUB,1,A\n"}, week_plan()),
    "a rotation that outlasts a kind": ([6, 7], kinds(w="300,8,,"), TWO_WEEKS),
    "and one that does not": ([7], kinds(w="300,9,,"), TWO_WEEKS),
    "an extra turn that fits": ([], flights(SHUTTLE, "extra_turn_minutes", A="30"), week_plan()),
    "and one that is too long": ([3], flights(SHUTTLE, "extra_turn_minutes", A="31"), week_plan()),
    "it comes before a check": (
        [5],
        flights(SHUTTLE, "extra_turn_minutes", B="931"),
        week_plan(after_b="W"),
    ),
}

W_DUE = {"due": f"{DUE}N1,W,2026-06-08,,\n"}
WINDOWS = flights(
    DATED, "earlier_minutes,later_minutes,series", A="10,35,s", B="0,10,", C="0,35,s", D="0,5,"
)
DATED_CASES = {
    "no check falls due": ([], {}, dated_plan()),
    "one does": ([6], W_DUE, dated_plan()),
    "a shorter kind does not meet it": ([6], W_DUE, dated_plan(before_c="")),
    "its own kind does": ([], W_DUE, dated_plan(before_c="W")),
    "and a longer one": ([], W_DUE, dated_plan(before_c="A")),
    "overdue from the start": ([6], {"due": f"{DUE}N1,W,2026-06-01,,\n"}, dated_plan(before_c="W")),
    "and checked first": ([], {"due": f"{DUE}N1,W,2026-06-01,,\n"}, dated_plan(before_a="W")),
    "hours used": ([8], kinds(a="600,30,9,") | {"due": f"{DUE}N1,A,,5.1,\n"}, dated_plan()),
    "cycles used": ([8], kinds(a="600,30,,9") | {"due": f"{DUE}N1,A,,,6\n"}, dated_plan()),
    "both, just met": ([], kinds(a="600,30,9,9") | {"due": f"{DUE}N1,A,,5,5\n"}, dated_plan()),
    "a booked check of the kind": ([], W_DUE | {"work": f"{BOOKED}true,A\n"}, dated_plan()),
    "and of a shorter one": ([6], W_DUE | {"work": f"{BOOKED}true,\n"}, dated_plan()),
    "it takes no slot": (
        [],
        {"work": f"{BOOKED}true,A\n", "hangars": f"{HANGARS}HUB,0,A\n"},
        dated_plan(),
    ),
    "a planned one does": ([9], {"hangars": f"{HANGARS}HUB,0,A\n"}, dated_plan(before_c="A")),
    "an end at a base for long kinds only": (
        [15],
        {"bases": "fleet,station,check\nBIG,OUT,\nSMALL,HUB,\nBIG,HUB,W\nBIG,HUB,A\n"},
        dated_plan(),
    ),
    "an extra turn": ([3], flights(DATED, "extra_turn_minutes", C="31"), dated_plan()),
    "shifts within windows": ([], WINDOWS, dated_plan(A=35, B=5, C=35, D=5)),
    "a shift that takes a turn away": ([3], WINDOWS, dated_plan(A=35, C=35)),
    "one beyond its window": ([10], WINDOWS, dated_plan(B=15)),
    "one between two steps": ([10], WINDOWS, dated_plan(B=7)),
    "a series that moves apart": ([10], WINDOWS, dated_plan(A=5)),
    "a shift into booked work": ([13], WINDOWS | {"work": f"{BOOKED}false,\n"}, dated_plan(B=5)),
}


@pytest.mark.parametrize(("rules", "tables", "plan"), WEEK_CASES.values(), ids=WEEK_CASES)
def test_each_breach_in_a_week_is_caught_under_its_own_rule(judged, rules, tables, plan):
    assert broken_rules(judged(KINDS | tables, plan)) == rules


@pytest.mark.parametrize(("rules", "tables", "plan"), DATED_CASES.values(), ids=DATED_CASES)
def test_each_breach_in_a_period_is_caught_under_its_own_rule(judged, rules, tables, plan):
    assert broken_rules(judged(DATED | KINDS | tables, plan)) == rules


def test_a_check_costs_what_its_own_kind_does(judged):
    assert judged(KINDS, week_plan(after_b="W")).cost_parts["checks"] == 320


def test_a_booked_check_costs_nothing(judged):
    tables = DATED | KINDS | {"work": f"{BOOKED}true,A\n"}
    assert judged(tables, dated_plan(before_a="W")).cost_parts["checks"] == 20


def test_a_programme_from_elsewhere_is_valid():
    folder = outside("instances/alaska-programme")
    assert atrah.check(folder, outside("plans/alaska-programme.csv")).breaches == []
