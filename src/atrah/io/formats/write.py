"""Write tables as clean CSV."""

import math
import re
from collections.abc import Iterable, Mapping
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np

from atrah.io.formats.atomic import new_folder
from atrah.io.formats.formulas import guarded
from atrah.model.table import Floats

Columns = Mapping[Any, Any]
_NEEDS_QUOTES = re.compile(r'[,"\r\n]')


def csv_text(columns: Columns) -> str:
    rows = zip(*map(_cells, columns.values()), strict=True)
    return "".join(",".join(row) + "\n" for row in chain([map(_cell, columns)], rows))


def _cells(column: Any) -> Iterable[str]:
    if isinstance(column, np.ndarray) and column.dtype == bool:
        return ["true" if value else "false" for value in column.tolist()]
    if isinstance(column, np.ndarray) and column.dtype == float:
        return [
            repr(value).removesuffix(".0") if math.isfinite(value) else ""
            for value in column.tolist()
        ]
    return map(_cell, column.tolist() if hasattr(column, "tolist") else column)


def _cell(value: Any) -> str:
    if not isinstance(value, str):
        return "" if value is None or value != value else str(value)
    text = guarded(value)
    return (
        '"' + text.replace('"', '""') + '"' if text != value or _NEEDS_QUOTES.search(text) else text
    )


def blank_if_infinite(limit: Floats) -> Floats:
    return np.where(np.isfinite(limit), limit, np.nan)


def write_new_folder(folder: Path, tables: Mapping[str, Columns]) -> None:
    with new_folder(folder) as draft:
        for name, columns in tables.items():
            (draft / f"{name}.csv").write_text(csv_text(columns), encoding="utf-8", newline="")
