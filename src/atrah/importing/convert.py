"""From any source to an instance's tables."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np

from atrah.importing.assumptions import assumed_bases, assumed_fleets
from atrah.importing.legs import Schedule, on_one_clock
from atrah.importing.local_times import read_local_times
from atrah.importing.settings import ImportSettings
from atrah.importing.ssim import is_ssim, read_ssim
from atrah.io.economics import FLEET_COLUMNS, FLIGHT_COLUMNS, USUAL_DEMAND_CV
from atrah.io.grids import columns_grid, file_grid
from atrah.io.header import plain, read_sheet
from atrah.io.instance import LAYOUTS, parsed, read_sheets
from atrah.io.sheet import Sheet
from atrah.io.sources import Tables, tables_at
from atrah.io.text import read_text
from atrah.io.workbook import WORKBOOKS, Workbook
from atrah.io.write import Columns, instance_tables
from atrah.model.balance import unmatched_flights
from atrah.model.errors import InputError
from atrah.model.instance import Instance


@dataclass(frozen=True)
class Imported:
    tables: dict[str, Columns]
    """Clean, with options. They may still have faults between rows, such as a station that does not balance."""
    notes: list[str]
    derived_options: bool


def holds_tables(path: Path) -> bool:
    """Whether it is an instance already, and not a schedule."""
    if path.is_file() and path.suffix.lower() in WORKBOOKS:
        return {"flights", "fleets"} <= set(map(plain, Workbook(path).sheets))
    return not path.is_file()


def convert(path: Path, settings: ImportSettings, own_tables: Mapping[str, Path]) -> Imported:
    """`own_tables` take the place of the source's, or of assumed ones."""
    own = {table: partial(file_grid, file, settings.dialect) for table, file in own_tables.items()}
    notes: list[str] = []
    if holds_tables(path):
        tables = tables_at(path, settings.dialect)
    else:
        schedule = _read_schedule(path, settings)
        made = on_one_clock(schedule, settings)
        if "fleets" in own:
            fleets = read_sheet(own["fleets"](), LAYOUTS["fleets"], settings.dialect, []).names("fleet").tolist()
        else:
            fleets = (made.setdefault("fleets", assumed_fleets(made["flights"], schedule)))["fleet"]
        if "bases" not in own:
            made["bases"] = assumed_bases(made["flights"], fleets, schedule)
        grids = {table: partial(columns_grid, f"{path}, as {table}", columns) for table, columns in made.items()}
        tables, notes = Tables(str(path), grids), [f"Took the week from Monday {schedule.monday}.", *schedule.notes]
    sheets = read_sheets(replace(tables, grids={**tables.grids, **own}), settings.dialect)
    instance, derived = parsed(sheets), not sheets["options"].file
    clean = instance_tables(instance) if not sheets["flights"].faults else {}
    for table, columns in (("flights", FLIGHT_COLUMNS), ("fleets", FLEET_COLUMNS)) if derived and clean else ():
        clean[table] = {**clean[table], **_economics(sheets[table], columns)}
    if faults := sheets["flights"].faults:
        raise InputError(*faults)
    if derived:
        notes.append(_money_note(sheets["flights"]))
    if settings.drop_unbalanced:
        clean = _without_unmatched_flights(clean, instance, notes)
    needed = ("flights", "fleets", "options", "bases")
    clean = {table: columns for table, columns in clean.items() if table in needed or len(next(iter(columns.values())))}
    return Imported(clean, notes, derived)


def _read_schedule(path: Path, settings: ImportSettings) -> Schedule:
    if path.suffix.lower() not in (*WORKBOOKS, ".parquet"):
        text = read_text(path, settings.encoding).content
        if is_ssim(text) or path.suffix.lower() in (".ssim", ".ssm"):
            return read_ssim(str(path), text, settings.week)
    return read_local_times(file_grid(path, settings.dialect), settings)


def _economics(sheet: Sheet, columns: tuple[str, ...]) -> Columns:
    given = (column for column in columns if column in sheet.cells)
    return {
        name: sheet.names(name, empty="") if name == "planned_fleet" else sheet.amounts(name, empty=np.nan)
        for name in given
    }


def _money_note(flights: Sheet) -> str:
    if any(flights.texts("demand")):
        spread = "" if all(flights.texts("demand_cv")) else f", and assumed a demand_cv of {USUAL_DEMAND_CV}"
        return f"Derived options.csv with the spill model{spread}."
    return "Derived options.csv from cost alone: a flight may have any fleet with the range and its planned seats."


def _without_unmatched_flights(tables: dict[str, Columns], instance: Instance, notes: list[str]) -> dict[str, Columns]:
    dropped = set(instance.flights.name[unmatched_flights(instance.flights, len(instance.stations))])
    if dropped:
        notes.append(f"Left out {len(dropped):,} flights so that stations balance: {', '.join(sorted(dropped))}.")
    kept = dict(tables)
    for table, keys in (
        ("flights", ["flight"]),
        ("options", ["flight"]),
        ("connections", ["from_flight", "to_flight"]),
    ):
        rows = np.array(
            [not dropped & set(names) for names in zip(*(tables[table][key] for key in keys), strict=True)], bool
        )
        kept[table] = {name: np.asarray(column)[rows] for name, column in tables[table].items()}
    return kept
