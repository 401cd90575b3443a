"""The scaffolding of simulated annealing, shared by the two routers and the polish.

Each of them keeps its state in arrays of records, which compiled loops change in place. A move
swaps what two aircraft fly after they meet, so each also finds the arrivals at a station quickly.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from atrah.kernel import kernel
from atrah.model.table import Floats, Ints

Records = NDArray[Any]
"""An array whose dtype comes from `record_dtype`."""
Index = int | np.int64
"""A row of such an array."""

UNLIMITED = 2**30
"""Stands for no limit in a 32-bit field, with room to add to it."""


class Cooling(NamedTuple):
    """A schedule with one sweep of moves at each temperature, falling in equal steps."""

    hot: float
    cold: float
    sweeps: int

    def batches(self, sweeps_per_batch: int) -> list[Floats]:
        """Split the temperatures, so that the work clock can be kept between compiled calls."""
        temperatures = np.linspace(self.hot, self.cold, self.sweeps)
        return np.array_split(temperatures, max(self.sweeps // sweeps_per_batch, 1))


@kernel
def metropolis_threshold(temperature: float) -> float:
    """Draw the greatest rise of the objective that the next move may cause.

    A rise is then accepted with the chance exp(-rise / temperature). Drawn beforehand, the
    threshold lets a move be refused before it is priced in full.
    """
    return float(-temperature * np.log(1.0 - np.random.random()))


@kernel
def random_below(count: int) -> int:
    """Draw a whole number from 0 to `count` - 1."""
    return int(np.random.random() * count)


def seed_kernels(rng: np.random.Generator) -> None:
    """Seed the generator from which kernels draw. Numba keeps one for each thread."""
    _seed(int(rng.integers(2**31)))


@kernel
def _seed(seed: int) -> None:
    np.random.seed(seed)


def record_dtype(fields: type) -> np.dtype[Any]:
    """Make the dtype with the fields that a class annotates. An `int` gets 32 bits, for speed."""
    types = [
        (name, np.int32 if annotation is int else annotation)
        for name, annotation in fields.__annotations__.items()
    ]
    return np.dtype(types, align=True)


def build_records(dtype: np.dtype[Any], count: int, **columns: ArrayLike) -> Records:
    """Make `count` records from columns or single values. The fields that are left out are 0.

    A 32-bit field drops fractions, and holds UNLIMITED in the place of anything greater.
    """
    records = np.zeros(count, dtype)
    for name, column in columns.items():
        is_narrow = dtype[name] == np.int32
        records[name] = np.clip(np.asarray(column), -UNLIMITED, UNLIMITED) if is_narrow else column
    return records


class Arrivals(NamedTuple):
    """Arrivals sorted by place, which is a fleet at a station, and then by when they are ready."""

    place: Ints
    ready: Ints

    def first_at_place(self) -> Ints:
        """Find, for each arrival, the first one at its place."""
        return np.searchsorted(self.place, self.place)

    def count_at_place(self) -> Ints:
        """Count, for each arrival, all those at its place."""
        return np.searchsorted(self.place, self.place, side="right") - self.first_at_place()

    def last_ready_for(self, place: Ints, departure: Ints, horizon: int) -> Ints:
        """Find, for each departure from a place, the last arrival that is ready for it.

        Where none is, it is the row before that place's first. All times lie within `horizon`.
        """
        keys = self.place * horizon + self.ready
        return np.searchsorted(keys, place * horizon + departure, side="right") - 1
