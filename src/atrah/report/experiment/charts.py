"""The charts that compare an experiment's runs.

Each takes the table of runs with its methods, cases and scores. Where it takes the runs too, they
are in the table's order.
"""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd

from atrah.report.experiment.comparison import FinishedRun, Labels
from atrah.report.experiment.variants import MEASURES
from atrah.report.page import Chart

_MOST_LEGEND_ENTRIES = 16
_GOOD_ENOUGH = 0.001
"""The profile times each run until its plan is within this share of the best."""
_SHORTEST_SECONDS = 1e-3
"""A shorter time counts as this in the profile, which divides by times."""
_NARROWEST_PROFILE = 2
"""The profile's axis reaches at least to this multiple of the quickest time."""
_NARROWEST_GAP_AXIS = 1e-4

# An axis runs on a little past its values, by these shares of the largest.
_ROOM_BELOW = 0.03
_ROOM_ABOVE_GAPS = 0.08
_ROOM_AFTER_PROFILE = 0.2

_Trace = dict[str, Any]


def swept_values(labels: Labels, *, what_if: bool, without: str = "") -> list[str]:
    """List as `key=value` either a run's swept what-ifs or its other swept settings."""
    return [
        f"{key}={value}"
        for key, value in labels.swept.items()
        if _is_what_if(key) == what_if and key != without
    ]


def grid_keys(table: pd.DataFrame, runs: Sequence[FinishedRun]) -> Iterator[Chart]:
    """Chart each variant's mean gap and mean time against each key of the grid."""
    for key in runs[0].labels.swept:
        values = table[key]
        if _holds_only_numbers(values):
            x_axis: dict[str, Any] = {"tickvals": values.unique().tolist()}
        else:
            values = values.map(lambda value: "null" if pd.isna(value) else str(value))
            x_axis = {"type": "category"}
        groups = table.assign(value=values).groupby(["variant", "value"])
        for name in ("gap", "seconds_to_gap"):
            measure = MEASURES[name]
            means = groups[f"{name}_score"].agg(measure.mean)
            yield Chart(
                title=f"{measure.title} against {key}",
                traces=_mean_traces(means),
                x_title=key,
                y_title=measure.title.lower(),
                x_axis=x_axis,
                y_axis=_gap_axis(means) if name == "gap" else {"rangemode": "tozero"},
            )


def _holds_only_numbers(values: "pd.Series[Any]") -> bool:
    is_numeric = pd.api.types.is_numeric_dtype(values) and values.dtype != bool
    return is_numeric and bool(values.notna().all())


def _mean_traces(means: "pd.Series[float]") -> list[_Trace]:
    return [
        {
            "name": variant,
            "x": points["value"].tolist(),
            "y": _with_nulls(points["mean"]),
            "mode": "lines+markers",
        }
        for variant, points in means.reset_index(name="mean").groupby("variant")
    ]


def what_ifs(table: pd.DataFrame, runs: Sequence[FinishedRun]) -> Iterator[Chart]:
    """Chart the best cost against each swept what-if, for each instance."""
    for key in filter(_is_what_if, runs[0].labels.swept):
        # A curve joins the runs that differ in nothing but this key and the seed.
        curve_names = [
            ", ".join([method, *swept_values(run.labels, what_if=True, without=key)])
            for method, run in zip(table["method"], runs, strict=True)
        ]
        for instance, rows in table.assign(curve=curve_names).groupby("instance"):
            curves = rows.groupby("curve")
            yield Chart(
                title=str(instance),
                traces=[_best_cost_trace(str(name), curve, key) for name, curve in curves],
                note=(
                    "The best plan over the seeds. Whiskers reach down to the bound; "
                    "a value with no plan has no point."
                ),
                x_title=key,
                y_title="cost",
                x_axis={"tickvals": _with_nulls(rows[key].drop_duplicates())},
            )


def _best_cost_trace(name: str, rows: pd.DataFrame, key: str) -> _Trace:
    by_value = rows.groupby(key, dropna=False)
    best = by_value.agg(cost=("cost", "min"), bound=("best_bound", "max")).reset_index()
    whiskers = {
        "type": "data",
        "symmetric": False,
        "array": [0] * len(best),
        "arrayminus": _with_nulls(best["cost"] - best["bound"]),
    }
    return {
        "name": name,
        "x": _with_nulls(best[key]),
        "y": _with_nulls(best["cost"]),
        "error_y": whiskers,
    }


def progress(table: pd.DataFrame, runs: Sequence[FinishedRun]) -> Iterator[Chart]:
    """Chart every run's cost against time, with the best bound, for each case."""
    for (case, _), rows in table.dropna(subset="cost").groupby(["case", "problem"]):
        methods = rows["method"].unique().tolist()
        has_legend = len(methods) <= _MOST_LEGEND_ENTRIES
        first_of_method = set(rows.drop_duplicates("method").index)
        traces = [
            _cost_trace(
                runs[index],
                method,
                colour=methods.index(method),
                in_legend=has_legend and index in first_of_method,
            )
            for index, method in zip(rows.index, rows["method"], strict=True)
        ]
        bound = rows["best_bound"].iloc[0]
        if pd.notna(bound):
            traces.append(_bound_trace(bound, seconds=float(rows["seconds"].max())))
        yield Chart(title=str(case), traces=traces, x_title="seconds", y_title="cost")


def _cost_trace(run: FinishedRun, method: str, *, colour: int, in_legend: bool) -> _Trace:
    return {
        "name": method,
        "legendgroup": method,
        "text": run.labels.run,
        "colour": colour,  # not Plotly's: the page looks it up in its palette
        "showlegend": in_legend,
        "line": {"shape": "hv"},
        "x": [plan.seconds for plan in run.plans] + [run.summary["seconds"]],
        "mode": "lines+markers",
        "y": [plan.cost for plan in run.plans] + [run.summary["cost"]],
        "marker": {"size": 4},
    }


def _bound_trace(bound: float, seconds: float) -> _Trace:
    return {
        "name": "best bound",
        "x": [0, seconds],
        "y": [bound, bound],
        "mode": "lines",
        "line": {"dash": "dot", "color": "#555"},
    }


def spread(table: pd.DataFrame) -> Iterator[Chart]:
    """Chart each method's gaps over the seeds as a box, for each case."""
    if table["seed"].nunique() <= 1:
        return
    for case, rows in table.dropna(subset="gap_to_best_bound").groupby("case"):
        boxes = {
            "type": "box",
            "boxpoints": "all",
            "pointpos": 0,
            "orientation": "h",
            "showlegend": False,
            "x": _with_nulls(rows["gap_to_best_bound"]),
            "y": rows["method"].tolist(),
            "text": rows["run"].tolist(),
        }
        yield Chart(
            title=str(case),
            traces=[boxes],
            x_title="gap to the best bound",
            x_axis=_gap_axis(rows["gap_to_best_bound"]),
            y_axis={"type": "category"},
        )


def profile(table: pd.DataFrame, runs: Sequence[FinishedRun]) -> Iterator[Chart]:
    """Chart Dolan and Moré's profile of the time to a plan nearly as good as the best found."""
    timed = _with_time_ratios(table, runs)
    if timed.empty:
        return
    finite_ratios = timed["ratio"][np.isfinite(timed["ratio"])]
    right_edge = float(max([_NARROWEST_PROFILE, *finite_ratios]) * (1 + _ROOM_AFTER_PROFILE))
    yield Chart(
        title="All instances",
        traces=[
            _profile_trace(str(method), rows["ratio"], right_edge)
            for method, rows in timed.groupby("method")
        ],
        note=(
            f"The share of a method's runs that came within {_GOOD_ENOUGH:.1%} "
            "of their week's best plan by then."
        ),
        x_title="time, as a multiple of the quickest run's",
        y_title="share of runs",
        x_axis={"type": "log"},
        y_axis={"tickformat": ".0%", "range": [-_ROOM_BELOW, 1 + _ROOM_BELOW]},
    )


def _with_time_ratios(table: pd.DataFrame, runs: Sequence[FinishedRun]) -> pd.DataFrame:
    """Add each run's time as a multiple of the quickest. Problems with no plan are left out."""
    best_cost = table.groupby("problem")["cost"].transform("min")
    targets = best_cost + _GOOD_ENOUGH * best_cost.abs()
    seconds = [_seconds_to_cost(run, target) for run, target in zip(runs, targets, strict=True)]
    timed = table.assign(time=np.maximum(seconds, _SHORTEST_SECONDS)).loc[best_cost.notna()]
    quickest = timed.groupby("problem")["time"].transform("min")
    return timed.assign(ratio=timed["time"] / quickest)


def _seconds_to_cost(run: FinishedRun, target: float) -> float:
    return min((plan.seconds for plan in run.plans if plan.cost <= target), default=np.inf)


def _profile_trace(method: str, ratios: "pd.Series[float]", right_edge: float) -> _Trace:
    finite_ratios = sorted(ratios[np.isfinite(ratios)].tolist())
    shares = [solved / len(ratios) for solved in range(len(finite_ratios) + 1)]
    return {
        "name": method,
        "x": [1, *finite_ratios, right_edge],
        "y": [*shares, shares[-1]],
        "mode": "lines",
        "line": {"shape": "hv"},
    }


def _is_what_if(key: str) -> bool:
    return key.startswith("what_if")


def _with_nulls(column: "pd.Series[float]") -> list[object]:
    """JSON has no NaN, and Plotly leaves a hole for a null."""
    return [None if pd.isna(value) else value for value in column.tolist()]


def _gap_axis(gaps: "pd.Series[float]") -> dict[str, Any]:
    widest = max([_NARROWEST_GAP_AXIS, *gaps.dropna()])
    return {"tickformat": ".3~%", "range": [-_ROOM_BELOW * widest, (1 + _ROOM_ABOVE_GAPS) * widest]}
