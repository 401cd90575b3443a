"""Small changes to an instance under which a complete plan was found."""

import math
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from atrah.diagnosis.changes import changed
from atrah.diagnosis.levers import MOVING_KEYS, Change, Lever, likely_levers, what_if_of
from atrah.diagnosis.trial import Trial, try_change
from atrah.diagnosis.what_if import WhatIf
from atrah.engine.budget import Budget, OutOfTimeError
from atrah.engine.parallel import JobPool
from atrah.model.instance import Instance
from atrah.model.plan import Plan
from atrah.model.verify import verify
from atrah.network.routing import Routing

Remedy = dict[str, Any]
"""Its `text`, its `what_if` settings, and the `cost` of the verified plan that shows it to work."""


@dataclass(frozen=True)
class RemedyParameters:
    """More trials give more and smaller remedies, and keep the user waiting."""

    most_remedies: int = 4
    work_until_one_will_do: float = 8.0
    """In seconds on the work clock, as is the next."""
    work_for_a_further_trial: float = 2.0
    """A change that nearly works takes longest to fail, and would keep the others from a turn."""
    most_rounds: int = 12
    levers_until_bolder: int = 4
    """Once a change has so many levers, each round doubles the amounts that are tried."""


PARAMETERS = RemedyParameters()
_MOST_FLIGHTS_NAMED = 3


def remedies(
    instance: Instance, routing: Routing, budget: Budget, rng: np.random.Generator
) -> list[Remedy]:
    """Find changes under which the flights that a routing leaves uncovered can be flown too."""
    working = _working_trials(instance, likely_levers(instance, routing), budget, rng)
    # What time leaves untrimmed is a remedy all the same.
    trimmed = _trim_all(instance, working, budget, rng) or working
    by_text = {remedy["text"]: remedy for remedy in map(_remedy_of, trimmed)}
    return list(by_text.values())


def leaving_out(instance: Instance, partial_plan: Plan) -> list[Remedy]:
    """Make a remedy of a partial plan: let the flights that it lacks be dropped.

    There is none if the plan flies nothing, or if a tail misses a commitment in it.
    """
    flights = instance.flights
    flown = set(partial_plan.flight)
    uncovered = [name for name in flights.name[np.isinf(flights.drop_cost)] if name not in flown]
    if not flown or not uncovered:
        return []
    what_if: dict[str, Any] = {"set": {"drop_cost": dict.fromkeys(uncovered, 0)}}
    verdict = verify(changed(instance, WhatIf(**what_if)), partial_plan)
    if not verdict.valid:
        return []
    if len(uncovered) <= _MOST_FLIGHTS_NAMED:
        named = " and ".join(uncovered)
    else:
        named = f"the {len(uncovered):,} uncovered flights"
    return [{"text": f"{named} left out", "what_if": what_if, "cost": verdict.cost}]


def _working_trials(
    instance: Instance, levers: list[Lever], budget: Budget, rng: np.random.Generator
) -> list[Trial]:
    """Try each lever alone. While none works, keep the most helpful and try the others on top."""
    kept: Trial | None = None
    boldness = 1
    for _ in range(PARAMETERS.most_rounds):
        changes = _next_changes(kept.change if kept else Change(), levers, boldness)
        trials = _try_all(instance, changes, budget, rng)
        if not trials or _working(trials):
            return _working(trials)
        best = min(trials, key=lambda trial: trial.shortfall)
        helps = kept is None or best.shortfall < kept.shortfall
        if helps:
            kept = best
        if not helps or len(best.change) >= PARAMETERS.levers_until_bolder:
            boldness *= 2
    return []


def _next_changes(base: Change, levers: list[Lever], boldness: int) -> list[Change]:
    """Add each lever to a change. One that has no amount, such as a new base, is added once."""
    changes = []
    for lever in levers:
        most = lever.most if lever.has_amount else 1
        if further := int(min(boldness * lever.stride, most - base[lever])):
            changes.append(base + Change({lever: further}))
    return changes


def _try_all(
    instance: Instance, changes: list[Change], budget: Budget, rng: np.random.Generator
) -> list[Trial]:
    """Try changes side by side until enough work, and return the trials that ended in time."""
    waiting = changes[::-1]
    trials: list[Trial] = []
    with JobPool[Trial | None](budget) as pool:
        while not _are_enough(trials, budget):
            while waiting and pool.has_room:
                work = PARAMETERS.work_for_a_further_trial if _working(trials) else math.inf
                pool.start(partial(_try_within, instance, waiting.pop(), work, rng.spawn(1)[0]))
            if pool.is_empty:
                break
            if trial := pool.next_result():
                trials.append(trial)
    return trials


def _try_within(
    instance: Instance, change: Change, work: float, rng: np.random.Generator, budget: Budget
) -> Trial | None:
    try:
        return try_change(instance, change, budget.work_at_most(work), rng)
    except OutOfTimeError:
        return None


def _working(trials: list[Trial]) -> list[Trial]:
    return [trial for trial in trials if trial.cost is not None]


def _are_enough(trials: list[Trial], budget: Budget) -> bool:
    one_will_do = budget.clock.seconds > PARAMETERS.work_until_one_will_do
    return len(_working(trials)) >= (1 if one_will_do else PARAMETERS.most_remedies)


def _trim_all(
    instance: Instance, trials: list[Trial], budget: Budget, rng: np.random.Generator
) -> list[Trial]:
    """Trim trials side by side, as many as the budget lets begin."""
    waiting = trials[::-1]
    trimmed: list[Trial] = []
    with JobPool[Trial](budget) as pool:
        while True:
            while waiting and pool.has_room:
                pool.start(partial(_trimmed, instance, waiting.pop(), rng.spawn(1)[0]))
            if pool.is_empty:
                return trimmed
            trimmed.append(pool.next_result())


def _trimmed(instance: Instance, trial: Trial, rng: np.random.Generator, budget: Budget) -> Trial:
    """Make each amount of a working change as small as bisection finds that it can be."""
    with suppress(OutOfTimeError):
        for lever in list(trial.change):
            # Beside other levers, it may not be needed at all.
            too_little = -1 if len(trial.change) > 1 else 0
            while trial.change[lever] - too_little > 1:
                half = (trial.change[lever] - too_little) // 2
                smaller = try_change(instance, trial.change - Change({lever: half}), budget, rng)
                if smaller.cost is None:
                    too_little = smaller.change[lever]
                else:
                    trial = smaller
    return trial


def _remedy_of(trial: Trial) -> Remedy:
    """Describe a working trial. Of a window for all flights, only the plan's moves are told."""
    change = Change(
        {lever: amount for lever, amount in trial.change.items() if lever.key not in MOVING_KEYS}
    )
    what_if = what_if_of(change)
    for flight, shift in trial.moves:
        key = "later_minutes" if shift > 0 else "earlier_minutes"
        what_if.setdefault("set", {}).setdefault(key, {})[flight] = abs(shift)
    parts = [lever.describe(amount) for lever, amount in sorted(change.items())]
    text = " and ".join(parts + _moves_in_words(trial.moves))
    return {"text": text or "another seed", "what_if": what_if, "cost": trial.cost}


def _moves_in_words(moves: tuple[tuple[str, int], ...]) -> list[str]:
    if len(moves) > _MOST_FLIGHTS_NAMED:
        furthest = max(abs(shift) for _, shift in moves)
        return [f"{len(moves):,} departures moved by up to {furthest} minutes"]
    return [
        f"{flight} {abs(shift)} minutes {'later' if shift > 0 else 'earlier'}"
        for flight, shift in moves
    ]
