"""From any source, a schedule or an instance, to an instance's tables in their clean form."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

from atrah.io.formats.files import parts, read_file
from atrah.io.formats.grids import file_grid, grid_of
from atrah.io.formats.workbook import WORKBOOKS, Workbook
from atrah.io.formats.write import Columns
from atrah.io.sheets.header import plain
from atrah.io.sheets.sheet import Sheet
from atrah.io.tables.economics import FLEET_COLUMNS, FLIGHT_COLUMNS, USUAL_DEMAND_CV
from atrah.io.tables.instance import parse_instance
from atrah.io.tables.instance_tables import instance_tables
from atrah.io.tables.layouts import read_sheets
from atrah.io.tables.sources import Tables, table_files, tables_at
from atrah.model.errors import InputError
from atrah.schedules.assumed.aircraft_tables import Grids, fleets_named_in
from atrah.schedules.assumed.balancing import without_unbalanced
from atrah.schedules.assumed.schedule_tables import in_memory, tables_of
from atrah.schedules.assumed.source_plan import source_plan, with_bases_for
from atrah.schedules.legs.account import Account
from atrah.schedules.legs.bad_rows import settle_clashes
from atrah.schedules.legs.legs import Schedule
from atrah.schedules.legs.plausibility import oddities
from atrah.schedules.legs.selection import drop_code_share_copies
from atrah.schedules.legs.settings import ImportSettings
from atrah.schedules.ssim.reading import read_ssim
from atrah.schedules.ssim.scanning import is_ssim
from atrah.schedules.table.reading import read_table

_TABLES_KEPT_IF_EMPTY = ("flights", "fleets", "options", "bases")
_ECONOMIC_COLUMNS_OF_NAMES = ("planned_fleet", "service_kind")


@dataclass(frozen=True)
class Imported:
    """The result of an import, before anything is written."""

    place: str
    """The source, as faults name it."""
    tables: Mapping[str, Columns]
    """They include the options, and may still have faults between rows, such as an imbalance."""
    rows: Sequence[int]
    """For each flight, its row in the source."""
    account: Account
    derived_options: bool
    """Whether the options were worked out from the flights and the fleets."""
    source_plan: Columns | None = None
    """The airline's own assignment, if the source names tails."""

    def in_memory(self) -> Tables:
        """Offer the tables to the instance's readers."""
        return in_memory(self.place, self.tables, self.rows)


class _Draft(NamedTuple):
    """An instance's tables before they are parsed, and what else the source has shown."""

    sheets: dict[str, Sheet]
    account: Account
    tail_of: Mapping[str, str]
    """The recorded tail of each flight that has one."""
    weekdays: set[int] | None
    """The days that have flights by the schedule's own dates, if those are known."""
    are_flights_from_schedule: bool
    """Whether the flights are a schedule's, from which unbalanced ones are gone already."""


def holds_tables(path: Path) -> bool:
    """Tell whether a path holds an instance already, and not a schedule."""
    if path.is_file() and path.suffix.lower() in WORKBOOKS:
        sheet_names = set(map(plain, Workbook(read_file(path)).sheets))
        return "flights" in sheet_names and "fleets" in sheet_names
    if path.is_file() or path.suffix.lower() == ".parquet":
        return False
    return not _is_folder_of_parts(path)


def convert(
    path: Path, settings: ImportSettings, user_files: Mapping[str, Path], *, pass_over: bool = False
) -> Imported:
    """Import a source. The `user_files` replace its tables, or the assumed ones.

    With `pass_over`, work of unknown tails is left out, even if the source does not ask for that.
    """
    user_tables = {
        table: partial(file_grid, file, settings.dialect) for table, file in user_files.items()
    }
    read = _draft_of_instance if holds_tables(path) else _draft_of_schedule
    draft = read(path, settings, user_tables, pass_over)
    account = draft.account
    flights = draft.sheets["flights"]
    instance = parse_instance(draft.sheets)
    if flights.faults:
        raise InputError(*flights.faults)

    plan = None
    if draft.tail_of:
        if "bases" not in user_tables:
            instance = with_bases_for(instance, draft.tail_of, account.notes)
        plan = source_plan(instance, draft.tail_of, account.notes)
    tables = instance_tables(instance)
    are_options_derived = not draft.sheets["options"].file
    if are_options_derived:  # what they derive from stays, for the user to edit
        tables["flights"] = _with_economics(tables["flights"], flights, FLIGHT_COLUMNS)
        tables["fleets"] = _with_economics(tables["fleets"], draft.sheets["fleets"], FLEET_COLUMNS)
        account.notes.append(_how_options_were_derived(flights))
    account.notes += oddities(instance, draft.weekdays)
    if instance.period:
        settings.refuse(path, "a dated period", "drop_unbalanced")
    if settings.drop_unbalanced and not draft.are_flights_from_schedule:
        tables = dict(without_unbalanced(tables, account, flights.file))

    row_of = dict(zip(instance.flights.name, flights.rows, strict=True))
    return Imported(
        place=flights.file,
        tables=_without_empty_tables(tables),
        rows=[row_of[name] for name in tables["flights"]["flight"]],
        account=account,
        derived_options=are_options_derived,
        source_plan=plan,
    )


def _is_folder_of_parts(path: Path) -> bool:
    """Tell whether a path is one table in Parquet files, as Spark writes it."""
    if not path.is_dir() or table_files(path):
        return False
    return {part.suffix.lower() for part in parts(path)} == {".parquet"}


def _draft_of_instance(
    path: Path, settings: ImportSettings, user_tables: Grids, pass_over: bool
) -> _Draft:
    tables = tables_at(path, settings.dialect)
    settings.refuse(path, "an instance's tables", *settings.FOR_TABLES, *settings.FOR_SCHEDULES)
    sheets = _sheets(tables, user_tables, settings, pass_over)
    account = Account(
        columns={name: name for name in sheets["flights"].cells},
        unused_columns=[
            f"{table}: {name}" for table, sheet in sheets.items() for name in sheet.unused
        ],
        times_in="the schedule clock",
    )
    return _Draft(sheets, account, tail_of={}, weekdays=None, are_flights_from_schedule=False)


def _draft_of_schedule(
    path: Path, settings: ImportSettings, user_tables: Grids, pass_over: bool
) -> _Draft:
    user_fleets = fleets_named_in(user_tables, settings.dialect)
    schedule = _read_schedule(path, settings, user_fleets)
    tables, tail_of = tables_of(schedule, settings, user_tables)
    return _Draft(
        sheets=_sheets(tables, user_tables, settings, pass_over),
        account=schedule.account,
        tail_of=tail_of,
        weekdays=None if settings.daily else {leg.weekday for leg in schedule.legs},
        are_flights_from_schedule="flights" not in user_tables,
    )


def _sheets(
    tables: Tables, user_tables: Grids, settings: ImportSettings, pass_over: bool
) -> dict[str, Sheet]:
    tables = replace(
        tables,
        grids={**tables.grids, **user_tables},
        passes_over_unknown_tails=tables.passes_over_unknown_tails or pass_over,
    )
    return read_sheets(tables, settings.dialect)


def _read_schedule(path: Path, settings: ImportSettings, user_fleets: set[str]) -> Schedule:
    if settings.is_dated:
        settings.refuse(path, "a dated period", "week", "daily", "drop_unbalanced")
    if path.is_dir():
        schedule = read_table(file_grid(path, settings.dialect), settings)
    else:
        file = read_file(path)
        if is_ssim(file):
            settings.refuse(path, "SSIM, whose records say what they hold", *settings.FOR_TABLES)
            schedule = read_ssim(file, settings, user_fleets)
        else:
            schedule = read_table(grid_of(file, settings.dialect), settings)
    drop_code_share_copies(schedule)
    settle_clashes(schedule, settings)
    return schedule


def _with_economics(table: Columns, sheet: Sheet, names: Sequence[str]) -> Columns:
    """Add to a table those of the named columns that its sheet has."""
    columns = dict(table)
    for name in names:
        if name not in sheet.cells:
            continue
        if name in _ECONOMIC_COLUMNS_OF_NAMES:
            columns[name] = sheet.names(name, empty="")
        else:
            columns[name] = sheet.amounts(name, empty=np.nan)
    return columns


def _how_options_were_derived(flights: Sheet) -> str:
    if not any(flights.texts("demand")):
        return (
            "Derived options.csv from cost alone:"
            " a flight may have any fleet with the range and its planned seats."
        )
    note = "Derived options.csv with the spill model"
    if not all(flights.texts("demand_cv")):
        note += f", and assumed a demand_cv of {USUAL_DEMAND_CV}"
    return f"{note}."


def _without_empty_tables(tables: Mapping[str, Columns]) -> dict[str, Columns]:
    return {
        name: table
        for name, table in tables.items()
        if name in _TABLES_KEPT_IF_EMPTY or any(len(column) for column in table.values())
    }
