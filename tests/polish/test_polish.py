"""Less delay, one rotation and an earlier plan's connections, at no more cost."""

import datetime
import json
import re
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import atrah as library
from atrah.engine.budget import Budget
from atrah.generate.airline import Recipe
from atrah.generate.period import repeat_week
from atrah.generate.week import generate_week
from atrah.io.tables.instance import read_instance
from atrah.model.delay import delay_score, flown_legs
from atrah.model.instance import Connections, Delays
from atrah.model.verify import verify
from atrah.network.build import to_plan
from atrah.polish.polish import PolishSettings, polished
from atrah.schedules.history.delays import write_delays
from atrah.schedules.legs.settings import ImportSettings
from atrah.stages.polish import Polish, polish
from atrah.stages.step import Context
from atrah.stages.verify import complete_outcome
from tests.tiny_periods import RULES, tiny_period
from tests.weeks import FLIGHTS, atrah, outside, saved, solved

# A and B land at OUT, and C and D leave it. First in, first out gives A 60 minutes of slack, and
# the other pairing gives it 120.
MEETING = {
    "flights": f"""{FLIGHTS}
A,HUB,OUT,1,08:00,60
B,HUB,OUT,1,08:30,60
C,OUT,HUB,1,10:30,60
D,OUT,HUB,1,11:30,60
""",
    "fleets": "fleet,aircraft,turn_minutes\nBIG,2,30\nSMALL,0,30\n",
    "bases": None,
    "delays": "flight,scenario,minutes\nA,wet,160\nB,dry,-5\n",
}


def with_delays(instance, seed):
    flight, scenario = np.divmod(np.arange(4 * len(instance.flights)), 4)
    minutes = np.random.default_rng(seed).exponential(60, len(flight)) - 20
    return replace(instance, delays=Delays(flight, scenario, minutes))


def inherited(instance, plan):
    return delay_score(instance, flown_legs(instance, plan), instance.delays).inherited


def test_the_late_flight_gets_the_longer_stay(week, tmp_path):
    folder = week(**MEETING, later_delays="flight,scenario,minutes\nB,1,50\n")
    result = library.solve(folder, tmp_path / "out")
    assert dict(zip(result.plan.flight, result.plan.next_flight, strict=True))["A"] == "D"
    report = result.summary["polish"]
    assert report["inherited_delay"] == {
        "before": 50,
        "after": 20,
        "late_share_before": 0.25,
        "late_share": 0.25,
    }
    assert report["later_inherited_delay"]["before"] == 0
    assert report["later_inherited_delay"]["after"] == 20
    assert re.search(r"<td>120</td>\s*<td>20.0</td>", (tmp_path / "out/report.html").read_text())
    output = atrah(
        "check", folder, tmp_path / "out/plan.csv", "--delays", folder / "later_delays.csv"
    ).stdout
    assert "inherited delay 20.0 minutes, 50.0% of flights" in output
    assert library.solve(folder, settings={"polish.delay": False}).summary["inherited_delay"] == 50


def test_stability_ranks_above_delay_and_one_rotation_above_both(week, tmp_path):
    folder = week(**MEETING)
    old = tmp_path / "old.csv"
    rows = ("A,BIG,C,90", "B,BIG,D,120", "C,BIG,A,9870", "D,BIG,B,9840")
    old.write_text(
        "flight,fleet,next_flight,ground_minutes,check_after\n"
        + "".join(f"{row},false\n" for row in rows)
    )
    stable = library.solve(folder, start=old).summary
    assert (stable["polish"]["kept"]["connections"], stable["inherited_delay"]) == (4, 50)
    free = library.solve(folder, start=old, settings={"polish.stability": False}).summary
    assert free["inherited_delay"] == 20
    one = library.solve(
        folder, tmp_path / "one", start=old, settings={"polish.single_rotation": True}
    )
    assert one.plan.rotation.max() == 1
    assert one.summary["polish"]["kept"]["connections"] == 2
    assert one.summary["inherited_delay"] == 20
    difference = atrah("diff", old, tmp_path / "one", "--instance", folder).stdout
    assert "2 of 4 connections changed" in difference


def test_it_says_which_fleet_has_several_rotations(week):
    flights = f"{FLIGHTS}\nA,HUB,OUT,1,08:00,60\nB,OUT,HUB,1,10:00,60\n"
    flights += "C,FAR,END,1,08:00,60\nD,END,FAR,1,10:00,60\n"
    result = library.solve(
        week(**MEETING | {"flights": flights}), settings={"polish.single_rotation": True}
    )
    assert "BIG flies 2, in 2 networks that share no station" in result.headline()


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["plain", "limits", "choices", "dated"])
def test_every_rule_is_kept_at_no_more_cost(kind):
    gains = []
    for seed in range(6):
        instance, plan = generate_week(
            Recipe(300, 2, 3, limits=kind != "plain", choices=kind == "choices"), seed
        )
        if kind == "dated":
            instance = repeat_week(instance, plan, 5)
            best, _ = solved(instance, "dive")
            plan = to_plan(instance, best.problem.network, best.routing)
        instance = with_delays(instance, seed)
        aims = PolishSettings(single_rotation=kind != "dated", effort=0.1)
        better = polished(instance, plan, None, aims, Budget(), np.random.default_rng(0))
        verdict = verify(instance, better)
        assert verdict.breaches == []
        assert verdict.cost <= verify(instance, plan).cost + 1e-6
        gains.append(inherited(instance, plan) - inherited(instance, better))
    assert sum(gains) > 0


@pytest.mark.slow
def test_the_commitments_of_tails_are_kept():
    changed = 0
    for seed in range(0, 400, 2):
        rules = [
            rule
            for rule in RULES
            if np.random.default_rng([seed, len(rule), ord(rule[0])]).random() < 0.35
        ]
        instance = with_delays(tiny_period(seed, rules), seed)
        best, _ = solved(instance, "dive")
        if best.routing.uncovered:
            continue
        plan = to_plan(instance, best.problem.network, best.routing)
        if not len(plan):
            continue
        tails = np.random.default_rng(seed).choice(instance.period.tails.name, len(plan))
        earlier = replace(plan, tail=tails)
        aims = PolishSettings(effort=0.1)
        better = polished(instance, plan, earlier, aims, Budget(), np.random.default_rng(0))
        assert verify(instance, better).breaches == [], seed
        assert verify(instance, better).cost <= verify(instance, plan).cost, seed
        if better.tail.tolist() != plan.tail.tolist():
            changed += 1
    assert changed >= 5


@pytest.mark.parametrize("dated", [False, True])
def test_after_a_small_change_most_connections_stay(tmp_path, dated):
    instance, plan = generate_week(Recipe(600, 2, 4), 1)
    instance = replace(instance, connections=Connections.without_rows())
    folder = saved(repeat_week(instance, plan, 7) if dated else instance, tmp_path / "in")
    old = library.solve(folder, tmp_path / "old").plan
    trip = old[old.origin == old.destination.shift(-1)].iloc[20]
    for table in (folder / "flights.csv", folder / "options.csv"):
        rows = pd.read_csv(table)
        rows[~rows.flight.isin([trip.flight, trip.next_flight])].to_csv(table, index=False)
    kept = library.solve(folder, start=tmp_path / "old/plan.csv", seed=5).summary["polish"]["kept"]
    assert kept["connections"] >= 0.9 * kept["of_connections"] > 400
    assert kept["tails"] >= 0.8 * kept["of_flights"] >= (400 if dated else 0)


def test_with_nothing_asked_the_plan_stays_as_it_is():
    """With a longer interval, the planted plan has checks that any polish would drop."""
    instance, plan = generate_week(Recipe(flights=200, fleets=2, interval_days=4), seed=0)
    instance = replace(instance, fleets=replace(instance.fleets, interval_days=np.full(2, 14.0)))
    outcome = complete_outcome(instance, plan, verify(instance, plan), None)

    def rows(plan):
        return set(zip(*plan.weekly_columns().values(), strict=True))

    unasked = polish(
        Context(Budget(), np.random.default_rng(0)),
        Polish(aims=PolishSettings(), start=None),
        instance,
        outcome,
    )
    assert (rows(unasked.plan), unasked.polish) == (rows(plan), {})
    assert rows(
        polished(instance, plan, None, PolishSettings(), Budget(), np.random.default_rng(0))
    ) != rows(plan)


def test_delays_from_a_history(week, tmp_path):
    """The return inherits 20 of 25 minutes. Then it is renumbered, cancelled, and has no tail."""
    flights = f"{FLIGHTS}\nZZ1-1,CDG,NCE,1,08:00,90\nZZ2-1,NCE,CDG,1,10:30,90\n"
    flights += "ZZ3,CDG,ORY,1,15:00,30\nZZ4,ORY,CDG,1,17:00,30\n"
    options = "flight,fleet,cost\n" + "".join(
        f"{name},BIG,1\n" for name in ("ZZ1-1", "ZZ2-1", "ZZ3", "ZZ4")
    )
    folder = week(
        flights=flights,
        options=options,
        fleets="fleet,aircraft,turn_minutes\nBIG,1,30\n",
        bases=None,
    )
    back = [
        "2,X,NCE,CDG,1030,90,25,25",
        "72,X,NCE,CDG,1035,90,20,22",
        "2,X,NCE,CDG,1030,90,NA,NA",
        "2,,NCE,CDG,1030,90,90,90",
    ]
    back.append("2,X,NCE,CDG,1030,90,5,11")
    days = (f"{datetime.date(2026, 3, 27 + day)},ZZ," for day in range(5))
    rows = (
        f"{day}1,X,CDG,NCE,800,90,45,50\n{day}{own}\n" for day, own in zip(days, back, strict=True)
    )
    header = "date,carrier,flight,tail,origin,dest,crs_dep,crs_elapsed,dep_delay,arr_delay\n"
    history = tmp_path / "history.csv"
    history.write_text(header + "".join(rows))
    output = " ".join(write_delays(history, folder, ImportSettings(), None))
    assert "Matched 2 of 4 flights (50.0%), on 100.0% of the days" in output
    assert "10.0% had another number, 10.0% were cancelled or diverted, 10.0% had no tail" in output
    known, later = (
        pd.read_csv(folder / name).groupby("flight").minutes.agg(list)
        for name in ("delays.csv", "later_delays.csv")
    )
    assert (known.to_dict(), later.to_dict()) == (
        {"ZZ1-1": [50] * 4, "ZZ2-1": [5, 7, 6, 6]},
        {"ZZ1-1": [50], "ZZ2-1": [6]},
    )
    assert len(read_instance(folder).later_delays) == 2
    again = atrah("delays", history, "--instance", folder)
    assert again.returncode == 2
    assert "is there already" in again.stderr


@pytest.mark.slow
@pytest.mark.parametrize("name", ["robust-n1", "alaska-delays"])
def test_the_score_is_that_of_an_outside_judge(name):
    folder = outside(f"instances/{name}")
    plan = outside(f"plans/{name}.csv")
    figure = json.loads(
        subprocess.check_output([sys.executable, outside("check_plan.py"), folder, plan])
    )["inherited_delay"]
    assert f"inherited delay {figure:,.1f} minutes" in atrah("check", folder, plan).stdout
