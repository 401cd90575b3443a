"""An experiment's runs in one table."""

import json
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import TYPE_CHECKING, Any

from atrah.engine.problem import within_gap
from atrah.io.formats.atomic import replacing, write_text
from atrah.io.formats.write import csv_text
from atrah.report.summary import relative_gap

if TYPE_CHECKING:
    import pandas as pd

FORMAT_VERSION = 1


@dataclass(frozen=True)
class Labels:
    run: str
    """Its folder in the experiment's."""
    instance: str
    variant: str
    swept: dict[str, Any]
    """Its values of the grid's keys, the seed aside."""


@dataclass(frozen=True)
class Finished:
    labels: Labels
    summary: dict[str, Any]

    @property
    def problem(self) -> str:
        """The same for all runs on one instance with the same what-if changes, which may therefore share a bound."""
        return str(self.summary["stages"]["network"]["key"])


def read_runs(folder: Path, labels: Sequence[Labels]) -> list[Finished]:
    return [
        Finished(each, json.loads((folder / each.run / "summary.json").read_bytes()))
        for each in labels
    ]


def best_bounds(runs: Sequence[Finished]) -> dict[str, float]:
    """By problem."""
    best: dict[str, float] = {}
    for run in runs:
        if (bound := run.summary["lower_bound"]) is not None:
            best[run.problem] = max(bound, best.get(run.problem, bound))
    return best


def comparison(runs: Sequence[Finished]) -> "pd.DataFrame":
    import pandas as pd  # the Snakefile, which every cluster job reads again, needs only the labels

    bounds, rows = best_bounds(runs), []
    for run, (to_gap, integral) in zip(runs, _timings(runs, bounds), strict=True):
        labels, summary, best = run.labels, run.summary, bounds.get(run.problem)
        plans = [point["seconds"] for point in summary["trace"] if point["cost"] is not None]
        rows.append(
            {"run": labels.run, "instance": labels.instance, "variant": labels.variant}
            | labels.swept
            | {key: summary["settings"][key] for key in ("strategy", "seed")}
            | {key: summary[key] for key in ("status", "cost", "lower_bound")}
            | {"best_bound": best, "gap_to_best_bound": relative_gap(summary["cost"], best)}
            | {"seconds": summary["seconds"], "first_plan_seconds": min(plans, default=None)}
            | {
                "stage_seconds": round(
                    sum(stage["seconds"] for stage in summary["stages"].values()), 3
                )
            }
            | {key: summary[key] for key in ("peak_megabytes", "cut_short", "uncovered_flights")}
            | {"seconds_to_gap": to_gap, "primal_integral": integral}
            | {"problem": run.problem, "format_version": FORMAT_VERSION}
        )
    table = pd.DataFrame(rows)
    for key in labels.swept:
        if table[key].dtype == object:  # lists, or values of several types
            table[key] = [
                value if isinstance(value, str) else json.dumps(value, default=str)
                for value in table[key]
            ]
    amounts = (
        "cost",
        "lower_bound",
        "best_bound",
        "gap_to_best_bound",
        "first_plan_seconds",
        "seconds_to_gap",
    )
    return table.astype(dict.fromkeys(amounts, float))


def common_gap(runs: Sequence[Finished]) -> float:
    """The widest that any run was asked for, so that all are timed to the same."""
    return float(max(run.summary["settings"]["gap"] for run in runs))


def _timings(
    runs: Sequence[Finished], bounds: dict[str, float]
) -> Iterator[tuple[float | None, float]]:
    """For each run, the seconds to a plan within the common gap of the best bound, and the primal integral."""
    gap, costs, ends = common_gap(runs), dict[str, float](), dict[str, float]()
    for run in runs:
        ends[run.labels.instance] = max(run.summary["seconds"], ends.get(run.labels.instance, 0))
        if (cost := run.summary["cost"]) is not None:
            costs[run.problem] = min(cost, costs.get(run.problem, cost))
    for run in runs:
        plans = [
            (point["seconds"], point["cost"])
            for point in run.summary["trace"]
            if point["cost"] is not None
        ]
        reached = (
            seconds
            for seconds, cost in plans
            if within_gap(cost, bounds.get(run.problem, -math.inf), gap)
        )
        yield (
            min(reached, default=None),
            _primal_integral(plans, costs.get(run.problem, 0), ends[run.labels.instance]),
        )


def _primal_integral(plans: list[tuple[float, float]], best: float, end: float) -> float:
    """Berthold's: the distance from the best plan, which is 1 while there is none, summed over time."""
    distances = [
        1.0,
        *(min(abs(cost - best) / (max(abs(cost), abs(best)) or 1), 1) for _, cost in plans),
    ]
    moments = [0, *(min(seconds, end) for seconds, _ in plans), end]
    return round(
        sum(
            own * (until - since)
            for own, (since, until) in zip(distances, pairwise(moments), strict=True)
        ),
        6,
    )


def write_table(table: "pd.DataFrame", folder: Path) -> list[Path]:
    write_text(text := folder / "comparison.csv", csv_text(dict(table.items())))
    with replacing(typed := folder / "comparison.parquet") as draft:
        table.to_parquet(draft, index=False)
    return [text, typed]
