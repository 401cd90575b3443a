"""Workbooks, as their users see them."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import product
from typing import Any

from atrah.io.formats.cells import BROKEN_CELL, Scientific
from atrah.io.formats.files import File
from atrah.io.formats.hidden_cells import Cell, MergedRange, Ods, Xls, Xlsx
from atrah.model.errors import Fault, InputError

_INSPECTORS: dict[str, type[Xlsx | Xls | Ods]] = {
    ".xlsx": Xlsx,
    ".xlsm": Xlsx,
    ".xls": Xls,
    ".ods": Ods,
}
WORKBOOKS = tuple(_INSPECTORS)
"""The suffixes of the workbooks that can be read."""

_TypedRows = list[list[Any]]


class Workbook:
    """An open workbook. `place` is how messages name it, and `sheets` has its sheets' names."""

    def __init__(self, file: File) -> None:
        from python_calamine import CalamineWorkbook  # most runs have no use for it

        self.place = file.place
        with self._reading():
            self._inspector = _INSPECTORS[file.suffix](file.data)
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(file.data))
        self.sheets: list[str] = self._book.sheet_names

    def rows(self, name: str) -> _TypedRows:
        """Return the typed cells of a sheet, from A1 on.

        An error is `BROKEN_CELL`, a whole number keeps the leading zeros that it is shown with,
        and a merged cell is repeated over its range.
        """
        with self._reading():
            hidden = self._inspector.hidden(name)  # first, since it refuses a sheet too large
            rows: _TypedRows = self._book.get_sheet_by_name(name).to_python(skip_empty_area=False)
            for cell in hidden.broken:
                _put(rows, cell, BROKEN_CELL)
            for cell, number_format in hidden.number_formats.items():
                value = _get(rows, cell)
                if isinstance(value, int | float) and value % 1 == 0:
                    _put(rows, cell, _as_shown(value, number_format))
            for merged in hidden.merged:
                _fill_merged(rows, merged)
            return rows

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            yield
        except (KeyboardInterrupt, SystemExit):
            raise
        except BaseException as error:
            # A damaged file fails in many ways. A panic in calamine is not even an Exception.
            raise InputError(Fault(self.place, f"cannot be read as a workbook: {error}")) from None


def _as_shown(whole_number: float, number_format: str) -> str:
    digits = f"{whole_number:.0f}"
    if "E" in number_format:
        return Scientific(digits)
    return digits.zfill(len(number_format))


def _fill_merged(rows: _TypedRows, merged: MergedRange) -> None:
    """Repeat a merged cell over its range. Words are not repeated sideways: they are a heading."""
    value = _get(rows, (merged.top, merged.left))
    is_heading = isinstance(value, str) and any(map(str.isalpha, value))
    if is_heading:
        columns = range(merged.left, merged.left + 1)
    else:
        table_width = max(map(len, rows[: merged.top + 1]), default=0)
        columns = range(merged.left, min(merged.right + 1, table_width))
    covered_rows = range(merged.top, min(merged.bottom + 1, len(rows)))
    for cell in product(covered_rows, columns):
        _put(rows, cell, value)


def _get(rows: _TypedRows, cell: Cell) -> Any:
    row, column = cell
    if row < len(rows) and column < len(rows[row]):
        return rows[row][column]
    return ""


def _put(rows: _TypedRows, cell: Cell, value: Any) -> None:
    """Set a cell, and add the empty rows and cells that are missing before it."""
    row, column = cell
    rows += [[] for _ in range(row + 1 - len(rows))]
    rows[row] += [""] * (column + 1 - len(rows[row]))
    rows[row][column] = value
