"""Read and validate the instance, importing it first if it is a schedule."""

import hashlib
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from pydantic import Field, PrivateAttr

from atrah.io.formats.files import file_digest
from atrah.io.formats.grids import Dialect, file_grid
from atrah.io.formats.write import csv_text
from atrah.io.sheets.header import plain, read_sheet
from atrah.io.tables.instance import instance_at, instance_of, sheets_at
from atrah.io.tables.layouts import DATED_LAYOUTS, LAYOUTS, read_sheets
from atrah.io.tables.manifest import read_manifest
from atrah.io.tables.sources import table_digests, table_names, tables_at, tables_in_memory
from atrah.io.tables.unused import Unused, files_that_bear_on_unused, find_unused
from atrah.model.errors import Fault, InputError, note
from atrah.model.instance import Instance
from atrah.schedules.convert import Imported, convert, holds_tables
from atrah.schedules.legs.settings import ImportSettings
from atrah.schedules.table.passengers.sources import PASSENGER_TABLES
from atrah.section import Section
from atrah.stages.step import Context


class Source(Section):
    """An instance's files. Their content identifies them, and their place does not."""

    path: Path = Field(exclude=True)
    digests: dict[str, str]
    """A digest of each table by its name, or one of a whole `workbook` or `schedule`."""
    importing: ImportSettings | None = None
    """How to import the files, or None if they are read as they are."""
    in_memory: Any = Field(None, exclude=True)
    """Tables that were passed from Python, in place of files."""
    _unused: Unused | None = PrivateAttr(None)
    """What the last reading passed over. No plan depends on it, so no step's key does."""

    @classmethod
    def at(cls, path: Path, importing: ImportSettings | None = None) -> "Source":
        """Identify a folder of tables, a workbook or, with `importing`, a schedule."""
        if importing is None:
            return cls(path=path, digests=table_digests(path))
        digests = table_digests(path) if holds_tables(path) else {"schedule": file_digest(path)}
        replacements = {table: file_digest(file) for table, file in importing.user_tables().items()}
        return cls(path=path, digests=digests | replacements, importing=importing)

    @classmethod
    def of(cls, tables: Mapping[str, Mapping[Any, Any]]) -> "Source":
        """Identify tables in memory, each of which maps its headings to lists of cells."""
        digests = {
            str(name): hashlib.sha256(csv_text(columns).encode()).hexdigest()
            for name, columns in tables.items()
        }
        return cls(path=Path("tables"), digests=digests, in_memory=tables)

    @property
    def name(self) -> str:
        """What reports call the instance: its file's stem, or its folder's name."""
        return self.path.stem if self.path.is_file() else self.path.resolve().name

    def has(self, table: str) -> bool:
        """Tell whether the instance has a table of this name, without validating any."""
        if table in self.digests:
            return True
        return "workbook" in self.digests and table in table_names(self.path)

    def week(self) -> str | None:
        """Give a date in the week that the instance was imported for, if that is known."""
        if self.importing:
            return self.importing.week.isoformat() if self.importing.week else None
        if self.in_memory is not None:
            return None
        manifest = read_manifest(self.path)
        return manifest.get("week") or manifest.get("settings", {}).get("week") or None

    def read(self) -> tuple[Instance, list[str]]:
        """Read the instance, and give it with sentences on what an import had to assume."""
        if self.importing:
            imported = convert(self.path, self.importing, self.importing.user_tables())
            self._unused = _unused_by_import(self.path, self.importing, imported)
            sheets = read_sheets(imported.in_memory(), Dialect())
            return instance_of(sheets), imported.account.lines()
        if self.in_memory is None:
            tables, sheets = sheets_at(self.path)
            self._unused = find_unused(tables, sheets, self.path)
            return instance_at(self.path, sheets), []
        tables = tables_in_memory(self.in_memory)
        sheets = read_sheets(tables, Dialect())
        self._unused = find_unused(tables, sheets, None)
        return instance_of(sheets), []

    def read_unchanged(self) -> tuple[Instance, list[str]]:
        """Do as `read` does, but refuse files that no longer match `digests`.

        What they now hold would otherwise be cached under the key of what they held before.
        """
        try:
            return self.read()
        finally:
            if self._has_changed():
                cause = "the tables changed after the run began; start it again"
                raise InputError(Fault(str(self.path), cause))

    def read_and_warn(self, *besides: Path | None) -> Instance:
        """Read the instance, and warn of all that is not used but for the files `besides`."""
        try:
            instance, _ = self.read()
        finally:
            note(*self.notes_on_unused(*besides))
        return instance

    def unused(self, *besides: Path | None) -> Unused:
        """Give the tables and columns that reading passes over.

        `besides` are files that the caller reads itself, such as a plan in the instance's folder.
        """
        if self._unused is None:
            self.read()
        assert self._unused is not None
        folder = self.path.resolve()
        read_by_caller = {file.name for file in besides if file and file.parent.resolve() == folder}
        tables = [name for name in self._unused.tables if name not in read_by_caller]
        return replace(self._unused, tables=tables)

    def notes_on_unused(self, *besides: Path | None) -> list[str]:
        """Word what the last `read` passed over. If that failed, this may show the cause."""
        if self._unused is None:
            return []
        return self.unused(*besides).notes(self.path, is_schedule="schedule" in self.digests)

    def surroundings(self) -> dict[str, str]:
        """Give what `unused` depends on besides `digests`, without reading any table."""
        return files_that_bear_on_unused(self.path)

    def _has_changed(self) -> bool:
        if self.in_memory is not None:
            return False
        return Source.at(self.path, self.importing).digests != self.digests


def _unused_by_import(path: Path, settings: ImportSettings, imported: Imported) -> Unused:
    """Find what an import passes over, in its source and in the tables that the user adds."""
    dialect = settings.dialect
    added = {
        table: partial(file_grid, file, dialect) for table, file in settings.user_tables().items()
    }
    if holds_tables(path):
        tables = tables_at(path, dialect)
        sheets = read_sheets(replace(tables, grids={**tables.grids, **added}), dialect)
        return find_unused(tables, sheets, path)
    layouts = DATED_LAYOUTS if settings.from_date else LAYOUTS
    columns = {}
    for table, read_grid in added.items():
        if table not in PASSENGER_TABLES:  # the import's account names their unused columns
            columns[table] = list(read_sheet(read_grid(), layouts[table], dialect, []).unused)
    ignored_on_purpose = {plain(name) for name in settings.ignored_columns}
    passed_over = imported.account.unused_columns
    columns[path.name] = [name for name in passed_over if plain(name) not in ignored_on_purpose]
    return Unused(columns={table: headers for table, headers in columns.items() if headers})


def instance(context: Context, settings: Source) -> Instance:
    """Read the instance, and note its size and what was assumed for the summary."""
    as_read, assumptions = settings.read_unchanged()
    context.figures.update(
        flights=len(as_read.flights), fleets=len(as_read.fleets), options=len(as_read.options)
    )
    if assumptions:
        context.figures.update(assumed="\n".join(assumptions))
    return as_read
