"""The tables and the figure of the thesis that come from the stages of runs on one problem."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import pandas as pd

from atrah.report.experiment.comparison import FinishedRun, best_bounds
from atrah.report.experiment.thesis_instance import ThesisTable
from atrah.report.page import Chart
from atrah.report.summary import relative_gap


class _StageTable(NamedTuple):
    """A table with a row for each step of one stage."""

    number: str
    title: str
    stage: str
    figures: tuple[str, ...]
    """The table's columns. A step that lacks the first had nothing to do, and is left out."""
    most_rows: int | None = None


_DECISIONS = ("fixed_column", "several_columns", "flight_pair", "fleet_choice")
_RESULT = ("seconds", "root_lp", "cost", "gap_percent")
_STAGE_TABLES = (
    _StageTable(
        "2.3", "the search", "whole_solve", ("iterations", "columns", "nodes", "depth", *_DECISIONS)
    ),
    _StageTable(
        "2.4", "branch-and-price", "whole_solve", ("master_seconds", "pricing_seconds", *_RESULT)
    ),
    _StageTable("3.5", "orders", "order", ("order",)),
    _StageTable("3.6", "greedy runs", "greedy_run", ("seconds", "uncovered_flights", "list_size")),
    _StageTable(
        "3.7", "the global solve", "global_solve", ("list_size", "widened_list_size", *_RESULT)
    ),
    _StageTable("3.8", "enrichment", "enrich", ("list_size", "uncovered_flights", *_RESULT)),
    _StageTable(
        "3.10", "groups of fleets in the first round of LNS", "lns", ("groups",), most_rows=1
    ),
)


def run_tables(runs: Sequence[FinishedRun]) -> list[ThesisTable]:
    """Make tables 2.3, 2.4 and 3.5 to 3.11. Gaps are to the best bound of any run."""
    bound = best_bounds(runs).get(runs[0].problem)
    plain_runs = [run for run in runs if not _solves_again(run)]
    tables = [_stage_table(layout, plain_runs, bound) for layout in _STAGE_TABLES]
    if plain_runs:
        effect = pd.DataFrame([_effect_of_lns(run, bound) for run in plain_runs])
        before_lns = effect[["variant", "cost", "gap_percent", "seconds"]]
        with_lns = effect[effect["lns_seconds"] > 0].drop(columns="seconds")
        tables.append(ThesisTable("3.9", "strategies before LNS", before_lns))
        tables.append(ThesisTable("3.11", "LNS", with_lns))
    return tables


def time_against_choice(runs: Sequence[FinishedRun]) -> Chart:
    """Make figure 3.3, from the runs that solve again with a few fleets for each flight."""
    points = []
    for run in filter(_solves_again, runs):
        settings = run.summary["settings"]["solve_again"]
        if not settings["plan_checks_only"]:
            seconds = run.summary["stages"]["solve_again"]["seconds"]
            points.append((settings["fleets_per_flight"], seconds))
    points.sort()
    trace = {
        "x": [fleets for fleets, _ in points],
        "y": [seconds for _, seconds in points],
        "mode": "lines+markers",
    }
    return Chart(
        title="Figure 3.3: time against choice",
        traces=[trace],
        x_title="fleets allowed for each flight",
        y_title="seconds",
    )


def _solves_again(run: FinishedRun) -> bool:
    return "solve_again" in run.summary["stages"]


def _stage_table(layout: _StageTable, runs: list[FinishedRun], bound: float | None) -> ThesisTable:
    rows_by_key: dict[str, list[Any]] = {}  # so that a step that runs share is listed once
    for run in runs:
        for label, step in run.summary["stages"].items():
            stage = label.rstrip("_0123456789")
            did_work = layout.figures[0] in step
            if stage == layout.stage and did_work:
                figures = step | {"gap_percent": _gap_percent(step.get("cost"), bound)}
                cells = [figures.get(name) for name in layout.figures]
                rows_by_key.setdefault(step["key"], [run.labels.variant, label, *cells])
    rows = list(rows_by_key.values())[: layout.most_rows]
    content = pd.DataFrame(rows, columns=["variant", "stage", *layout.figures])
    return ThesisTable(layout.number, layout.title, content)


def _effect_of_lns(run: FinishedRun, bound: float | None) -> dict[str, Any]:
    lns_seconds = 0.0
    costs_before = []
    for label, step in run.summary["stages"].items():
        if label.startswith("lns"):
            lns_seconds += step["seconds"]
        elif "cost" in step:
            costs_before.append(step["cost"])
    cost_before = min(costs_before, default=None)
    return {
        "variant": run.labels.variant,
        "cost": cost_before,
        "gap_percent": _gap_percent(cost_before, bound),
        "seconds": run.summary["seconds"] - lns_seconds,
        "lns_seconds": lns_seconds,
        "cost_after": run.summary["cost"],
        "gap_percent_after": _gap_percent(run.summary["cost"], bound),
    }


def _gap_percent(cost: float | None, bound: float | None) -> float | None:
    gap = relative_gap(cost, bound)
    return None if gap is None else 100 * gap
