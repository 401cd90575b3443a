"""Write `report.html`, which shows a plan on one page."""

from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from atrah.diagnosis.resistance import in_words
from atrah.io.tables.unused import Unused
from atrah.model.clock import DAY_NAMES
from atrah.report.page import write_page
from atrah.report.plan.gantt import gantt
from atrah.report.plan.polish import polish_in_words, worst_connections
from atrah.report.plan.progress_chart import progress_chart
from atrah.report.plan.view import Columns, PlanView, select_rows
from atrah.report.plan.week_view import WeekView
from atrah.report.type_changes import changes_in_words

_MOST_FLIGHTS_LISTED = 500
_MOST_ROUTES_LISTED = 10

_Row = dict[str, Any]


class _BaseLoad(NamedTuple):
    station: str
    capacity: int | None
    """Checks in a night, or None with no limit."""
    checks: list[int]
    """By night."""
    shades: list[float]
    """By night, from 0 for no check to 1 for a full hangar."""


def write_plan_page(path: Path, view: PlanView, summary: dict[str, Any]) -> None:
    """Write the page of a complete or a partial plan."""
    instance = view.instance
    resisting = view.outcome.resisting
    type_changes = summary["type_changes"]
    is_week = isinstance(view, WeekView)
    write_page(
        path,
        "plan.html",
        title=f"Plan for {summary['instance']}",
        summary=summary,
        dated=not is_week,
        earns=bool(instance.options.revenue.any()),
        day_names=DAY_NAMES,
        resisting=in_words(resisting) if resisting else "",
        uncovered=_rows(view.uncovered, _MOST_FLIGHTS_LISTED),
        unused=Unused(**summary.get("unused", {})).facts(),
        aircraft=_use_of_aircraft(view),
        gantt=gantt(view),
        has_choices=bool(instance.choices()) and summary["cost"] is not None,
        choices=_flights_with_choices(view),
        polish=polish_in_words(view.outcome.polish),
        worst_connections=_rows(worst_connections(view)),
        type_changes=changes_in_words(type_changes) if type_changes else "",
        fleets=_rows(view.fleets),
        night_names=view.night_names,
        bases=_load_of_bases(view),
        closest_routes=_closest_routes(view),
        progress=progress_chart(summary),
    )


def _rows(columns: Columns, most: int | None = None) -> list[_Row]:
    lists = [column[:most].tolist() for column in columns.values()]
    return [dict(zip(columns, values, strict=True)) for values in zip(*lists, strict=True)]


def _use_of_aircraft(view: PlanView) -> dict[str, float]:
    used = int(view.fleets["aircraft_used"].sum())
    return {
        "used": used,
        "available": int(view.fleets["aircraft_available"].sum()),
        "daily_hours": view.fleets["block_hours"].sum() / view.days / max(used, 1),
    }


def _flights_with_choices(view: PlanView) -> dict[str, list[_Row]]:
    tables = {"dropped": view.dropped, "moved": {}, "odd": {}}
    if isinstance(view, WeekView):
        tables.update(moved=view.moved, odd=view.odd)
    return {name: _rows(table, _MOST_FLIGHTS_LISTED) for name, table in tables.items()}


def _load_of_bases(view: PlanView) -> list[_BaseLoad]:
    """Count the checks by base and night. The busiest base comes first."""
    instance = view.instance
    checks = np.zeros((len(instance.stations), len(view.night_names)), dtype=np.int64)
    np.add.at(checks, (view.check_station[view.has_check], view.check_night[view.has_check]), 1)
    hangars = instance.hangars
    capacity = dict(zip(hangars.station.tolist(), hangars.checks_per_night.tolist(), strict=True))
    bases = set(instance.bases.station.tolist())
    loads = []
    for base in sorted(bases, key=lambda base: (-checks[base].sum(), base)):
        darkest = max(capacity.get(base, checks.max()), 1)
        loads.append(
            _BaseLoad(
                station=instance.stations.name[base],
                capacity=capacity.get(base),
                checks=checks[base].tolist(),
                shades=(checks[base] / darkest).round(2).tolist(),
            )
        )
    return loads


def _closest_routes(view: PlanView) -> list[_Row]:
    """List the routes that leave the smallest share of one of their limits."""
    checks = view.checks
    fleets = view.instance.fleets.take(view.fleet[view.has_check])
    shares_left = [
        checks["interval_margin_hours"] / (24 * fleets.interval_days),
        checks["block_hours_margin"] / fleets.max_block_hours,
        checks["cycles_margin"] / fleets.max_cycles,
    ]
    closest_first = np.argsort(np.fmin.reduce(shares_left), kind="stable")
    return _rows(select_rows(checks, closest_first), _MOST_ROUTES_LISTED)
