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
from atrah.section import Section
from atrah.stages.step import Context


class Source(Section):
    """An instance's files. Their content identifies them, and their place does not."""

    path: Path = Field(exclude=True)
    digests: dict[str, str]
    importing: ImportSettings | None = None
    in_memory: Any = Field(None, exclude=True)
    """Tables that were passed from Python, in place of files."""
    _unused: Unused | None = PrivateAttr(None)
    """What the last reading passed over. No plan depends on it, so no step's key does."""

    @classmethod
    def at(cls, path: Path, importing: ImportSettings | None = None) -> "Source":
        digests = (
            {"schedule": file_digest(path)}
            if importing and not holds_tables(path)
            else table_digests(path)
        )
        own = {
            table: file_digest(file)
            for table, file in (importing.own_tables() if importing else {}).items()
        }
        return cls(path=path, digests=digests | own, importing=importing)

    @classmethod
    def of(cls, tables: Mapping[str, Mapping[Any, Any]]) -> "Source":
        digests = {
            str(name): hashlib.sha256(csv_text(columns).encode()).hexdigest()
            for name, columns in tables.items()
        }
        return cls(path=Path("tables"), digests=digests, in_memory=tables)

    @property
    def name(self) -> str:
        return self.path.stem if self.path.is_file() else self.path.resolve().name

    def read(self) -> tuple[Instance, list[str]]:
        """The instance, and what was assumed on the way."""
        if self.importing:
            imported = convert(self.path, self.importing, self.importing.own_tables())
            self._unused = _unused_by_import(self.path, self.importing, imported)
            return instance_of(
                read_sheets(imported.in_memory(), Dialect())
            ), imported.account.lines()
        if self.in_memory is None:
            tables, sheets = sheets_at(self.path)
            self._unused = find_unused(tables, sheets, self.path)
            return instance_at(self.path, sheets), []
        tables = tables_in_memory(self.in_memory)
        sheets = read_sheets(tables, Dialect())
        self._unused = find_unused(tables, sheets, None)
        return instance_of(sheets), []

    def unused(self, *besides: Path | None) -> Unused:
        """What reading passes over, less the files that the caller reads itself, such as a plan."""
        if self._unused is None:
            self.read()
        assert self._unused is not None
        folder = self.path.resolve()
        read = {file.name for file in besides if file and file.parent.resolve() == folder}
        tables = [name for name in self._unused.tables if name not in read]
        return replace(self._unused, tables=tables)

    def notes_on_unused(self, *besides: Path | None) -> list[str]:
        """What to tell the user after `read`. If that failed, an unused column may be the cause."""
        if self._unused is None:
            return []
        return self.unused(*besides).notes(self.path, is_schedule="schedule" in self.digests)

    def surroundings(self) -> dict[str, str]:
        """Changes whenever `unused` would while the digests do not. It reads no table."""
        return files_that_bear_on_unused(self.path)

    def read_and_warn(self, *besides: Path | None) -> Instance:
        """The instance, with a warning of all that is not used."""
        try:
            return self.read()[0]
        finally:
            note(*self.notes_on_unused(*besides))

    def has(self, table: str) -> bool:
        return table in self.digests or (
            "workbook" in self.digests and table in table_names(self.path)
        )

    def week(self) -> str | None:
        """A day of the week that it was imported for, if that is known."""
        if self.importing:
            return self.importing.week.isoformat() if self.importing.week else None
        manifest = read_manifest(self.path) if self.in_memory is None else {}
        return manifest.get("week") or manifest.get("settings", {}).get("week") or None

    def read_unchanged(self) -> tuple[Instance, list[str]]:
        """Or else it would be cached under the key of the tables as they were."""
        try:
            return self.read()
        finally:
            if (
                self.in_memory is None
                and Source.at(self.path, self.importing).digests != self.digests
            ):
                raise InputError(
                    Fault(str(self.path), "the tables changed after the run began; start it again")
                )


def _unused_by_import(path: Path, settings: ImportSettings, imported: Imported) -> Unused:
    """Of the source, and of the user's own tables that take the place of some of its."""
    dialect = settings.dialect
    files = settings.own_tables()
    own = {table: partial(file_grid, file, dialect) for table, file in files.items()}
    if holds_tables(path):
        tables = tables_at(path, dialect)
        sheets = read_sheets(replace(tables, grids={**tables.grids, **own}), dialect)
        return find_unused(tables, sheets, path)
    layouts = DATED_LAYOUTS if settings.from_date else LAYOUTS
    columns = {}
    for table, grid in own.items():
        columns[table] = list(read_sheet(grid(), layouts[table], dialect, []).unused)
    dismissed = set(map(plain, settings.ignored_columns))
    passed_over = imported.account.unused_columns
    columns[path.name] = [name for name in passed_over if plain(name) not in dismissed]
    return Unused(columns={table: headers for table, headers in columns.items() if headers})


def instance(context: Context, settings: Source) -> Instance:
    week, notes = settings.read_unchanged()
    context.figures.update(
        flights=len(week.flights), fleets=len(week.fleets), options=len(week.options)
    )
    if notes:
        context.figures.update(assumed="\n".join(notes))
    return week
