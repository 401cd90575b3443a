"""Close the gap from both sides: neighbourhood moves and work on the bound, side by side."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from atrah.engine.budget import Budget
from atrah.engine.lp.first_order import Iterate
from atrah.engine.parallel import JobPool
from atrah.engine.problem import Incumbent
from atrah.engine.routing.choose import router_for
from atrah.engine.search.exact_finish import finish_exactly, remaining_network
from atrah.engine.search.layered_bound import BoundProgress, LayeredBound, ReducedCosts
from atrah.engine.search.neighbourhoods import (
    Neighbourhood,
    SolvedPart,
    random_neighbourhood,
    reoptimise,
    reroute,
)
from atrah.engine.settings import EngineSettings
from atrah.model.table import Flags
from atrah.network.network import Network
from atrah.network.reduce import with_options
from atrah.network.routing import Routing


@dataclass(frozen=True)
class ImprovementParameters:
    """How the search shares its work between kinds of job, and when it stops trying."""

    bound_every: int = 8
    """One job in so many works on the bound, until the layered LP is solved."""
    bound_precision: float = 0.05
    """That LP is solved to this share of the gap that is asked for, or to the one below."""
    finest_precision: float = 1e-7
    dive_every: int = 4
    """Where the routes decide the cost, one job in so many dives, and the other moves reroute."""
    shortlist_chance: float = 0.7
    """The chance that a dive keeps to the shortlist, which is quicker and may miss a gain."""
    layers_chance: float = 0.7
    """The chance that a dive has layers from the start, which is slower and fails less often."""
    dive_seconds: float = 3.0
    """With the next, the most work for one dive. One that takes longer seldom ends well."""
    dive_seconds_per_task: float = 0.0005
    failures_per_fleet: int = 4
    """After so many moves in a row that fail, a neighbourhood may have one more fleet."""
    progress: float = 0.9
    """While flights are uncovered, a move has failed unless it leaves at most this share."""
    uncovered_within_reach: int = 10
    """With so many flights uncovered, moves get the usual patience. With more they get less."""


PARAMETERS = ImprovementParameters()


class Aims(NamedTuple):
    """What the user asks of the search."""

    gap: float
    patience: int
    """The moves in a row that may fail before an exact engine takes over, if one can."""
    steady: bool
    """Whether the routes that it starts from are an earlier plan's, and should change little."""


class _MoveResult(NamedTuple):
    start: Routing
    """The incumbent when the move began. Another move may have changed it since."""
    fleets: Flags
    part: SolvedPart


_Result = _MoveResult | BoundProgress
_Job = Callable[[Budget], _Result]


class Improvement:
    """A large neighbourhood search on the incumbent of a whole instance."""

    def __init__(
        self,
        whole: Incumbent,
        flat_optimum: Iterate,
        shortlist: Flags,
        aims: Aims,
        rng: np.random.Generator,
    ) -> None:
        self._whole = whole
        self._network = whole.problem.network
        self._advice = router_for(self._network).advice
        self._flat_optimum = flat_optimum
        self._shortlist = shortlist
        self._aims = aims
        self._rng = rng
        self._reduced_costs: ReducedCosts | None = None
        self._bound_is_idle = True
        self._failures = 0
        self._reroutings = 0
        self.moves = 0
        self.improvements = 0

    def run(self, budget: Budget, *, until_covered: bool = False) -> None:
        """Search until the gap is reached or the budget is spent, or until no flight is uncovered.

        Moves go on until they stall. An exact engine then takes over, if what remains is small.
        """
        # A job on the bound that is called off gets as far as timing lets it, so none is reused.
        precision = max(PARAMETERS.bound_precision * self._aims.gap, PARAMETERS.finest_precision)
        layered_bound = LayeredBound(self._whole.problem, self._flat_optimum, precision)
        self._bound_is_idle = True
        jobs_started = 0
        has_stalled = False
        with JobPool[_Result](budget) as pool:
            while not self._is_over(budget, until_covered):
                while pool.has_room and not has_stalled:
                    job = self._next_job(jobs_started, layered_bound)
                    if job is None:
                        has_stalled = True
                    else:
                        pool.start(job)
                        jobs_started += 1
                if pool.is_empty:
                    break
                self._apply(pool.next_result())
        if self._is_over(budget, until_covered):
            return
        if remaining := self._remaining_network():
            finish_exactly(self._whole, remaining, self._aims.gap, budget, self._rng)

    def _is_over(self, budget: Budget, until_covered: bool) -> bool:
        if until_covered and not self._whole.routing.uncovered:
            return True
        return self._whole.within(self._aims.gap) or budget.spent

    def _next_job(self, number: int, layered_bound: LayeredBound) -> _Job | None:
        """Pick the job with this number, or None if moves have stalled."""
        if self._is_turn_of_bound(number):
            self._bound_is_idle = False
            return partial(layered_bound.advance, enough=self._whole.bound_within(self._aims.gap))
        if self._has_stalled():
            return None
        (rng,) = self._rng.spawn(1)
        routing = self._whole.routing
        more_fleets = self._failures // PARAMETERS.failures_per_fleet
        neighbourhood = random_neighbourhood(self._network, routing, rng, more_fleets)
        if self._is_turn_of_rerouting(number):
            one_fleet = neighbourhood._replace(fleets=self._next_fleet_to_reroute())
            return partial(self._reroute, routing, one_fleet, rng)
        return partial(self._dive, routing, neighbourhood, rng)

    def _is_turn_of_bound(self, number: int) -> bool:
        has_work = self._bound_is_idle and self._reduced_costs is None
        return has_work and (
            number % PARAMETERS.bound_every == 0 or self._advice.routes_decide_cost
        )

    def _is_turn_of_rerouting(self, number: int) -> bool:
        if not self._advice.routes_decide_cost or self._whole.routing.uncovered:
            return False
        return self._aims.steady or (number + 1) % PARAMETERS.dive_every != 0

    def _next_fleet_to_reroute(self) -> Flags:
        self._reroutings += 1
        with_aircraft = np.flatnonzero(self._network.fleets.aircraft)
        fleet = with_aircraft[self._reroutings % len(with_aircraft)]
        return np.asarray(np.arange(len(self._network.fleets)) == fleet)

    def _has_stalled(self) -> bool:
        """Tell whether more moves are hopeless, or a worse use of time than an exact search."""
        if self._reduced_costs is None:
            return False
        patience = self._aims.patience
        uncovered = self._whole.routing.uncovered
        if uncovered and self._failures * uncovered >= patience * PARAMETERS.uncovered_within_reach:
            return True
        # With no checks to place, the LP is nearly whole, and an exact search is quick.
        is_out_of_patience = self._failures >= patience or self._network.unchecked_fleets.all()
        return bool(is_out_of_patience) and self._remaining_network() is not None

    def _remaining_network(self) -> Network | None:
        if self._reduced_costs is None:
            return None
        return remaining_network(self._whole, self._reduced_costs)

    def _dive(
        self,
        routing: Routing,
        neighbourhood: Neighbourhood,
        rng: np.random.Generator,
        budget: Budget,
    ) -> _MoveResult:
        """Choose the options of a neighbourhood again. This is a job, so it changes nothing."""
        network = self._network
        may_shorten = self._advice.may_keep_to_shortlist and not routing.uncovered
        if may_shorten and rng.random() < PARAMETERS.shortlist_chance:
            network = with_options(network, self._shortlist | routing.flown(network))
        early_layers = bool(rng.random() < PARAMETERS.layers_chance)
        settings = EngineSettings(engine="dive", early_layers=early_layers)
        work = PARAMETERS.dive_seconds + PARAMETERS.dive_seconds_per_task * len(network.tasks)
        part = reoptimise(network, routing, neighbourhood, settings, budget.work_at_most(work), rng)
        return _MoveResult(routing, neighbourhood.fleets, part)

    def _reroute(
        self,
        routing: Routing,
        neighbourhood: Neighbourhood,
        rng: np.random.Generator,
        budget: Budget,
    ) -> _MoveResult:
        """Route a neighbourhood again. This is a job too."""
        part = reroute(self._network, routing, neighbourhood, budget, rng, firm=self._aims.steady)
        return _MoveResult(routing, neighbourhood.fleets, part)

    def _apply(self, result: _Result) -> None:
        if isinstance(result, BoundProgress):
            self._whole.raise_bound(result.bound)
            self._reduced_costs = result.reduced_costs
            self._bound_is_idle = True
        else:
            self._apply_move(result)

    def _apply_move(self, move: _MoveResult) -> None:
        uncovered_before = self._whole.routing.uncovered
        is_better = self._whole.offer(self._routing_after(move))
        self.moves += 1
        if is_better:
            self.improvements += 1
        if is_better and self._whole.routing.uncovered <= PARAMETERS.progress * uncovered_before:
            self._failures = 0
        else:
            self._failures += 1

    def _routing_after(self, move: _MoveResult) -> Routing:
        """Put a move's part into the incumbent or, if they clash, into the move's own start."""
        current = self._whole.routing
        are_apart = np.array_equal(current.open_to(move.fleets), move.start.open_to(move.fleets))
        merged = move.part.put_into(current)
        terms = self._whole.problem.terms
        if are_apart and all(term.holds_across_fleets(self._network, merged) for term in terms):
            return merged
        return move.part.put_into(move.start)
