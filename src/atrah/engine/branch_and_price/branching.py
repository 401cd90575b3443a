"""How a fractional solution of the master is split."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from atrah.engine.branch_and_price.decisions import Decisions, Pair
from atrah.engine.branch_and_price.master import MasterSolution
from atrah.engine.settings import BranchAndPriceSettings
from atrah.model.table import NONE, Floats, Ints, totals
from atrah.network.routing import Routing

_FRACTIONAL = 1e-4


class Child(NamedTuple):
    kind: Literal["fixed_column", "several_columns", "flight_pair", "fleet_choice"]
    decisions: Decisions


@dataclass(frozen=True)
class Branching:
    decisions: Decisions
    solution: MasterSolution

    @cached_property
    def option_values(self) -> Floats:
        visits = self.solution.routes.visits
        return totals(
            visits.option, self.solution.values[visits.route], len(self.decisions.network.options)
        )

    @cached_property
    def _pair_values(self) -> tuple[Ints, Floats]:
        visits = self.solution.routes.visits
        inner = visits.next_task != NONE
        pairs, index = np.unique(
            np.stack([visits.task, visits.next_task], axis=1)[inner], axis=0, return_inverse=True
        )
        return pairs, totals(index, self.solution.values[visits.route[inner]], len(pairs))

    @property
    def fleets_settled(self) -> bool:
        return not len(_fractional(self.option_values))

    def routing(self) -> Routing | None:
        """The solution's routes, if it is whole."""
        pairs, values = self._pair_values
        if not self.fleets_settled or len(_fractional(values)):
            return None
        network, chosen = self.decisions.network, np.flatnonzero(self.option_values > 0.5)
        next_task = np.full(len(network.tasks), NONE)
        next_task[pairs[values > 0.5, 0]] = pairs[values > 0.5, 1]
        return Routing.of(network, chosen, next_task[network.options.task[chosen]])

    def plunge_children(self, settings: BranchAndPriceSettings) -> list[Child]:
        """The thesis's decisions, in the order to try them. Fixing a column may cut off the optimum.

        The first child takes a batch of decisions of its kind, and the next only the likeliest of them.
        """
        routes, values, decisions = self.solution.routes, self.solution.values, self.decisions
        ranked, (pairs, pair_values) = self._likeliest_routes(), self._likeliest_pairs()
        on_pair = (
            [Child("flight_pair", child) for child in decisions.split_on_pair(pairs[0])]
            if pairs
            else []
        )
        if len(ranked) and values[ranked[0]] > settings.column_threshold + _FRACTIONAL:
            batches = [ranked[:size] for size in _batch_sizes(values[ranked], settings.batch_share)]
            return [
                *(Child("fixed_column", decisions.fix(routes.take(batch))) for batch in batches),
                *on_pair[1:],
            ]
        if pairs and (pair_values[0] > settings.pair_threshold + _FRACTIONAL or not len(ranked)):
            batches_of_pairs = [
                pairs[:size] for size in _batch_sizes(pair_values, settings.batch_share)
            ]
            return [
                *(Child("flight_pair", decisions.impose(batch)) for batch in batches_of_pairs),
                on_pair[1],
            ]
        each = ranked[: settings.most_children, None]
        return [Child("several_columns", decisions.fix(routes.take(route))) for route in each]

    def exact_children(self) -> list[Child]:
        """Two children that between them hold every solution of the node. Costs lie in fleets, so those come first."""
        if len(options := _fractional(self.option_values)):
            option = int(options[np.argmin(np.abs(self.option_values[options] - 0.5))])
            return [
                Child("fleet_choice", child) for child in self.decisions.split_on_option(option)
            ]
        pairs, _ = self._likeliest_pairs()
        assert pairs, "a solution with whole options and pairs is whole"
        return [Child("flight_pair", child) for child in self.decisions.split_on_pair(pairs[0])]

    def _likeliest_routes(self) -> Ints:
        """A route longer than a week can meet the same flight twice, and is then of use to the LP alone."""
        visits, ranked = self.solution.routes.visits, _fractional(self.solution.values)
        seen, times = np.unique(np.stack([visits.route, visits.task]), axis=1, return_counts=True)
        return ranked[~np.isin(ranked, seen[0, times > 1])]

    def _likeliest_pairs(self) -> tuple[list[Pair], Floats]:
        (pairs, values), imposed = self._pair_values, set(self.decisions.imposed)
        ranked = [at for at in _fractional(values) if tuple(pairs[at]) not in imposed]
        return [(first, second) for first, second in pairs[ranked].tolist()], values[ranked]


def _batch_sizes(ranked_values: Floats, share: float) -> list[int]:
    """No two decisions with a value above a half can clash."""
    size = int(share * (ranked_values > 0.5 + _FRACTIONAL).sum())
    return [size, 1] if size > 1 else [1]


def _fractional(values: Floats) -> Ints:
    """The positions of the fractional values, largest first."""
    at = np.flatnonzero((values > _FRACTIONAL) & (values < 1 - _FRACTIONAL))
    return at[np.argsort(-values[at], kind="stable")]
