"""The charts that compare an experiment's runs."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd

from atrah.report.experiment.comparison import Finished, Labels
from atrah.report.experiment.variants import MEASURES
from atrah.report.page import Chart

_MOST_LEGEND_ENTRIES = 16
_GOOD_ENOUGH = 0.001
_NARROWEST_GAP_AXIS = 1e-4


def swept_values(labels: Labels, *, what_if: bool, without: str = "") -> list[str]:
    swept = labels.swept.items()
    return [
        f"{key}={value}"
        for key, value in swept
        if key.startswith("what_if") == what_if and key != without
    ]


def _plain(column: "pd.Series[float]") -> list[object]:
    return [None if pd.isna(value) else value for value in column.tolist()]


def what_ifs(table: pd.DataFrame, runs: Sequence[Finished]) -> Iterator[Chart]:
    for key in (key for key in runs[0].labels.swept if key.startswith("what_if")):
        others = [", ".join(swept_values(run.labels, what_if=True, without=key)) for run in runs]
        lines = table.assign(
            line=[
                ", ".join(filter(None, pair)) for pair in zip(table["method"], others, strict=True)
            ]
        )
        for instance, own in lines.groupby("instance"):
            traces = []
            for name, line in own.groupby("line"):
                best = (
                    line.groupby(key, dropna=False)
                    .agg(cost=("cost", "min"), bound=("best_bound", "max"))
                    .reset_index()
                )
                doubt = {"type": "data", "symmetric": False, "array": [0] * len(best)}
                doubt["arrayminus"] = _plain(best["cost"] - best["bound"])
                traces.append(
                    {
                        "name": name,
                        "x": _plain(best[key]),
                        "y": _plain(best["cost"]),
                        "error_y": doubt,
                    }
                )
            note = "The best plan over the seeds. Whiskers reach down to the bound; a value with no plan has no point."
            yield Chart(
                str(instance),
                key,
                "cost",
                traces,
                note,
                {"tickvals": _plain(own[key].drop_duplicates())},
            )


def progress(table: pd.DataFrame, runs: Sequence[Finished]) -> Iterator[Chart]:
    for (week, _), own in table.dropna(subset="cost").groupby(["week", "problem"]):
        traces, methods = [], own["method"].unique().tolist()
        for index, method, repeated in zip(
            own.index, own["method"], own["method"].duplicated(), strict=True
        ):
            summary = runs[index].summary
            plans = [point for point in summary["trace"] if point["cost"] is not None]
            traces.append(
                {
                    "name": method,
                    "legendgroup": method,
                    "text": runs[index].labels.run,
                    "colour": methods.index(method),
                }
                | {
                    "showlegend": not repeated and len(methods) <= _MOST_LEGEND_ENTRIES,
                    "line": {"shape": "hv"},
                }
                | {
                    "x": [*(point["seconds"] for point in plans), summary["seconds"]],
                    "mode": "lines+markers",
                }
                | {
                    "y": [*(point["cost"] for point in plans), summary["cost"]],
                    "marker": {"size": 4},
                }
            )
        if pd.notna(bound := own["best_bound"].iloc[0]):
            line = {"dash": "dot", "color": "#555"}
            traces.append(
                {
                    "name": "best bound",
                    "x": [0, float(own["seconds"].max())],
                    "y": [bound] * 2,
                    "mode": "lines",
                    "line": line,
                }
            )
        yield Chart(str(week), "seconds", "cost", traces)


def spread(table: pd.DataFrame) -> Iterator[Chart]:
    if table["seed"].nunique() > 1:
        for week, own in table.dropna(subset="gap_to_best_bound").groupby("week"):
            box = {
                "type": "box",
                "boxpoints": "all",
                "pointpos": 0,
                "orientation": "h",
                "showlegend": False,
            }
            trace = box | {
                "x": _plain(own["gap_to_best_bound"]),
                "y": own["method"].tolist(),
                "text": own["run"].tolist(),
            }
            yield Chart(
                str(week),
                "gap to the best bound",
                "",
                [trace],
                x_axis=_gap_axis(own["gap_to_best_bound"]),
                y_axis={"type": "category"},
            )


def profile(table: pd.DataFrame, runs: Sequence[Finished]) -> Iterator[Chart]:
    """Dolan and Moré's profile of the time to a plan nearly as good as the best that any run found."""
    best = table.groupby("problem")["cost"].transform("min")
    target = best + _GOOD_ENOUGH * best.abs()
    seconds = [
        min(
            (
                at["seconds"]
                for at in run.summary["trace"]
                if at["cost"] is not None and at["cost"] <= goal
            ),
            default=np.inf,
        )
        for run, goal in zip(runs, target, strict=True)
    ]
    timed = table.assign(time=np.maximum(seconds, 1e-3)).loc[best.notna()]
    timed["ratio"] = timed["time"] / timed.groupby("problem")["time"].transform("min")
    widest, traces = float(max([2, *timed["ratio"][np.isfinite(timed["ratio"])]]) * 1.2), []
    for method, own in timed.groupby("method"):
        ratios = sorted(own["ratio"][np.isfinite(own["ratio"])].tolist())
        shares = [solved / len(own) for solved in range(len(ratios) + 1)]
        traces.append(
            {
                "name": method,
                "x": [1, *ratios, widest],
                "y": [*shares, shares[-1]],
                "mode": "lines",
                "line": {"shape": "hv"},
            }
        )
    if traces:
        note = f"The share of a method's runs that came within {_GOOD_ENOUGH:.1%} of their week's best plan by then."
        axes = {"type": "log"}, {"tickformat": ".0%", "range": [-0.03, 1.03]}
        yield Chart(
            "All instances",
            "time, as a multiple of the quickest run's",
            "share of runs",
            traces,
            note,
            *axes,
        )


def grid_keys(table: pd.DataFrame, runs: Sequence[Finished]) -> Iterator[Chart]:
    """Gap and time against each key of the grid. `table` has the scores of the table of variants."""
    for key in runs[0].labels.swept:
        is_number = (
            pd.api.types.is_numeric_dtype(table[key])
            and table[key].dtype != bool
            and table[key].notna().all()
        )
        values = (
            table[key]
            if is_number
            else table[key].map(lambda value: "null" if pd.isna(value) else str(value))
        )
        for name in ("gap", "seconds_to_gap"):
            measure = MEASURES[name]
            means = (
                table.assign(value=values)
                .groupby(["variant", "value"])[f"{name}_score"]
                .agg(measure.mean)
            )
            traces = [
                {
                    "name": variant,
                    "x": own["value"].tolist(),
                    "y": _plain(own[f"{name}_score"]),
                    "mode": "lines+markers",
                }
                for variant, own in means.reset_index().groupby("variant")
            ]
            x_axis = {"tickvals": values.unique().tolist()} if is_number else {"type": "category"}
            y_axis = _gap_axis(means) if name == "gap" else {"rangemode": "tozero"}
            yield Chart(
                f"{measure.title} against {key}",
                key,
                measure.title.lower(),
                traces,
                "",
                x_axis,
                y_axis,
            )


def _gap_axis(gaps: "pd.Series[float]") -> dict[str, Any]:
    widest = max([_NARROWEST_GAP_AXIS, *gaps.dropna()])
    return {"tickformat": ".3~%", "range": [-0.03 * widest, 1.08 * widest]}
