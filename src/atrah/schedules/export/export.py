"""A plan, written back into the SSIM records that its flights came from."""

import datetime
from collections.abc import Collection, Mapping
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import numpy as np

from atrah.io.formats.atomic import write_text
from atrah.io.formats.files import read_file
from atrah.io.sheets.sheet import Sheet
from atrah.io.tables.plan import plan_file, plan_of, plan_sheet
from atrah.model.errors import Fault, InputError
from atrah.model.plan import Plan
from atrah.model.table import Flags
from atrah.schedules.assumed.week_ferries import FERRY_MARK
from atrah.schedules.export import account as export_account
from atrah.schedules.export.equipment import equipment_by_fleet
from atrah.schedules.export.layout import records_of_plan, records_of_whole
from atrah.schedules.export.plan_result import (
    count_of_dropped,
    dropped_by_what_if,
    listed_as_dropped,
    week_in_summary,
)
from atrah.schedules.export.planned_days import find_period, find_week
from atrah.schedules.export.planned_legs import NamedLegs, named_legs, planned_legs
from atrah.schedules.export.rewriting import Changes, changed_flights, planned_dates
from atrah.schedules.legs.days import week_from
from atrah.schedules.ssim.dating import DatedRecord, dated_records
from atrah.schedules.ssim.records import Record, parse_records
from atrah.schedules.ssim.scanning import SsimFile, is_ssim, scan
from atrah.schedules.ssim.writing import ssim_text

_TIME_COLUMNS = ("day", "date", "departure", "shift_minutes", "block_minutes")


class _PlanFiles(NamedTuple):
    """A plan as it was read, with what lies beside it."""

    path: Path
    sheet: Sheet
    plan: Plan
    dropped: set[str] | None
    """The flights of `dropped.csv`, if the plan has one beside it."""

    @property
    def is_week(self) -> bool:
        return "tail" not in self.sheet.cells

    @property
    def is_ferry(self) -> Flags:
        return np.array([name.startswith(FERRY_MARK) for name in self.plan.flight], dtype=bool)

    def dropped_flights(self) -> set[str]:
        """Name the flights that the plan drops, without the ferries that it did not take."""
        return {name for name in self.dropped or () if not name.startswith(FERRY_MARK)}


class _Source(NamedTuple):
    """The SSIM file that the plan's flights were imported from."""

    place: str
    file: SsimFile
    records: list[Record]
    """The records of the plan's carriers."""
    dated: list[DatedRecord]


def export(
    plan_path: Path,
    source_path: Path,
    out: Path,
    week: datetime.date | None,
    types: Mapping[str, str],
    *,
    whole: bool = False,
) -> list[str]:
    """Write a plan into a copy of its SSIM source, and tell what the new file holds.

    `types` has the SSIM code of fleets that are not called by theirs. With `whole`, the file is
    the source with only the planned dates changed; without it, it has the planned dates alone.
    """
    plan_path = plan_file(plan_path)
    inputs = [path for path in (source_path, plan_path) if path.exists()]
    if out.exists() and any(out.samefile(path) for path in inputs):
        cause = "is the source or the plan itself; export to another file"
        raise InputError(Fault(str(out), cause))
    files = _read_plan(plan_path)
    source = _read_source(source_path, {*files.plan.flight, *files.dropped_flights()})
    days = _planned_days(files, source, week)
    legs = named_legs(source.dated, days, dated=not files.is_week)
    changes = _changes(files, source, days, legs, types)
    if whole:
        new = changed_flights(source.dated, changes)
        records = records_of_whole(source.file, source.records, new.replaced, new.flights, days[0])
        rest = ["All other dates and carriers are as they were."]
    else:
        new = planned_dates(source.dated, changes)
        records = records_of_plan(source.file, new.flights, days[0])
        rest = export_account.left_out_in_words(source.file, source.records, new)
    write_text(out, ssim_text(records, source.file.line_end), source.file.encoding)
    return [
        *export_account.changes_in_words(str(out), changes, legs),
        *_not_written(files, changes),
        *rest,
        *export_account.clashes_in_words(new, source.dated if whole else []),
    ]


def _read_plan(path: Path) -> _PlanFiles:
    sheet = plan_sheet(path, optional=_TIME_COLUMNS)
    sheet.require_unique("flight")
    plan = plan_of(sheet)
    if not all(plan.fleet):
        raise InputError(Fault(sheet.file, "the plan needs a column 'fleet' to be exported"))
    return _PlanFiles(path, sheet, plan, listed_as_dropped(path))


def _read_source(path: Path, flights: Collection[str]) -> _Source:
    """As in the import, a record of a flight that is not planned need not be sound."""
    file = read_file(path)
    if not is_ssim(file):
        raise InputError(Fault(file.place, "is not SSIM; plan.csv has the plan as a table"))
    scanned = scan(file, None)
    numbers = {name.partition("-")[0] for name in flights}
    planned = [raw for raw in scanned.legs if raw.flight_number() in numbers]
    carriers = {raw.service().carrier for raw in planned}
    records = parse_records(file.place, planned)
    for raw in scanned.legs:
        if raw.service().carrier in carriers and raw.flight_number() not in numbers:
            with suppress(InputError):
                records += parse_records(file.place, [raw])
    return _Source(file.place, scanned, records, dated_records(records))


def _planned_days(
    files: _PlanFiles,
    source: _Source,
    day: datetime.date | None,
) -> list[datetime.date]:
    if not source.dated:
        raise InputError(Fault(source.place, f"it has none of the flights of {files.sheet.file}"))
    published = files.sheet.take(~files.is_ferry)
    if files.is_week:
        monday = find_week(
            published, source.dated, source.place, day or week_in_summary(files.path)
        )
        return week_from(monday)
    return find_period(published, files.dropped_flights(), source.dated, source.place, day)


def _changes(
    files: _PlanFiles,
    source: _Source,
    days: list[datetime.date],
    legs: NamedLegs,
    types: Mapping[str, str],
) -> Changes:
    plan = files.plan
    names = set(plan.flight)
    planned = [dated.record for name, dated in legs.items() if name in names]
    equipment = equipment_by_fleet(
        set(plan.fleet),
        types,
        planned,
        source.records,
        files.sheet.file,
    )
    unflown = {name: dated.leg for name, dated in legs.items() if name not in names}
    dropped = files.dropped
    if dropped is None:
        dropped = dropped_by_what_if(files.path, unflown)
    flown = planned_legs(files.sheet, plan, legs, equipment)
    dropped_legs = {leg for name, leg in unflown.items() if name in dropped}
    return Changes(days=days, repeats=files.is_week, flown=flown, dropped=dropped_legs)


def _not_written(files: _PlanFiles, changes: Changes) -> list[str]:
    """Tell of the parts of the plan that the file does not show."""
    ferries = "ferries have no record to be written into"
    counts = {
        f"{ferries}, so the flight before each has no onward flight": int(files.is_ferry.sum()),
    }
    if files.dropped is None:
        unknown = count_of_dropped(files.path) - len(changes.dropped)
        words = "flights that the plan drops are still there, since dropped.csv is missing"
        counts[words] = unknown
    return export_account.counts_in_words(counts)
