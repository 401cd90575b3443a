"""Choices in the schedule, from the tables to the reports."""

import json
import math

import pandas as pd
import pytest

import atrah as library
from atrah.diagnosis.changes import changed
from atrah.diagnosis.what_if import WhatIf
from atrah.io.tables.instance import read_instance
from tests.weeks import FLEETS, FLIGHTS, SHUTTLE, atrah

THROUGHS = "from_flight,to_flight,value\n"


def flights(columns, *cells, times=("08:00", "10:00", "08:00", "10:00")):
    rows = ("A,HUB,OUT,1", "B,OUT,HUB,1", "C,HUB,OUT,2", "D,OUT,HUB,2")
    text = "".join(
        f"{row},{time},60,{cell}\n" for row, time, cell in zip(rows, times, cells, strict=True)
    )
    return {"flights": f"{FLIGHTS},{columns}\n{text}"}


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        (
            flights("earlier_minutes", -5, 0, 0, 0),
            r"flights.csv, row 2, column earlier_minutes: .* from 0 to 180",
        ),
        (
            flights("later_minutes", 0, 185, 0, 0),
            r"flights.csv, row 3, column later_minutes: .* from 0 to 180",
        ),
        (
            flights("drop_cost", 0, 0, -1, 0),
            r"flights.csv, row 4, column drop_cost: '-1' is below 0",
        ),
        (
            flights("odd_fleet_cost", 0, 0, 0, 5),
            r"flights.csv, row 5, column series: .* needs a series",
        ),
        (flights("drop_costs", 0, 0, 0, 0), r"'drop_costs' would be passed over"),
        (
            {"throughs": f"{THROUGHS}A,B,5\nA,C,5\n"},
            r"throughs.csv, row 3, .* lands at 'OUT', the second leaves 'HUB'",
        ),
        ({"throughs": f"{THROUGHS}A,Z,5\n"}, r"throughs.csv, row 2, .* unknown flight"),
        (
            {"connections": "from_flight,to_flight\nA,B\nA,D\n"},
            r"connections.csv, row 3, .* repeated from row 2",
        ),
        (
            {"fleets": f"{FLEETS},max_cycles\nBIG,1,30,,,4\nSMALL,1,30,240,2,\n"},
            r"row 2, .* needs a check_interval",
        ),
        (
            {"fleets": "fleet,aircraft,turn_minutes,interval\nBIG,1,30,2\nSMALL,1,30,2\n"},
            r"no fleet checked",
        ),
        ({"bases": None}, r"there is no table bases"),
    ],
)
def test_faults(week, tables, message):
    with pytest.raises(library.InputError, match=message):
        read_instance(week(**tables))


def test_a_week_need_not_balance_if_its_optional_flights_can_go(week):
    tables = flights("drop_cost", "", "", "", "")
    options = SHUTTLE["options"] + "E,BIG,0,999\n"
    result = library.solve(
        week(flights=tables["flights"] + "E,HUB,FAR,3,08:00,60,7\n", options=options), gap=0
    )
    assert (result.status, result.cost, result.summary["dropped_flights"]) == ("optimal", -793, 1)
    with pytest.raises(library.InputError, match="'FAR' has 1 arrivals and 0 departures"):
        read_instance(week(flights=tables["flights"] + "E,HUB,FAR,3,08:00,60,\n", options=options))


@pytest.mark.parametrize("strategy", ["guided", "greedy", "enrichment", "direct", "compact"])
def test_plain_fleet_assignment_with_costs_and_hours(week, strategy):
    """BIG may fly one round trip, which pays for its aircraft. The other is cheaper left out."""
    fleets = (
        "fleet,aircraft,turn_minutes,aircraft_cost,max_weekly_block_hours\n"
        "BIG,2,30,50,2\nSMALL,1,30,300,\n"
    )
    folder = week(fleets=fleets, bases=None, **flights("drop_cost", "", "", 10, 10))
    result = library.solve(folder, strategy=strategy, gap=0, settings={"lns.rounds": 1})
    assert (result.cost, result.plan.check_after.any()) == (-400 + 50 + 20, False)


@pytest.mark.parametrize("strategy", ["greedy", "enrichment"])
def test_the_heuristics_of_the_thesis_refuse_by_name(week, strategy):
    folder = week(throughs=f"{THROUGHS}A,B,5\n", **flights("later_minutes", 5, 0, 0, 0))
    with pytest.raises(library.InputError, match=f"`{strategy}` cannot keep windows or throughs"):
        library.solve(folder, strategy=strategy)


def test_what_ifs_reach_flights_by_name_or_series(week):
    instance = read_instance(
        week(throughs=f"{THROUGHS}A,B,5\n", **flights("series", "out", "", "out", ""))
    )
    values = {
        "window_minutes": {"*": 5, "out": 15, "C": 10},
        "later_minutes": {"B": 0},
        "drop_cost": {"D": 3},
    }
    values |= {
        "shift_cost": 2,
        "odd_fleet_cost": 4,
        "aircraft_cost": 9,
        "max_weekly_block_hours": {"BIG": 1.5},
    }
    new = changed(instance, WhatIf(set=values | {"check_cost": 6}, add={"through_value": 1}))
    assert new.flights.earlier.tolist() == [15, 5, 10, 5]
    assert new.flights.later.tolist() == [15, 0, 10, 5]
    assert new.flights.drop_cost.tolist() == [math.inf, math.inf, math.inf, 3]
    assert new.flights.odd_fleet_cost.tolist() == [4, 0, 4, 0]
    assert new.flights.shift_cost[0] == 2
    assert new.fleets.aircraft_cost.tolist() == [9, 9]
    assert new.fleets.max_weekly_block_hours.tolist() == [1.5, math.inf]
    assert new.bases.check_cost.tolist() == [6, 6]
    assert new.throughs.value[0] == 6


@pytest.mark.parametrize(
    ("key", "value", "message"),
    [
        ("window_minutes", 200, "must have 0 to 180"),
        ("odd_fleet_cost", 1, "no flight has a series"),
    ],
)
def test_what_ifs_that_cannot_be(week, key, value, message):
    with pytest.raises(library.InputError, match=message):
        library.solve(week(), settings={f"what_if.set.{key}": value})


TIGHT = ("08:00", "09:25", "08:00", "10:00")


def test_a_remedy_moves_a_departure(week):
    folder = week(
        fleets=f"{FLEETS}\nBIG,1,30,240,2\nSMALL,0,30,240,2\n",
        **flights("series", *"abcd", times=TIGHT),
    )
    remedies = {remedy["text"]: remedy for remedy in library.solve(folder).summary["remedies"]}
    (text,) = remedies.keys() & {"A 5 minutes earlier", "B 5 minutes later"}
    assert (
        library.solve(folder, settings={"what_if": remedies[text]["what_if"]}).cost
        == remedies[text]["cost"]
        == -800
    )


def test_the_reports_show_each_part_of_the_cost(week, tmp_path):
    """B must move, only SMALL may fly C and D, and E has no way back."""
    tables = flights(
        "later_minutes,shift_cost,drop_cost,series,odd_fleet_cost",
        ",,,out,9",
        "5,2,,,",
        ",,,out,7",
        ",,,,",
        times=TIGHT,
    )
    folder = week(
        flights=tables["flights"] + "E,HUB,FAR,3,08:00,60,,,3,,\n",
        fleets=f"{FLEETS},aircraft_cost\nBIG,1,30,240,2,20\nSMALL,1,30,240,2,1\n",
        options=SHUTTLE["options"].replace("C,BIG,100,300\n", "").replace("D,BIG,100,300\n", ""),
        bases="fleet,station,check_cost\nBIG,HUB,4\nSMALL,HUB,1\n",
        throughs=f"{THROUGHS}C,D,50\n",
    )
    out = tmp_path / "out"
    result = library.solve(folder, out, gap=0)
    parts = {
        "flying": -600,
        "shifts": 10,
        "drops": 3,
        "odd_fleets": 7,
        "aircraft": 21,
        "checks": 5,
        "throughs": -50,
    }
    assert json.loads((out / "summary.json").read_text())["cost_parts"] == parts
    assert result.cost == library.check(folder, out / "plan.csv").cost == sum(parts.values())
    book = pd.read_excel(out / "plan.xlsx", sheet_name=None, engine="calamine")
    assert [book[name].flight.tolist() for name in ("moved", "dropped", "odd")] == [
        ["B"],
        ["E"],
        ["C"],
    ]
    assert (book["costs"].cost.sum(), pd.read_csv(out / "dropped.csv").flight.tolist()) == (
        result.cost,
        ["E"],
    )
    page = (out / "report.html").read_text()
    assert all(
        f"{title}: 1<" in page for title in ("that moved", "Flights left out", "on an odd type")
    )

    library.solve(
        folder, tmp_path / "other", gap=0, settings={"what_if.set.earlier_minutes.out": 5}
    )
    printed = atrah("diff", out, tmp_path / "other").stdout
    assert "flights leave at another time" in printed
    assert "B (-5)" in printed
    assert "a gain of +10.00 in all" in printed
