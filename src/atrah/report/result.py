"""The result of a run, and its files."""

import json
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from atrah.diagnosis.resistance import in_words
from atrah.io.formats.atomic import remove, write_text, writing
from atrah.io.formats.write import csv_text
from atrah.model.instance import Instance
from atrah.report.plan.period_view import PeriodView
from atrah.report.plan.polish import polish_in_words
from atrah.report.plan.view import PlanView
from atrah.report.type_changes import changes_in_words
from atrah.stages.verify import Outcome, Status

if TYPE_CHECKING:
    import pandas as pd

_REPORTS = ("report.html", "plan.xlsx")
_Remedies = list[dict[str, Any]]


def view_of(instance: Instance, outcome: Outcome) -> PlanView:
    return (PeriodView if instance.period else PlanView)(instance, outcome)


@dataclass(frozen=True, repr=False)
class Result:
    """What a run found."""

    _view: PlanView
    summary: dict[str, Any]
    """The content of `summary.json`."""
    _with_commands: Callable[[_Remedies, Path], _Remedies] | None = None
    """Gives each remedy its command, once the result has a folder."""

    def __repr__(self) -> str:
        return f"Result(status={self.status!r}, cost={self.cost}, lower_bound={self.lower_bound})"

    @property
    def status(self) -> Status:
        return self._view.outcome.status

    @property
    def cost(self) -> float | None:
        """Cost minus revenue, or None with no complete plan."""
        return self._view.outcome.cost

    @property
    def lower_bound(self) -> float | None:
        """Proven for the whole instance."""
        return self._view.outcome.lower_bound

    @property
    def gap(self) -> float | None:
        gap: float | None = self.summary["gap"]
        return gap

    @property
    def plan(self) -> "pd.DataFrame | None":
        """The content of `plan.csv`, or None with no complete plan."""
        import pandas as pd  # a third of a second that a command need not wait for

        return None if self.cost is None else pd.DataFrame(self._view.flights)

    def headline(self) -> str:
        if self.cost is None:
            lines = [
                f"{self.status}, with {self.summary['uncovered_flights']:,} flights uncovered",
                *self._view.outcome.findings,
                in_words(self._view.outcome.resisting),
            ]
            for remedy in self.summary["remedies"]:
                lines.append(f"A complete plan exists with {remedy['text']}")
                if "command" in remedy:
                    lines.append(f"  {remedy['command']}")
            return "\n".join(lines)
        proof = (
            "no bound" if self.gap is None else f"bound {self.lower_bound:,.2f}, gap {self.gap:.4%}"
        )
        line = f"{self.status}, cost {self.cost:,.2f}, {proof}, {self.summary['seconds']:.1f} s"
        more = [changes_in_words(changes)] if (changes := self.summary["type_changes"]) else []
        return "\n".join([line, *more, *polish_in_words(self._view.outcome.polish)])

    def write(self, folder: str | Path) -> None:
        """Write the plan, the summary, the page and the workbook."""
        write_plan(self, Path(folder))
        write_reports(self, Path(folder), workbook=True)


def write_plan(result: Result, folder: Path) -> None:
    """`plan.csv`, or the partial plan and its uncovered flights, and then `summary.json`."""
    if result.cost is None:
        _set_aside_complete_plan(folder)
        _write_partial_plan(result._view, folder)
        if result._with_commands:
            remedies = result._view.outcome.remedies
            result.summary["remedies"] = result._with_commands(remedies, folder)
    else:
        write_text(folder / "plan.csv", csv_text(result._view.flights))
    if np.isfinite(result._view.instance.flights.drop_cost).any():
        write_text(folder / "dropped.csv", csv_text(result._view.dropped))
    else:
        remove(folder / "dropped.csv")
    write_text(
        folder / "summary.json", json.dumps(result.summary, indent=2, allow_nan=False) + "\n"
    )
    for name in (
        *_REPORTS,
        *(() if result.cost is None else ("partial_plan.csv", "uncovered.csv")),
    ):
        remove(folder / name)  # they tell of an earlier plan


def write_interim_partial_plan(result: Result, folder: Path) -> None:
    """A complete plan may yet come, so an earlier run's stays where it is, with its summary."""
    if not (folder / "plan.csv").exists():
        for name in ("summary.json", *_REPORTS):
            remove(folder / name)  # they tell of an earlier partial plan
    _write_partial_plan(result._view, folder)


def write_reports(result: Result, folder: Path, *, workbook: bool) -> None:
    from atrah.report.plan.page import write_plan_page  # the first plan need not wait for these
    from atrah.report.plan.workbook import write_workbook

    write_plan_page(folder / "report.html", result._view, result.summary)
    if workbook and result.cost is not None:
        write_workbook(folder / "plan.xlsx", result._view)


def _write_partial_plan(view: PlanView, folder: Path) -> None:
    write_text(folder / "partial_plan.csv", csv_text(view.flights))
    write_text(folder / "uncovered.csv", csv_text(view.uncovered))


def _set_aside_complete_plan(folder: Path) -> None:
    """An earlier run's plan must neither be lost nor pass for this run's."""
    if (folder / "plan.csv").exists():
        (folder / "previous").mkdir(exist_ok=True)
        for name in ("summary.json", "plan.csv", "dropped.csv", *_REPORTS):
            if (folder / name).exists():
                with writing(folder / name):
                    (folder / name).replace(folder / "previous" / name)
