"""Which flights changed fleet or time between two plans, and what that is worth."""

import json
import math
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import numpy as np

from atrah.io.tables.plan import in_names_of, plan_file, plan_of, plan_sheet, read_plan
from atrah.model.errors import Fault, InputError
from atrah.model.instance import Instance
from atrah.model.verify import verify
from atrah.polish.stability import connections
from atrah.report.made_with import Judging

_MOST_NAMED = 8


class _Flown(NamedTuple):
    fleet: str
    cost: float
    """Less revenue."""
    shift: int
    tail: str
    next_flight: str


def difference(one: Path, other: Path, judging: Judging | None) -> Iterator[str]:
    """Lines of text. Costs come from the instance with each plan's what-ifs, or from the plans."""
    one, other = plan_file(one), plan_file(other)
    instance_before = judging.read(one)[0] if judging else None
    instance_after = judging.read(other)[0] if judging else None
    before = _read(one, instance_before)
    after = _read(other, instance_after)
    both = [name for name in before if name in after]
    gain = {name: before[name].cost - after[name].cost for name in both}
    changed = sorted(
        (name for name in both if before[name].fleet != after[name].fleet),
        key=lambda name: -abs(gain[name]),
    )
    rows = [
        (name, before[name].fleet, after[name].fleet, f"{gain[name]:+,.2f}") for name in changed
    ]
    if rows:
        rows.insert(0, ("flight", "in A", "in B", "gain"))
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        yield from (
            "  ".join([*map(str.ljust, row[:3], widths), row[3].rjust(widths[3])]) for row in rows
        )
        moves = Counter((before[name].fleet, after[name].fleet) for name in changed)
        yield "\n" + ", ".join(
            f"{count} from {old} to {new}" for (old, new), count in moves.most_common()
        )
    links = [name for name in both if before[name].next_flight in after]
    broken = [name for name in links if before[name].next_flight != after[name].next_flight]
    yield (
        f"{len(broken):,} of {len(links):,} connections changed"
        + f", after {_some(broken)}" * bool(broken)
    )
    worth = sum(gain[name] for name in changed)
    yield f"{len(changed):,} of {len(both):,} flights changed fleet, for a gain of {worth:+,.2f}"
    if moved := [name for name in both if before[name].shift != after[name].shift]:
        shifts = [f"{name} ({after[name].shift - before[name].shift:+})" for name in moved]
        yield f"{len(moved):,} flights leave at another time, by minutes: {_some(shifts)}"
    if any(each.tail for each in after.values()):
        swapped = [name for name in both if before[name].tail != after[name].tail]
        yield f"{len(swapped):,} flights changed tail" + f": {_some(swapped)}" * bool(swapped)
    for label, own, others in (("A", before, after), ("B", after, before)):
        if only := [name for name in own if name not in others]:
            yield f"{len(only):,} flights are only in {label}: {_some(only)}"
    totals = [_total(one, before, instance_before), _total(other, after, instance_after)]
    yield f"A costs {totals[0]:,.2f} and B {totals[1]:,.2f}: a gain of {totals[0] - totals[1]:+,.2f} in all"


def _some(names: list[str]) -> str:
    return ", ".join(names[:_MOST_NAMED]) + ", ..." * (len(names) > _MOST_NAMED)


def _total(path: Path, flown: dict[str, _Flown], instance: Instance | None) -> float:
    """With what the rows do not show, such as checks and aircraft: from the instance, or from the plan's summary."""
    flying = sum(each.cost for each in flown.values())
    if instance and (cost := verify(instance, read_plan(path)).cost) is not None:
        return cost
    with suppress(OSError, ValueError, KeyError, TypeError):
        parts = json.loads(path.with_name("summary.json").read_bytes())["cost_parts"]
        if math.isclose(parts["flying"], flying):
            return math.fsum(parts.values())
    return flying


def _read(path: Path, instance: Instance | None) -> dict[str, _Flown]:
    sheet = plan_sheet(path, optional=("cost", "revenue"))
    sheet.require_unique("flight")
    plan = plan_of(sheet)
    if instance:
        plan = in_names_of(instance, plan)
        options = instance.options
        pairs = zip(
            instance.flights.name[options.flight], instance.fleets.name[options.fleet], strict=True
        )
        known = dict(zip(pairs, options.cost - options.revenue, strict=True))
        cost = np.array(
            [known.get(pair, np.nan) for pair in zip(plan.flight, plan.fleet, strict=True)]
        )
        for row in np.flatnonzero(np.isnan(cost)).tolist():
            sheet.fault(row, "fleet", "the instance has no such option for this flight")
    elif "cost" in sheet.cells:
        cost = sheet.amounts("cost") - sheet.amounts("revenue", empty=0.0)
    else:
        raise InputError(
            Fault(sheet.file, "there is no column 'cost'; name the instance with --instance")
        )
    following = (
        plan.next_flight if "tail" not in sheet.cells else sheet.names("next_flight", empty="")
    )
    if instance and instance.period:
        next_flight = connections(instance, plan)
        following = np.array([next_flight.get(name, "") for name in plan.flight])
    if sheet.faults:
        raise InputError(*sheet.faults)
    return dict(
        zip(
            plan.flight,
            map(
                _Flown, plan.fleet, cost.tolist(), plan.shift_minutes.tolist(), plan.tail, following
            ),
            strict=True,
        )
    )
