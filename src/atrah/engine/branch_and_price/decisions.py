"""What has been decided on the way to a node of the search tree."""

from dataclasses import dataclass, replace

import numpy as np

from atrah.engine.pricing.labelling import Pairs
from atrah.engine.pricing.paths import Routes
from atrah.model.table import NONE, Flags
from atrah.network.network import Network

Pair = tuple[int, int]


@dataclass(frozen=True)
class Decisions:
    network: Network
    fixed: Routes
    required: tuple[int, ...] = ()
    """Options that must be flown."""
    barred: tuple[int, ...] = ()
    imposed: tuple[Pair, ...] = ()
    """Pairs of tasks of which neither is flown unless the second follows the first in a route."""
    forbidden: tuple[Pair, ...] = ()

    def fix(self, route: Routes) -> "Decisions":
        return replace(self, fixed=self.fixed.append(route))

    def split_on_option(self, option: int) -> list["Decisions"]:
        return [
            replace(self, required=(*self.required, option)),
            replace(self, barred=(*self.barred, option)),
        ]

    def impose(self, pairs: list[Pair]) -> "Decisions":
        return replace(self, imposed=(*self.imposed, *pairs))

    def split_on_pair(self, pair: Pair) -> list["Decisions"]:
        return [self.impose([pair]), replace(self, forbidden=(*self.forbidden, pair))]

    def fixed_tasks(self) -> Flags:
        return np.isin(np.arange(len(self.network.tasks)), self.fixed.visits.task)

    def required_tasks(self) -> Flags:
        return np.isin(
            np.arange(len(self.network.tasks)), self.network.options.task[list(self.required)]
        )

    def covered_tasks(self) -> Flags:
        return self.fixed_tasks() | self.required_tasks()

    def open_options(self) -> Flags:
        """The options that routes other than the fixed ones may use."""
        task = self.network.options.task
        allowed = ~self.required_tasks()[task]
        allowed[list(self.required)] = True
        allowed[list(self.barred)] = False
        return np.asarray(allowed & ~self.fixed_tasks()[task])

    def pairs(self) -> Pairs:
        count = len(self.network.tasks)
        imposed, forbidden = (
            np.array(pairs, np.int64).reshape(-1, 2).T for pairs in (self.imposed, self.forbidden)
        )
        imposed_next, imposed_previous = np.full(count, NONE), np.full(count, NONE)
        imposed_next[imposed[0]], imposed_previous[imposed[1]] = imposed[1], imposed[0]
        restricted = imposed_next != NONE
        restricted[forbidden[0]] = True
        return Pairs(
            imposed_next, imposed_previous, np.sort(forbidden[0] * count + forbidden[1]), restricted
        )

    def allow(self, routes: Routes) -> Flags:
        """Which routes may be flown beside the fixed ones."""
        visits, pairs = routes.visits, self.pairs()
        wrong = ~self.open_options()[visits.option]
        for imposed, actual in (
            (pairs.imposed_next, visits.next_task),
            (pairs.imposed_previous, visits.previous_task),
        ):
            wrong |= (imposed[visits.task] != NONE) & (imposed[visits.task] != actual)
        code = visits.task * len(self.network.tasks) + visits.next_task
        wrong |= (visits.next_task != NONE) & np.isin(code, pairs.forbidden)
        return ~np.isin(np.arange(len(routes)), visits.route[wrong])
