"""Lay out an experiment's results as the tables and figures of the thesis."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from atrah.io.formats.atomic import write_text
from atrah.io.formats.write import csv_text
from atrah.model.instance import Instance
from atrah.report.experiment.comparison import Labels, read_runs
from atrah.report.experiment.thesis_instance import (
    ThesisTable,
    instance_figures,
    instance_tables,
)
from atrah.report.experiment.thesis_runs import run_tables, time_against_choice
from atrah.report.page import plotly_script, write_page
from atrah.study.statistics import fleet_statistics

_WHOLE_NUMBERS_FROM = 1000
"""A smaller number is shown with four significant digits."""


def write_thesis(folder: Path, labels: Sequence[Labels], instance: Instance) -> list[Path]:
    """Write `thesis.html`, and each of its tables into `thesis/`. Gives the files.

    `instance` is that of the experiment's first run. Runs on other instances are left out.
    """
    all_runs = read_runs(folder, labels)
    first_run = all_runs[0]
    runs = [run for run in all_runs if run.problem == first_run.problem]
    priority_options = first_run.summary["settings"]["statistics"]["priority_options"]
    statistics = fleet_statistics(instance, priority_options)
    tables = sorted([*instance_tables(instance, statistics), *run_tables(runs)], key=_place)

    table_files = []
    for table in tables:
        file = folder / "thesis" / f"table-{table.number}.csv"
        write_text(file, csv_text(dict(table.content.items())))
        table_files.append(file)
    page = folder / "thesis.html"
    write_page(
        page,
        "thesis.html",
        title=f"The thesis's tables and figures for {first_run.labels.instance}",
        tables=[_for_the_page(table) for table in tables],
        charts=[*instance_figures(statistics), time_against_choice(runs)],
        plotly=plotly_script(),
    )
    return [page, *table_files]


def _place(table: ThesisTable) -> list[int]:
    """Table 3.10 comes after table 3.9."""
    return [int(part) for part in table.number.split(".")]


def _for_the_page(table: ThesisTable) -> dict[str, Any]:
    return {
        "title": f"Table {table.number}: {table.title}",
        "headings": list(table.content),
        "rows": table.content.map(_cell_text).to_numpy().tolist(),
    }


def _cell_text(value: Any) -> str:
    if isinstance(value, str):
        return value
    if pd.isna(value):
        return ""
    if abs(value) >= _WHOLE_NUMBERS_FROM or value % 1 == 0:
        return f"{value:,.0f}"
    return f"{value:.4g}"
