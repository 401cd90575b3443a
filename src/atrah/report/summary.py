"""`summary.json`."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np

from atrah.engine.problem import Figures
from atrah.model.instance import Instance
from atrah.report.fingerprints import limits_fingerprint, plan_fingerprint
from atrah.report.type_changes import type_changes
from atrah.stages.verify import Outcome

FORMAT_VERSION = 1


class Point(NamedTuple):
    """The best cost and bound, so many seconds into a run."""

    seconds: float
    cost: float | None
    bound: float | None


@dataclass(frozen=True)
class StageRecord:
    name: str
    began_at: float
    seconds: float
    peak_megabytes: float
    cut_short: bool
    """Whether the clock or the user ended it."""
    figures: Figures = field(default_factory=dict)
    trace: list[Point] = field(default_factory=list)
    versions: dict[str, str] = field(default_factory=dict)
    """Of what computed it."""


def summarise(
    instance: Instance, outcome: Outcome, records: Sequence[StageRecord], seconds: float
) -> dict[str, Any]:
    cost, bound = outcome.cost, outcome.lower_bound
    left_out, needed = outcome.left_out(instance), np.isinf(instance.flights.drop_cost)
    return {
        "format_version": FORMAT_VERSION,
        "status": outcome.status,
        "cost": cost,
        "lower_bound": bound,
        "gap": relative_gap(cost, bound),
        "seconds": round(seconds, 3),
        "cut_short": any(record.cut_short for record in records),
        "peak_megabytes": max(record.peak_megabytes for record in records),
        "uncovered_flights": int((left_out & needed).sum()),
        "findings": outcome.findings,
        "resisting": outcome.resisting,
        "remedies": outcome.remedies,
        "aircraft": outcome.aircraft,
        "aircraft_worth": outcome.aircraft_worth,
        "cost_parts": outcome.cost_parts,
        "moved_flights": int(np.count_nonzero(outcome.plan.shift_minutes)),
        "dropped_flights": int((left_out & ~needed).sum()),
        "odd_flights": len(outcome.odd_flights),
        "polish": outcome.polish,
        "inherited_delay": outcome.polish.get("inherited_delay", {}).get("after"),
        "type_changes": None if cost is None else type_changes(instance, outcome.plan),
        "stages": {
            record.name: {
                "seconds": round(record.seconds, 3),
                "began_at": round(record.began_at, 3),
                **record.figures,
            }
            for record in records
        },
        "trace": [point._asdict() for point in _best_so_far(records)],
        "versions": _versions(records),
        "fingerprints": {
            "plan": plan_fingerprint(instance, outcome.plan),
            "limits": limits_fingerprint(instance),
        },
    }


def relative_gap(cost: float | None, bound: float | None) -> float | None:
    if cost is None or bound is None:
        return None
    if cost == bound:
        return 0.0
    return (cost - bound) / abs(cost) if cost else None


def _versions(records: Sequence[StageRecord]) -> dict[str, str]:
    """Cached stages may come from several machines."""
    pairs = sorted({pair for record in records for pair in record.versions.items()})
    return {
        name: ", ".join(version for _, version in own)
        for name, own in groupby(pairs, key=lambda pair: pair[0])
    }


def _best_so_far(records: Sequence[StageRecord]) -> list[Point]:
    best = [Point(0, None, None)]
    for seconds, cost, bound in sorted(
        (point for record in records for point in record.trace), key=lambda at: at[0]
    ):
        cost = min((value for value in (cost, best[-1].cost) if value is not None), default=None)
        bound = max((value for value in (bound, best[-1].bound) if value is not None), default=None)
        if (cost, bound) != best[-1][1:]:
            best.append(Point(round(seconds, 3), cost, bound))
    return best[1:]
