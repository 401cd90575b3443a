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
from atrah.io.tables.passengers_file import passengers_beside
from atrah.io.tables.plan import matched_to, plan_file, plan_of, plan_sheet, read_plan
from atrah.model.check_kinds import called
from atrah.model.errors import Fault, InputError, note
from atrah.model.instance import Instance
from atrah.model.passenger_mix import best_mix, passengers_of
from atrah.model.passengers import Passengers
from atrah.model.plan import Plan
from atrah.model.table import Floats, Names, positions
from atrah.model.verify import verify
from atrah.polish.stability import connections
from atrah.report.made_with import Judging
from atrah.report.plan.traffic import Traffic
from atrah.report.type_changes import option_costs, seats_in_plan

_MOST_NAMED = 8
_RULES_OF_PASSENGERS = (17, 18)
_ROUNDING_OF_FARES = 1e-4
"""By so much, a cell of the column `fares` may be out."""


class _Flown(NamedTuple):
    """How a plan flies one flight. The tail and the next flight may be empty."""

    fleet: str
    cost: float
    """Cost less revenue, and less `fares`."""
    fares: float
    """Its share of the passengers' fares."""
    shift: int
    tail: str
    next_flight: str
    check_kind: str | None
    """The kind of the check that its row has, or None with no check."""


_Flights = dict[str, _Flown]
"""A plan's flights, by name."""


class _PricedPlan(NamedTuple):
    flights: _Flights
    cost: float
    """The whole cost, with all that the flights do not show."""
    has_fares: bool


def difference(one: Path, other: Path, judging: Judging | None) -> Iterator[str]:
    """Describe the change from plan A to plan B, in text lines.

    With `judging`, costs come from its instance with each plan's what-ifs. Without it, they come
    from the plans' own columns.
    """
    file_a = plan_file(one)
    file_b = plan_file(other)
    instance_a = _instance_for(file_a, judging)
    instance_b = _instance_for(file_b, judging)
    plan_a, cost_a, a_has_fares = _priced_plan(file_a, instance_a)
    plan_b, cost_b, b_has_fares = _priced_plan(file_b, instance_b)
    if a_has_fares != b_has_fares:
        cause = "only the other plan has the column 'fares'; name the instance with --instance"
        raise InputError(Fault(str(file_b if a_has_fares else file_a), cause))

    yield from _changes_in_shared_flights(plan_a, plan_b)
    yield from _flights_only_in("A", plan_a, plan_b)
    yield from _flights_only_in("B", plan_b, plan_a)
    yield from _changed_checks(plan_a, plan_b)
    yield f"A costs {cost_a:,.2f} and B {cost_b:,.2f}: a gain of {cost_a - cost_b:+z,.2f} in all"


def _changes_in_shared_flights(before: _Flights, after: _Flights) -> Iterator[str]:
    shared = [name for name in before if name in after]
    gain = {name: before[name].cost - after[name].cost for name in shared}
    refleeted = [name for name in shared if before[name].fleet != after[name].fleet]
    refleeted.sort(key=lambda name: -abs(gain[name]))
    if refleeted:
        yield from _table_of_fleet_changes(refleeted, before, after)
    yield _changed_connections(shared, before, after)
    # A change of fleet also changes who connects to the flights that keep theirs.
    kept = [name for name in shared if before[name].fleet == after[name].fleet]
    elsewhere = sum(after[name].fares - before[name].fares for name in kept) if refleeted else 0
    worth = sum(gain[name] for name in refleeted) + elsewhere
    share = f"{len(refleeted):,} of {len(shared):,} flights"
    yield f"{share} changed fleet, for a gain of {worth:+z,.2f}"
    if round(elsewhere, 2):
        yield f"{elsewhere:+z,.2f} of that is in the fares of flights that kept their fleet"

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
        rows.append((name, before[name].fleet, after[name].fleet, f"{gain:+z,.2f}"))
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


def _whole_cost(
    file: Path, flights: _Flights, instance: Instance | None, passengers: Passengers | None
) -> float:
    """Add to the cost of flying what the rows do not show, such as checks and aircraft.

    That comes from the instance, or else from the summary beside the plan if it is this plan's.
    """
    if instance:
        verdict = verify(instance, matched_to(instance, read_plan(file)), passengers)
        if verdict.cost is not None:
            return verdict.cost
    in_rows = sum(flight.cost for flight in flights.values())
    fares = sum(flight.fares for flight in flights.values())
    with suppress(OSError, ValueError, KeyError, TypeError):
        parts = json.loads(file.with_name("summary.json").read_bytes())["cost_parts"]
        rounding = _ROUNDING_OF_FARES * len(flights)
        has_its_fares = math.isclose(-parts.get("fares", 0), fares, abs_tol=rounding)
        if has_its_fares and math.isclose(parts["flying"], in_rows + fares):
            return math.fsum(parts.values())
    return in_rows


def _instance_for(file: Path, judging: Judging | None) -> Instance | None:
    if judging is None:
        return None
    instance, _ = judging.read(file)
    return instance


def _priced_plan(file: Path, instance: Instance | None) -> _PricedPlan:
    sheet = plan_sheet(file, optional=("cost", "revenue", "fares"))
    sheet.require_unique("flight")
    plan = plan_of(sheet)
    if instance:
        plan = matched_to(instance, plan)
        costs = _costs_in_instance(sheet, plan, instance)
    else:
        costs = _costs_in_sheet(sheet)
        _warn_of_unknown_fares(file, sheet)
    fares = np.zeros(len(plan)) if instance else sheet.amounts("fares", empty=0.0)
    next_flights = _next_flights(sheet, plan, instance)
    if sheet.faults:
        raise InputError(*sheet.faults)

    passengers = None
    if instance and len(instance.itineraries):
        passengers = _passengers_of(file, instance, plan)
        fares = Traffic(instance, passengers).fares[positions(plan.flight, instance.flights.name)]
    flights = _flights(plan, costs, fares, next_flights)
    has_fares = passengers is not None if instance else "fares" in sheet.cells
    return _PricedPlan(flights, _whole_cost(file, flights, instance, passengers), has_fares)


def _passengers_of(file: Path, instance: Instance, plan: Plan) -> Passengers:
    """Take the passengers beside a plan if it can carry them, and else the best that it can."""
    if given := passengers_beside(instance, file):
        verdict = verify(instance, plan, given.passengers)
        do_not_fit = any(breach.rule in _RULES_OF_PASSENGERS for breach in verdict.breaches)
        if verdict.passengers is not None and not do_not_fit:
            return verdict.passengers
        note(f"{file} cannot carry the passengers of {given.place}, so it is given the best.")
    else:
        note(f"{file} has no passengers, so it is given the best.")
    market = instance.market
    return passengers_of(market, best_mix(market, seats_in_plan(instance, plan)))


def _flights(plan: Plan, costs: Floats, fares: Floats, next_flights: Names) -> _Flights:
    has_check = plan.check_after | plan.check_before
    return {
        name: _Flown(
            fleet=plan.fleet[row],
            cost=float(costs[row] - fares[row]),
            fares=float(fares[row]),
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


def _warn_of_unknown_fares(file: Path, sheet: Sheet) -> None:
    names = ("passengers.csv", f"{file.stem}-passengers.csv")
    if "fares" not in sheet.cells and any(file.with_name(name).exists() for name in names):
        note(f"{file} has no column 'fares', so no passengers are counted; --instance counts them.")


def _next_flights(sheet: Sheet, plan: Plan, instance: Instance | None) -> Names:
    """A dated plan need not name each flight's next. With the instance, its tails tell."""
    is_dated = "tail" in sheet.cells
    as_written = sheet.names("next_flight", empty="") if is_dated else plan.next_flight
    if instance and instance.period:
        next_flight = connections(instance, plan)
        return np.array([next_flight.get(name, "") for name in plan.flight], dtype=object)
    return as_written
