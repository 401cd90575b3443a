"""The tables and columns that were given and not used.

The user is told of each, since any of them may hold a limit that no plan keeps.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from atrah.io.formats.files import file_digest
from atrah.io.formats.grids import Dialect, file_grid
from atrah.io.sheets.sheet import Sheet
from atrah.io.tables import manifest
from atrah.io.tables.economics import FLEET_COLUMNS, FLIGHT_COLUMNS
from atrah.io.tables.ignored import IGNORED, dismissals_in, is_dismissed
from atrah.io.tables.sources import Tables, bare_name, other_table_files

_HOW_TO_DISMISS = (
    "To dismiss mere notes, list them in a table `ignored` (ignored.csv, or a sheet) "
    "with the columns table,column; an empty column means a whole table."
)
_HOW_TO_DISMISS_IN_SCHEDULE = "To dismiss a schedule's columns, list them under `ignored_columns`."
_WRITTEN_BY_ATRAH = re.compile(
    r"(import|summary|what-if-[0-9a-f]{8})\.json|plan\.xlsx"
    r"|(plan|partial_plan|planted_plan|source_plan|uncovered|dropped|(.+-)?passengers)\.csv"
)
_ONLY_TO_DERIVE_OPTIONS = {
    "flights": set(FLIGHT_COLUMNS) - {"planned_fleet"},
    "fleets": set(FLEET_COLUMNS),
}


@dataclass(frozen=True)
class Unused:
    """What was passed over in reading an instance."""

    tables: list[str] = field(default_factory=list)
    """The names of files, sheets or DataFrames."""
    columns: dict[str, list[str]] = field(default_factory=dict)
    """The headers, by table."""

    def facts(self) -> list[str]:
        """Return a clause for each unused table, and one for the unused columns of each other."""
        facts = [f"the table {name!r} is not used" for name in self.tables]
        for table, headers in self.columns.items():
            listed = ", ".join(map(repr, headers))
            if len(headers) == 1:
                facts.append(f"the column {listed} of {table} is not used")
            else:
                facts.append(f"the columns {listed} of {table} are not used")
        return facts

    def notes(self, place: Path, *, is_schedule: bool) -> list[str]:
        """Return the warnings for the instance at a place, and how to end them, or nothing."""
        notes = [f"{place}: {fact}" for fact in self.facts()]
        if not notes:
            return []
        advice = _HOW_TO_DISMISS_IN_SCHEDULE if is_schedule else _HOW_TO_DISMISS
        return [*notes, f"No plan keeps to what these hold. {advice}"]


def find_unused(tables: Tables, sheets: Mapping[str, Sheet], path: Path | None) -> Unused:
    """Find what reading the `tables` into the `sheets` passed over, and the user did not dismiss.

    `path` is None for tables in memory.
    """
    others = dict(tables.others)
    others |= {file.name: partial(file_grid, file, Dialect()) for file in _other_files(path)}
    dismissed: set[tuple[str, str]] = set()
    for name in [name for name in others if bare_name(name) == IGNORED]:
        dismissals = dismissals_in(others[name])
        if dismissals is not None:
            dismissed.update(dismissals)
            del others[name]
    columns = {}
    for table, sheet in sheets.items():
        headers = [*sheet.unused, *sheet.unnamed, *_overruled_columns(table, sheets, path)]
        kept = [header for header in headers if not is_dismissed(table, header, dismissed)]
        if kept:
            columns[table] = kept
    unused_tables = [name for name in others if not is_dismissed(name, "", dismissed)]
    return Unused(tables=unused_tables, columns=columns)


def files_that_bear_on_unused(path: Path) -> dict[str, str]:
    """Return the files besides an instance's own tables that `find_unused` depends on.

    Each name has its file's digest if the content matters too, and else an empty text.
    """
    digests = {
        file.name: file_digest(file) if bare_name(file.name) == IGNORED else ""
        for file in _other_files(path)
    }
    if (path / manifest.NAME).is_file():
        digests[manifest.NAME] = file_digest(path / manifest.NAME)
    return digests


def _other_files(path: Path | None) -> list[Path]:
    if path is None or not path.is_dir():
        return []
    imported_from = manifest.read_manifest(path).get("source")
    return [
        file
        for file in other_table_files(path)
        if not _WRITTEN_BY_ATRAH.fullmatch(file.name) and file.name != imported_from
    ]


def _overruled_columns(table: str, sheets: Mapping[str, Sheet], path: Path | None) -> list[str]:
    """The columns that options are derived from have no effect beside a table of options."""
    if not sheets["options"].is_given:
        return []
    known = _ONLY_TO_DERIVE_OPTIONS.get(table, set())
    if sheets["itineraries"].rows:
        known = known - {"seats"}
    columns = [column for column in sheets[table].cells if column in known]
    if columns and path and _import_answers_for(table, path):
        return []
    return columns


def _import_answers_for(table: str, folder: Path) -> bool:
    """Tell whether an import wrote the table as it is, or derived options that must match it."""
    record = manifest.read_manifest(folder)
    if manifest.is_as_written(record, folder / f"{table}.csv"):
        return True
    return bool(record["derived_from"]) and manifest.is_as_written(record, folder / "options.csv")
