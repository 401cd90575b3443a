"""The tables and columns of a programme of checks: their faults, and their way back to files."""

import re

import pytest

from atrah.io.tables.instance import read_instance
from atrah.io.tables.plan import read_plan
from atrah.model.errors import AssumptionWarning, InputError
from tests.weeks import DATED, DATED_FLIGHTS, atrah, saved

TABLES = DATED | {
    "flights": f"{DATED_FLIGHTS},earlier_minutes,later_minutes,extra_turn_minutes,must_move\n"
    "A,HUB,OUT,2026-06-08,08:00,60,-10,30,15,true\nB,OUT,HUB,2026-06-08,10:00,60,0,0,0,false\n"
    "C,HUB,OUT,2026-06-09,08:00,60,0,0,0,false\nD,OUT,HUB,2026-06-09,10:00,60,0,0,0,false\n",
    "programme": "fleet,check,check_minutes,check_interval_days,max_block_hours,max_cycles\n"
    "BIG,A,600,90,750.5,\nBIG,W,300,8,,40\n",
    "bases": "fleet,station,opens,closes,check_cost,check\n"
    "BIG,HUB,,,0,\nSMALL,HUB,,,0,\nBIG,HUB,20:00,08:00,900,A\nBIG,OUT,,,50,W\n",
    "hangars": "station,checks_per_night,check\nHUB,3,\nHUB,1,A\n",
    "due": "tail,check,check_due,block_hours_used,cycles_used\n"
    "N1,A,2026-07-20,612.25,300\nN1,W,,0,12\n",
    "work": "tail,station,starts,ends,is_check,check_kind\n"
    "N1,HUB,2026-06-08 12:00,2026-06-08 20:00,true,W\n"
    "N1,FAR,2026-08-01 00:00,2026-08-02 00:00,true,A\n",
    "slots_used": "station,night,check,checks\nHUB,2026-06-07,A,1\n",
}
FAULTS = [
    ("programme", "W,300,8", "W,300,90", 3, "check_interval_days", "'A' in row 2 has the same"),
    ("programme", "W,300,8", "W,300,2", 3, "check_interval_days", "longer than the 2 days"),
    ("programme", "600,90", "600,801", 2, "check_interval_days", "from 1 to 800"),
    ("programme", "600,90", "600,", 2, "check_interval_days", "a value is needed"),
    ("programme", "600,90", "-1,90", 2, "check_minutes", "not a whole number"),
    ("programme", "750.5", "-1", 2, "max_block_hours", "below 0"),
    ("programme", "BIG,W", "BIG,A", 3, "fleet", "check 'A' is repeated from row 2"),
    ("programme", "BIG,W", "BIG,", 3, "check", "a value is needed"),
    ("programme", "BIG,W", "big,W", 3, "fleet", "did you mean 'BIG'"),
    ("programme", ",40\n", ",40\nBIG,C,900,700,,\n", 4, "check", "'C' has no base"),
    ("bases", "900,A", "900,a", 4, "check", "did you mean 'A'"),
    ("bases", "SMALL,HUB,,,0,", "SMALL,HUB,,,0,A", 3, "check", "no kind of check of the fleet SM"),
    ("bases", "OUT,,,50,W", "HUB,,,50,A", 5, "fleet", "check 'A' is repeated from row 4"),
    ("hangars", "1,A", "1,C", 3, "check", "'C' is no kind of check of any fleet"),
    ("hangars", "1,A", "1,", 3, "station", "repeated from row 2"),
    ("due", "N1,W", "N1,C", 3, "check", "'C' is no kind of check of the fleet BIG"),
    ("due", "N1,W", "N2,W", 3, "check", "no kind of check of the fleet SMALL"),
    ("due", "N1,W", "N9,W", 3, "tail", "unknown tail"),
    ("due", "N1,W", "N1,A", 3, "tail", "repeated from row 2"),
    ("due", "N1,W", "N1,", 3, "check", "a value is needed"),
    ("due", "2026-07-20", "soon", 2, "check_due", "not a date"),
    ("due", "612.25", "-3", 2, "block_hours_used", "below 0"),
    ("work", "true,W", "true,C", 2, "check_kind", "'C' is no kind of check"),
    ("work", "true,A", "true,C", 3, "check_kind", "'C' is no kind of check"),
    ("work", "true,W", ",W", 2, "is_check", "must count as a check"),
    ("slots_used", "07,A", "07,C", 2, "check", "'C' is no kind of check"),
    ("slots_used", "2026-06-07", "", 2, "night", "a value is needed"),
    ("slots_used", "HUB", "HUBB", 2, "station", "did you mean 'HUB'"),
    ("flights", "30,15", "30,-15", 2, "extra_turn_minutes", "not a whole number from 0"),
    ("flights", "30,15", "30,7.5", 2, "extra_turn_minutes", "not a whole number from 0"),
    ("flights", "15,true", "15,", 2, "must_move", "true just where"),
    ("flights", "-10,30", "10,30", 2, "must_move", "true just where"),
    ("flights", "-10,30", "-11,14", 2, "later_minutes", "holds no multiple of 5"),
    ("flights", "must_move", "remarks", 2, "earlier_minutes", "not a whole number from 0"),
]


@pytest.mark.parametrize(("table", "right", "wrong", "row", "column", "cause"), FAULTS)
def test_a_fault_has_its_file_row_and_cause(week, table, right, wrong, row, column, cause):
    folder = week(**TABLES | {table: TABLES[table].replace(right, wrong, 1)})
    message = f"{table}.csv, row {row}, column {column}: .*{re.escape(cause)}"
    with pytest.raises(InputError, match=message):
        read_instance(folder)


def test_a_fleet_with_no_check_of_its_own_has_no_programme(week):
    fleets = "fleet,turn_minutes,check_minutes,check_interval_days\nBIG,30,,\nSMALL,30,240,2\n"
    with pytest.raises(InputError, match=r"programme.csv, row 2, .* has no check of its own"):
        read_instance(week(**TABLES | {"fleets": fleets}))


def test_two_spellings_of_a_station_are_noted(week):
    folder = week(**TABLES | {"flights": TABLES["flights"].replace("A,HUB", "A,hub")})
    with pytest.warns(AssumptionWarning, match="'HUB' and 'hub' are taken for two stations"):
        read_instance(folder)


def test_a_week_has_no_due_dates(week):
    with pytest.raises(InputError, match="the table due needs a table tails"):
        read_instance(week(due=TABLES["due"]))


@pytest.mark.slow
def test_a_fault_is_bad_input(week):
    done = atrah("validate", week(**TABLES | {"due": "tail,check\nN1,C\n"}))
    assert done.returncode == 2
    assert "due.csv, row 2, column check: 'C' is no kind of check" in done.stderr


@pytest.mark.parametrize("table", sorted(set(TABLES) - {"fleets", "tails"}))
def test_a_table_is_written_as_it_was_read(week, tmp_path, table):
    again = saved(read_instance(week(**TABLES)), tmp_path / "again")
    assert (again / f"{table}.csv").read_text() == TABLES[table]


def test_a_dated_plan_has_kinds_and_shifts(tmp_path):
    rows = "Flight;Tail;Check before;Check kind;Shift minutes\nA;N1;yes;A;-10\nB;N1;;;\n"
    (tmp_path / "plan.csv").write_text(rows)
    plan = read_plan(tmp_path / "plan.csv")
    assert (plan.check_kind.tolist(), plan.shift_minutes.tolist()) == (["A", ""], [-10, 0])
