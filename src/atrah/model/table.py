"""Columns of equal length: the one shape that data has between the readers and the reports."""

from dataclasses import dataclass, field, fields
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Names = NDArray[np.object_]

_DTYPES: dict[Any, type] = {Ints: np.int64, Floats: np.float64, Flags: np.bool_, Names: np.object_}

NONE = -1
"""The index of no row. NumPy takes it for the last row, so look it up with `at_rows`."""


def optional(fill: float | str) -> Any:
    """Declare a column that may be left out, and then has `fill` in every row."""
    return field(default=None, metadata={"fill": fill})


@dataclass(frozen=True, eq=False)
class Table:
    """A dataclass whose fields are arrays with one entry for each row."""

    def __post_init__(self) -> None:
        for name, column in self.columns().items():
            if column is None:
                fill = self.__dataclass_fields__[name].metadata["fill"]
                dtype = object if isinstance(fill, str) else None
                object.__setattr__(self, name, np.full(len(self), fill, dtype))

    @classmethod
    def without_rows(cls) -> Self:
        """The empty table, with columns of the declared types."""
        return cls(**{column.name: np.zeros(0, _DTYPES[column.type]) for column in fields(cls)})

    def columns(self) -> dict[str, NDArray[Any]]:
        """The arrays by name, in the order in which they are declared."""
        return {name: getattr(self, name) for name in self.__dataclass_fields__}

    def __len__(self) -> int:
        first_column = next(iter(self.__dataclass_fields__))
        return len(getattr(self, first_column))

    def take(self, rows: Ints | Flags) -> Self:
        """A new table of some rows, given by their numbers or by a flag for each row."""
        return type(self)(**{name: column[rows] for name, column in self.columns().items()})

    def append(self, other: Self) -> Self:
        """A new table of these rows and then the other's."""
        columns = {
            name: np.concatenate([column, getattr(other, name)])
            for name, column in self.columns().items()
        }
        return type(self)(**columns)


def totals(group: Ints, weights: NDArray[Any], size: int) -> Floats:
    """The sum of the weights in each of `size` groups."""
    return np.bincount(group, weights, size).astype(np.float64, copy=False)


def least(group: Ints, values: Floats, size: int) -> Floats:
    """The least value in each of `size` groups, and infinity in an empty one."""
    result = np.full(size, np.inf)
    np.minimum.at(result, group, values)
    return result


def at_rows(column: NDArray[Any], rows: Ints, otherwise: object) -> NDArray[Any]:
    """A column's entries at some rows, and `otherwise` where the row is NONE."""
    # As an index, NONE picks the entry that is appended here.
    return np.append(column, np.array([otherwise], column.dtype))[rows]


def ranges(first: Ints, count: Ints) -> tuple[Ints, Ints]:
    """Unfold ranges of `count` numbers from `first` on. Gives each one's range, and itself."""
    owner = np.repeat(np.arange(len(count)), count)
    rank = np.arange(len(owner)) - (np.cumsum(count) - count)[owner]
    return owner, first[owner] + rank


def renumbered(kept: Flags) -> Ints:
    """By row, its number among the rows that are kept, or NONE."""
    return np.where(kept, np.cumsum(kept) - 1, NONE)


def positions(keys: Names | Ints, among: Names | Ints) -> Ints:
    """The row of each key in the column `among`, which must hold them all."""
    row_of = {key: row for row, key in enumerate(among.tolist())}
    return np.array([row_of[key] for key in keys.tolist()], dtype=np.int64)
