"""Read a plan from anywhere."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from atrah.io.formats import cells
from atrah.io.formats.files import read_file
from atrah.io.formats.formulas import guarded
from atrah.io.formats.grids import Dialect, Grid, file_grid, sheet_grid
from atrah.io.formats.workbook import WORKBOOKS, Workbook
from atrah.io.limits import MOST_FLIGHTS
from atrah.io.sheets.header import Layout, find_header, read_sheet
from atrah.io.sheets.sheet import Sheet
from atrah.model.errors import InputError
from atrah.model.instance import Instance
from atrah.model.plan import Plan
from atrah.model.table import Names

_MOST_GROUND_MINUTES = 10**9
_COLUMNS = ("flight", "fleet", "next_flight", "ground_minutes", "check_after")
_DATED_COLUMNS = ("flight", "tail", "check_before")


def plan_file(path: Path) -> Path:
    return path / "plan.csv" if path.is_dir() else path


def plan_sheet(path: Path, optional: tuple[str, ...] = ()) -> Sheet:
    """From a table, or from the first sheet of a workbook."""
    if path.suffix.lower() in WORKBOOKS and (book := Workbook(read_file(path))).sheets:
        return sheet_of_plan(sheet_grid(book, book.sheets[0]), optional)
    return sheet_of_plan(file_grid(path, Dialect()), optional)


def sheet_of_plan(grid: Grid, optional: tuple[str, ...] = ()) -> Sheet:
    """Its columns tell whether it is for a week or for a dated period."""
    layout = Layout(
        _COLUMNS, ("shift_minutes", *optional), ("ground_minutes", *optional), MOST_FLIGHTS
    )
    dated = Layout(_DATED_COLUMNS, ("fleet", "next_flight", *optional), optional, MOST_FLIGHTS)
    header = find_header(grid, Layout(("flight",), (*_COLUMNS, *_DATED_COLUMNS))).cells
    found = dated.positions(header)
    is_dated = "check_before" in found or (
        "tail" in found and "next_flight" not in layout.positions(header)
    )
    return read_sheet(grid, dated if is_dated else layout, Dialect(), [])


def plan_of(sheet: Sheet) -> Plan:
    if "tail" in sheet.cells:
        checks = sheet.parse("check_before", cells.truth, bool, empty=False)
        plan = Plan.dated(
            sheet.names("flight"), sheet.names("tail"), checks, sheet.names("fleet", empty="")
        )
    else:
        plan = Plan(
            sheet.names("flight"),
            sheet.names("fleet"),
            sheet.names("next_flight"),
            sheet.wholes("ground_minutes", -_MOST_GROUND_MINUTES, _MOST_GROUND_MINUTES),
            sheet.parse("check_after", cells.truth, bool),
            sheet.wholes("shift_minutes", -_MOST_GROUND_MINUTES, _MOST_GROUND_MINUTES, empty=0),
        )
    if sheet.faults:
        raise InputError(*sheet.faults)
    return plan


def read_plan(path: Path) -> Plan:
    return plan_of(plan_sheet(path))


def in_names_of(instance: Instance, plan: Plan) -> Plan:
    """Another program that saves a plan keeps the apostrophe before a name like a formula, but not its quotes."""

    def matched(names: Names, known: Names) -> Names:
        odd = [name for name in known if guarded(name) != name]
        meant = {
            spelling: name for name in odd for spelling in (guarded(name), name.removeprefix("'"))
        }
        meant |= dict(zip(odd, odd, strict=True))
        return np.array([meant.get(name, name) for name in names], dtype=object)

    if len(plan) and bool(plan.tail[0]) != bool(instance.period):
        kind, columns = (
            ("a dated period", _DATED_COLUMNS) if instance.period else ("a week", _COLUMNS)
        )
        raise InputError(
            f"the instance is {kind}, so its plan needs the columns {', '.join(columns)}"
        )
    if instance.period:
        tails = instance.period.tails
        fleet_of = dict(zip(tails.name, instance.fleets.name[tails.fleet], strict=True))
        tail = matched(plan.tail, tails.name)
        plan = replace(
            plan, tail=tail, fleet=np.array([fleet_of.get(name, "") for name in tail], dtype=object)
        )
    flight, next_flight = (
        matched(names, instance.flights.name) for names in (plan.flight, plan.next_flight)
    )
    return replace(
        plan,
        flight=flight,
        next_flight=next_flight,
        fleet=matched(plan.fleet, instance.fleets.name),
    )
