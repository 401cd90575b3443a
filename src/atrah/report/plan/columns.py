"""Tables as a plan's files show them."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from atrah.model.table import Flags, Ints

Columns = dict[str, Any]
"""A table, as a list or an array for each heading."""
Row = dict[str, Any]


def select_rows(columns: Mapping[str, Any], rows: Flags | Ints) -> Columns:
    """Cut a table down to some of its rows."""
    return {name: np.asarray(column)[rows] for name, column in columns.items()}


def rows_of(columns: Columns, most: int | None = None) -> list[Row]:
    """Turn a table of arrays into rows, or into its first so many."""
    lists = [column[:most].tolist() for column in columns.values()]
    return [dict(zip(columns, values, strict=True)) for values in zip(*lists, strict=True)]
