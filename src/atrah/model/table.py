"""Columns of equal length: the one shape that data has between the readers and the reports."""

from dataclasses import dataclass, field, fields
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Names = NDArray[np.object_]

NONE = -1
"""The index of no row."""


def optional(fill: float | str) -> Any:
    """A column that may be left out, and then has this in every row."""
    return field(default=None, metadata={"fill": fill})


@dataclass(frozen=True, eq=False)
class Table:
    """A dataclass whose fields are arrays with one entry for each row."""

    def __post_init__(self) -> None:
        for name, column in self.columns().items():
            if column is None:
                fill = self.__dataclass_fields__[name].metadata["fill"]
                object.__setattr__(
                    self, name, np.full(len(self), fill, object if isinstance(fill, str) else None)
                )

    @classmethod
    def without_rows(cls) -> Self:
        types: dict[Any, type] = {
            Ints: np.int64,
            Floats: np.float64,
            Flags: np.bool_,
            Names: np.object_,
        }
        return cls(**{own.name: np.zeros(0, types[own.type]) for own in fields(cls)})

    def columns(self) -> dict[str, NDArray[Any]]:
        return {name: getattr(self, name) for name in self.__dataclass_fields__}

    def __len__(self) -> int:
        return len(getattr(self, next(iter(self.__dataclass_fields__))))

    def take(self, rows: Ints | Flags) -> Self:
        return type(self)(**{name: column[rows] for name, column in self.columns().items()})

    def append(self, other: Self) -> Self:
        more = other.columns()
        return type(self)(
            **{
                name: np.concatenate([column, more[name]])
                for name, column in self.columns().items()
            }
        )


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
    return np.append(column, np.array([otherwise], column.dtype))[rows]


def renumbered(kept: Flags) -> Ints:
    """Each row's number among those that are kept, or NONE."""
    return np.where(kept, np.cumsum(kept) - 1, NONE)


def positions(keys: Names | Ints, among: Names | Ints) -> Ints:
    position = {key: at for at, key in enumerate(among.tolist())}
    return np.array([position[key] for key in keys.tolist()], dtype=np.int64)
