"""Lower the inherited delay, in one long cooling of all flights."""

import math
from collections.abc import Iterator

import numpy as np

from atrah.engine.budget import Budget
from atrah.polish.moves import anneal
from atrah.polish.parameters import PARAMETERS
from atrah.polish.records import State


def lower_delay(state: State, effort: float, budget: Budget, rng: np.random.Generator) -> None:
    """Anneal on a geometric schedule, which hurries if the budget would not last."""
    every_flight = np.arange(len(state.flights))
    mean_delay = float(state.flights["inherited"].mean()) / len(state.scratch)
    hot = mean_delay * PARAMETERS.delay_hot
    cooling = PARAMETERS.delay_cold / PARAMETERS.delay_hot
    sweeps = effort * min(PARAMETERS.delay_sweeps, PARAMETERS.most_delay_moves / len(every_flight))
    steps = min(PARAMETERS.delay_steps, math.ceil(sweeps))
    for progress in _paced(steps, budget):
        temperatures = np.full(math.ceil(sweeps / steps), hot * cooling**progress)
        anneal(state, every_flight, temperatures, rng)
    anneal(state, every_flight, np.zeros(PARAMETERS.greedy_sweeps), rng)


def _paced(steps: int, budget: Budget) -> Iterator[float]:
    """Go from 0 to 1 in equal steps. If those would take too long, the clock leads from then on."""
    allowed = budget.seconds
    for step in range(steps):
        progress = step / steps
        is_behind = budget.seconds < allowed * (1 - progress - PARAMETERS.leeway)
        if budget.spent or is_behind:
            while not budget.spent:
                yield 1 - budget.seconds / allowed
            return
        yield progress
