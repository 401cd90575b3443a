"""The steps that several strategies share."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from atrah.diagnosis.what_if import WhatIf
from atrah.engine.settings import EngineSettings, Root
from atrah.section import Section
from atrah.stages.bound import BoundSettings, bound
from atrah.stages.explain import explain
from atrah.stages.greedy import GreedyRun, greedy_run
from atrah.stages.instance import Source
from atrah.stages.instance import instance as read_instance
from atrah.stages.lns import LnsRound, lns
from atrah.stages.network import network
from atrah.stages.polish import Polish, polish
from atrah.stages.restart import EarlierPlan
from atrah.stages.solve_again import Reduction, solve_again
from atrah.stages.step import Search, Step
from atrah.stages.study import OrderChoice, order, statistics
from atrah.stages.verify import verify
from atrah.stages.what_if import what_if
from atrah.strategies.settings import RunSettings, SolverChoice

_POLISH_SHARE, _POLISH_SECONDS = 0.25, 30
"""Of the time limit, the lesser is kept for a polish that has something to do."""


class Start:
    """A run's first steps, and the means to add more."""

    def __init__(self, source: Source, settings: RunSettings) -> None:
        instance, aims = Step(read_instance, settings=source), settings.polish
        if (changes := settings.what_if.essence()) != WhatIf():
            instance = Step(what_if, {"instance": instance}, changes)
        self.instance, self.settings = instance, settings
        self.earlier = EarlierPlan.at(settings.start) if settings.start else None
        self._polish = Polish(aims=aims, start=self.earlier if aims.stability else None)
        self._time_limit = settings.time_limit
        """For all but the polish."""
        if settings.time_limit and (
            aims.single_rotation or self._polish.start or (aims.delay and source.has("delays"))
        ):
            self._time_limit = max(
                (1 - _POLISH_SHARE) * settings.time_limit, settings.time_limit - _POLISH_SECONDS
            )
        self.network = Step(network, {"instance": instance})
        self.statistics = Step(statistics, {"instance": instance}, settings.statistics)
        # Only `guided` goes on to tighten the bound, where it has to.
        precision = BoundSettings.enough_for(settings.gap if settings.strategy == "guided" else 0)
        self.ranking = Step(
            bound, {"network": self.network}, precision, search=Search(0, self._time_limit)
        )

    def search(
        self,
        stage: Callable[..., Any],
        settings: Section,
        number: int | None = None,
        /,
        **inputs: Any,
    ) -> Step:
        """A step that searches the network."""
        search = Search(self.settings.seed, self._time_limit)
        return Step(stage, {"network": self.network, **inputs}, settings, search, number)

    def on_all_cores(self, step: Step) -> Step:
        return replace(
            step, search=Search(self.settings.seed, self._time_limit, self.settings.cores)
        )

    def solver(self, choice: SolverChoice, gap: float, root: Root = "if_needed") -> EngineSettings:
        chosen = EngineSettings(
            engine=choice.engine, gap=gap, most_nodes=choice.most_nodes, root=root
        )
        if choice.engine != "branch_and_price":
            return chosen  # so that a sweep over settings that it does not read shares this step
        return chosen.model_copy(update={"branch_and_price": self.settings.branch_and_price})

    def greedy_runs(self) -> list[Step]:
        own = self.settings.greedy
        run = GreedyRun(penalty=own.penalty, solver=self.solver(own, own.gap))
        return [
            self.search(greedy_run, run, number, order=self._order(number))
            for number in range(1, len(own.orders) + 1)
        ]

    def _order(self, number: int) -> Step:
        *_, chosen = orders = self.settings.greedy.orders[:number]
        choice = OrderChoice(
            order=chosen,
            seed=(self.settings.seed, orders.count("random")) if chosen == "random" else (),
        )
        return Step(order, {"statistics": self.statistics}, choice, number=number)

    def improved(self, solution: Step) -> Step:
        own = self.settings.lns
        shared = own.model_dump(include={"window_days", "step_days", "groups"})
        for number in range(1, own.rounds + 1):
            size = own.group_size + own.group_growth * (number - 1)
            each = LnsRound(
                number=number, group_size=size, solver=self.solver(own, own.gap), **shared
            )
            solution = self.search(lns, each, number, statistics=self.statistics, start=solution)
        return solution

    def verified(self, solution: Step) -> Step:
        """The end of every strategy."""
        if (own := self.settings.solve_again).fleets_per_flight:
            solver = self.solver(own, self.settings.gap, "exact")
            reduction = Reduction(
                fleets_per_flight=own.fleets_per_flight,
                plan_checks_only=own.plan_checks_only,
                solver=solver,
            )
            solution = self.search(solve_again, reduction, start=solution)
        inputs = {"instance": self.instance, "network": self.network, "solution": solution}
        explanation = self.on_all_cores(self.search(explain, self.settings.remedies, **inputs))
        outcome = Step(verify, {"ranking": self.ranking, **inputs, "explanation": explanation})
        search = Search(self.settings.seed, self.settings.time_limit)
        return Step(polish, {"instance": self.instance, "outcome": outcome}, self._polish, search)
