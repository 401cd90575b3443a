"""`comparison.html`, and the tables beside it."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from atrah.report.experiment import charts
from atrah.report.experiment.comparison import (
    Labels,
    common_gap,
    comparison,
    read_runs,
    write_table,
)
from atrah.report.experiment.variant_tables import as_text, in_words, verdicts, write_tables
from atrah.report.experiment.variants import by_variant, paired, with_scores
from atrah.report.page import plotly_script, shown, write_page

_MOST_CHARTS_OF_A_KIND = 24
_FORMS = {
    "cost": ",.0f",
    "gap_to_best_bound": ".3%",
    "first_plan_seconds": ".1f",
    "seconds": ".1f",
    "peak_megabytes": ",.0f",
}


class Conclusion(NamedTuple):
    """What a terminal is told."""

    table: str
    runs: int
    unplanned: int


def compare(folder: Path, labels: Sequence[Labels]) -> tuple[list[Path], Conclusion]:
    """Write an experiment's tables and page, and give the files."""
    runs = read_runs(folder, labels)
    files = write_table(table := comparison(runs), folder)
    table["method"] = [
        ", ".join([own.variant, *charts.swept_values(own, what_if=False)]) for own in labels
    ]
    table["week"] = [
        ", ".join([own.instance, *charts.swept_values(own, what_if=True)]) for own in labels
    ]
    longest = max(
        max(run.summary["settings"]["time_limit"] or 0, run.summary["seconds"]) for run in runs
    )
    table = with_scores(table, longest)
    variants = by_variant(table)
    pairs = paired(table, variants["variant"].tolist())
    files += write_tables(variants, pairs, folder)
    sections = {
        "Along the grid": list(charts.grid_keys(table, runs)),
        "What a change is worth": list(charts.what_ifs(table, runs)),
        "Cost against time": list(charts.progress(table, runs)),
        "Spread over seeds": list(charts.spread(table)),
        "Performance profile": list(charts.profile(table, runs)),
    }
    rows = [
        {"run": row["run"], "status": row["status"] + " (cut short)" * row["cut_short"]}
        | {
            "planned": pd.notna(row["cost"]),
            "figures": [(row[key], shown(row[key], form)) for key, form in _FORMS.items()],
        }
        for row in table.to_dict("records")
    ]
    write_page(
        page := folder / "comparison.html",
        "comparison.html",
        title=folder.name,
        variants=in_words(variants),
        verdicts=verdicts(pairs),
        gap=common_gap(runs),
        longest=longest,
        rows=rows,
        sections={title: own[:_MOST_CHARTS_OF_A_KIND] for title, own in sections.items() if own},
        left_out={
            title: max(len(own) - _MOST_CHARTS_OF_A_KIND, 0) for title, own in sections.items()
        },
        plotly=plotly_script(),
    )
    return [*files, page], Conclusion(
        as_text(variants, pairs), len(table), int(table["cost"].isna().sum())
    )
