"""Write a plan's tables and summary into a result's folder.

An earlier run's plan there must neither be lost nor pass for this run's.
"""

import json
from pathlib import Path
from typing import Any

import numpy as np

from atrah.io.formats.atomic import remove, write_text, writing
from atrah.io.formats.write import csv_text
from atrah.report.plan.view import PlanView

PAGE = "report.html"
WORKBOOK = "plan.xlsx"
_SUMMARY = "summary.json"
_PLAN = "plan.csv"
_DROPPED = "dropped.csv"
_PARTIAL_PLAN = "partial_plan.csv"
_UNCOVERED = "uncovered.csv"


def write_complete_plan(view: PlanView, folder: Path) -> None:
    """Write `plan.csv`."""
    write_text(folder / _PLAN, csv_text(view.flights))


def write_partial_plan(view: PlanView, folder: Path) -> None:
    """Write the flights that a partial plan covers, and those that it does not."""
    write_text(folder / _PARTIAL_PLAN, csv_text(view.flights))
    write_text(folder / _UNCOVERED, csv_text(view.uncovered))


def write_interim_partial_plan(view: PlanView, folder: Path) -> None:
    """Write a partial plan while a complete one may yet come.

    An earlier complete plan stays where it is, with its summary and its reports. Those of an
    earlier partial plan are removed.
    """
    if not (folder / _PLAN).exists():
        _remove_all(folder, _SUMMARY, PAGE, WORKBOOK)
    write_partial_plan(view, folder)


def write_summary(view: PlanView, summary: dict[str, Any], folder: Path) -> None:
    """Follow a plan with its dropped flights and its summary, and remove what these outdate."""
    if np.isfinite(view.instance.flights.drop_cost).any():
        write_text(folder / _DROPPED, csv_text(view.dropped))
    else:
        remove(folder / _DROPPED)
    write_text(folder / _SUMMARY, json.dumps(summary, indent=2, allow_nan=False) + "\n")
    _remove_all(folder, PAGE, WORKBOOK)
    if view.outcome.cost is not None:
        _remove_all(folder, _PARTIAL_PLAN, _UNCOVERED)


def set_aside_complete_plan(folder: Path) -> None:
    """Move an earlier run's complete plan, and all that tells of it, into `previous`."""
    if not (folder / _PLAN).exists():
        return
    previous = folder / "previous"
    previous.mkdir(exist_ok=True)
    for name in (_SUMMARY, _PLAN, _DROPPED, PAGE, WORKBOOK):
        if (folder / name).exists():
            with writing(folder / name):
                (folder / name).replace(previous / name)


def _remove_all(folder: Path, *names: str) -> None:
    for name in names:
        remove(folder / name)
