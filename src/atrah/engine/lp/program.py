"""A linear program as plain arrays."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from atrah.model.table import NONE, Flags, Floats, Ints


@dataclass(frozen=True)
class Conditioning:
    """An equivalent form of a program, on which a first-order method converges sooner.

    The rows become `row_scale * ((I + mix) @ rows)`, where `mix` adds multiples of equations to other rows.
    """

    mix: sparse.csr_array
    row_scale: Floats
    column_scale: Floats


@dataclass(frozen=True)
class Program:
    """Minimise `cost @ x` over `0 <= x <= upper`, with `matrix @ x` equal to `limit`, or below it in `at_most` rows."""

    cost: Floats
    upper: Floats
    matrix: sparse.csc_array
    limit: Floats
    at_most: Flags
    conditioning: Conditioning

    def reduced_costs(self, duals: Floats) -> Floats:
        return np.asarray(self.cost - self.matrix.T @ duals)

    def violations(self, values: Floats) -> Floats:
        excess = self.matrix @ values - self.limit
        return np.asarray(np.where(self.at_most, np.maximum(excess, 0), np.abs(excess)))

    def bound(self, duals: Floats) -> float:
        """A lower bound that holds for any duals, however inexact, because every column is bounded."""
        duals = np.where(self.at_most, np.minimum(duals, 0), duals)
        return float(
            (self.limit * duals).sum()
            + (np.minimum(self.reduced_costs(duals), 0) * self.upper).sum()
        )


def columns(row_count: int, *entries: tuple[Ints, Ints | Floats | float]) -> sparse.csc_array:
    """A matrix from pairs of arrays that each give every column a row (or NONE) and a coefficient."""
    count = len(entries[0][0])
    rows = np.concatenate([row for row, _ in entries])
    values = np.concatenate([np.broadcast_to(value, count) for _, value in entries]).astype(
        np.float64
    )
    column = np.tile(np.arange(count), len(entries))
    given = rows != NONE
    matrix = sparse.csc_array(
        (values[given], (rows[given], column[given])), shape=(row_count, count)
    )
    matrix.eliminate_zeros()
    return matrix
