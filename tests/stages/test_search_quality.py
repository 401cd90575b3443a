"""The gaps that `guided` reaches within a fixed amount of work.

Each target lies a little above the worst of three seeds. Tighten them when the search gets better.
"""

from typing import NamedTuple

import pytest

from atrah.engine.dive import objective_diving
from atrah.engine.routing.period.annealer import LineAnnealer
from atrah.engine.routing.week.annealer import RotationAnnealer
from atrah.engine.search.improvement import Improvement
from tests.by_work import INSTANCES, guided_within


class Target(NamedTuple):
    work: float
    """Seconds on the work clock."""
    first_gap: float
    """After the first dives."""
    last_gap: float


TARGETS = {
    "twin": Target(work=10, first_gap=0.00035, last_gap=0.0001),
    "twin-limits": Target(work=25, first_gap=0.0007, last_gap=0.00048),
    "choices": Target(work=20, first_gap=0.005, last_gap=0.005),
    "work": Target(work=6, first_gap=0.0002, last_gap=0.00016),
}


def missed_targets(name):
    target = TARGETS[name]
    first, last = guided_within(INSTANCES[name](), target.work, target.last_gap)
    gaps = {"first": (first.gap, target.first_gap), "last": (last.gap, target.last_gap)}
    return {which: gap for which, (gap, most) in gaps.items() if gap > most}


@pytest.mark.slow
@pytest.mark.parametrize("name", TARGETS)
def test_the_search_reaches_its_gaps(name):
    assert missed_targets(name) == {}


@pytest.mark.slow
def test_a_dive_that_rounds_rashly_is_noticed(monkeypatch):
    rash = objective_diving.DivingParameters(bias=0.01, pushed_share=1.0, push=1.0)
    monkeypatch.setattr(objective_diving, "BRISK", rash)
    assert "first" in missed_targets("twin")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "annealer", "method"),
    [("twin", RotationAnnealer, "_anneal"), ("work", LineAnnealer, "anneal")],
)
def test_a_router_that_does_not_anneal_is_noticed(monkeypatch, name, annealer, method):
    monkeypatch.setattr(annealer, method, lambda *_: None)
    assert "first" in missed_targets(name)


@pytest.mark.slow
def test_a_search_that_throws_its_moves_away_is_noticed(monkeypatch):
    monkeypatch.setattr(Improvement, "_apply_move", lambda *_: None)
    assert list(missed_targets("twin")) == ["last"]
