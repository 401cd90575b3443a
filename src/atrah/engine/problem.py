"""What every engine is asked, and what it answers."""

import math
import threading
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from atrah.model.table import Flags, Floats, least
from atrah.network.costs import cost_of
from atrah.network.network import Network
from atrah.network.routing import Routing

Figures = dict[str, float | int | str | None]

_PENALTY = 4.0
_ROUNDING_ERROR = 1e-11
"""The share of a sum of costs that floating point may get wrong."""


@dataclass(frozen=True)
class Problem:
    network: Network
    penalty: Floats | None = None
    """The cost of leaving each needed task uncovered. With None, those must be flown."""

    def value(self, routing: Routing) -> float:
        """The objective, which is infinite where a task that must be flown is not."""
        return self.rank(routing)[0]

    def rank(self, routing: Routing) -> tuple[float, int, float]:
        """Lower is better. Among incomplete routings, fewer uncovered flights come first."""
        missing, cost = routing.missing_tasks(self.network), cost_of(self.network, routing)
        return cost + self.penalties(missing), int(self.network.tasks.flights[missing].sum()), cost

    def penalties(self, missing: Flags) -> float:
        if self.penalty is None:
            return math.inf if missing.any() else 0.0
        return float(self.penalty[missing].sum())

    @cached_property
    def ceiling(self) -> float:
        """More than any solution costs: a lower bound above this proves that there is none."""
        network = self.network
        left_out = np.where(
            network.needed,
            -np.inf if self.penalty is None else self.penalty,
            network.tasks.drop_cost,
        )
        fees = len(network.tasks) * network.options.check_cost.max(initial=0)
        others = (
            fees
            + network.members.odd_cost.sum()
            + network.fleets.aircraft_cost @ network.fleets.aircraft
        )
        return float(np.maximum(self.dearest, left_out).sum() + others) + self.cost_scale

    @cached_property
    def cost_scale(self) -> float:
        """A flight's typical worth, which makes steps and tolerances independent of the currency."""
        return (
            float(np.abs(self.network.options.cost).sum()) / max(self.network.flight_options(), 1)
            or 1.0
        )

    @cached_property
    def soft_penalty(self) -> Floats:
        """The penalties or, where all tasks must be flown, ones that a good plan would not pay."""
        if self.penalty is not None:
            return self.penalty
        aircraft = self.network.fleets.aircraft_cost.max(
            initial=0
        )  # one may be needed for a single flight
        return (
            self.dearest + _PENALTY * self.cost_scale * self.network.tasks.flights + float(aircraft)
        )

    @cached_property
    def dearest(self) -> Floats:
        """The cost of each task's dearest option, or 0 if it has none."""
        options = self.network.options
        dearest = -least(options.task, -options.cost, len(self.network.tasks))
        return np.where(np.isfinite(dearest), dearest, 0)

    def sharpen(self, bound: float) -> float:
        """The most that a lower bound proves, given the ceiling and that whole costs have whole sums."""
        if bound > self.ceiling:
            return math.inf
        if not self._whole_costs or bound == -math.inf:
            return bound
        return float(math.ceil(bound - 1e-4 - _ROUNDING_ERROR * abs(bound)))

    @cached_property
    def _whole_costs(self) -> bool:
        network = self.network
        costs = [
            network.options.cost,
            network.options.check_cost,
            network.tasks.drop_cost[~network.needed],
        ]
        costs += [
            network.members.odd_cost,
            network.fleets.aircraft_cost,
            *([] if self.penalty is None else [self.penalty]),
        ]
        return not any((own % 1).any() for own in costs)


def within_gap(value: float, bound: float, gap: float) -> bool:
    """Whether a bound shows that nothing is better than a value by more than a share `gap` of it."""
    return bound >= value or (
        value < math.inf and value - bound <= max(gap, 100 * _ROUNDING_ERROR) * abs(value)
    )


class Incumbent:
    """The best routing and the best bound known for a problem. Engines add to it as they go."""

    def __init__(
        self, problem: Problem, listener: Callable[["Incumbent"], object] | None = None
    ) -> None:
        self.problem, self._listener, self._lock = problem, listener, threading.RLock()
        self.routing = Routing.empty(problem.network)
        self._rank = problem.rank(self.routing)
        self.bound = -math.inf
        """Infinite once the problem is proven infeasible."""

    @property
    def value(self) -> float:
        return self._rank[0]

    @property
    def proven_infeasible(self) -> bool:
        return self.bound == math.inf

    def within(self, gap: float) -> bool:
        return within_gap(self.value, self.bound, gap)

    def bound_within(self, gap: float) -> float:
        """The bound that would prove a gap."""
        return self.value - gap * abs(self.value) if self.value < math.inf else math.inf

    def offer(self, routing: Routing) -> bool:
        """Keep a routing if it is better, and tell whether it was."""
        with self._lock:
            if better := (rank := self.problem.rank(routing)) < self._rank:
                self.routing, self._rank = routing, rank
                self._tell()
            return better

    def learn(self, other: "Incumbent") -> None:
        """From another incumbent of the same problem."""
        self.offer(other.routing)
        self.raise_bound(other.bound)

    def feeder(self, problem: Problem) -> "Incumbent":
        """An incumbent of a related problem. Its routings are offered here; its bounds, which may not hold, are not."""
        return Incumbent(problem, lambda found: self.offer(found.routing))

    def raise_bound(self, bound: float) -> None:
        with self._lock:
            if (bound := self.problem.sharpen(bound)) > self.bound:
                self.bound = bound
                self._tell()

    def _tell(self) -> None:
        if self._listener:
            self._listener(self)
