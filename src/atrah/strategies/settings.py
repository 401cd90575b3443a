"""The settings of one run."""

import os
from pathlib import Path
from typing import Annotated, Literal

from pydantic import Field, ValidationInfo, field_validator

from atrah.diagnosis.what_if import WhatIf
from atrah.engine.settings import BranchAndPriceSettings, EngineName
from atrah.model.clock import DAYS
from atrah.polish.polish import PolishSettings
from atrah.section import Section, Text
from atrah.stages.explain import RemedySettings
from atrah.stages.study import StatisticsSettings
from atrah.study.orders import OrderRule

StrategyName = Literal["guided", "greedy", "enrichment", "direct", "compact"]
FleetNames = Annotated[tuple[Text, ...], Field(min_length=1)]


def available_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


class SolverChoice(Section):
    engine: EngineName = "branch_and_price"
    """`branch_and_price`, `arc_flow` (the flow model, handed whole to HiGHS) or `dive` (a heuristic)."""
    most_nodes: int | None = Field(1, ge=1)
    """Nodes of the search tree after which each solve stops. `null` for no limit."""


class GreedySettings(SolverChoice):
    orders: tuple[OrderRule | Literal["random"] | FleetNames, ...] = Field(
        ("candidates", "priority", "maintenance"), min_length=1
    )
    """One greedy run for each: `candidates`, `priority`, `maintenance`, `random`, or a list of all fleets."""
    penalty: float = Field(0.1, ge=0)
    """What an uncovered flight costs beyond its lost profit, as a share of a flight's typical worth."""
    gap: float = Field(0.01, ge=0)
    """The gap at which each fleet's solve stops."""


class GlobalSettings(SolverChoice):
    most_nodes: int | None = Field(20, ge=1)
    """Nodes of the search tree after which the solve stops. `null` for no limit."""
    widening: float = Field(0.1, gt=0)
    """Options for each flight that are added to a list that yields no plan. It doubles each time."""
    list_gap: float | None = Field(0.001, ge=0)
    """A list is also widened while its LP lies more than this share above the whole bound. `null` for never."""


class EnrichmentSettings(SolverChoice):
    first_depth: int = Field(1, ge=1, le=50)
    """The first depth *v*: connections from an uncovered flight within which flights get more options."""
    last_depth: int = Field(6, ge=1, le=50)
    """The last depth, each being a job. If flights are still uncovered then, all options are used."""
    longest_wait_minutes: int = Field(720, ge=0)
    """*T*: the longest time on the ground that counts as a connection."""


class SolveAgainSettings(SolverChoice):
    fleets_per_flight: int | None = Field(None, ge=1)
    """Ends the run with a solve from scratch in which a flight has its planned fleet and others, this many in all."""
    plan_checks_only: bool = False
    """Whether that solve may place checks only after the flights that the plan checks after."""


class LnsSettings(SolverChoice):
    rounds: int = Field(5, ge=0, le=200)
    """Passes over all groups and windows. Each is a job of its own."""
    window_days: int = Field(3, ge=1, le=DAYS)
    """Days whose flights are set free together."""
    step_days: int = Field(1, ge=1, le=DAYS)
    """Days from the start of one window to the start of the next."""
    group_size: int = Field(3, ge=1)
    """Fleets in each group of the first round."""
    group_growth: int = Field(1, ge=0)
    """Fleets that each later round adds to its groups."""
    groups: tuple[FleetNames, ...] = ()
    """Lists of fleets, in place of the derived groups."""
    gap: float = Field(0.0002, ge=0)
    """The gap at which each neighbourhood's solve stops."""


class GuidedSettings(Section):
    list_regret: float = Field(0.1, ge=0)
    """The list holds the options whose reduced cost is at most this share of a flight's typical worth."""
    list_options: float = Field(5, ge=1)
    """The most options for each flight, on average, that the list holds."""
    patience: int = Field(40, ge=0)
    """Moves in a row without a better plan after which an exact search takes over, if the week is small enough."""


class RunSettings(Section):
    strategy: StrategyName = "guided"
    """`guided`, `greedy`, `enrichment`, `direct` or `compact`."""
    gap: float = Field(0.001, ge=0)
    """Stop once the plan is proven to be within this share of the optimum. For a solve on a list, of the list's.

    The rounds of `lns` are made in any case.
    """
    time_limit: float | None = Field(600, gt=0)
    """Seconds for the whole run. `null` for no limit."""
    seed: int = Field(0, ge=0)
    """For all random choices."""
    cores: int = Field(2, ge=1)
    """The most cores that a stage uses."""
    start: Path | None = None
    """For `guided`: an earlier plan to begin from. It is repaired if the instance has changed."""
    what_if_file: Path | None = Field(None, exclude=True)
    """A YAML or JSON file with what would stand under `what_if`. Its changes are made first."""
    what_if: WhatIf = WhatIf()
    polish: PolishSettings = PolishSettings()
    guided: GuidedSettings = GuidedSettings()
    statistics: StatisticsSettings = StatisticsSettings()
    greedy: GreedySettings = GreedySettings()
    global_solve: GlobalSettings = GlobalSettings()
    enrichment: EnrichmentSettings = EnrichmentSettings()
    solve_again: SolveAgainSettings = SolveAgainSettings()
    lns: LnsSettings = LnsSettings()
    remedies: RemedySettings = RemedySettings()
    branch_and_price: BranchAndPriceSettings = BranchAndPriceSettings()

    @field_validator("start")
    @classmethod
    def _only_for_guided(cls, start: Path | None, info: ValidationInfo) -> Path | None:
        if start and info.data.get("strategy", "guided") != "guided":
            raise ValueError(
                "only `guided` begins from an earlier plan, so with another strategy this must be null"
            )
        return start

    def fleet_faults(self, fleets: list[str]) -> list[tuple[str, str]]:
        """The keys that do not fit an instance with these fleets, each with the cause."""
        faults = [
            (
                "greedy.orders",
                f"{list(order)} must name each of the fleets {', '.join(fleets)} once",
            )
            for order in self.greedy.orders
            if not isinstance(order, str) and sorted(order) != sorted(fleets)
        ]
        unknown = {name for group in self.lns.groups for name in group} - set(fleets)
        return faults + [
            ("lns.groups", f"{name!r} is an unknown fleet") for name in sorted(unknown)
        ]
