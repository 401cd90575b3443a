"""Small changes to an instance under which a complete plan was found."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np

from atrah.diagnosis.changes import changed
from atrah.diagnosis.levers import Change, likely_levers, what_if_of
from atrah.diagnosis.trial import Trial, try_change
from atrah.diagnosis.what_if import WhatIf
from atrah.engine.budget import Budget, OutOfTimeError
from atrah.engine.parallel import side_by_side
from atrah.model.instance import Instance
from atrah.model.plan import Plan
from atrah.model.verify import verify
from atrah.network.routing import Routing

_MOST_REMEDIES = 4
_MOST_ROUNDS = 12
_MOST_NAMED = 3
ENOUGH_WORK, _FURTHER_TRIAL_WORK = 8.0, 2.0
"""Seconds on the work clock: after which one remedy will do, and for each trial once there is one."""

_Work = Callable[[Budget, np.random.Generator], Trial]


def remedies(
    instance: Instance, routing: Routing, budget: Budget, rng: np.random.Generator
) -> list[dict[str, Any]]:
    """Each with its `text`, its `what_if` settings and the `cost` of the verified plan that shows it to work.

    Single changes come first. If none works, the one that helps most is kept, and the others are tried on top of it.
    """
    levers, kept, boldness, found = likely_levers(instance, routing), None, 1, list[Trial]()
    for _ in range(_MOST_ROUNDS):
        base = kept.change if kept else Change()
        changes = [
            base + Change({lever: boldness * lever.stride if lever.has_amount else 1})
            for lever in levers
            if lever.has_amount or lever not in base
        ]
        trials = _made(
            (partial(try_change, instance, change) for change in changes),
            budget,
            rng,
            until=_enough,
        )
        if not trials or (found := _working(trials)):
            break
        best = min(trials, key=lambda trial: trial.shortfall)
        helps = kept is None or best.shortfall < kept.shortfall
        kept = best if helps else kept
        boldness *= 1 if helps and len(best.change) < 4 else 2
    # What time leaves untrimmed is a remedy all the same.
    trimmed = (
        _made((partial(_trimmed, instance, trial) for trial in found), budget, rng, until=None)
        or found
    )
    return list({str(report["text"]): report for report in map(_report, trimmed)}.values())


def leaving_out(instance: Instance, partial_plan: Plan) -> list[dict[str, Any]]:
    """The remedy that a partial plan itself shows to work, unless a tail has no line in it.

    To fly nothing is no remedy.
    """
    if not len(partial_plan):
        return []
    flights, flown = instance.flights, set(partial_plan.flight)
    left = [name for name in flights.name[np.isinf(flights.drop_cost)] if name not in flown]
    what_if: dict[str, Any] = {"set": {"drop_cost": dict.fromkeys(left, 0)}}
    verdict = verify(changed(instance, WhatIf(**what_if)), partial_plan)
    named = (
        " and ".join(left) if len(left) <= _MOST_NAMED else f"the {len(left):,} uncovered flights"
    )
    remedy = {"text": f"{named} left out", "what_if": what_if, "cost": verdict.cost}
    return [remedy] if left and verdict.valid else []


def _working(trials: list[Trial]) -> list[Trial]:
    return [trial for trial in trials if trial.cost is not None]


def _enough(trials: list[Trial], budget: Budget) -> bool:
    return len(_working(trials)) >= (1 if budget.clock.seconds > ENOUGH_WORK else _MOST_REMEDIES)


def _made(
    works: Iterable[_Work],
    budget: Budget,
    rng: np.random.Generator,
    until: Callable[[list[Trial], Budget], bool] | None,
) -> list[Trial]:
    """The trials that end in time, side by side."""
    trials: list[Trial] = []

    def job(
        work: _Work, seconds: float, own_rng: np.random.Generator, own_budget: Budget
    ) -> Callable[[], None]:
        with suppress(OutOfTimeError):
            return partial(trials.append, work(own_budget.work_at_most(seconds), own_rng))
        return lambda: None

    def most_work() -> float:
        """A change that nearly works takes longest to fail, and would keep the others from their turn."""
        return _FURTHER_TRIAL_WORK if until and _working(trials) else np.inf

    jobs = (partial(job, work, most_work(), rng.spawn(1)[0]) for work in works)
    side_by_side(jobs, budget, done=lambda: until is not None and until(trials, budget))
    return trials


def _trimmed(instance: Instance, best: Trial, budget: Budget, rng: np.random.Generator) -> Trial:
    """With each amount as small as bisection finds it can be."""
    with suppress(OutOfTimeError):
        for lever in list(best.change):
            too_little = -1 if len(best.change) > 1 else 0
            while (spread := best.change[lever] - too_little) > 1:
                smaller = try_change(
                    instance, best.change - Change({lever: spread // 2}), budget, rng
                )
                if smaller.cost is None:
                    too_little = smaller.change[lever]
                else:
                    best = smaller
    return best


def _report(trial: Trial) -> dict[str, Any]:
    """Of a window for all flights, only the moves that the plan made are told."""
    change = Change(
        {lever: amount for lever, amount in trial.change.items() if lever.key != "window_minutes"}
    )
    parts, what_if = (
        [lever.describe(amount) for lever, amount in sorted(change.items())],
        what_if_of(change),
    )
    for flight, shift in trial.moves:
        key = "later_minutes" if shift > 0 else "earlier_minutes"
        what_if.setdefault("set", {}).setdefault(key, {})[flight] = abs(shift)
    if len(trial.moves) > _MOST_NAMED:
        parts.append(
            f"{len(trial.moves):,} departures moved by up to {max(abs(shift) for _, shift in trial.moves)} minutes"
        )
    else:
        parts += [
            f"{flight} {abs(shift)} minutes {'later' if shift > 0 else 'earlier'}"
            for flight, shift in trial.moves
        ]
    return {"text": " and ".join(parts) or "another seed", "what_if": what_if, "cost": trial.cost}
