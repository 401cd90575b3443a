"""An experiment's results, laid out as the tables and figures of the thesis."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from atrah.io.formats.atomic import write_text
from atrah.io.formats.write import csv_text
from atrah.model.clock import DAY, DAYS
from atrah.model.instance import Instance
from atrah.model.table import Table
from atrah.report.experiment.comparison import Finished, Labels, best_bounds, read_runs
from atrah.report.page import Chart, plotly_script, write_page
from atrah.report.summary import relative_gap
from atrah.study.statistics import Statistics, fleet_statistics

Titled = tuple[str, str, pd.DataFrame]
"""A table's number, its title and its content."""


def write_thesis(folder: Path, labels: Sequence[Labels], instance: Instance) -> list[Path]:
    """For the instance of the experiment's first run: `thesis.html`, and each table in `thesis/`. Gives the files."""
    runs = read_runs(folder, labels)
    runs = [run for run in runs if run.problem == runs[0].problem]
    statistics = fleet_statistics(
        instance, runs[0].summary["settings"]["statistics"]["priority_options"]
    )
    solves = _Solves(runs)
    tables = [*_instance_tables(instance, statistics), *solves.tables(), *_study_tables(statistics)]
    tables.sort(key=lambda table: [int(part) for part in table[0].split(".")])
    files = {folder / "thesis" / f"table-{number}.csv": table for number, _, table in tables}
    for file, table in files.items():
        write_text(file, csv_text(dict(table.items())))
    charts = [*_study_figures(statistics), solves.time_against_choice()]
    content = [
        (f"Table {number}: {title}", list(table), table.map(_cell).to_numpy().tolist())
        for number, title, table in tables
    ]
    title = f"The thesis's tables and figures for {runs[0].labels.instance}"
    write_page(
        folder / "thesis.html",
        "thesis.html",
        title=title,
        tables=content,
        charts=charts,
        plotly=plotly_script(),
    )
    return [folder / "thesis.html", *files]


def _cell(value: Any) -> str:
    if isinstance(value, str) or pd.isna(value):
        return value if isinstance(value, str) else ""
    return f"{value:,.0f}" if abs(value) >= 1000 or value % 1 == 0 else f"{value:.4g}"


def _frame(table: Table) -> pd.DataFrame:
    return pd.DataFrame(table.columns())


def _instance_tables(instance: Instance, statistics: Statistics) -> Iterator[Titled]:
    fleets = _frame(statistics.fleets)[["fleet", "aircraft", "candidate_flights"]].assign(
        check_interval_days=instance.fleets.interval_days,
        bases=np.bincount(instance.bases.fleet, minlength=len(instance.fleets)),
    )
    yield "2.1", "fleets", fleets.sort_values("aircraft", kind="stable")
    day = instance.flights.departure // DAY
    counts = {"flights": day, "options": day[instance.options.flight]}
    by_day = {name: np.bincount(days, minlength=DAYS) for name, days in counts.items()}
    yield "2.2", "flights by day", pd.DataFrame({"day": range(1, DAYS + 1), **by_day})


def _study_tables(statistics: Statistics) -> Iterator[Titled]:
    pairs, chances, names = (
        _frame(statistics.interactions),
        _frame(statistics.check_chances),
        statistics.fleets.fleet,
    )
    cells = (
        (pairs["shared"].astype(str) + " / " + pairs["not_shared"].astype(str))
        .to_numpy()
        .reshape(len(names), -1)
    )
    matrix = pd.DataFrame(cells, pd.Index(names, name=""), names).reset_index()
    yield "3.1", "flights shared with / not open to the column's fleet", matrix
    yield (
        "3.2",
        "chance of a check at each base",
        chances[["station", "station_probability"]].drop_duplicates(),
    )
    by_base = (
        chances.pivot_table("fleet_probability", "fleet", "station", fill_value=0)
        .rename_axis("")
        .reset_index()
    )
    yield "3.3", "chance of each fleet at a base", by_base
    yield (
        "3.4",
        "chance of a check for each fleet",
        _frame(statistics.fleets)[["fleet", "check_probability"]],
    )


def _study_figures(statistics: Statistics) -> Iterator[Chart]:
    names, shared, category = (
        statistics.fleets.fleet.tolist(),
        statistics.shared_flights(),
        {"type": "category"},
    )
    share = (shared / np.maximum(shared.diagonal()[:, None], 1)).round(3).tolist()
    heat = {
        "type": "heatmap",
        "x": names,
        "y": names,
        "z": share,
        "texttemplate": "%{z:.0%}",
        "showscale": False,
    }
    heat["colorscale"] = [[0, "#ffffff"], [1, "#3b7dc4"]]
    note = "The share of the row's flights that the column's fleet may fly too. At 100% the row is nested in the column."
    yield Chart("Figure 3.1: interaction between fleets", "", "", [heat], note, category, category)
    bars = [
        {
            "type": "bar",
            "name": f"{options} options",
            "x": own["fleet"].tolist(),
            "y": own["flights"].tolist(),
        }
        for options, own in _frame(statistics.priority).groupby("options")
    ]
    yield Chart("Figure 3.2: priority flights", "fleet", "flights", bars, x_axis=category)


class _Solves:
    """The tables that come from the runs' stages."""

    def __init__(self, runs: Sequence[Finished]) -> None:
        self._bound = best_bounds(runs).get(runs[0].problem)
        self._again = [run for run in runs if "solve_again" in run.summary["stages"]]
        self._runs = [run for run in runs if run not in self._again]

    def _rows(self, stages: tuple[str, ...], *figures: str) -> pd.DataFrame:
        """A row for each stage of these kinds that did some work, with these of its figures."""
        rows, seen = [], set()
        for run in self._runs:
            for label, stage in run.summary["stages"].items():
                if (
                    label.rstrip("_0123456789") in stages
                    and stage["key"] not in seen
                    and figures[0] in stage
                ):
                    seen.add(stage["key"])
                    known = stage | {"gap_percent": self._gap(stage.get("cost"))}
                    rows.append([run.labels.variant, label, *map(known.get, figures)])
        return pd.DataFrame(rows, columns=["variant", "stage", *figures])

    def _gap(self, cost: float | None) -> float | None:
        gap = relative_gap(cost, self._bound)
        return None if gap is None else 100 * gap

    def tables(self) -> Iterator[Titled]:
        decisions = ("fixed_column", "several_columns", "flight_pair", "fleet_choice")
        result = ("root_lp", "cost", "gap_percent")
        yield (
            "2.3",
            "the search",
            self._rows(("whole_solve",), "iterations", "columns", "nodes", "depth", *decisions),
        )
        yield (
            "2.4",
            "branch-and-price",
            self._rows(("whole_solve",), "master_seconds", "pricing_seconds", "seconds", *result),
        )
        yield "3.5", "orders", self._rows(("order",), "order")
        yield (
            "3.6",
            "greedy runs",
            self._rows(("greedy_run",), "seconds", "uncovered_flights", "list_size"),
        )
        yield (
            "3.7",
            "the global solve",
            self._rows(("global_solve",), "list_size", "widened_list_size", "seconds", *result),
        )
        yield (
            "3.8",
            "enrichment",
            self._rows(("enrich",), "list_size", "uncovered_flights", "seconds", *result),
        )
        yield (
            "3.10",
            "groups of fleets in the first round of LNS",
            self._rows(("lns",), "groups").head(1),
        )
        both = pd.DataFrame(map(self._before_and_after, self._runs))
        if len(both):
            yield (
                "3.9",
                "strategies before LNS",
                both[["variant", "cost", "gap_percent", "seconds"]],
            )
            yield "3.11", "LNS", both[both["lns_seconds"] > 0].drop(columns="seconds")

    def _before_and_after(self, run: Finished) -> dict[str, Any]:
        stages, after = run.summary["stages"], run.summary["cost"]
        lns_seconds = sum(
            stage["seconds"] for label, stage in stages.items() if label.startswith("lns")
        )
        costs = [
            stage["cost"]
            for label, stage in stages.items()
            if "cost" in stage and not label.startswith("lns")
        ]
        before = min(costs, default=None)
        return (
            {"variant": run.labels.variant, "cost": before, "gap_percent": self._gap(before)}
            | {"seconds": run.summary["seconds"] - lns_seconds, "lns_seconds": lns_seconds}
            | {"cost_after": after, "gap_percent_after": self._gap(after)}
        )

    def time_against_choice(self) -> Chart:
        points = sorted(
            (own["fleets_per_flight"], run.summary["stages"]["solve_again"]["seconds"])
            for run in self._again
            if not (own := run.summary["settings"]["solve_again"])["plan_checks_only"]
        )
        trace = {
            "x": [fleets for fleets, _ in points],
            "y": [seconds for _, seconds in points],
            "mode": "lines+markers",
        }
        return Chart(
            "Figure 3.3: time against choice", "fleets allowed for each flight", "seconds", [trace]
        )
