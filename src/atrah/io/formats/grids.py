"""Tables in any saved form, as rows of text."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, partial
from itertools import chain, count
from pathlib import Path
from typing import Any
from urllib.parse import unquote

from atrah.io.formats.cells import cell_text
from atrah.io.formats.files import File, parts, read_file
from atrah.io.formats.formulas import unguarded
from atrah.io.formats.text import decoded
from atrah.io.formats.workbook import WORKBOOKS, Workbook
from atrah.io.limits import MOST_BYTES, MOST_CELLS, MOST_COLUMNS
from atrah.model.errors import Fault, InputError

TEXT_TABLES = (".csv", ".tsv", ".txt", ".tab")
SUFFIXES = (*TEXT_TABLES, ".parquet", *WORKBOOKS)
Rows = Iterator[tuple[int, Sequence[str]]]
"""Each with its number in the file."""


@dataclass(frozen=True)
class Dialect:
    """What the user has said of files that do not show it themselves."""

    encoding: str | None = None
    decimal: str | None = None


@dataclass(frozen=True)
class Grid:
    file: str
    splittings: Mapping[str, Callable[[], Rows]]
    """The rows under each delimiter that the file may have. The one that shows the header is right."""
    guessed_encoding: bool = False
    tidy: Callable[[str], str] = lambda cell: cell
    """For the cells that are used, which in a large file are few."""


def file_grid(path: Path, dialect: Dialect) -> Grid:
    if path.is_dir():
        return _parquet_grid(
            str(path), {part.relative_to(path): read_file(part) for part in parts(path)}
        )
    return grid_of(read_file(path), dialect)


def grid_of(file: File, dialect: Dialect) -> Grid:
    if file.suffix == ".parquet":
        return _parquet_grid(file.place, {Path(): file})
    if file.suffix not in WORKBOOKS:
        return _text_grid(file, dialect)
    book = Workbook(file)
    filled = {name: rows for name in book.sheets if (rows := book.rows(name))}
    if len(filled) != 1:
        raise InputError(
            Fault(file.place, f"has {len(filled)} sheets in use; keep only the one with this table")
        )
    ((name, rows),) = filled.items()
    return _typed(f"{book.place}, sheet {name}", lambda: rows)


def sheet_grid(book: Workbook, name: str) -> Grid:
    return _typed(f"{book.place}, sheet {name}", partial(iter, book.rows(name)))


def columns_grid(
    file: str, columns: Mapping[Any, Iterable[Any]], numbers: Sequence[int] | None = None
) -> Grid:
    """A table in memory. If it was made from a file, `numbers` has the row there that each of its rows came from."""
    values = [
        column.tolist() if hasattr(column, "tolist") else list(column)
        for column in columns.values()
    ]
    rows = [list(columns), *zip(*values, strict=True)]
    return _typed(file, lambda: rows, numbers and [0, *numbers])


def _typed(
    file: str, rows: Callable[[], Iterable[Sequence[Any]]], numbers: Sequence[int] | None = None
) -> Grid:
    return Grid(
        file,
        {
            "": lambda: zip(
                numbers or count(1), (list(map(cell_text, row)) for row in rows()), strict=False
            )
        },
    )


def _text_grid(file: File, dialect: Dialect) -> Grid:
    text, guessed = decoded(file, dialect.encoding)
    text = unguarded(text.rstrip(b"\0\x1a"))
    if b"\0" in text:
        row = text.count(b"\n", 0, text.index(b"\0")) + 1
        raise InputError(
            Fault(file.place, "this is not text; save the table as CSV, .xlsx or Parquet", row)
        )
    declared = re.match(rb'"?sep=([,;\t|])', text)
    delimiters = declared[1].decode() if declared else ",;\t|"
    splittings = {
        delimiter: partial(_split, file.place, text, delimiter) for delimiter in delimiters
    }
    return Grid(
        file.place, splittings, guessed, tidy=cache(str.strip)
    )  # equal cells then share their memory


def _split(file: str, text: bytes, delimiter: str) -> Rows:
    ended: list[None] = []
    lines = chain(
        io.TextIOWrapper(io.BytesIO(text), "utf-8", newline=""),
        iter(lambda: ended.append(None), None),
    )
    reader, row = csv.reader(lines, delimiter=delimiter, skipinitialspace=True), 1
    try:
        for record in reader:
            # Only within quotes does a record reach the end of the file. It would silently swallow the rows after it.
            if ended and reader.line_num > row:
                raise csv.Error("a quotation mark is never closed")
            yield row, record
            row = reader.line_num + 1
    except csv.Error as error:
        raise InputError(Fault(file, f"this is not CSV: {error}", row)) from None


def _parquet_grid(place: str, files: Mapping[Path, File]) -> Grid:
    """The parts of a folder lie in subfolders such as `station=YVR` where the table was partitioned by a column."""
    import pyarrow as pa  # a tenth of a second that other forms need not wait for
    import pyarrow.parquet as pq

    try:
        tables, cells, unpacked = [], 0, 0
        for path, file in files.items():
            size = (part := pq.ParquetFile(pa.BufferReader(file.data))).metadata
            cells += size.num_rows * size.num_columns
            unpacked += sum(
                size.row_group(group).total_byte_size for group in range(size.num_row_groups)
            )
            if size.num_columns > MOST_COLUMNS or cells > MOST_CELLS or unpacked > MOST_BYTES:
                raise ValueError(
                    f"it is past the limit of {MOST_CELLS:,} cells or {MOST_BYTES >> 20} MB unpacked"
                )
            table = part.read(use_threads=False)
            for name, _, value in (
                folder.partition("=") for folder in path.parent.parts if "=" in folder
            ):
                known = "" if value == "__HIVE_DEFAULT_PARTITION__" else unquote(value)
                table = table.append_column(unquote(name), pa.repeat(known, len(table)))
            tables.append(table)
        table = (
            pa.concat_tables(tables, promote_options="permissive")
            if len(tables) != 1
            else tables[0]
        )
        columns = [_shared_texts(column) for column in table.columns]
    except (pa.ArrowException, OSError, ValueError, OverflowError) as error:
        raise InputError(Fault(place, f"cannot be read as Parquet: {error}")) from None
    return Grid(
        place, {"": lambda: enumerate(chain([table.column_names], zip(*columns, strict=True)), 1)}
    )


def _shared_texts(column: Any) -> list[str]:
    """Equal cells share their memory."""
    text_of = cache(cell_text) if not column.type.num_fields else cell_text
    return list(map(text_of, column.to_pylist()))
