"""Tables in any saved form, as rows of text."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, partial
from itertools import chain
from pathlib import Path
from typing import Any
from urllib.parse import unquote

from atrah.io.formats.cells import cell_text
from atrah.io.formats.files import File, parts, read_file
from atrah.io.formats.formulas import unguarded
from atrah.io.formats.text import decoded, row_at
from atrah.io.formats.workbook import WORKBOOKS, Workbook
from atrah.io.limits import MOST_BYTES, MOST_CELLS, MOST_COLUMNS
from atrah.model.errors import Fault, InputError

SUFFIXES = (".csv", ".tsv", ".txt", ".tab", ".parquet", *WORKBOOKS)
Rows = Iterator[tuple[int, Sequence[str]]]
"""The number in the file and the cells of each row."""

_DELIMITERS = ",;\t|"
_NO_DELIMITER = ""
_DECLARED_DELIMITER = re.compile(rb'"?sep=([,;\t|])')
"""The first row by which a CSV file tells Excel its delimiter."""
_END_PADDING = b"\0\x1a"
"""The bytes that old programs append to a text file."""
_EMPTY_PARTITION = "__HIVE_DEFAULT_PARTITION__"


@dataclass(frozen=True)
class Dialect:
    """What the user has said of files that do not show it themselves. None means unknown."""

    encoding: str | None = None
    decimal: str | None = None


@dataclass(frozen=True)
class Grid:
    """The cells of one table as text, before its header is known."""

    file: str
    """How messages name the table's file or sheet."""
    splittings: Mapping[str, Callable[[], Rows]]
    """The rows under each delimiter that the file may have; the one that shows a header is right.

    A table that is not a text file has the empty delimiter alone.
    """
    guessed_encoding: bool = False
    tidy: Callable[[str], str] = lambda cell: cell
    """Trims a cell. Readers apply it only to the cells that they use: in a large file, few."""


def file_grid(path: Path, dialect: Dialect) -> Grid:
    """Read the one table in a file, or in a folder of Parquet parts."""
    if path.is_dir():
        files = {part.relative_to(path): read_file(part) for part in parts(path)}
        return _parquet_grid(str(path), files)
    return grid_of(read_file(path), dialect)


def grid_of(file: File, dialect: Dialect) -> Grid:
    """Return the one table in a file. A file with an unknown suffix is taken for text."""
    if file.suffix == ".parquet":
        return _parquet_grid(file.place, {Path(): file})
    if file.suffix in WORKBOOKS:
        return _only_sheet_grid(Workbook(file))
    return _text_grid(file, dialect)


def sheet_grid(book: Workbook, name: str) -> Grid:
    """Return the table in one sheet of a workbook."""
    return _typed_grid(f"{book.place}, sheet {name}", book.rows(name))


def columns_grid(
    file: str, columns: Mapping[Any, Iterable[Any]], numbers: Sequence[int] | None = None
) -> Grid:
    """Return a table that is held in memory, such as a DataFrame.

    If it was made from a file, `numbers` has the row there that each of its rows came from.
    """
    values = [
        column.tolist() if hasattr(column, "tolist") else list(column)
        for column in columns.values()
    ]
    header = list(columns)
    rows = [header, *zip(*values, strict=True)]
    return _typed_grid(file, rows, [0, *numbers] if numbers else None)


def _only_sheet_grid(book: Workbook) -> Grid:
    sheets = {name: book.rows(name) for name in book.sheets}
    in_use = [name for name, rows in sheets.items() if rows]
    if len(in_use) != 1:
        cause = f"has {len(in_use)} sheets in use; keep only the one with this table"
        raise InputError(Fault(book.place, cause))
    name = in_use[0]
    return _typed_grid(f"{book.place}, sheet {name}", sheets[name])


def _typed_grid(
    file: str, rows: Sequence[Sequence[Any]], numbers: Sequence[int] | None = None
) -> Grid:
    """Make a grid of cells that have types. Its rows are numbered from 1, or by `numbers`."""
    row_numbers = numbers or range(1, len(rows) + 1)

    def text_rows() -> Rows:
        texts = (list(map(cell_text, row)) for row in rows)
        return zip(row_numbers, texts, strict=False)

    return Grid(file, {_NO_DELIMITER: text_rows})


def _text_grid(file: File, dialect: Dialect) -> Grid:
    text = decoded(file, dialect.encoding)
    utf8 = unguarded(text.utf8.rstrip(_END_PADDING))
    if b"\0" in utf8:
        cause = "this is not text; save the table as CSV, .xlsx or Parquet"
        raise InputError(Fault(file.place, cause, row_at(utf8, utf8.index(b"\0"))))
    declared = _DECLARED_DELIMITER.match(utf8)
    delimiters = declared[1].decode() if declared else _DELIMITERS
    splittings = {
        delimiter: partial(_csv_rows, file.place, utf8, delimiter) for delimiter in delimiters
    }
    # With the cache, equal cells share their memory.
    return Grid(file.place, splittings, guessed_encoding=text.guessed, tidy=cache(str.strip))


class _EndOfFile:
    """An empty run of text lines, which notes that a reader has got as far as itself."""

    reached = False

    def __iter__(self) -> Iterator[str]:
        self.reached = True
        return iter(())


def _csv_rows(file: str, utf8: bytes, delimiter: str) -> Rows:
    text_lines = io.TextIOWrapper(io.BytesIO(utf8), "utf-8", newline="")
    end = _EndOfFile()
    reader = csv.reader(chain(text_lines, end), delimiter=delimiter, skipinitialspace=True)
    row = 1
    try:
        for record in reader:
            # Only within quotes does a record run into the end of the file. It would silently
            # swallow the rows after it.
            if end.reached and reader.line_num > row:
                raise csv.Error("a quotation mark is never closed")
            yield row, record
            row = reader.line_num + 1
    except csv.Error as error:
        raise InputError(Fault(file, f"this is not CSV: {error}", row)) from None


def _parquet_grid(place: str, files: Mapping[Path, File]) -> Grid:
    """Join the parts of a Parquet table, each of which is given by its path in their folder."""
    import pyarrow as pa  # a tenth of a second that other forms need not wait for

    try:
        table = _joined(list(_parquet_parts(files)))
        columns = [_column_texts(column) for column in table.columns]
    except (pa.ArrowException, OSError, ValueError, OverflowError) as error:
        raise InputError(Fault(place, f"cannot be read as Parquet: {error}")) from None

    def text_rows() -> Rows:
        return enumerate(chain([table.column_names], zip(*columns, strict=True)), start=1)

    return Grid(place, {_NO_DELIMITER: text_rows})


def _parquet_parts(files: Mapping[Path, File]) -> Iterator[Any]:
    """Yield each part as an Arrow table, once its metadata show that the limits on size hold."""
    import pyarrow as pa
    import pyarrow.parquet as pq

    cells = 0
    unpacked_bytes = 0
    for path, file in files.items():
        part = pq.ParquetFile(pa.BufferReader(file.data))
        metadata = part.metadata
        cells += metadata.num_rows * metadata.num_columns
        for group in range(metadata.num_row_groups):
            unpacked_bytes += metadata.row_group(group).total_byte_size
        if metadata.num_columns > MOST_COLUMNS or cells > MOST_CELLS or unpacked_bytes > MOST_BYTES:
            limits = f"{MOST_CELLS:,} cells or {MOST_BYTES // 2**20} MB unpacked"
            raise ValueError(f"it is past the limit of {limits}")
        table = part.read(use_threads=False)
        for column, value in _partition_values(path):
            table = table.append_column(column, pa.repeat(value, len(table)))
        yield table


def _joined(tables: list[Any]) -> Any:
    import pyarrow as pa

    if len(tables) == 1:  # joining would refuse a repeated column, which the header's check names
        return tables[0]
    return pa.concat_tables(tables, promote_options="permissive")


def _partition_values(path: Path) -> Iterator[tuple[str, str]]:
    """Yield the column and the value that each subfolder such as `station=YVR` gives a part."""
    for folder in path.parent.parts:
        if "=" in folder:
            column, _, value = folder.partition("=")
            yield unquote(column), "" if value == _EMPTY_PARTITION else unquote(value)


def _column_texts(column: Any) -> list[str]:
    # With the cache, equal cells share their memory. Lists and structs cannot be its keys.
    is_nested = column.type.num_fields > 0
    text_of = cell_text if is_nested else cache(cell_text)
    return list(map(text_of, column.to_pylist()))
