"""The last search of `guided`: close the gap from both sides."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import count

import numpy as np

from atrah.engine.budget import Budget
from atrah.engine.parallel import Job, side_by_side
from atrah.engine.pricing.priced_relaxation import quick_to_price
from atrah.engine.problem import Incumbent, Problem
from atrah.engine.search.cover import cover_exactly
from atrah.engine.search.reoptimise import Move, random_move, reoptimise, reroute
from atrah.engine.search.tighten import Proof, Tightening
from atrah.engine.settings import EngineSettings
from atrah.engine.solve import exact_engine, solve
from atrah.model.table import Flags
from atrah.network.network import Network
from atrah.network.reduce import with_options
from atrah.network.routing import Routing
from atrah.section import Section
from atrah.stages.bound import Ranking
from atrah.stages.lists import OptionList
from atrah.stages.partial import fall_back_on_partial_plan
from atrah.stages.step import Context, Solution

_HOPEFUL_SHARE = 0.5
"""Of the time left, for the search for a complete plan. The rest is for saying what would give one."""
_WITHIN_REACH = 10
"""With this many flights uncovered, moves get the usual patience; with more they get less, and with fewer more."""
_PROGRESS = 0.9
"""While flights are uncovered, a move has failed unless it leaves at most this share of them."""
_MOVE_SECONDS, _MOVE_SECONDS_PER_TASK = 3.0, 0.0005
"""The most work for one move. One that takes longer seldom ends well."""
_FAILURES_PER_FLEET = 4
"""After this many moves in a row that fail, a move may take one more fleet."""
_EXACT_OPTIONS = 8000
"""Past this size, the exact engine would not get beyond its root."""


class Improve(Section):
    gap: float
    patience: int
    steady: bool = False
    """Whether the lines that it starts from are those of an earlier plan, and should change little."""


def improve(
    context: Context,
    settings: Improve,
    network: Network,
    ranking: Ranking,
    options: OptionList,
    start: Solution,
) -> Solution:
    whole = context.whole(network, start)
    search = _Search(whole, ranking, options.options.listed, settings, context.rng)
    hopeful = context.budget.at_most(_HOPEFUL_SHARE * context.budget.seconds)
    if not len(network.options):
        whole.raise_bound(whole.value)
    if whole.routing.uncovered and not search.done():
        context.figures.update(exact_parts=cover_exactly(whole, hopeful, context.rng))
        search.run(hopeful, until=lambda: not whole.routing.uncovered)
    if not whole.routing.uncovered:
        search.run(context.budget, until=lambda: False)
    if whole.proven_infeasible:
        fall_back_on_partial_plan(whole, context)
    context.figures.update(moves=search.moves, improvements=search.improvements)
    return Solution.of(whole)


class _Search:
    def __init__(
        self,
        whole: Incumbent,
        ranking: Ranking,
        listed: Flags,
        settings: Improve,
        rng: np.random.Generator,
    ) -> None:
        self.whole, self.network, self.ranking = whole, whole.problem.network, ranking
        self.listed, self.settings, self.rng = listed, settings, rng
        self.moves = self.improvements = self._failures = self._reroutings = 0
        self._has_fees = not self.network.repeats and bool(self.network.options.check_cost.any())
        self._may_tighten = True
        self._proof: Proof | None = None

    def done(self) -> bool:
        return self.whole.within(self.settings.gap)

    def run(self, budget: Budget, until: Callable[[], bool]) -> None:
        """A tightening that is called off has got as far as timing let it, so each run has its own."""
        precision = max(self.settings.gap / 20, 1e-7)
        tightening = Tightening(
            self.whole.problem, self.ranking.flat_optimum(self.network), precision
        )
        self._may_tighten = self._proof is None

        def over() -> bool:
            return self.done() or budget.spent or until()

        side_by_side(self._jobs(tightening), budget, done=over)
        if not over() and self._is_small():
            self.finish_exactly(budget)

    def _is_small(self) -> bool:
        if not self.network.is_exact:
            return False
        is_open = self._open()
        return bool(
            is_open.sum() <= _EXACT_OPTIONS
            and quick_to_price(with_options(self.network, is_open)).all()
        )

    def _jobs(self, tightening: Tightening) -> Iterator[Job]:
        """Moves, and now and then work on the bound. They end when an exact search is the better use of time."""
        for number in count():
            if self._may_tighten and (number % 8 == 0 or self._has_fees):
                self._may_tighten = False
                yield partial(self._tighten, tightening, self.whole.bound_within(self.settings.gap))
            elif self._proof and self._stalled():
                return
            else:
                (rng,), routing = self.rng.spawn(1), self.whole.routing
                move = random_move(
                    self.network, routing, rng, self._failures // _FAILURES_PER_FLEET
                )
                if (
                    self._has_fees
                    and (number % 4 != 3 or self.settings.steady)
                    and not routing.uncovered
                ):
                    yield partial(self._reroute, routing, Move(self._next_fleet(), move.loose), rng)
                else:
                    yield partial(self._move, routing, move, rng)

    def _next_fleet(self) -> Flags:
        self._reroutings += 1
        with_tails = np.flatnonzero(self.network.fleets.aircraft)
        return np.asarray(
            np.arange(len(self.network.fleets)) == with_tails[self._reroutings % len(with_tails)]
        )

    def _reroute(
        self, routing: Routing, move: Move, rng: np.random.Generator, budget: Budget
    ) -> Callable[[], None]:
        return partial(
            self._use_move,
            routing,
            move,
            *reroute(self.network, routing, move, budget, rng, firm=self.settings.steady),
        )

    def _stalled(self) -> bool:
        patience, uncovered = self.settings.patience, self.whole.routing.uncovered
        if uncovered and self._failures * uncovered >= patience * _WITHIN_REACH:
            return True
        # With no checks to place, the LP is nearly whole, and an exact search is quick.
        return (
            self._failures >= patience * (not self.network.unchecked_fleets.all())
            and self._is_small()
        )

    def _tighten(self, tightening: Tightening, enough: float, budget: Budget) -> Callable[[], None]:
        bound = tightening.advance(budget, enough)

        def use() -> None:
            self.whole.raise_bound(bound)
            self._proof, self._may_tighten = tightening.proof, tightening.proof is None

        return use

    def _move(
        self, routing: Routing, move: Move, rng: np.random.Generator, budget: Budget
    ) -> Callable[[], None]:
        network = self.network
        if network.repeats and not routing.uncovered and rng.random() < 0.7:
            network = with_options(network, self.listed | routing.flown(network))
        settings = EngineSettings(engine="dive", early_layers=bool(rng.random() < 0.7))
        budget = budget.work_at_most(_MOVE_SECONDS + _MOVE_SECONDS_PER_TASK * len(network.tasks))
        part, found = reoptimise(network, routing, move, settings, budget, rng)
        return partial(self._use_move, routing, move, part, found)

    def _use_move(self, base: Routing, move: Move, part: Network, found: Routing) -> None:
        """Moves that won since this one began are kept if they left its fleets and flights alone."""
        now = self.whole.routing
        apart = np.array_equal(now.open_to(move.fleets), base.open_to(move.fleets))
        merged = now.replacing(part, found)
        better = self.whole.offer(
            merged if apart and merged.fits_hangars(self.network) else base.replacing(part, found)
        )
        self.moves, self.improvements = self.moves + 1, self.improvements + better
        progress = better and self.whole.routing.uncovered <= _PROGRESS * now.uncovered
        self._failures = 0 if progress else self._failures + 1

    def _open(self) -> Flags:
        """The options that a better plan could use."""
        assert self._proof
        return self._proof.may_beat(self.whole.value) | self.whole.routing.flown(self.network)

    def finish_exactly(self, budget: Budget) -> None:
        """The options left out are in no better plan, so a bound for the rest holds for the whole."""
        whole = self.whole

        def pass_on(found: Incumbent) -> None:
            whole.offer(found.routing)
            whole.raise_bound(min(found.bound, whole.value))

        best = Incumbent(Problem(with_options(self.network, self._open())), pass_on)
        best.offer(whole.routing)
        settings = EngineSettings(
            engine=exact_engine(self.network), gap=self.settings.gap, root="if_needed"
        )
        solve(best, settings, budget, self.rng)
