"""A user's table as text cells, which remembers the file and row of each fault."""

import codecs
import csv
import hashlib
import io
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from atrah.io import cells
from atrah.model.errors import Fault, InputError
from atrah.model.table import NONE, Ints, Names

_REQUIRED: Any = object()


@dataclass
class Sheet:
    file: str
    rows: list[int]
    """The line in the file of each row."""
    cells: dict[str, Sequence[str]]
    faults: list[Fault]

    def fault(self, row: int, column: str | None, cause: str) -> None:
        self.faults.append(Fault(self.file, cause, self.rows[row], column))

    def texts(self, column: str) -> Sequence[str]:
        return self.cells.get(column) or [""] * len(self.rows)

    def parse(
        self, column: str, parser: Callable[[str], Any], dtype: DTypeLike, empty: Any = _REQUIRED
    ) -> NDArray[Any]:
        """A column's values. Empty cells are faults, unless `empty` says what they stand for."""
        texts = self.texts(column)
        values, causes = {}, {}
        for text in set(texts):
            try:
                values[text] = parser(text) if text else empty
            except ValueError as error:
                causes[text] = f"{text!r} {error}"
        if values.get("") is _REQUIRED:
            causes[""] = "a value is needed"
        if causes:
            values |= dict.fromkeys(causes, NONE)
            for row, text in enumerate(texts):
                if text in causes:
                    self.fault(row, column, causes[text])
        return np.array([values[text] for text in texts], dtype=dtype)

    def names(self, column: str) -> Names:
        return self.parse(column, cells.name, object)

    def wholes(self, column: str, low: int, high: int, empty: Any = _REQUIRED) -> Ints:
        return self.parse(column, cells.whole(low, high), np.int64, empty)

    def references(self, column: str, known: Iterable[str], kind: str, empty: Any = _REQUIRED) -> Ints:
        """The index of each cell among the `known` names."""
        index = {name: position for position, name in enumerate(known)}

        def look_up(text: str) -> int:
            if text not in index:
                raise ValueError(f"is an unknown {kind}")
            return index[text]

        return self.parse(column, look_up, np.int64, empty)

    def require_unique(self, *columns: str) -> None:
        first_row: dict[Hashable, int] = {}
        for row, key in enumerate(zip(*map(self.texts, columns), strict=True)):
            if (first := first_row.setdefault(key, row)) != row and all(key):
                what = " with ".join(f"{column} {text!r}" for column, text in zip(columns, key, strict=True))
                self.fault(row, None, f"{what} is repeated from row {self.rows[first]}")


def read_sheet(path: Path, required: Sequence[str], faults: list[Fault]) -> Sheet:
    """Read a CSV file whose first row names the `required` columns. Later faults are added to `faults`."""
    numbered = _records(path)
    if not numbered:
        raise InputError(Fault(str(path), f"the file is empty; it needs the columns {', '.join(required)}"))
    header_row, header = numbered[0][0], [cell.lower().replace(" ", "_") for cell in numbered[0][1]]
    causes = [f"the column {name!r} is missing from {', '.join(header)}" for name in required if name not in header]
    causes += [f"the column {name!r} is repeated" for name in dict.fromkeys(header) if name and header.count(name) > 1]
    if causes:
        raise InputError(*(Fault(str(path), cause, header_row) for cause in causes))
    width, body = len(header), numbered[1:]
    for row, record in body:
        if any(record[width:]):
            faults.append(Fault(str(path), f"{len(record)} cells stand under {width} column names", row))
        record[:] = record[:width] + [""] * (width - len(record))
    columns = zip(*(record for _, record in body), strict=True)
    return Sheet(str(path), [row for row, _ in body], dict(zip(header, columns, strict=False)), faults)


def read_bytes(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise InputError(Fault(str(path), f"cannot be read: {error.strerror}")) from None


def file_digest(path: Path) -> str:
    return hashlib.sha256(read_bytes(path)).hexdigest()


def read_text(path: Path) -> str:
    data = read_bytes(path)
    try:
        return data.decode("utf-16" if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) else "utf-8-sig")
    except UnicodeDecodeError as error:
        row = error.object.count(b"\n", 0, error.start) + 1
        raise InputError(Fault(str(path), "the text is not UTF-8; save the file as UTF-8", row)) from None


def _records(path: Path) -> list[tuple[int, list[str]]]:
    """The rows that hold anything, with their line numbers."""
    reader = csv.reader(io.StringIO(read_text(path), newline=""), skipinitialspace=True)
    try:
        numbered = [(reader.line_num, [cell.strip() for cell in record]) for record in reader]
    except csv.Error as error:
        raise InputError(Fault(str(path), f"this is not CSV: {error}", reader.line_num)) from None
    return [(row, record) for row, record in numbered if any(record)]
