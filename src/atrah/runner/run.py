"""One run: an instance, its settings, and the steps that follow from them."""

from dataclasses import asdict
from functools import partial
from typing import Any

import numpy as np

from atrah.diagnosis.changes import BadChangeError, changed
from atrah.model.errors import InputError
from atrah.model.instance import Fleets, Instance
from atrah.report.plan.view import PlanView
from atrah.report.result import Result
from atrah.runner.remedy_commands import with_commands
from atrah.runner.validation import Origin
from atrah.stages.instance import Source
from atrah.strategies import STRATEGIES
from atrah.strategies.common import Start
from atrah.strategies.settings import RunSettings


class Run:
    def __init__(self, source: Source, settings: RunSettings) -> None:
        self.source, self.settings, self._week = source, settings, source.week()
        self.start = Start(source, settings)
        self.last = STRATEGIES[settings.strategy](self.start)

    def require_fit(self, week: Instance, origin: Origin) -> None:
        """Refuse settings that do not suit the instance, as it is before any what-if change."""
        faults = self.settings.fleet_faults(week.fleets.name.tolist())
        try:
            revised = changed(week, self.settings.what_if)
            faults += self._engine_faults(revised.fleets) + self._choice_faults(revised)
        except BadChangeError as error:
            faults.append(error.args)
        if week.period and self.settings.polish.single_rotation:
            faults.append(("polish.single_rotation", "a dated period has no rotations"))
        if faults:
            raise InputError(
                *(origin.fault(key, f"{cause} (in {self.source.path})") for key, cause in faults)
            )
        if self.start.earlier:
            self.start.earlier.read(week)

    def _engine_faults(self, fleets: Fleets) -> list[tuple[str, str]]:
        solvers = (getattr(step.settings, "solver", step.settings) for step in self.last.lineage())
        limited = fleets.name[np.isfinite(fleets.max_block_hours) | np.isfinite(fleets.max_cycles)]
        if not len(limited) or all(
            getattr(solver, "engine", None) != "arc_flow" for solver in solvers
        ):
            return []
        cause = f"the arc-flow engine, which `compact` is, cannot keep to the block hours or cycles of {', '.join(limited)}"
        return [("strategy", f"{cause}; choose another")]

    def _choice_faults(self, week: Instance) -> list[tuple[str, str]]:
        """The thesis's heuristics take one fleet, or one option of a flight, at a time. These choices bind several."""
        refused = [
            choice
            for choice in week.choices()
            if choice in ("windows", "odd_fleet_cost", "throughs")
        ]
        refused += ["the tails of a dated period"] * bool(week.period)
        able = ("guided",) if week.period else ("guided", "direct", "compact")
        users = {
            "strategy": self.settings.strategy not in able and f"`{self.settings.strategy}`",
            "solve_again": self.settings.solve_again.fleets_per_flight and "it",
        }
        cause = f"cannot keep {' or '.join(refused)}; {', '.join(f'`{name}`' for name in able)} can"
        return [(key, f"{user} {cause}") for key, user in users.items() if user and refused]

    def result(
        self,
        view: PlanView,
        summary: dict[str, Any],
        *,
        keep_folder: bool = False,
    ) -> Result:
        """The run's result. With `keep_folder`, no remedy's command overwrites its files."""
        commands = partial(with_commands, self.source, self.settings, keep_folder=keep_folder)
        unused = asdict(self.source.unused(self.settings.start))
        return Result(view, summary | self.provenance() | {"unused": unused}, commands)

    def provenance(self) -> dict[str, Any]:
        """What it takes to repeat the run."""
        return {
            "instance": self.source.name,
            "week": self._week,
            "settings": self.settings.model_dump(mode="json"),
            "inputs": self.source.digests,
        }
