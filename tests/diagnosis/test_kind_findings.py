"""Proofs that rest on a further kind of check."""

from dataclasses import replace

import numpy as np
import pytest

from atrah.diagnosis.findings import kind_findings
from atrah.diagnosis.kinds.unmet import kinds_of_fleets, unmet_by_tails
from atrah.generate.airline import Recipe
from atrah.generate.planted_period import planted_period
from atrah.generate.week import generate_week
from atrah.io.tables.instance import read_instance
from atrah.model.plan import Plan
from tests.diagnosis.samples import DUE, KINDS, ONLY_BIG, PROGRAMME
from tests.tiny_optimum import best_plan
from tests.tiny_programmes import tiny_programme_period, tiny_programme_week, tiny_window_period
from tests.weeks import DATED, DATED_FLIGHTS, WORK

A_CHECK = "A check (next due on 2026-06-08)"
OPTIONAL = DATED["flights"].replace("minutes\n", "minutes,drop_cost\n").replace(",60\n", ",60,0\n")
TWO_AT_ONCE = (
    f"{DATED_FLIGHTS}\nA,HUB,OUT,2026-06-08,08:00,60\nB,OUT,HUB,2026-06-08,10:00,60\n"
    "C,HUB,OUT,2026-06-09,08:00,60\nD,HUB,OUT,2026-06-09,08:30,60\n"
)
TWO_TAILS = "tail,fleet,station\nN1,BIG,HUB\nN2,BIG,HUB\n"


@pytest.mark.parametrize(
    ("tables", "finding"),
    [
        ({}, f"No tail can fly these, since N1 cannot meet its {A_CHECK}: C"),
        (
            {
                "programme": f"{KINDS},max_cycles\nBIG,A,600,30,100\n",
                "due": "tail,check,cycles_used\nN1,A,99\n",
                "bases": "fleet,station,check\nBIG,HUB,\nBIG,HUB,A\n",
                "hangars": "station,checks_per_night,check\nHUB,0,A\n",
            },
            "No tail can fly these, since N1 cannot meet its A check (1 cycle left): B, D",
        ),
        (
            {
                "flights": OPTIONAL,
                "work": f"{WORK}N1,HUB,2026-06-08 20:00,2026-06-09 02:00,false\n"
                "N1,OUT,2026-06-09 12:00,2026-06-09 14:00,false\n",
            },
            f"N1 cannot meet both its work at OUT from 2026-06-09 12:00 and its {A_CHECK}",
        ),
        (
            {"flights": TWO_AT_ONCE, "tails": TWO_TAILS},
            "2 flights are in the air at 2026-06-09 08:30, and there are tails for 1, "
            f"since N1 cannot meet its {A_CHECK}",
        ),
    ],
)
def test_a_period_names_the_tail_and_the_check(week, tables, finding):
    assert kind_findings(read_instance(week(**DUE | tables))) == [finding]


@pytest.mark.parametrize(
    "tables",
    [
        {"flights": OPTIONAL},
        {"tails": TWO_TAILS},
        {"bases": "fleet,station,check\nBIG,HUB,\nBIG,HUB,A\n"},
        {
            "work": f"{WORK.strip()},check_kind\nN1,HUB,2026-06-08 20:00,2026-06-09 02:00,true,A\n",
        },
    ],
)
def test_a_tail_that_need_not_fly_or_can_be_checked_proves_nothing(week, tables):
    assert kind_findings(read_instance(week(**DUE | tables))) == []


@pytest.mark.parametrize(
    ("tables", "cause"),
    [
        (
            {"hangars": "station,checks_per_night\nOUT,0\n"},
            "BIG has no base with the hours and a slot for its B check",
        ),
        (
            {"programme": PROGRAMME["programme"].replace("900,30,", "900,30,1")},
            "BIG would have too many cycles between B checks",
        ),
    ],
)
def test_a_week_names_the_fleet_and_the_check(week, tables, cause):
    for_both = read_instance(week(**PROGRAMME | tables))
    assert kind_findings(for_both) == []
    for_one = read_instance(week(**PROGRAMME | tables, options=ONLY_BIG))
    assert kind_findings(for_one) == [f"{cause}, and no other fleet can fly these: A, B, C, D"]


def with_all_flights_needed(instance):
    drop_cost = np.full(len(instance.flights), np.inf)
    return replace(instance, flights=replace(instance.flights, drop_cost=drop_cost))


@pytest.mark.slow
@pytest.mark.parametrize("tiny", [tiny_programme_week, tiny_programme_period, tiny_window_period])
def test_no_finding_is_made_of_what_brute_force_can_fly(tiny):
    instances = [with_all_flights_needed(tiny(seed)) for seed in range(200)]
    accused = [instance for instance in instances if kind_findings(instance)]
    assert accused
    assert all(best_plan(instance) is None for instance in accused)


@pytest.mark.parametrize("seed", range(5))
def test_no_finding_is_made_of_a_planted_plan(seed):
    week, plan = generate_week(Recipe(150, 2, 1 + seed, limits=True, choices=True, kinds=3), seed)
    period, _ = planted_period(week, plan, days=20)
    assert kind_findings(with_all_flights_needed(week)) == []
    assert kind_findings(with_all_flights_needed(period)) == []


def test_a_partial_plan_shows_the_check_at_which_a_tail_stops(week):
    instance = read_instance(week(**DUE))
    flights = instance.flights.name[:2]
    plan = Plan.dated(flights, np.full(2, "N1", dtype=object), np.zeros(2, dtype=bool))
    has_no_line = np.array([False])
    assert unmet_by_tails(instance, plan, np.arange(4) >= 2, has_no_line) == {
        "N1": f"its {A_CHECK}"
    }
    assert unmet_by_tails(instance, plan, np.zeros(4, dtype=bool), has_no_line) == {}


def test_a_fleet_that_resists_is_told_with_its_further_kinds(week):
    needs = kinds_of_fleets(read_instance(week(**PROGRAMME)), ["SMALL"])
    assert needs == {"SMALL": "its A check (every 10 days, at HUB)"}
