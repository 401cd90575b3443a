"""Workbooks, as their users see them."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import product
from typing import Any

from atrah.io.formats.cells import BROKEN_CELL, Scientific
from atrah.io.formats.files import File
from atrah.io.formats.hidden_cells import Cell, Ods, Xls, Xlsx
from atrah.model.errors import Fault, InputError

_FORMS: dict[str, type[Xlsx | Xls | Ods]] = {".xlsx": Xlsx, ".xlsm": Xlsx, ".xls": Xls, ".ods": Ods}
WORKBOOKS = tuple(_FORMS)


class Workbook:
    def __init__(self, file: File) -> None:
        from python_calamine import CalamineWorkbook

        self.place = file.place
        with self._reading():
            self._form = _FORMS[file.suffix](file.data)
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(file.data))
        self.sheets: list[str] = self._book.sheet_names

    def rows(self, name: str) -> list[list[Any]]:
        with self._reading():
            hidden = self._form.hidden(name)
            rows: list[list[Any]] = self._book.get_sheet_by_name(name).to_python(
                skip_empty_area=False
            )
            for cell in hidden.broken:
                _put(rows, cell, BROKEN_CELL)
            for cell, form in hidden.forms.items():
                if isinstance(value := _get(rows, cell), int | float) and value % 1 == 0:
                    _put(
                        rows,
                        cell,
                        Scientific(f"{value:.0f}") if "E" in form else f"{value:0{len(form)}.0f}",
                    )
            for first, last in hidden.merged:
                _spread(rows, first, last)
            return rows

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            yield
        except (KeyboardInterrupt, SystemExit):
            raise
        except (
            BaseException
        ) as error:  # a damaged file fails in many ways, among them a panic in calamine
            raise InputError(Fault(self.place, f"cannot be read as a workbook: {error}")) from None


def _spread(rows: list[list[Any]], first: Cell, last: Cell) -> None:
    """A merged cell holds for all that it covers. Words across columns are a title or a heading, and do not."""
    value = _get(rows, first)
    is_heading = isinstance(value, str) and any(map(str.isalpha, value))
    right = (
        first[1] if is_heading else min(last[1], max(map(len, rows[: first[0] + 1]), default=0) - 1)
    )
    for cell in product(range(first[0], min(last[0] + 1, len(rows))), range(first[1], right + 1)):
        _put(rows, cell, value)


def _get(rows: list[list[Any]], cell: Cell) -> Any:
    row, column = cell
    return rows[row][column] if row < len(rows) and column < len(rows[row]) else ""


def _put(rows: list[list[Any]], cell: Cell, value: Any) -> None:
    row, column = cell
    rows += [[] for _ in range(row + 1 - len(rows))]
    rows[row] += [""] * (column + 1 - len(rows[row]))
    rows[row][column] = value
