"""From any source, a schedule or an instance, to an instance's tables in their clean form."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

from atrah.io.formats.files import parts, read_file
from atrah.io.formats.grids import Grid, file_grid
from atrah.io.formats.workbook import WORKBOOKS, Workbook
from atrah.io.formats.write import Columns
from atrah.io.sheets.header import Layout, plain, read_sheet
from atrah.io.sheets.sheet import Sheet
from atrah.io.tables.economics import FLEET_COLUMNS, FLIGHT_COLUMNS, USUAL_DEMAND_CV
from atrah.io.tables.instance import parse_instance
from atrah.io.tables.instance_tables import instance_tables
from atrah.io.tables.layouts import read_sheets
from atrah.io.tables.sources import Tables, table_files, tables_at
from atrah.model.errors import InputError
from atrah.schedules.assumed.aircraft_tables import Grids, fleets_named_in
from atrah.schedules.assumed.balancing import without_unbalanced
from atrah.schedules.assumed.revenue import doubts_about_revenue, without_revenue_by_flight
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
from atrah.schedules.table.passengers.reading import passenger_tables
from atrah.schedules.table.passengers.sources import (
    PASSENGER_TABLES,
    passenger_grids,
    schedule_and_further_sheets,
)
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
    matched_tables: Collection[str] = ()
    """The tables that were given by flight number, and so differ from the user's files."""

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
    matched_tables: Collection[str] = ()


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
    read = _draft_of_instance if holds_tables(path) else _draft_of_schedule
    draft = read(path, settings, user_files, pass_over)
    account = draft.account
    flights = draft.sheets["flights"]
    instance = parse_instance(draft.sheets)
    if flights.faults:
        raise InputError(*_advice(draft), *flights.faults)

    plan = None
    if draft.tail_of:
        if "bases" not in user_files:
            instance = with_bases_for(instance, draft.tail_of, account.notes)
        plan = source_plan(instance, draft.tail_of, account.notes)
    tables = instance_tables(instance)
    are_options_derived = not draft.sheets["options"].file
    if are_options_derived:  # what they derive from stays, for the user to edit
        tables["flights"] = _with_economics(tables["flights"], flights, FLIGHT_COLUMNS)
        tables["fleets"] = _with_economics(tables["fleets"], draft.sheets["fleets"], FLEET_COLUMNS)
        account.notes.append(_how_options_were_derived(draft.sheets))
    account.notes += doubts_about_revenue(instance)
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
        matched_tables=draft.matched_tables,
    )


def _advice(draft: _Draft) -> list[str]:
    """Explain why itineraries by flight number do not fit tables that were taken as they are."""
    itineraries = draft.sheets["itineraries"]
    names = set(draft.sheets["flights"].texts("flight"))
    if itineraries.rows and names.isdisjoint(itineraries.texts("flight_1")):
        return [
            "Here itineraries must name flights as the table flights does."
            " To give them by flight number, import the schedule with --itineraries."
        ]
    return []


def _is_folder_of_parts(path: Path) -> bool:
    """Tell whether a path is one table in Parquet files, as Spark writes it."""
    if not path.is_dir() or table_files(path):
        return False
    return {part.suffix.lower() for part in parts(path)} == {".parquet"}


def _draft_of_instance(
    path: Path, settings: ImportSettings, user_files: Mapping[str, Path], pass_over: bool
) -> _Draft:
    tables = tables_at(path, settings.dialect)
    settings.refuse(path, "an instance's tables", *settings.FOR_TABLES, *settings.FOR_SCHEDULES)
    sheets = _sheets(tables, _grids(user_files, settings), settings, pass_over)
    account = Account(
        columns={name: name for name in sheets["flights"].cells},
        unused_columns=[
            f"{table}: {name}" for table, sheet in sheets.items() for name in sheet.unused
        ],
        times_in="the schedule clock",
    )
    return _Draft(sheets, account, tail_of={}, weekdays=None, are_flights_from_schedule=False)


def _draft_of_schedule(
    path: Path, settings: ImportSettings, user_files: Mapping[str, Path], pass_over: bool
) -> _Draft:
    to_match = [table for table in PASSENGER_TABLES if getattr(settings, table)]
    as_they_are = {table: file for table, file in user_files.items() if table not in to_match}
    user_tables = _grids(as_they_are, settings)
    user_fleets = fleets_named_in(user_tables, settings.dialect)
    schedule, further_sheets = _read_schedule(path, settings, user_fleets)
    given = passenger_grids(settings, further_sheets, schedule.account.notes)
    settings = _with_itineraries_in(path, further_sheets, settings)
    tables, tail_of, timetable = tables_of(schedule, settings, user_tables)

    notes = schedule.account.notes
    kept = timetable.names - set(schedule.account.unbalanced_flights)
    if "flights" in user_tables:
        kept = _flights_named_in(user_tables["flights"](), settings)
    passengers = passenger_tables(given, schedule, timetable, kept, settings)
    added = {table: partial(passengers.grids.__getitem__, table) for table in passengers.grids}
    sheets = _sheets(tables, {**added, **user_tables}, settings, pass_over)
    if "flights" not in user_tables and "options" not in user_tables:
        sheets["flights"] = without_revenue_by_flight(sheets, notes)
    return _Draft(
        sheets=sheets,
        account=schedule.account,
        tail_of=tail_of,
        weekdays=None if settings.daily else {leg.weekday for leg in schedule.legs},
        are_flights_from_schedule="flights" not in user_tables,
        matched_tables=added.keys() - user_tables.keys() if passengers.were_matched else (),
    )


def _grids(files: Mapping[str, Path], settings: ImportSettings) -> Grids:
    return {table: partial(file_grid, file, settings.dialect) for table, file in files.items()}


def _flights_named_in(grid: Grid, settings: ImportSettings) -> set[str]:
    sheet = read_sheet(grid, Layout(required=("flight",)), settings.dialect, [])
    return set(sheet.texts("flight"))


def _sheets(
    tables: Tables, user_tables: Grids, settings: ImportSettings, pass_over: bool
) -> dict[str, Sheet]:
    tables = replace(
        tables,
        grids={**tables.grids, **user_tables},
        passes_over_unknown_tails=tables.passes_over_unknown_tails or pass_over,
    )
    return read_sheets(tables, settings.dialect)


def _read_schedule(
    path: Path, settings: ImportSettings, user_fleets: set[str]
) -> tuple[Schedule, dict[str, Grid]]:
    """Read a schedule. Also gives the passengers' tables in further sheets of its workbook."""
    further_sheets: dict[str, Grid] = {}
    if settings.is_dated:
        settings.refuse(path, "a dated period", "week", "daily", "drop_unbalanced")
    if path.is_dir():
        schedule = read_table(file_grid(path, settings.dialect), settings)
    else:
        file = read_file(path)
        if is_ssim(file):
            _refuse_settings_for_tables(path, settings)
            schedule = read_ssim(file, settings, user_fleets)
        else:
            grid, further_sheets = schedule_and_further_sheets(file, settings.dialect)
            schedule = read_table(grid, _with_itineraries_in(path, further_sheets, settings))
    drop_code_share_copies(schedule)
    settle_clashes(schedule, settings)
    return schedule, further_sheets


def _with_itineraries_in(
    path: Path, sheets: Collection[str], settings: ImportSettings
) -> ImportSettings:
    """Let the settings show that a workbook has itineraries, for whose dates some may be meant."""
    if "itineraries" in sheets:
        return settings.model_copy(update={"itineraries": path})
    return settings


def _refuse_settings_for_tables(path: Path, settings: ImportSettings) -> None:
    """SSIM needs none of them, but the order of dates may be meant for the itineraries."""
    keys = [key for key in settings.FOR_TABLES if key != "date_order" or not settings.itineraries]
    settings.refuse(path, "SSIM, whose records say what they hold", *keys)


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


def _how_options_were_derived(sheets: Mapping[str, Sheet]) -> str:
    flights = sheets["flights"]
    if sheets["itineraries"].rows and not any(flights.texts("demand")):
        return (
            "Derived options.csv from cost alone: the itineraries bring the revenue,"
            " and their flights may have any fleet with the range."
        )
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
