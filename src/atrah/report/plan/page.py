"""`report.html`: a plan on one page."""

from pathlib import Path
from typing import Any

import numpy as np

from atrah.diagnosis.resistance import in_words
from atrah.io.tables.unused import Unused
from atrah.model.clock import DAY_NAMES
from atrah.report.page import write_page
from atrah.report.plan.gantt import gantt
from atrah.report.plan.polish import polish_in_words, worst_connections
from atrah.report.plan.view import Columns, PlanView
from atrah.report.type_changes import changes_in_words

_MOST_LISTED = 500
_CLOSEST_ROUTES = 10
_END = 97
"""Where the run ends in the chart of its progress, so that its last step can be seen."""


def write_plan_page(path: Path, view: PlanView, summary: dict[str, Any]) -> None:
    fleets = view.fleets
    write_page(
        path,
        "plan.html",
        title=f"Plan for {summary['instance']}",
        summary=summary,
        unused=Unused(**summary.get("unused", {})).facts(),
        days=DAY_NAMES,
        night_names=view.nights,
        dated=view.instance.period is not None,
        used=int(fleets["aircraft_used"].sum()),
        available=int(fleets["aircraft_available"].sum()),
        daily_hours=fleets["block_hours"].sum() / view.days / max(fleets["aircraft_used"].sum(), 1),
        earns=bool(view.instance.options.revenue.any()),
        fleets=_rows(fleets),
        uncovered=_rows(view.uncovered, _MOST_LISTED),
        resisting=in_words(view.outcome.resisting) if view.outcome.resisting else "",
        changes=changes_in_words(summary["type_changes"]) if summary["type_changes"] else "",
        has_choices=bool(view.instance.choices()) and summary["cost"] is not None,
        moved=_rows(view.moved, _MOST_LISTED) if summary["moved_flights"] else [],
        dropped=_rows(view.dropped, _MOST_LISTED),
        odd=_rows(view.odd, _MOST_LISTED) if summary["odd_flights"] else [],
        polish=polish_in_words(view.outcome.polish),
        worst=_rows(worst_connections(view)),
        nights=_checks_by_night(view),
        closest=_closest_routes(view),
        progress=_progress(summary),
        gantt=gantt(view),
    )


def _rows(columns: Columns, most: int | None = None) -> list[dict[str, Any]]:
    return [
        dict(zip(columns, row, strict=True))
        for row in zip(*(own[:most].tolist() for own in columns.values()), strict=True)
    ]


def _checks_by_night(view: PlanView) -> list[dict[str, Any]]:
    instance, check = view.instance, view.checked
    counts = np.zeros((len(instance.stations), len(view.nights)), dtype=np.int64)
    np.add.at(counts, (view.check_station[check], view.night_column[check]), 1)
    room = dict(
        zip(
            instance.hangars.station.tolist(),
            instance.hangars.checks_per_night.tolist(),
            strict=True,
        )
    )
    bases = sorted(
        set(instance.bases.station.tolist()), key=lambda base: (-counts[base].sum(), base)
    )
    return [
        {
            "station": instance.stations.name[base],
            "room": room.get(base),
            "counts": counts[base].tolist(),
        }
        | {"shades": (counts[base] / max(room.get(base, counts.max()), 1)).round(2).tolist()}
        for base in bases
    ]


def _closest_routes(view: PlanView) -> list[dict[str, Any]]:
    checks, fleets = view.checks, view.instance.fleets.take(view.fleet[view.checked])
    limits = {
        "interval_margin_hours": 24 * fleets.interval_days,
        "block_hours_margin": fleets.max_block_hours,
    }
    left = [
        checks[name] / limit
        for name, limit in (limits | {"cycles_margin": fleets.max_cycles}).items()
    ]
    order = np.argsort(np.fmin.reduce(left), kind="stable")
    return _rows({name: column[order] for name, column in checks.items()}, _CLOSEST_ROUTES)


def _progress(summary: dict[str, Any]) -> dict[str, Any] | None:
    """Cost and bound as steps in a square of 100 by 100. Early bounds far below the last are cut off."""
    trace, cost, end = summary["trace"], summary["cost"], max(summary["seconds"], 1e-3)
    plans = [point for point in trace if point["cost"] is not None]
    if cost is None or not plans:
        return None
    high = plans[0]["cost"]
    low = min(
        value for value in (cost, plans[0]["bound"], summary["lower_bound"]) if value is not None
    )
    margin = 0.15 * (high - low) or 1e-4 * abs(cost) or 1
    high, low, paths = high + margin, low - margin, {}
    for key in ("cost", "bound"):
        points = [
            (_END * at["seconds"] / end, 100 * (high - at[key]) / (high - low))
            for at in trace
            if at[key] is not None
        ]
        steps = "".join(f"H{x:.2f}V{min(y, 110):.2f}" for x, y in points)
        paths[key] = (
            f"M{points[0][0]:.2f} {min(points[0][1], 110):.2f}{steps}H100" if points else ""
        )
    return {"high": high, "low": low, **paths}
