"""Where an instance's tables are: files in a folder, sheets of a workbook, or memory."""

from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

from atrah.io.formats.files import PACKINGS, file_digest, read_file
from atrah.io.formats.grids import SUFFIXES, Dialect, Grid, columns_grid, file_grid, sheet_grid
from atrah.io.formats.workbook import WORKBOOKS, Workbook
from atrah.io.sheets.header import lookalike, plain
from atrah.model.errors import Fault, InputError

_DELAYS = ("delays", "later_delays")
_DATED = ("tails", "work", "bans")
TABLES = (
    "flights",
    "fleets",
    "options",
    "bases",
    "turns",
    "connections",
    "throughs",
    "hangars",
    *_DATED,
    *_DELAYS,
)
_TABLE_NAMED = {plain(table): table for table in TABLES}
_SPARE_FORMS = (".xls", ".ods", *PACKINGS)
"""Often the original or an archive of a table that is also there in another form, which then counts."""
_UNREAD_FORMS = (
    ".xlsb",
    ".numbers",
    ".json",
    ".jsonl",
    ".feather",
    ".arrow",
    ".orc",
    ".pq",
    ".pkl",
    ".7z",
    ".zst",
)


@dataclass(frozen=True)
class Tables:
    place: str
    grids: Mapping[str, Callable[[], Grid]]
    others: Mapping[str, Callable[[], Grid]] = field(default_factory=dict)
    """The sheets or DataFrames that are none of an instance's tables, by name."""


def tables_at(path: Path, dialect: Dialect) -> Tables:
    files = table_files(path)
    if "workbook" in files:
        book = Workbook(read_file(files["workbook"]))
        sheets = _by_table(book.place, {name: name for name in book.sheets})
        grids = {table: partial(sheet_grid, book, name) for table, name in sheets.items()}
        others = {
            name: partial(sheet_grid, book, name)
            for name in book.sheets
            if name not in sheets.values() and not _is_blank(book, name)
        }
        return Tables(book.place, grids, others)
    return Tables(
        str(path), {table: partial(file_grid, file, dialect) for table, file in files.items()}
    )


def tables_in_memory(tables: Mapping[str, Mapping[Any, Iterable[Any]]]) -> Tables:
    names = _by_table("the tables", {name: name for name in tables})
    grids = {table: partial(columns_grid, table, tables[name]) for table, name in names.items()}
    unknown = [name for name in tables if name not in names.values()]
    others = {name: partial(columns_grid, name, tables[name]) for name in unknown}
    return Tables("the tables", grids, others)


def _is_blank(book: Workbook, sheet: str) -> bool:
    with suppress(InputError):
        return not book.rows(sheet)
    return False


def table_digests(path: Path) -> dict[str, str]:
    return {table: file_digest(file) for table, file in table_files(path).items()}


def table_files(path: Path) -> dict[str, Path]:
    """The file of each table, or of the one workbook that holds them all."""
    if path.is_file() and path.suffix.lower() in WORKBOOKS:
        return {"workbook": path}
    if not path.is_dir():
        cause = "is not a folder of tables or a workbook; `atrah import` reads schedules in other layouts"
        raise InputError(
            Fault(str(path), cause if path.exists() else "there is no such folder or file")
        )
    entries = _entries(path)
    spare = [
        entry
        for entry in entries
        if entry.suffix.lower() in _SPARE_FORMS or _is_folder_of_parts(entry)
    ]
    usual = [entry for entry in entries if entry.suffix.lower() in SUFFIXES and entry not in spare]
    taken = {plain(entry.stem) for entry in usual}
    stems = {entry.name: entry.stem for entry in usual}
    stems |= {
        entry.name: bare_name(entry.name) for entry in spare if bare_name(entry.name) not in taken
    }
    found = {table: path / name for table, name in _by_table(str(path), stems).items()}
    for entry in entries:  # it may hold a limit, which must not pass unseen
        if (
            entry.suffix.lower() in _UNREAD_FORMS
            and bare_name(entry.name) in set(TABLES) - found.keys()
        ):
            raise InputError(
                Fault(
                    str(entry), "this form cannot be read; save the table as CSV, .xlsx or Parquet"
                )
            )
    usual_books, spare_books = (
        [file for file in own if file.suffix.lower() in WORKBOOKS] for own in (usual, spare)
    )
    books = [file for file in usual_books if file.name != "plan.xlsx"] or spare_books
    return {"workbook": books[0]} if not found and len(books) == 1 else found


def other_table_files(folder: Path) -> list[Path]:
    """The files in an instance's folder that look like tables, and that it is not read from."""
    used = set(table_files(folder).values())
    return [entry for entry in _entries(folder) if entry not in used and _looks_like_table(entry)]


def _entries(folder: Path) -> list[Path]:
    """Without hidden files, and the lock files of Excel."""
    try:
        entries = sorted(folder.iterdir())
    except OSError as error:
        raise InputError(Fault(str(folder), f"cannot be read: {error.strerror}")) from None
    return [entry for entry in entries if not entry.name.startswith((".", "~$"))]


def _looks_like_table(entry: Path) -> bool:
    if entry.suffix.lower() == ".txt" and entry.stem.lower() in ("readme", "license", "licence"):
        return False
    if entry.suffix.lower() in (*SUFFIXES, *_SPARE_FORMS, *_UNREAD_FORMS):
        return True
    # Spark saves a table as a folder of parts, perhaps in subfolders such as `station=YVR`.
    return any(entry.glob("*.parquet")) or any(entry.glob("*=*/**/*.parquet"))


def _is_folder_of_parts(entry: Path) -> bool:
    if not entry.is_dir():
        return False
    return entry.suffix.lower() in SUFFIXES or (
        plain(entry.name) in TABLES and any(entry.rglob("*.parquet"))
    )


def bare_name(name: str) -> str:
    return plain(name.partition(".")[0])


def _by_table(place: str, stems: Mapping[str, str]) -> dict[str, str]:
    """Which of some files or sheets, each given with the stem of its name, holds each table."""
    found: dict[str, str] = {}
    for name, stem in stems.items():
        if (table := _TABLE_NAMED.get(plain(stem))) and found.setdefault(table, name) != name:
            raise InputError(
                Fault(
                    place,
                    f"both {found[table]} and {name} hold the table {table}; keep one of them",
                )
            )
    absent = [
        table
        for table in TABLES
        if table not in (*found, *_DELAYS) and (table not in _DATED or "tails" in found)
    ]
    for name, stem in stems.items():
        if name not in found.values() and (meant := lookalike(stem, absent)):
            raise InputError(
                Fault(
                    place,
                    f"{name} would be passed over; call it {meant}, or something quite different",
                )
            )
    return found


def table_names(path: Path) -> set[str]:
    return set(tables_at(path, Dialect()).grids)
