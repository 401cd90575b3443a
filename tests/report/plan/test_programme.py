"""Kinds of check, extra turns and dated shifts in a plan's tables."""

import math

import pandas as pd
import pytest

import atrah
from atrah.io.tables.instance import read_instance
from atrah.io.tables.plan import matched_to, read_plan
from atrah.model.clock import DAY
from tests.report.given_plans import LONG, PERIOD, PERIOD_PLAN, WEEK, WEEK_PLAN, result_of, written
from tests.weeks import atrah as run_atrah


def cells(table, columns):
    """The rows of some columns, with an empty text for an empty cell."""
    return (
        table[columns.split()].astype(object).map(lambda x: "" if pd.isna(x) else x).values.tolist()
    )


def sheets_in(folder):
    return pd.read_excel(folder / "plan.xlsx", sheet_name=None, engine="calamine")


def test_a_check_of_a_week_has_the_length_hours_and_hangar_of_its_kind(week, tmp_path):
    result = written(week(**WEEK), WEEK_PLAN, tmp_path / "out")
    checks = pd.read_csv(tmp_path / "out/plan.csv").query("check_after")
    assert cells(checks, "flight check_starts check_ends hangar_margin") == [
        ["B", "Mon 12:15", "Mon 16:15", 2],
        ["D", "Tue 20:00", "Wed 06:00", 0],
        ["F", "Thu 13:30", "Thu 18:30", 2],
    ]
    assert cells(checks, "interval_margin_hours kind_interval_margin_hours") == [
        [37, 37],
        [37, 20 * 24 - (5 * 24 + 11)],
        [35, 5 * 24 - 13],
    ]
    assert cells(checks, "kind_block_hours_margin kind_cycles_margin") == [
        ["", ""],
        [4, ""],
        ["", 6],
    ]
    assert result.summary["checks_by_kind"] == {"": 1, "W": 1, LONG: 1}


def test_a_weeks_workbook_has_each_interval_and_each_hangar(week, tmp_path):
    folder = week(**WEEK)
    result = written(folder, WEEK_PLAN, tmp_path / "out")
    sheets = sheets_in(tmp_path / "out")
    columns = "after_flight stands_for days_used cycles_used share_of_block_hours share_of_cycles"
    assert cells(sheets["intervals"], columns) == [
        ["B", "", 0.46, 2, "", ""],
        ["D", "", 0.46, 2, "", ""],
        ["D", "W", 1.46, 4, "", 0.5],
        ["D", LONG, 5.46, 6, 0.6, ""],
        ["F", "", 0.54, 2, "", ""],
        ["F", "W", 0.54, 2, "", 0.25],
    ]
    assert cells(sheets["hangars"], "check checks_per_night Sun Mon Tue Thu") == [
        ["", 3, 1, 1, 0, 1],
        ["W", "", 0, 0, 0, 1],
        [LONG, 1, 0, 1, 0, 0],
    ]
    assert cells(sheets["checks"], "check_kind") == [[""], [LONG], ["W"]]
    assert atrah.check(folder, tmp_path / "out/plan.xlsx").cost == result.cost


def test_a_dated_check_follows_the_delay_and_the_extra_turn(week, tmp_path):
    written(week(**PERIOD), PERIOD_PLAN, tmp_path / "out")
    plan = pd.read_csv(tmp_path / "out/plan.csv")
    assert cells(plan.query("flight == 'B'"), "departure arrival") == [["19:30", "20:30"]]
    columns = "check_starts check_ends hangar_margin kind_interval_margin_hours"
    assert cells(plan.query("check_before"), columns) == [
        ["2026-06-08 21:15", "2026-06-09 07:15", 0, 51.5],
        ["2026-06-05 13:00", "2026-06-05 17:00", 2, 107],
    ]


def test_a_periods_workbook_tells_what_was_used_and_what_falls_due(week, tmp_path):
    written(week(**PERIOD), PERIOD_PLAN, tmp_path / "out")
    sheets = sheets_in(tmp_path / "out")
    columns = "tail is_booked stands_for days_used block_hours_used cycles_used"
    assert cells(sheets["intervals"], columns) == [
        ["N1", False, "", 0.85, 2, 2],
        ["N1", False, "W", 3.85, 2, 6],
        ["N1", False, LONG, 17.85, 8, 2],
        ["N2", False, "", "", 0, 0],
        ["N3", True, "", 0, 0, 0],
        ["N3", True, "W", 0, 0, 0],
    ]
    columns = "tail check first_due check_due days_after_period block_hours_margin booked_for"
    assert cells(sheets["due"], columns) == [
        ["N1", "", "2026-06-09", "2026-06-10", 1, "", ""],
        ["N1", "W", "2026-06-09", "2026-06-13", 4, "", ""],
        ["N1", LONG, "2026-06-10", "2026-06-28", 19, 9, ""],
        ["N2", "", "2026-06-09", "2026-06-10", 1, "", ""],
        ["N3", "", "2026-06-09", "", "", "", "2026-06-18"],
        ["N3", "W", "2026-06-12", "", "", "", "2026-06-18"],
        ["N3", LONG, "2026-06-20", "2026-06-20", 11, 9, "2026-06-18"],
    ]
    assert cells(sheets["hangars"], "check 2026-06-05 06-07 06-08") == [
        ["", 1, 0, 1],
        ["W", 0, 0, 0],
        [LONG, 0, 0, 1],
    ]


def test_a_period_lists_what_moved_and_what_is_on_an_odd_type(week, tmp_path):
    summary = written(week(**PERIOD), PERIOD_PLAN, tmp_path / "out").summary
    sheets = sheets_in(tmp_path / "out")
    assert (summary["moved_flights"], summary["odd_flights"]) == (1, 1)
    assert cells(sheets["moved"], "flight tail shift_minutes") == [["B", "N1", 30]]
    assert cells(sheets["odd"], "flight tail odd_fleet_cost") == [["C", "N2", 7]]


def walked_back(plan, row, kinds):
    """The days and the cycles of the route that ends with a row, back to a check of some kinds."""
    before = {row["next_flight"]: row for row in plan}
    minutes = row["block_minutes"]
    cycles = 1
    previous = before[row["flight"]]
    while not (previous["check_after"] and previous["check_kind"] in kinds):
        row = previous
        minutes += row["block_minutes"] + row["ground_minutes"]
        cycles += 1
        previous = before[row["flight"]]
    hour, minute = map(int, row["departure"].split(":"))
    return (minutes + 60 * hour + minute) / DAY, cycles


@pytest.mark.slow
def test_the_intervals_of_many_rotations_agree_with_a_walk_along_the_plan(tmp_path):
    run_atrah("generate", "--flights", 400, "--kinds", 3, "--choices", "--out", tmp_path / "week")
    instance = read_instance(tmp_path / "week")
    planted = matched_to(instance, read_plan(tmp_path / "week/planted_plan.csv"))
    result = result_of(instance, planted)
    result.write(tmp_path / "out")
    plan = result.plan.to_dict("records")
    kinds = instance.programme.of_fleet(0).name.tolist()
    found = {
        (flight, kind): (days, cycles)
        for flight, kind, days, cycles in cells(
            sheets_in(tmp_path / "out")["intervals"],
            "after_flight stands_for days_used cycles_used",
        )
    }
    assert {kind for _, kind in found} == set(kinds)
    for row in plan:
        for level in range(kinds.index(row["check_kind"]) + 1 if row["check_after"] else 0):
            days, cycles = found.pop((row["flight"], kinds[level]))
            expected_days, expected_cycles = walked_back(plan, row, kinds[level:])
            assert math.isclose(days, expected_days, abs_tol=0.006)
            assert cycles == expected_cycles
    assert not found


def test_a_check_that_began_before_the_period_ends_no_known_interval(week, tmp_path):
    work = PERIOD["work"].replace("2026-06-08 06:00", "2026-06-06 06:00")
    written(week(**PERIOD | {"work": work}), PERIOD_PLAN, tmp_path / "out")
    sheets = sheets_in(tmp_path / "out")
    assert set(sheets["intervals"]["tail"]) == {"N1", "N2"}
    assert cells(sheets["due"].query("tail == 'N3'"), "first_due") == [[""], [""], ["2026-06-20"]]
