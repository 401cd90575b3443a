"""The verifier agrees with a judge that was written apart from it, on valid and invalid plans."""

import runpy
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from atrah.model.clock import WEEK
from atrah.model.verify import verify
from tests.tiny_programmes import (
    best_plan,
    tiny_programme_period,
    tiny_programme_week,
    tiny_window_period,
)
from tests.weeks import outside, saved


def changed_at_random(instance, plan, rng):
    """Copy a plan, and change one of its checks, shifts, stays or tails."""
    plan = plan.take(np.arange(len(plan)))
    row = rng.integers(len(plan))
    is_checked = plan.check_before if instance.period else plan.check_after
    change = rng.choice(["check", "check", "kind", "shift", "aircraft"])
    if change == "check":
        is_checked[row] = not is_checked[row]
    elif change == "kind":
        is_checked[row] = True
        plan.check_kind[row] = str(rng.choice(["", "W", "A"]))
    elif change == "shift":
        plan.shift_minutes[row] += rng.choice([-5, 5]) if instance.period else 0
    elif instance.period:
        plan.tail[plan.tail == plan.tail[row]] = rng.choice(instance.period.tails.name)
    else:
        plan.ground_minutes[row] = (plan.ground_minutes[row] + WEEK) % (2 * WEEK)
    return plan


def with_fewer_limits(instance):
    """Its optimal plan is likely to break a limit of the instance itself, and only just."""
    kinds = instance.further_checks
    kinds = replace(kinds, minutes=kinds.minutes // 2, max_cycles=kinds.max_cycles + 1)
    flights = replace(instance.flights, extra_turn=np.zeros_like(instance.flights.extra_turn))
    hangars = replace(instance.hangars, checks_per_night=instance.hangars.checks_per_night + 1)
    return replace(instance, further_checks=kinds, flights=flights, hangars=hangars)


def plans_to_judge(instance, rng):
    for plan in filter(None, [best_plan(instance), best_plan(with_fewer_limits(instance))]):
        yield plan
        for _ in range(5):
            changed = changed_at_random(instance, plan, rng)
            yield changed
            yield changed_at_random(instance, changed, rng)


def rows_of(plan):
    columns = {name: map(str, column.tolist()) for name, column in plan.columns().items()}
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def compare(make, seeds, folder):
    """Assert that the two agree, and count the valid plans and those that break each rule."""
    judge = runpy.run_path(outside("check_plan.py"))["judge"]
    seen = Counter()
    for seed in seeds:
        instance = make(seed)
        tables = saved(instance, folder / str(seed))
        for plan in plans_to_judge(instance, np.random.default_rng(seed)):
            verdict = verify(instance, plan)
            faults, figures = judge(tables, rows_of(plan))
            assert verdict.valid == (not faults), (seed, verdict.breaches, faults)
            if verdict.valid:
                assert verdict.cost == pytest.approx(figures["cost"], abs=0.01), seed
            seen.update({breach.rule for breach in verdict.breaches} or {"valid"})
    return seen


@pytest.mark.slow
@pytest.mark.parametrize("make", [tiny_programme_week, tiny_programme_period, tiny_window_period])
def test_both_find_the_same_plans_valid_at_the_same_cost(make, tmp_path):
    seen = compare(make, range(30), tmp_path)
    assert seen["valid"] > 50, seen
    assert all(seen[rule] for rule in (5, 6, 8)), seen
