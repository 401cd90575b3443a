"""Write tables as clean CSV."""

import math
import re
from collections.abc import Iterable, Mapping
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np

from atrah.io.formats.atomic import new_folder
from atrah.io.formats.cells import is_missing
from atrah.io.formats.formulas import guarded
from atrah.model.table import Floats

Columns = Mapping[Any, Any]
"""A table to write: an array or a sequence of cells under each header."""

_NEEDS_QUOTES = re.compile(r'[,"\r\n]')


def csv_text(columns: Columns) -> str:
    """Return a table as CSV. None and NaN are empty cells, as is infinity in an array."""
    header = map(_csv_cell, columns)
    rows = zip(*map(_csv_cells, columns.values()), strict=True)
    return "".join(",".join(row) + "\n" for row in chain([header], rows))


def write_new_folder(folder: Path, tables: Mapping[str, Columns]) -> None:
    """Write each table as a CSV file of its name, into a folder that is new or empty."""
    with new_folder(folder) as draft:
        for name, columns in tables.items():
            (draft / f"{name}.csv").write_text(csv_text(columns), encoding="utf-8", newline="")


def blank_if_infinite(limit: Floats) -> Floats:
    """Replace infinity, which stands for no limit, by NaN, which is shown as an empty cell."""
    return np.where(np.isfinite(limit), limit, np.nan)


def without_defaults(columns: Columns, defaults: Mapping[str, Any]) -> Columns:
    """Leave out each optional column, named in `defaults`, whose cells all hold its default."""
    return {
        name: column
        for name, column in columns.items()
        if name not in defaults or (column != defaults[name]).any()
    }


def _csv_cells(column: Any) -> Iterable[str]:
    values = column.tolist() if hasattr(column, "tolist") else column
    if isinstance(column, np.ndarray) and column.dtype == bool:
        return ["true" if value else "false" for value in values]
    if isinstance(column, np.ndarray) and column.dtype == float:
        return [repr(value).removesuffix(".0") if math.isfinite(value) else "" for value in values]
    return map(_csv_cell, values)


def _csv_cell(value: Any) -> str:
    if not isinstance(value, str):
        return "" if is_missing(value) else str(value)
    text = guarded(value)
    is_guarded = text != value
    if is_guarded or _NEEDS_QUOTES.search(text):
        return '"' + text.replace('"', '""') + '"'
    return text
