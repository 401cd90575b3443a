"""The result of a run, and its files."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from atrah.io.atomic import write_text
from atrah.io.write import csv_text, instance_tables
from atrah.model.instance import Instance
from atrah.report.plan_table import plan_table
from atrah.stages.verify import Outcome, Status

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, repr=False)
class Result:
    """What a run found."""

    _instance: Instance
    _outcome: Outcome
    summary: dict[str, Any]
    """The content of `summary.json`."""

    def __repr__(self) -> str:
        return f"Result(status={self.status!r}, cost={self.cost}, lower_bound={self.lower_bound})"

    @property
    def status(self) -> Status:
        return self._outcome.status

    @property
    def cost(self) -> float | None:
        """Cost minus revenue, or None with no complete plan."""
        return self._outcome.cost

    @property
    def lower_bound(self) -> float | None:
        """Proven for the whole instance."""
        return self._outcome.lower_bound

    @property
    def gap(self) -> float | None:
        gap: float | None = self.summary["gap"]
        return gap

    @property
    def plan(self) -> "pd.DataFrame | None":
        """The content of `plan.csv`, or None with no complete plan."""
        import pandas as pd  # a third of a second that a command need not wait for

        return None if self.cost is None else pd.DataFrame(plan_table(self._instance, self._outcome.plan))

    def headline(self) -> str:
        if self.cost is None:
            lines = [
                f"{self.status}, with {self.summary['uncovered_flights']:,} flights uncovered",
                *self._outcome.findings,
            ]
            return "\n".join(lines + [f"A complete plan exists with {each['text']}" for each in self._outcome.remedies])
        proof = "no bound" if self.gap is None else f"bound {self.lower_bound:,.2f}, gap {self.gap:.4%}"
        return f"{self.status}, cost {self.cost:,.2f}, {proof}, {self.summary['seconds']:.1f} s"

    def write(self, folder: str | Path) -> None:
        """Write `plan.csv`, or the partial plan and its uncovered flights, and then `summary.json`."""
        folder, plan = Path(folder), self._outcome.plan
        table = csv_text(plan_table(self._instance, plan))
        if self.cost is None:
            _set_aside_complete_plan(folder)
            left_out = ~np.isin(self._instance.flights.name.astype(str), plan.flight.astype(str))
            flights = instance_tables(self._instance)["flights"]
            write_text(folder / "partial_plan.csv", table)
            write_text(
                folder / "uncovered.csv", csv_text({name: np.asarray(flights[name])[left_out] for name in flights})
            )
        else:
            write_text(folder / "plan.csv", table)
            for name in ("partial_plan.csv", "uncovered.csv"):
                (folder / name).unlink(missing_ok=True)
        write_text(folder / "summary.json", json.dumps(self.summary, indent=2, allow_nan=False) + "\n")


def _set_aside_complete_plan(folder: Path) -> None:
    """An earlier run's plan must neither be lost nor pass for this run's."""
    if (folder / "plan.csv").exists():
        (folder / "previous").mkdir(exist_ok=True)
        for name in ("summary.json", "plan.csv"):
            if (folder / name).exists():
                (folder / name).replace(folder / "previous" / name)
