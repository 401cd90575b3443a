"""From any source to an instance's tables."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np

from atrah.io.formats.files import parts, read_file
from atrah.io.formats.grids import file_grid, grid_of
from atrah.io.formats.workbook import WORKBOOKS, Workbook
from atrah.io.formats.write import Columns
from atrah.io.sheets.header import plain
from atrah.io.sheets.sheet import Sheet
from atrah.io.tables.economics import FLEET_COLUMNS, FLIGHT_COLUMNS, USUAL_DEMAND_CV
from atrah.io.tables.instance import parsed
from atrah.io.tables.instance_tables import instance_tables
from atrah.io.tables.layouts import read_sheets
from atrah.io.tables.sources import Tables, table_files, tables_at
from atrah.model.errors import InputError
from atrah.schedules.assumed.schedule_tables import balanced, in_memory, tables_of
from atrah.schedules.assumed.source_plan import source_plan, with_bases_for
from atrah.schedules.legs.account import Account
from atrah.schedules.legs.legs import Schedule
from atrah.schedules.legs.plausibility import oddities
from atrah.schedules.legs.selection import drop_code_share_copies
from atrah.schedules.legs.settings import ImportSettings
from atrah.schedules.ssim.cabins import fleets_named_in
from atrah.schedules.ssim.reading import read_ssim
from atrah.schedules.ssim.records import is_ssim
from atrah.schedules.table.bad_rows import settle_clashes
from atrah.schedules.table.reading import read_table

_NEEDED_TABLES = ("flights", "fleets", "options", "bases")


@dataclass(frozen=True)
class Imported:
    place: str
    tables: Mapping[str, Columns]
    """Clean, with options. They may still have faults between rows, such as a station that does not balance."""
    rows: Sequence[int]
    """For each flight, its row in the source."""
    account: Account
    derived_options: bool
    source_plan: Columns | None = None
    """The airline's own assignment, if the source names tails."""

    def in_memory(self) -> Tables:
        return in_memory(self.place, self.tables, self.rows)


def holds_tables(path: Path) -> bool:
    """Whether it is an instance already, and not a schedule."""
    if path.is_file() and path.suffix.lower() in WORKBOOKS:
        return {"flights", "fleets"} <= set(map(plain, Workbook(read_file(path)).sheets))
    if path.is_file() or path.suffix.lower() == ".parquet":
        return False
    return not _is_folder_of_parts(path)


def _is_folder_of_parts(path: Path) -> bool:
    """Whether it is one table in Parquet files, as Spark writes it."""
    if not path.is_dir() or table_files(path):
        return False
    return {part.suffix.lower() for part in parts(path)} == {".parquet"}


def convert(path: Path, settings: ImportSettings, own_tables: Mapping[str, Path]) -> Imported:
    """`own_tables` take the place of the source's, or of assumed ones."""
    own = {table: partial(file_grid, file, settings.dialect) for table, file in own_tables.items()}
    weekdays = None
    tail_of: dict[str, str] = {}
    if is_instance := holds_tables(path):
        tables, account = tables_at(path, settings.dialect), Account()
        settings.refuse(path, "an instance's tables", *settings.FOR_TABLES, *settings.FOR_SCHEDULES)
    else:
        schedule = _read_schedule(path, settings, fleets_named_in(own.values(), settings.dialect))
        tables, tail_of = tables_of(schedule, settings, own)
        account, weekdays = (
            schedule.account,
            None if settings.daily else {leg.weekday for leg in schedule.legs},
        )
    sheets = read_sheets(replace(tables, grids={**tables.grids, **own}), settings.dialect)
    instance, flights, derived = parsed(sheets), sheets["flights"], not sheets["options"].file
    if flights.faults:
        raise InputError(*flights.faults)
    if tail_of and "bases" not in own:
        instance = with_bases_for(instance, tail_of, account.notes)
    plan = source_plan(instance, tail_of, account.notes) if tail_of else None
    clean = instance_tables(instance)
    for table, columns in (
        (("flights", FLIGHT_COLUMNS), ("fleets", FLEET_COLUMNS)) if derived else ()
    ):
        clean[table] = {**clean[table], **_economics(sheets[table], columns)}
    if is_instance:
        account.columns = {name: name for name in flights.cells}
        account.unused_columns = [
            f"{table}: {name}" for table, sheet in sheets.items() for name in sheet.unused
        ]
        account.times_in = "the schedule clock"
    account.notes += [_money_note(flights)] * derived + list(oddities(instance, weekdays))
    row_of = dict(zip(instance.flights.name, flights.rows, strict=True))
    if instance.period:
        settings.refuse(path, "a dated period", "drop_unbalanced")
    if settings.drop_unbalanced and (is_instance or "flights" in own):
        clean = dict(balanced(clean, account, flights.file))
    clean = {
        table: each
        for table, each in clean.items()
        if table in _NEEDED_TABLES or len(next(iter(each.values())))
    }
    rows = [row_of[name] for name in clean["flights"]["flight"]]
    return Imported(flights.file, clean, rows, account, derived, plan)


def _read_schedule(path: Path, settings: ImportSettings, own_fleets: set[str]) -> Schedule:
    if settings.from_date:
        settings.refuse(path, "a dated period", "week", "daily", "drop_unbalanced")
    if path.is_dir():
        schedule = read_table(file_grid(path, settings.dialect), settings)
    elif is_ssim(file := read_file(path)):
        settings.refuse(path, "SSIM, whose records say what they hold", *settings.FOR_TABLES)
        schedule = read_ssim(file, settings, own_fleets)
    else:
        schedule = read_table(grid_of(file, settings.dialect), settings)
    drop_code_share_copies(schedule)
    settle_clashes(schedule, settings)
    return schedule


def _economics(sheet: Sheet, columns: tuple[str, ...]) -> Columns:
    return {
        name: sheet.names(name, empty="")
        if name in ("planned_fleet", "service_kind")
        else sheet.amounts(name, np.nan)
        for name in columns
        if name in sheet.cells
    }


def _money_note(flights: Sheet) -> str:
    if any(flights.texts("demand")):
        spread = (
            ""
            if all(flights.texts("demand_cv"))
            else f", and assumed a demand_cv of {USUAL_DEMAND_CV}"
        )
        return f"Derived options.csv with the spill model{spread}."
    return "Derived options.csv from cost alone: a flight may have any fleet with the range and its planned seats."
