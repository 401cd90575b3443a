"""Where an instance's tables are: files in a folder, sheets of a workbook, or memory."""

import hashlib
from collections.abc import Callable, Collection, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any

from atrah.io.formats.files import PACKINGS, file_digest, read_file
from atrah.io.formats.grids import SUFFIXES, Dialect, Grid, columns_grid, file_grid, sheet_grid
from atrah.io.formats.workbook import WORKBOOKS, Workbook
from atrah.io.sheets.header import lookalike, plain
from atrah.io.tables.ignored import IGNORED, UNKNOWN_TAILS, dismisses_unknown_tails
from atrah.io.tables.layouts import DATED_LAYOUTS, LAYOUTS
from atrah.model.errors import Fault, InputError

_TABLE_OF_SPELLING = {plain(table): table for table in DATED_LAYOUTS}
_WITHOUT_LIMITS = ("delays", "later_delays")
"""The tables that hold no limit, so that a near miss for their names is no fault."""
_SPARE_FORMS = (".xls", ".ods", *PACKINGS)
"""These often hold the original or an archive of a table, so they yield to any other form of it."""
_UNREADABLE_FORMS = (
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
    """The tables that were found at a place, each of which is read only when it is called for."""

    place: str
    """How messages name the folder, the workbook or the tables in memory."""
    grids: Mapping[str, Callable[[], Grid]]
    """The instance's tables, by their names in `layouts`."""
    others: Mapping[str, Callable[[], Grid]] = field(default_factory=dict)
    """The sheets or DataFrames that are none of an instance's tables, by name."""
    passes_over_unknown_tails: bool = False
    """Whether a table `ignored` asks to leave out the work of tails that are not listed."""


def tables_at(path: Path, dialect: Dialect) -> Tables:
    """Find the tables in a folder or a workbook."""
    files = table_files(path)
    is_asked = folder_dismisses_unknown_tails(path)
    if "workbook" in files:
        tables = _tables_in_workbook(Workbook(read_file(files["workbook"])))
        return replace(tables, passes_over_unknown_tails=True) if is_asked else tables
    grids = {table: partial(file_grid, file, dialect) for table, file in files.items()}
    return Tables(str(path), grids, passes_over_unknown_tails=is_asked)


def tables_in_memory(tables: Mapping[str, Mapping[Any, Iterable[Any]]]) -> Tables:
    """Find the tables among DataFrames, or other mappings of columns, that are given by name."""
    place = "the tables"
    names = _match_tables(place, {name: name for name in tables})
    grids = {table: partial(columns_grid, table, tables[name]) for table, name in names.items()}
    unknown = [name for name in tables if name not in names.values()]
    others = {name: partial(columns_grid, name, tables[name]) for name in unknown}
    return Tables(place, grids, others, _is_asked_to_pass_over(others))


def table_names(path: Path) -> set[str]:
    """Return which of an instance's tables a folder or a workbook has."""
    return set(tables_at(path, Dialect()).grids)


def table_digests(path: Path) -> dict[str, str]:
    """Return the SHA-256 of each of the `table_files`, and of what else changes the reading."""
    digests = {table: file_digest(file) for table, file in table_files(path).items()}
    if folder_dismisses_unknown_tails(path):
        # The file's other rows change no plan, so an edit of them must not outdate one.
        digests[IGNORED] = hashlib.sha256(",".join(UNKNOWN_TAILS).encode()).hexdigest()
    return digests


def folder_dismisses_unknown_tails(path: Path) -> bool:
    """Tell whether a path is a folder with a table `ignored` that dismisses such tails' work."""
    if not path.is_dir():
        return False
    files = [entry for entry in _entries(path) if bare_name(entry.name) == IGNORED]
    grids = {
        file.name: partial(file_grid, file, Dialect()) for file in filter(_looks_like_table, files)
    }
    return _is_asked_to_pass_over(grids)


def table_files(path: Path) -> dict[str, Path]:
    """Return the file of each table or, under the key `workbook`, the one that holds them all."""
    if path.is_dir():
        return _table_files_in_folder(path)
    if path.is_file() and _suffix(path) in WORKBOOKS:
        return {"workbook": path}
    if not path.exists():
        raise InputError(Fault(str(path), "there is no such folder or file"))
    cause = (
        "is not a folder of tables or a workbook; `atrah import` reads schedules in other layouts"
    )
    raise InputError(Fault(str(path), cause))


def other_table_files(folder: Path) -> list[Path]:
    """List the files in an instance's folder that look like tables, and are not read."""
    used = set(table_files(folder).values())
    return [entry for entry in _entries(folder) if entry not in used and _looks_like_table(entry)]


def bare_name(name: str) -> str:
    """Return the `plain` spelling of a file's name, without any of its suffixes."""
    stem, _, _ = name.partition(".")
    return plain(stem)


def _tables_in_workbook(book: Workbook) -> Tables:
    sheets = _match_tables(book.place, {name: name for name in book.sheets})
    grids = {table: partial(sheet_grid, book, name) for table, name in sheets.items()}
    others = {
        name: partial(sheet_grid, book, name)
        for name in book.sheets
        if name not in sheets.values() and not _is_blank(book, name)
    }
    return Tables(book.place, grids, others, _is_asked_to_pass_over(others))


def _is_asked_to_pass_over(others: Mapping[str, Callable[[], Grid]]) -> bool:
    ignored = [grid for name, grid in others.items() if bare_name(name) == IGNORED]
    return any(map(dismisses_unknown_tails, ignored))


def _is_blank(book: Workbook, sheet: str) -> bool:
    with suppress(InputError):
        return not book.rows(sheet)
    return False


def _table_files_in_folder(folder: Path) -> dict[str, Path]:
    entries = _entries(folder)
    spare = [entry for entry in entries if _is_spare(entry)]
    usual = [entry for entry in entries if _suffix(entry) in SUFFIXES and entry not in spare]
    stems = {entry.name: entry.stem for entry in usual}
    in_usual_form = {plain(entry.stem) for entry in usual}
    for entry in spare:
        if bare_name(entry.name) not in in_usual_form:
            stems[entry.name] = bare_name(entry.name)
    files = {table: folder / name for table, name in _match_tables(str(folder), stems).items()}
    _refuse_unreadable_tables(entries, files)
    books = _workbooks([entry for entry in usual if entry.name != "plan.xlsx"]) or _workbooks(spare)
    if not files and len(books) == 1:
        return {"workbook": books[0]}
    return files


def _refuse_unreadable_tables(entries: list[Path], readable: Collection[str]) -> None:
    """A table that is only there in such a form may hold a limit, which must not pass unseen."""
    for entry in entries:
        table = _TABLE_OF_SPELLING.get(bare_name(entry.name))
        if table and table not in readable and _suffix(entry) in _UNREADABLE_FORMS:
            cause = "this form cannot be read; save the table as CSV, .xlsx or Parquet"
            raise InputError(Fault(str(entry), cause))


def _entries(folder: Path) -> list[Path]:
    """List a folder, without hidden files and the lock files of Excel."""
    try:
        entries = sorted(folder.iterdir())
    except OSError as error:
        raise InputError(Fault(str(folder), f"cannot be read: {error.strerror}")) from None
    return [entry for entry in entries if not entry.name.startswith((".", "~$"))]


def _suffix(path: Path) -> str:
    return path.suffix.lower()


def _workbooks(entries: list[Path]) -> list[Path]:
    return [entry for entry in entries if _suffix(entry) in WORKBOOKS]


def _is_spare(entry: Path) -> bool:
    return _suffix(entry) in _SPARE_FORMS or _is_folder_of_parts(entry)


def _is_folder_of_parts(entry: Path) -> bool:
    if not entry.is_dir():
        return False
    if _suffix(entry) in SUFFIXES:
        return True
    return plain(entry.name) in _TABLE_OF_SPELLING and any(entry.rglob("*.parquet"))


def _looks_like_table(entry: Path) -> bool:
    if entry.name.lower() in ("readme.txt", "license.txt", "licence.txt"):
        return False
    if _suffix(entry) in (*SUFFIXES, *_SPARE_FORMS, *_UNREADABLE_FORMS):
        return True
    # Spark saves a table as a folder of parts, perhaps in subfolders such as `station=YVR`.
    return any(entry.glob("*.parquet")) or any(entry.glob("*=*/**/*.parquet"))


def _match_tables(place: str, stems: Mapping[str, str]) -> dict[str, str]:
    """Return the name of the file or sheet that holds each table. `stems` has each name's stem."""
    names: dict[str, str] = {}
    for name, stem in stems.items():
        table = _TABLE_OF_SPELLING.get(plain(stem))
        if table is None:
            continue
        if table in names:
            cause = f"both {names[table]} and {name} hold the table {table}; keep one of them"
            raise InputError(Fault(place, cause))
        names[table] = name
    _refuse_near_misses(place, stems, names)
    return names


def _refuse_near_misses(place: str, stems: Mapping[str, str], names: Mapping[str, str]) -> None:
    """Other files are passed over, so a slip in the name of a table must not pass for one."""
    possible = DATED_LAYOUTS if "tails" in names else LAYOUTS
    absent = [table for table in possible if table not in names and table not in _WITHOUT_LIMITS]
    for name, stem in stems.items():
        if name in names.values():
            continue
        if meant := lookalike(stem, absent):
            cause = f"{name} would be passed over; call it {meant}, or something quite different"
            raise InputError(Fault(place, cause))
