"""Steer an LP to whole fleet choices by surcharges on the options that it should give up.

Fixing choices outright soon leaves a tight week with no way to cover its last flights. A surcharge can be overruled:
the LP stays feasible and undoes an early choice where a later one is worth more.
"""

from collections.abc import Callable

import numpy as np

from atrah.engine.problem import Problem
from atrah.model.table import Floats, Ints, least

_WHOLE = 0.95
_SHARE = 0.1
"""Of the unsettled tasks, at most this share is pushed in one round."""
_CLEAR_FAVOURITE = 0.6
"""Choices with less than this are pushed one at a time."""
_FIRST_SURCHARGE = 0.02
"""As a share of a flight's typical worth. It doubles with each push."""
_DOUBLINGS = 6
_PUSHES_BEFORE_CHANCE = 2
_MOST_ROUNDS = 300


class Steering:
    """A task's choices are its options and, after all options, leaving it uncovered."""

    def __init__(self, problem: Problem, rng: np.random.Generator) -> None:
        network, self._rng, self._scale = problem.network, rng, problem.cost_scale
        self._options, self._tasks = len(network.options), len(network.tasks)
        self._must_cover = problem.penalty is None
        self._task = np.append(network.options.task, np.arange(self._tasks))
        self._pushes = np.zeros(self._tasks)
        self.surcharge = np.zeros(len(self._task))
        self.rounds = 0

    def settle(self, solve: Callable[[Floats, bool], Floats]) -> Ints:
        """The options chosen. `solve` gives the value of each choice under surcharges; its flag asks for care."""
        careful = True
        for _ in range(_MOST_ROUNDS):
            self.rounds += 1
            values = solve(self.surcharge, careful)
            unsettled = self._unsettled(values)
            if len(unsettled):
                self._push(values, unsettled)
            elif careful:
                break
            careful = not len(unsettled)
        return np.flatnonzero(values[: self._options] > 0.55)

    def _unsettled(self, values: Floats) -> Ints:
        unsettled = -least(self._task, -values, self._tasks) < _WHOLE
        if self._must_cover:
            unsettled |= (values[self._options :] > _WHOLE) & (self._pushes < 2 * _DOUBLINGS)
        return np.flatnonzero(unsettled)

    def _push(self, values: Floats, unsettled: Ints) -> None:
        """Push the tasks that are closest to a choice towards it. One that resists is pushed harder, and at random."""
        appeal = values * self._rng.random(len(values)) ** (self._pushes[self._task] >= _PUSHES_BEFORE_CHANCE)
        if self._must_cover:
            appeal[self._options :] = -1
        order = np.lexsort((-appeal, self._task))
        favourite = order[np.searchsorted(self._task[order], unsettled)]
        favourite = favourite[np.argsort(-values[favourite], kind="stable")]
        favourite = favourite[: max(1, min(int(_SHARE * len(favourite)), (values[favourite] > _CLEAR_FAVOURITE).sum()))]
        pushed = np.zeros(self._tasks, dtype=bool)
        pushed[self._task[favourite]] = True
        strength = _FIRST_SURCHARGE * self._scale * 2 ** np.minimum(self._pushes, _DOUBLINGS)
        self.surcharge = np.where(pushed[self._task], strength[self._task], self.surcharge)
        self.surcharge[favourite] = 0
        self._pushes[pushed] += 1
        if self._must_cover:
            missing, extra = values[self._options :] > 1 - _WHOLE, self.surcharge[self._options :]
            extra[missing] = np.minimum(2 * extra[missing] + self._scale, 30 * self._scale)
            self._pushes[(values[self._options :] > _WHOLE) & ~pushed] += 1
