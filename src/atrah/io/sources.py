"""Where an instance's tables are: files in a folder, sheets of a workbook, or memory."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from atrah.io.grids import SUFFIXES, Dialect, Grid, columns_grid, file_grid, sheet_grid
from atrah.io.header import lookalike, plain
from atrah.io.text import file_digest
from atrah.io.workbook import WORKBOOKS, Workbook
from atrah.model.errors import Fault, InputError

TABLES = ("flights", "fleets", "options", "bases", "turns", "connections", "hangars")
_UNREAD_FORMS = (".xls", ".xlsb", ".ods", ".numbers", ".json", ".gz", ".zip")


@dataclass(frozen=True)
class Tables:
    place: str
    grids: Mapping[str, Callable[[], Grid]]


def tables_at(path: Path, dialect: Dialect) -> Tables:
    files = table_files(path)
    if "workbook" in files:
        book = Workbook(files["workbook"])
        sheets = _by_table(str(book.path), {name: name for name in book.sheets})
        return Tables(str(book.path), {table: partial(sheet_grid, book, name) for table, name in sheets.items()})
    return Tables(str(path), {table: partial(file_grid, file, dialect) for table, file in files.items()})


def tables_in_memory(tables: Mapping[str, Mapping[Any, Iterable[Any]]]) -> Tables:
    names = _by_table("the tables", {name: name for name in tables})
    return Tables("the tables", {table: partial(columns_grid, table, tables[name]) for table, name in names.items()})


def table_digests(path: Path) -> dict[str, str]:
    return {table: file_digest(file) for table, file in table_files(path).items()}


def table_files(path: Path) -> dict[str, Path]:
    """The file of each table, or of the one workbook that holds them all."""
    if path.is_file() and path.suffix.lower() in WORKBOOKS:
        return {"workbook": path}
    if not path.is_dir():
        cause = "is not a folder of tables or an .xlsx workbook; `atrah import` reads schedules in other layouts"
        raise InputError(Fault(str(path), cause if path.exists() else "there is no such folder or file"))
    try:
        files = [file for file in sorted(path.iterdir()) if not file.name.startswith((".", "~$")) and not file.is_dir()]
    except OSError as error:
        raise InputError(Fault(str(path), f"cannot be read: {error.strerror}")) from None
    readable = {file.name: file.stem for file in files if file.suffix.lower() in SUFFIXES}
    found = {table: path / name for table, name in _by_table(str(path), readable).items()}
    for file in files:  # it may hold a limit, which must not pass unseen
        if file.suffix.lower() in _UNREAD_FORMS and plain(file.name.partition(".")[0]) in set(TABLES) - found.keys():
            raise InputError(Fault(str(file), "this form cannot be read; save the table as CSV, .xlsx or Parquet"))
    books = [file for file in files if file.suffix.lower() in WORKBOOKS and file.name != "plan.xlsx"]
    return {"workbook": books[0]} if not found and len(books) == 1 else found


def _by_table(place: str, stems: Mapping[str, str]) -> dict[str, str]:
    """Which of some files or sheets, each given with the stem of its name, holds each table."""
    found: dict[str, str] = {}
    for name, stem in stems.items():
        if (table := plain(stem)) in TABLES and found.setdefault(table, name) != name:
            raise InputError(Fault(place, f"both {found[table]} and {name} hold the table {table}; keep one of them"))
    for name, stem in stems.items():
        if name not in found.values() and (meant := lookalike(stem, [table for table in TABLES if table not in found])):
            raise InputError(
                Fault(place, f"{name} would be passed over; call it {meant}, or something quite different")
            )
    return found
