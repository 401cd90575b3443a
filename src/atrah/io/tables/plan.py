"""Read a plan, whether atrah or another program wrote it."""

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

_MOST_MINUTES = 10**9
"""Any time that fits the arrays is read, since it is for the verifier to say that it is wrong."""
_WEEKLY_COLUMNS = ("flight", "fleet", "next_flight", "ground_minutes", "check_after")
_DATED_COLUMNS = ("flight", "tail", "check_before")
_OPTIONAL_COLUMNS = ("shift_minutes", "check_kind")


def read_plan(path: Path) -> Plan:
    """Read the plan in a file, or raise an InputError that lists its faults."""
    return plan_of(plan_sheet(path))


def plan_file(path: Path) -> Path:
    """Return the plan's file in a folder of results, and any other path as it is."""
    return path / "plan.csv" if path.is_dir() else path


def plan_sheet(path: Path, optional: tuple[str, ...] = ()) -> Sheet:
    """Read a plan's columns, and some `optional` ones, from a file or a workbook's first sheet."""
    if path.suffix.lower() in WORKBOOKS:
        book = Workbook(read_file(path))
        if book.sheets:
            return sheet_of_plan(sheet_grid(book, book.sheets[0]), optional)
    return sheet_of_plan(file_grid(path, Dialect()), optional)


def sheet_of_plan(grid: Grid, optional: tuple[str, ...] = ()) -> Sheet:
    """Take the columns of a week's plan or a dated period's from a grid, as its header shows."""
    if _is_dated(grid):
        layout = Layout(
            required=_DATED_COLUMNS,
            optional=("fleet", "next_flight", *_OPTIONAL_COLUMNS, *optional),
            numeric=optional,
            most_rows=MOST_FLIGHTS,
        )
    else:
        layout = Layout(
            required=_WEEKLY_COLUMNS,
            optional=(*_OPTIONAL_COLUMNS, *optional),
            numeric=("ground_minutes", *optional),
            most_rows=MOST_FLIGHTS,
        )
    return read_sheet(grid, layout, Dialect(), faults=[])


def plan_of(sheet: Sheet) -> Plan:
    """Parse a plan's sheet, or raise an InputError that lists its faults."""
    shift_minutes = sheet.wholes("shift_minutes", -_MOST_MINUTES, _MOST_MINUTES, empty=0)
    check_kind = sheet.names("check_kind", empty="")
    if "tail" in sheet.cells:
        plan = Plan.dated(
            check_before=sheet.parse("check_before", cells.truth, bool, empty=False),
            flight=sheet.names("flight"),
            tail=sheet.names("tail"),
            fleet=sheet.names("fleet", empty=""),
            shift_minutes=shift_minutes,
            check_kind=check_kind,
        )
    else:
        plan = Plan(
            flight=sheet.names("flight"),
            fleet=sheet.names("fleet"),
            next_flight=sheet.names("next_flight"),
            ground_minutes=sheet.wholes("ground_minutes", -_MOST_MINUTES, _MOST_MINUTES),
            check_after=sheet.parse("check_after", cells.truth, bool),
            shift_minutes=shift_minutes,
            check_kind=check_kind,
        )
    if sheet.faults:
        raise InputError(*sheet.faults)
    return plan


def matched_to(instance: Instance, plan: Plan) -> Plan:
    """Spell a plan's names as an instance does, and give a dated plan the fleets of its tails.

    A week's plan for a dated period is refused, and so is the reverse.
    """
    _require_matching_form(instance, plan)
    if instance.period:
        tails = instance.period.tails
        fleet_of_tail = dict(zip(tails.name, instance.fleets.name[tails.fleet], strict=True))
        tail = respelled(plan.tail, tails.name)
        fleet = np.array([fleet_of_tail.get(name, "") for name in tail], dtype=object)
        plan = replace(plan, tail=tail, fleet=fleet)
    return replace(
        plan,
        flight=respelled(plan.flight, instance.flights.name),
        next_flight=respelled(plan.next_flight, instance.flights.name),
        fleet=respelled(plan.fleet, instance.fleets.name),
        check_kind=respelled(plan.check_kind, instance.further_checks.name),
    )


def _is_dated(grid: Grid) -> bool:
    either_form = Layout(required=("flight",), optional=(*_WEEKLY_COLUMNS, *_DATED_COLUMNS))
    columns = either_form.positions(find_header(grid, either_form).cells)
    return "check_before" in columns or ("tail" in columns and "next_flight" not in columns)


def _require_matching_form(instance: Instance, plan: Plan) -> None:
    if not len(plan):
        return
    has_tails = bool(plan.tail[0])
    if instance.period and not has_tails:
        columns = ", ".join(_DATED_COLUMNS)
        raise InputError(f"the instance is a dated period, so its plan needs the columns {columns}")
    if has_tails and not instance.period:
        columns = ", ".join(_WEEKLY_COLUMNS)
        raise InputError(f"the instance is a week, so its plan needs the columns {columns}")


def respelled(names: Names, known: Names) -> Names:
    """Match names to `known` ones that look like formulas, but for a leading apostrophe.

    Another program that saves a plan keeps the apostrophe that guards such a name, and drops the
    quotation marks that tell our reader to take it off.
    """
    like_formulas = [name for name in known if guarded(name) != name]
    meant = {}
    for name in like_formulas:
        meant[guarded(name)] = name
        meant[name.removeprefix("'")] = name
    for name in like_formulas:
        meant[name] = name  # an exact match wins
    return np.array([meant.get(name, name) for name in names], dtype=object)
