"""`comparison.html`: the table of runs, and charts that compare them."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from atrah.report.comparison import Finished, Labels, comparison, read_runs, write_table
from atrah.report.page import Chart, plotly_script, shown, write_page

_MOST_CHARTS_OF_A_KIND = 24
_MOST_LEGEND_ENTRIES = 16
_GOOD_ENOUGH = 0.001
_FORMS = {
    "cost": ",.0f",
    "gap_to_best_bound": ".3%",
    "first_plan_seconds": ".1f",
    "seconds": ".1f",
    "peak_megabytes": ",.0f",
}


def compare(folder: Path, labels: Sequence[Labels]) -> None:
    """Write an experiment's table and page."""
    runs = read_runs(folder, labels)
    table = comparison(runs)
    write_table(table, folder)
    table["method"] = [", ".join([run.labels.variant, *_values(run.labels, what_if=False)]) for run in runs]
    table["week"] = [", ".join([run.labels.instance, *_values(run.labels, what_if=True)]) for run in runs]
    sections = {
        "What a change is worth": list(_what_ifs(table, runs)),
        "Cost against time": list(_progress(table, runs)),
        "Spread over seeds": list(_spread(table)),
        "Performance profile": list(_profile(table, runs)),
    }
    rows = [
        {
            "run": row["run"],
            "status": row["status"] + " (cut short)" * row["cut_short"],
            "planned": pd.notna(row["cost"]),
        }
        | {"figures": [(row[key], shown(row[key], form)) for key, form in _FORMS.items()]}
        for row in table.to_dict("records")
    ]
    write_page(
        folder / "comparison.html",
        "comparison.html",
        title=folder.name,
        rows=rows,
        sections={title: charts[:_MOST_CHARTS_OF_A_KIND] for title, charts in sections.items() if charts},
        left_out={title: max(len(charts) - _MOST_CHARTS_OF_A_KIND, 0) for title, charts in sections.items()},
        plotly=plotly_script(),
    )


def _values(labels: Labels, *, what_if: bool, without: str = "") -> list[str]:
    swept = labels.swept.items()
    return [f"{key}={value}" for key, value in swept if key.startswith("what_if") == what_if and key != without]


def _plain(column: "pd.Series[float]") -> list[object]:
    return [None if pd.isna(value) else value for value in column.tolist()]


def _what_ifs(table: pd.DataFrame, runs: Sequence[Finished]) -> Iterator[Chart]:
    for key in (key for key in runs[0].labels.swept if key.startswith("what_if")):
        others = [", ".join(_values(run.labels, what_if=True, without=key)) for run in runs]
        lines = table.assign(line=[", ".join(filter(None, pair)) for pair in zip(table["method"], others, strict=True)])
        for instance, own in lines.groupby("instance"):
            traces = []
            for name, line in own.groupby("line"):
                best = (
                    line.groupby(key, dropna=False).agg(cost=("cost", "min"), bound=("best_bound", "max")).reset_index()
                )
                doubt = {"type": "data", "symmetric": False, "array": [0] * len(best)}
                doubt["arrayminus"] = _plain(best["cost"] - best["bound"])
                traces.append({"name": name, "x": _plain(best[key]), "y": _plain(best["cost"]), "error_y": doubt})
            note = "The best plan over the seeds. Whiskers reach down to the bound; a value with no plan has no point."
            yield Chart(str(instance), key, "cost", traces, note, {"tickvals": _plain(own[key].drop_duplicates())})


def _progress(table: pd.DataFrame, runs: Sequence[Finished]) -> Iterator[Chart]:
    for (week, _), own in table.dropna(subset="cost").groupby(["week", "problem"]):
        traces, methods = [], own["method"].unique().tolist()
        for index, method, repeated in zip(own.index, own["method"], own["method"].duplicated(), strict=True):
            summary = runs[index].summary
            plans = [point for point in summary["trace"] if point["cost"] is not None]
            traces.append(
                {"name": method, "legendgroup": method, "text": runs[index].labels.run, "colour": methods.index(method)}
                | {"showlegend": not repeated and len(methods) <= _MOST_LEGEND_ENTRIES, "line": {"shape": "hv"}}
                | {"x": [*(point["seconds"] for point in plans), summary["seconds"]], "mode": "lines+markers"}
                | {"y": [*(point["cost"] for point in plans), summary["cost"]], "marker": {"size": 4}}
            )
        if pd.notna(bound := own["best_bound"].iloc[0]):
            line = {"dash": "dot", "color": "#555"}
            traces.append(
                {"name": "best bound", "x": [0, own["seconds"].max()], "y": [bound] * 2, "mode": "lines", "line": line}
            )
        yield Chart(str(week), "seconds", "cost", traces)


def _spread(table: pd.DataFrame) -> Iterator[Chart]:
    if table["seed"].nunique() > 1:
        for week, own in table.dropna(subset="gap_to_best_bound").groupby("week"):
            box = {"type": "box", "boxpoints": "all", "pointpos": 0, "orientation": "h", "showlegend": False}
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
                x_axis={"tickformat": ".3%"},
                y_axis={"type": "category"},
            )


def _profile(table: pd.DataFrame, runs: Sequence[Finished]) -> Iterator[Chart]:
    """Dolan and Moré's profile of the time to a plan nearly as good as the best that any run found."""
    best = table.groupby("problem")["cost"].transform("min")
    target = best + _GOOD_ENOUGH * best.abs()
    seconds = [
        min(
            (at["seconds"] for at in run.summary["trace"] if at["cost"] is not None and at["cost"] <= goal),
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
        yield Chart("All instances", "time, as a multiple of the quickest run's", "share of runs", traces, note, *axes)
