"""What the page's chart draws: lines, the flights on them, and marks for all else."""

from typing import Any, NamedTuple

import numpy as np

from atrah.model.clock import DAY, DAY_NAMES
from atrah.model.table import NONE
from atrah.report.plan.period_view import PeriodView
from atrah.report.plan.view import PlanView


class _Mark(NamedTuple):
    line: int
    start: int
    end: int
    kind: str
    title: str


def gantt(view: PlanView) -> dict[str, Any]:
    rows, instance = view.flights, view.instance
    columns = {
        "fleets": instance.fleets.name,
        "stations": instance.stations.name,
        "name": rows["flight"],
        "origin": instance.flights.origin[view.flight],
        "destination": instance.flights.destination[view.flight],
        "departure": view.departure,
        "block": rows["block_minutes"],
        "ground": np.nan_to_num(rows["ground_minutes"]),
        "next": rows["next_flight"],
        "profit": (rows["revenue"] - rows["cost"]).round(),
    }
    chart = {name: column.tolist() for name, column in columns.items()}
    chart |= _tails(view) if isinstance(view, PeriodView) else _rotations(view)
    ends, station = (
        view.check_start + instance.fleets.check[view.fleet],
        instance.stations.name[view.check_station],
    )
    for row in np.flatnonzero(view.checked).tolist():
        title = f"Check at {station[row]}"
        chart["marks"].append(
            _Mark(chart["line"][row], int(view.check_start[row]), int(ends[row]), "check", title)
        )
    return chart


def _rotations(view: PlanView) -> dict[str, Any]:
    """A rotation of n weeks is n lines, each of which goes on as the next."""
    rows, weeks = view.flights, view.rotations["aircraft"]
    first_line, rotation = np.cumsum(weeks) - weeks, np.repeat(np.arange(len(weeks)), weeks)
    each, fleet = (
        np.arange(len(rotation)),
        view.fleet[np.searchsorted(rows["rotation"], rotation + 1)],
    )
    return {
        "days": DAY_NAMES,
        "lineFleet": fleet.tolist(),
        "lineName": (each - np.searchsorted(fleet, fleet) + 1).tolist(),
        "lineNext": (
            first_line[rotation] + (each - first_line[rotation] + 1) % weeks[rotation]
        ).tolist(),
        "line": (first_line[rows["rotation"] - 1] + rows["week"] - 1).tolist(),
        "marks": [],
    }


def _tails(view: PeriodView) -> dict[str, Any]:
    instance, period = view.instance, view.instance.dated
    order = np.argsort(period.tails.fleet, kind="stable")
    line, days = (
        np.argsort(order).tolist(),
        max(period.days, int(view.landing.max(initial=0)) // DAY + 1),
    )
    marks = _work(view, line, days * DAY)
    for tail, stays in enumerate(view.lines):
        for due in sorted({stay.due for stay in stays if 0 <= stay.due <= days * DAY}):
            marks.append(
                _Mark(line[tail], int(due), int(due), "due", "Due: its route must have landed")
            )
    left_out = _left_out(view, first_line=len(order))
    more = max((mark.line + 1 for mark in left_out), default=len(order)) - len(order)
    return {
        "days": [
            f"{DAY_NAMES[(period.first_day + day - 1) % 7]} {period.date(day * DAY)[5:]}"
            for day in range(days)
        ],
        "fleets": [*instance.fleets.name, "Left out"],
        "lineFleet": [*period.tails.fleet[order].tolist(), *[len(instance.fleets)] * more],
        "lineName": [*period.tails.name[order], *[""] * more],
        "lineNext": None,
        "line": [line[tail] for tail in view.tail.tolist()],
        "marks": marks + left_out,
    }


def _work(view: PeriodView, line: list[int], span: int) -> list[_Mark]:
    """The booked work within the chart's `span` of minutes. `line` has the chart's line for each tail."""
    period = view.instance.dated
    marks = []
    columns = (column.tolist() for column in period.work.columns().values())
    for tail, station, starts, ends, is_check in zip(*columns, strict=True):
        title = (
            f"Booked {'check' if is_check else 'work'} at {view.instance.stations.name[station]}"
        )
        if starts < 0 or ends > span:
            title += f", in all from {period.moment(starts)} to {period.moment(ends)}"
        if ends > 0 and starts < span:
            marks.append(_Mark(line[tail], max(starts, 0), min(ends, span), "work", title))
    return marks


def _left_out(view: PeriodView, first_line: int) -> list[_Mark]:
    """Each on the first line that is free at its time."""
    flights, station = (
        view.instance.flights.take(view.outcome.left_out(view.instance)),
        view.instance.stations.name,
    )
    marks, busy_until = [], list[int]()
    for at in np.argsort(flights.departure, kind="stable").tolist():
        start, end = int(flights.departure[at]), int(flights.departure[at] + flights.block[at])
        line = next((line for line, until in enumerate(busy_until) if until < start), NONE) % (
            len(busy_until) + 1
        )
        busy_until[line : line + 1] = [end]
        title = f"{flights.name[at]}, {station[flights.origin[at]]} to {station[flights.destination[at]]}, is left out"
        marks.append(_Mark(first_line + line, start, end, "left", title))
    return marks
