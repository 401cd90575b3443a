"""The nodes of the search tree, and the branching decisions that lead to them."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from atrah.engine.pricing.labelling import Pairs
from atrah.engine.pricing.paths import Routes
from atrah.model.table import NONE, Flags, Ints
from atrah.network.network import Network

Pair = tuple[int, int]
"""A task, and the task that follows it in a route."""


@dataclass(frozen=True)
class Decisions:
    """The branching decisions on the path from the root to a node."""

    network: Network
    fixed: Routes
    """Routes that must be flown."""
    required: tuple[int, ...] = ()
    """Options that must be flown."""
    barred: tuple[int, ...] = ()
    """Options that may not be flown."""
    imposed: tuple[Pair, ...] = ()
    """Pairs of tasks of which neither is flown unless the second follows the first in a route."""
    forbidden: tuple[Pair, ...] = ()
    """Pairs of tasks of which the second may not follow the first in a route."""

    def fix(self, routes: Routes) -> Self:
        """Add the decision that these routes are flown."""
        return replace(self, fixed=self.fixed.append(routes))

    def require(self, option: int) -> Self:
        """Add the decision that an option is flown."""
        return replace(self, required=(*self.required, option))

    def bar(self, option: int) -> Self:
        """Add the decision that an option is not flown."""
        return replace(self, barred=(*self.barred, option))

    def impose(self, pairs: list[Pair]) -> Self:
        """Add the decision that the tasks of each pair are flown only one after the other."""
        return replace(self, imposed=(*self.imposed, *pairs))

    def forbid(self, pair: Pair) -> Self:
        """Add the decision that the tasks of a pair are not flown one after the other."""
        return replace(self, forbidden=(*self.forbidden, pair))

    def covered_tasks(self) -> Flags:
        """Flag the tasks that may not be left uncovered, being in a fixed route or required."""
        return self._fixed_tasks() | self._required_tasks()

    def open_options(self) -> Flags:
        """Flag the options that routes other than the fixed ones may use."""
        task = self.network.options.task
        allowed = ~self._required_tasks()[task]
        allowed[list(self.required)] = True
        allowed[list(self.barred)] = False
        return np.asarray(allowed & ~self._fixed_tasks()[task])

    def pairs(self) -> Pairs:
        """Lay out the imposed and forbidden pairs as the arrays that pricing reads."""
        task_count = len(self.network.tasks)
        imposed_first, imposed_second = _as_columns(self.imposed)
        imposed_next = np.full(task_count, NONE)
        imposed_next[imposed_first] = imposed_second
        imposed_previous = np.full(task_count, NONE)
        imposed_previous[imposed_second] = imposed_first

        forbidden_first, forbidden_second = _as_columns(self.forbidden)
        restricted = imposed_next != NONE
        restricted[forbidden_first] = True
        return Pairs(
            imposed_next=imposed_next,
            imposed_previous=imposed_previous,
            forbidden=np.sort(self._pair_codes(forbidden_first, forbidden_second)),
            restricted=restricted,
        )

    def allow(self, routes: Routes) -> Flags:
        """Flag the routes that may be flown beside the fixed ones."""
        visits = routes.visits
        pairs = self.pairs()
        imposed_next = pairs.imposed_next[visits.task]
        imposed_previous = pairs.imposed_previous[visits.task]
        pair_code = self._pair_codes(visits.task, visits.next_task)

        is_closed = ~self.open_options()[visits.option]
        misses_next = (imposed_next != NONE) & (imposed_next != visits.next_task)
        misses_previous = (imposed_previous != NONE) & (imposed_previous != visits.previous_task)
        is_forbidden = (visits.next_task != NONE) & np.isin(pair_code, pairs.forbidden)
        breaks_decision = is_closed | misses_next | misses_previous | is_forbidden
        return ~np.isin(np.arange(len(routes)), visits.route[breaks_decision])

    def _fixed_tasks(self) -> Flags:
        return self._flag_tasks(self.fixed.visits.task)

    def _required_tasks(self) -> Flags:
        return self._flag_tasks(self.network.options.task[list(self.required)])

    def _flag_tasks(self, tasks: Ints) -> Flags:
        return np.isin(np.arange(len(self.network.tasks)), tasks)

    def _pair_codes(self, first: Ints, second: Ints) -> Ints:
        """Number pairs of tasks as `Pairs.forbidden` does."""
        return first * len(self.network.tasks) + second


@dataclass(frozen=True)
class Node:
    """A node of the search tree."""

    decisions: Decisions
    bound: float
    """No plan that keeps the decisions costs less. Until the node is solved, it is its parent's."""
    depth: int = 0

    @property
    def is_root(self) -> bool:
        """Whether no branching leads to the node."""
        return self.depth == 0

    def child(self, decisions: Decisions) -> "Node":
        """Make the node one level down that has these decisions."""
        return Node(decisions, self.bound, self.depth + 1)


def _as_columns(pairs: tuple[Pair, ...]) -> tuple[Ints, Ints]:
    first, second = np.array(pairs, np.int64).reshape(-1, 2).T
    return first, second
