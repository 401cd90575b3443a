"""The gaps that `guided` reaches within a fixed amount of work.

Each target lies a little above the worst of three seeds. Tighten them when the search gets better.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pytest

from atrah.engine.dive import objective_diving
from atrah.engine.routing.period.annealer import LineAnnealer
from atrah.engine.routing.week.annealer import RotationAnnealer
from atrah.engine.search.improvement import Improvement
from atrah.generate.airline import Recipe
from atrah.generate.week import generate_week
from atrah.io.tables.instance import read_instance
from tests.by_work import INSTANCES, guided_within
from tests.weeks import outside

pytestmark = pytest.mark.slow


class Target(NamedTuple):
    """Two gaps, each with the seconds on the work clock by which it must be reached."""

    early_work: float
    early_gap: float
    work: float
    last_gap: float


TARGETS = {
    "twin": Target(early_work=2, early_gap=0.00018, work=10, last_gap=0.0001),
    "twin-limits": Target(early_work=4, early_gap=0.00065, work=20, last_gap=0.00035),
    "choices": Target(early_work=1, early_gap=0.009, work=14, last_gap=0.0045),
    "work": Target(early_work=2, early_gap=0.0035, work=5, last_gap=0.00014),
    "visits": Target(early_work=2, early_gap=0.0006, work=8, last_gap=0.00003),
}


def missed_targets(name):
    target = TARGETS[name]
    course = guided_within(INSTANCES[name](), target.work, target.last_gap)
    gaps = {
        "early": (course.gap_after(target.early_work), target.early_gap),
        "last": (course.gap_after(math.inf), target.last_gap),
    }
    return {which: gap for which, (gap, most) in gaps.items() if gap > most}


def misses_early_target(name):
    target = TARGETS[name]
    course = guided_within(INSTANCES[name](), target.early_work, target.last_gap)
    return course.gap_after(target.early_work) > target.early_gap


@pytest.mark.parametrize("name", TARGETS)
def test_the_search_reaches_its_gaps(name):
    assert missed_targets(name) == {}


def test_a_dive_that_rounds_rashly_is_noticed(monkeypatch):
    rash = objective_diving.DivingParameters(bias=0.01, pushed_share=1.0, push=1.0)
    monkeypatch.setattr(objective_diving, "BRISK", rash)
    assert misses_early_target("twin")


@pytest.mark.parametrize(
    ("name", "annealer", "method"),
    [("twin", RotationAnnealer, "_anneal"), ("work", LineAnnealer, "anneal")],
)
def test_a_router_that_does_not_anneal_is_noticed(monkeypatch, name, annealer, method):
    monkeypatch.setattr(annealer, method, lambda *_: None)
    assert misses_early_target(name)


def test_a_real_month_with_visits_needs_the_positioning_of_tails(monkeypatch):
    instance = read_instance(outside("instances/tap-month"))
    assert guided_within(instance, work=7, gap=0.0005).gap_after(7) <= 0.0005
    monkeypatch.setattr(LineAnnealer, "position", lambda *_, **__: None)
    assert guided_within(instance, work=7, gap=0.0005).gap_after(7) > 0.005


def test_a_search_that_throws_its_moves_away_is_noticed(monkeypatch):
    monkeypatch.setattr(Improvement, "_apply_move", lambda *_: None)
    assert list(missed_targets("twin")) == ["last"]


@pytest.mark.parametrize(("name", "wide_gap"), [("twin", 0.0003), ("work", 0.0005)])
def test_a_tighter_gap_takes_the_same_steps_and_goes_on(name, wide_gap):
    instance = INSTANCES[name]()
    wide = guided_within(instance, work=5, gap=wide_gap)
    tight = guided_within(instance, work=5, gap=0)
    assert wide.gap_after(math.inf) <= wide_gap
    assert tight.plans[: len(wide.plans)] == wide.plans


def test_windows_do_not_make_the_plan_worse_at_any_gap():
    instance = generate_week(Recipe(flights=500, fleets=4, interval_days=4), seed=0)[0]
    ten_minutes = np.full(len(instance.flights), 10)
    flights = replace(instance.flights, earlier=ten_minutes, later=ten_minutes)
    for gap in (0.01, 0.001):
        without = guided_within(instance, work=8, gap=gap)
        with_windows = guided_within(replace(instance, flights=flights), work=8, gap=gap)
        assert with_windows.plans[-1][1] <= without.plans[-1][1]
