"""Steer an LP to whole fleet choices by surcharges on the options that it should give up.

Fixing choices outright soon leaves a tight week with no way to cover its last flights. A surcharge can be overruled:
the LP stays feasible and undoes an early choice where a later one is worth more. All surcharges here are in flights'
worth.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from atrah.engine.problem import Problem
from atrah.model.table import NONE, Flags, Floats, Ints, least

_WHOLE = 0.95
_STRONGEST_HABIT = 0.01
_PUSHES_ONE_WAY = 3
"""A task that resists this many pushes towards one choice is pushed towards its next best."""
_FATIGUE = 0.3
"""Each push sets a task back by this much value in the queue for the next."""
_DEAREST_GAP = 30
"""The most that leaving a needed task uncovered is surcharged."""
_MEMORY, _TRACE = 0.85, 0.02
"""What a round leaves of the earlier values of a choice, and the value below which it is forgotten."""


class Manner(NamedTuple):
    """Firmer steering takes fewer rounds, and gives up more of the LP's value."""

    habit: float = 0.0003
    """Each round adds this to every choice, times how far its value lies below that of its task's best."""
    habit_growth: float = 1.08
    share: float = 0.3
    """Of the unsettled tasks, at most this share is pushed in one round."""
    push: float = 0.01
    """On the rivals of a task's best choice. It doubles with each push, and with two rounds of no progress."""
    doublings: int = 7
    half_life: float = 5
    """Rounds without fewer unsettled tasks after which surcharges are halved."""
    patience: int = 40
    """Such rounds after which the best point has to do."""
    left_open: int = 0
    """It stops with this many unsettled tasks, which an exact solve then takes."""


BRISK = Manner()
HASTY = Manner(habit=0.0006, push=0.02)
"""A priced LP is never quite solved, and the longer it is steered, the more its errors add up."""
GENTLE = Manner(0.0006, 1.0, share=0.1, push=0.002, doublings=4, half_life=np.inf, left_open=130)
"""Where aircraft are worth as much as dozens of flights, one hasty choice can waste a whole one."""


class Steering:
    """A task's choices are its options and, after all options, leaving it uncovered."""

    def __init__(
        self, problem: Problem, leaning: Floats, manner: Manner, rng: np.random.Generator
    ) -> None:
        """`leaning` is a surcharge on each option from the start."""
        network, self._rng, self._scale = problem.network, rng, problem.cost_scale
        self._options, self._tasks = len(network.options), len(network.tasks)
        self._must_cover = network.needed & (problem.penalty is None)
        self._task = np.append(network.options.task, np.arange(self._tasks))
        self._leaning = np.pad(leaning, (0, self._tasks))
        self._habits, self._pushed = np.zeros(len(self._task)), np.zeros(len(self._task))
        self._favourite = np.full(self._tasks, NONE)
        self._pushes, self._pushes_one_way = np.zeros(self._tasks), np.zeros(self._tasks)
        self._manner, self.rounds, self._remembered = manner, 0, np.zeros(len(self._task))

    def settle(self, solve: Callable[[Floats, bool], Floats]) -> Ints:
        """The options chosen. `solve` gives the value of each choice under surcharges; its flag asks for care."""
        careful, fewest, patience = True, np.inf, self._manner.patience
        while patience:
            self.rounds += 1
            values = solve(self._scale * (self._leaning + self._habits + self._pushed), careful)
            top = -least(self._task, -values, self._tasks)
            unsettled = np.flatnonzero((top < _WHOLE) | self._raise_penalties(values))
            patience, self._remembered = (
                patience - 1,
                np.maximum(_MEMORY * self._remembered, values),
            )
            if 0 < len(unsettled) <= self._manner.left_open:
                return np.flatnonzero(values[: self._options] > 0.55)
            if len(unsettled) < fewest and (len(unsettled) or careful):
                fewest, patience, best = len(unsettled), self._manner.patience, values
            if len(unsettled):
                self._reinforce(values, top)
                favourites = self._next_favourites(values, unsettled, top[unsettled])
                self._push(favourites, stalled=self._manner.patience - patience)
            elif careful:
                break
            careful = not len(unsettled)
        return np.flatnonzero(best[: self._options] > 0.55)

    @property
    def lately_used(self) -> Flags:
        """By option."""
        return self._remembered[: self._options] > _TRACE

    def _raise_penalties(self, values: Floats) -> Flags:
        """Make it dearer to leave out the needed tasks that are left out, and tell for which that was possible."""
        extra = self._pushed[self._options :]
        raised = (values[self._options :] > 1 - _WHOLE) & (extra < _DEAREST_GAP) & self._must_cover
        extra[raised] = 2 * extra[raised] + 1
        return np.asarray(raised)

    def _reinforce(self, values: Floats, top: Floats) -> None:
        """Without this, each push would unsettle other tasks all over the week, wherever costs tie."""
        habit = min(self._manner.habit * self._manner.habit_growth**self.rounds, _STRONGEST_HABIT)
        self._habits += habit * (top[self._task] - values)

    def _next_favourites(self, values: Floats, unsettled: Ints, top: Floats) -> Ints:
        """The best choices of the tasks that are closest to one."""
        appeal = values.copy()
        given_up = self._favourite[self._pushes_one_way >= _PUSHES_ONE_WAY]
        appeal[given_up] = np.minimum(appeal[given_up], 0.01)
        appeal[self._options :][self._must_cover] = -1
        urgency = top - _FATIGUE * self._pushes[unsettled] + 0.02 * self._rng.random(len(unsettled))
        count = max(1, min(int(self._manner.share * len(unsettled)), (top > 0.5).sum()))
        tasks = unsettled[np.argsort(-urgency, kind="stable")[:count]]
        choices = np.flatnonzero(np.isin(self._task, tasks))
        choices = choices[np.lexsort((-appeal[choices], self._task[choices]))]
        return choices[np.searchsorted(self._task[choices], tasks)]

    def _push(self, favourites: Ints, stalled: int) -> None:
        tasks = self._task[favourites]
        rivals = np.isin(self._task, tasks)
        rivals[self._options :] &= ~self._must_cover
        if stalled and stalled % self._manner.half_life == 0:  # the settled tasks must give way
            self._habits /= 2
            self._pushed[: self._options] /= 2
        doublings = self._pushes[self._task[rivals]] + stalled / 2
        self._pushed[rivals] = self._manner.push * 2 ** np.minimum(
            doublings, self._manner.doublings
        )
        self._pushed[favourites[rivals[favourites]]] = 0
        self._pushes[tasks] += 1
        self._pushes_one_way[tasks] = (
            1 + (self._favourite[tasks] == favourites) * self._pushes_one_way[tasks]
        )
        self._favourite[tasks] = favourites
