"""Tables in any saved form, as rows of text."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from atrah.io.cells import cell_text
from atrah.io.limits import MOST_CELLS, MOST_COLUMNS, MOST_UNPACKED_BYTES
from atrah.io.text import read_bytes, read_text
from atrah.io.workbook import WORKBOOKS, Workbook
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


def file_grid(path: Path, dialect: Dialect) -> Grid:
    if path.suffix.lower() == ".parquet":
        return _parquet_grid(path)
    if path.suffix.lower() in WORKBOOKS:
        book = Workbook(path)
        if len(book.sheets) != 1:
            raise InputError(Fault(str(path), f"has {len(book.sheets)} sheets; keep only the one with this table"))
        return sheet_grid(book, book.sheets[0])
    text, guessed = read_text(path, dialect.encoding)
    if "\0" in text.rstrip("\0"):
        row = text.count("\n", 0, text.index("\0")) + 1
        raise InputError(Fault(str(path), "this is not text; save the table as CSV, .xlsx or Parquet", row))
    declared = re.match(r'"?sep=(.)', text)
    delimiters = declared[1] if declared and declared[1] in ",;\t|" else ",;\t|"

    def split(delimiter: str) -> Callable[[], Rows]:
        return lambda: _split(str(path), text.rstrip("\0\x1a"), delimiter)

    return Grid(str(path), {delimiter: split(delimiter) for delimiter in delimiters}, guessed)


def _split(file: str, text: str, delimiter: str) -> Rows:
    source = io.StringIO(text, newline="")
    reader, row = csv.reader(source, delimiter=delimiter, skipinitialspace=True), 1
    try:
        for record in reader:
            # An unclosed quote would silently swallow the rows after it.
            if reader.line_num > row and source.tell() == len(text) and text.count('"') % 2:
                raise csv.Error("a quotation mark is never closed")
            yield row, [cell.strip() for cell in record]
            row = reader.line_num + 1
    except csv.Error as error:
        raise InputError(Fault(file, f"this is not CSV: {error}", row)) from None


def sheet_grid(book: Workbook, name: str) -> Grid:
    return _typed(f"{book.path}, sheet {name}", book.rows(name))


def columns_grid(file: str, columns: Mapping[Any, Iterable[Any]]) -> Grid:
    """A table in memory."""
    values = [column.tolist() if hasattr(column, "tolist") else list(column) for column in columns.values()]
    return _typed(file, [list(columns), *zip(*values, strict=True)])


def _typed(file: str, rows: Sequence[Sequence[Any]]) -> Grid:
    return Grid(file, {"": lambda: ((number, list(map(cell_text, row))) for number, row in enumerate(rows, 1))})


def _parquet_grid(path: Path) -> Grid:
    import pyarrow as pa  # a tenth of a second that other forms need not wait for
    import pyarrow.parquet as pq

    data = read_bytes(path)
    try:
        file = pq.ParquetFile(pa.BufferReader(data))
        size = file.metadata
        unpacked = sum(size.row_group(group).total_byte_size for group in range(size.num_row_groups))
        if (
            size.num_columns > MOST_COLUMNS
            or size.num_rows * size.num_columns > MOST_CELLS
            or unpacked > MOST_UNPACKED_BYTES
        ):
            raise ValueError(f"it is past the limit of {MOST_CELLS:,} cells or {MOST_UNPACKED_BYTES >> 20} MB unpacked")
        table = file.read(use_threads=False)
        columns = [column.to_pylist() for column in table.columns]
        return _typed(str(path), [table.column_names, *zip(*columns, strict=True)])
    except (pa.ArrowException, OSError, ValueError, OverflowError) as error:
        raise InputError(Fault(str(path), f"cannot be read as Parquet: {error}")) from None
