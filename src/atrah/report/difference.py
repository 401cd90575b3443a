"""Tell what changed between two plans, flight by flight, and what that is worth."""

import json
import math
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import numpy as np

from atrah.io.sheets.sheet import Sheet
from atrah.io.tables.plan import matched_to, plan_file, plan_of, plan_sheet, read_plan
from atrah.model.check_kinds import called
from atrah.model.errors import Fault, InputError
from atrah.model.instance import Instance
from atrah.model.plan import Plan
from atrah.model.table import Floats, Names
from atrah.model.verify import verify
from atrah.polish.stability import connections
from atrah.report.made_with import Judging
from atrah.report.type_changes import option_costs

_MOST_NAMED = 8


class _Flown(NamedTuple):
    """How a plan flies one flight. The tail and the next flight may be empty."""

    fleet: str
    cost: float
    """Cost less revenue."""
    shift: int
    tail: str
    next_flight: str
    check_kind: str | None
    """The kind of the check that its row has, or None with no check."""


_Flights = dict[str, _Flown]
"""A plan's flights, by name."""


def difference(one: Path, other: Path, judging: Judging | None) -> Iterator[str]:
    """Describe the change from plan A to plan B, in text lines.

    With `judging`, costs come from its instance with each plan's what-ifs. Without it, they come
    from the plans' own columns.
    """
    file_a = plan_file(one)
    file_b = plan_file(other)
    instance_a = _instance_for(file_a, judging)
    instance_b = _instance_for(file_b, judging)
    plan_a = _read_flights(file_a, instance_a)
    plan_b = _read_flights(file_b, instance_b)

    yield from _changes_in_shared_flights(plan_a, plan_b)
    yield from _flights_only_in("A", plan_a, plan_b)
    yield from _flights_only_in("B", plan_b, plan_a)
    yield from _changed_checks(plan_a, plan_b)
    cost_a = _whole_cost(file_a, plan_a, instance_a)
    cost_b = _whole_cost(file_b, plan_b, instance_b)
    yield f"A costs {cost_a:,.2f} and B {cost_b:,.2f}: a gain of {cost_a - cost_b:+,.2f} in all"


def _changes_in_shared_flights(before: _Flights, after: _Flights) -> Iterator[str]:
    shared = [name for name in before if name in after]
    gain = {name: before[name].cost - after[name].cost for name in shared}
    refleeted = [name for name in shared if before[name].fleet != after[name].fleet]
    refleeted.sort(key=lambda name: -abs(gain[name]))
    if refleeted:
        yield from _table_of_fleet_changes(refleeted, before, after)
    yield _changed_connections(shared, before, after)
    worth = sum(gain[name] for name in refleeted)
    share = f"{len(refleeted):,} of {len(shared):,} flights"
    yield f"{share} changed fleet, for a gain of {worth:+,.2f}"

    shifts = {name: after[name].shift - before[name].shift for name in shared}
    moved = [f"{name} ({minutes:+})" for name, minutes in shifts.items() if minutes]
    if moved:
        yield f"{len(moved):,} flights leave at another time, by minutes: {_first_few(moved)}"
    if any(flight.tail for flight in after.values()):
        yield _changed_tails(shared, before, after)


def _table_of_fleet_changes(names: list[str], before: _Flights, after: _Flights) -> Iterator[str]:
    rows = [("flight", "in A", "in B", "gain")]
    for name in names:
        gain = before[name].cost - after[name].cost
        rows.append((name, before[name].fleet, after[name].fleet, f"{gain:+,.2f}"))
    *name_widths, gain_width = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for *cells, gain_cell in rows:
        padded = [cell.ljust(width) for cell, width in zip(cells, name_widths, strict=True)]
        yield "  ".join([*padded, gain_cell.rjust(gain_width)])

    counts = Counter((before[name].fleet, after[name].fleet) for name in names)
    moves = [f"{count} from {old} to {new}" for (old, new), count in counts.most_common()]
    yield "\n" + ", ".join(moves)


def _changed_connections(shared: list[str], before: _Flights, after: _Flights) -> str:
    connected = [name for name in shared if before[name].next_flight in after]
    changed = [name for name in connected if before[name].next_flight != after[name].next_flight]
    text = f"{len(changed):,} of {len(connected):,} connections changed"
    return f"{text}, after {_first_few(changed)}" if changed else text


def _changed_tails(shared: list[str], before: _Flights, after: _Flights) -> str:
    changed = [name for name in shared if before[name].tail != after[name].tail]
    text = f"{len(changed):,} flights changed tail"
    return f"{text}: {_first_few(changed)}" if changed else text


def _changed_checks(before: _Flights, after: _Flights) -> Iterator[str]:
    """Count each kind's checks, and name those that changed place, if a plan has a longer kind."""
    kinds = {flight.check_kind or "" for flight in (*before.values(), *after.values())}
    if not any(kinds):
        return
    for kind in sorted(kinds):
        old = [name for name, flight in before.items() if flight.check_kind == kind]
        new = [name for name, flight in after.items() if flight.check_kind == kind]
        added = sorted(set(new) - set(old))
        title = f"{called(kind)}s" if kind else "the fleets' own checks"
        text = f"{title}: {len(old):,} in plan A and {len(new):,} in plan B"
        if added:
            text += f", which has {len(added):,} at other flights: {_first_few(added)}"
        yield text


def _flights_only_in(label: str, plan: _Flights, other_plan: _Flights) -> Iterator[str]:
    names = [name for name in plan if name not in other_plan]
    if names:
        yield f"{len(names):,} flights are only in {label}: {_first_few(names)}"


def _first_few(names: list[str]) -> str:
    text = ", ".join(names[:_MOST_NAMED])
    return f"{text}, ..." if len(names) > _MOST_NAMED else text


def _whole_cost(file: Path, flights: _Flights, instance: Instance | None) -> float:
    """Add to the cost of flying what the rows do not show, such as checks and aircraft.

    That comes from the instance, or else from the summary beside the plan if it is this plan's.
    """
    if instance:
        verdict = verify(instance, matched_to(instance, read_plan(file)))
        if verdict.cost is not None:
            return verdict.cost
    flying = sum(flight.cost for flight in flights.values())
    with suppress(OSError, ValueError, KeyError, TypeError):
        parts = json.loads(file.with_name("summary.json").read_bytes())["cost_parts"]
        if math.isclose(parts["flying"], flying):
            return math.fsum(parts.values())
    return flying


def _instance_for(file: Path, judging: Judging | None) -> Instance | None:
    if judging is None:
        return None
    instance, _ = judging.read(file)
    return instance


def _read_flights(file: Path, instance: Instance | None) -> _Flights:
    sheet = plan_sheet(file, optional=("cost", "revenue"))
    sheet.require_unique("flight")
    plan = plan_of(sheet)
    if instance:
        plan = matched_to(instance, plan)
        costs = _costs_in_instance(sheet, plan, instance)
    else:
        costs = _costs_in_sheet(sheet)
    next_flights = _next_flights(sheet, plan, instance)
    if sheet.faults:
        raise InputError(*sheet.faults)
    has_check = plan.check_after | plan.check_before
    return {
        name: _Flown(
            fleet=plan.fleet[row],
            cost=float(costs[row]),
            shift=int(plan.shift_minutes[row]),
            tail=plan.tail[row],
            next_flight=next_flights[row],
            check_kind=plan.check_kind[row] if has_check[row] else None,
        )
        for row, name in enumerate(plan.flight)
    }


def _costs_in_instance(sheet: Sheet, plan: Plan, instance: Instance) -> Floats:
    """A row that is no option of the instance gets NaN, and a fault in the sheet."""
    cost_of_option = option_costs(instance)
    options = zip(plan.flight, plan.fleet, strict=True)
    costs = np.array([cost_of_option.get(option, np.nan) for option in options])
    for row in np.flatnonzero(np.isnan(costs)).tolist():
        sheet.fault(row, "fleet", "the instance has no such option for this flight")
    return costs


def _costs_in_sheet(sheet: Sheet) -> Floats:
    if "cost" not in sheet.cells:
        cause = "there is no column 'cost'; name the instance with --instance"
        raise InputError(Fault(sheet.file, cause))
    return sheet.amounts("cost") - sheet.amounts("revenue", empty=0.0)


def _next_flights(sheet: Sheet, plan: Plan, instance: Instance | None) -> Names:
    """A dated plan need not name each flight's next. With the instance, its tails tell."""
    is_dated = "tail" in sheet.cells
    as_written = sheet.names("next_flight", empty="") if is_dated else plan.next_flight
    if instance and instance.period:
        next_flight = connections(instance, plan)
        return np.array([next_flight.get(name, "") for name in plan.flight], dtype=object)
    return as_written
