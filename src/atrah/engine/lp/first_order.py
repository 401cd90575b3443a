"""Approximate LP solutions by restarted, reflected Halpern PDHG (the method of the solver cuPDLPx).

Dives and pricing rounds change the program every few hundred iterations, and go on from the last point and step weight.
Nothing here is trusted: bounds come from `Program.bound`, and plans are verified.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from atrah.engine.budget import Budget
from atrah.engine.lp.program import Program
from atrah.kernel import kernel
from atrah.model.table import Floats

_Singles = NDArray[np.float32]
_Matrix = tuple[NDArray[np.uint32], NDArray[np.uint32], _Singles]

_BATCH = 50
"""Iterations between two looks at the progress."""
_STEP = 0.99
_NANOSECONDS_PER_ENTRY = 2


@dataclass(frozen=True)
class Iterate:
    values: Floats
    duals: Floats
    weight: float
    """The size of dual steps against primal ones."""


def iterate(program: Program, start: Iterate, iterations: int, budget: Budget) -> Iterate:
    scaled = _Scaled(program)
    x, y, weight = scaled.primal_in(start.values), scaled.dual_in(start.duals), start.weight
    done = 0
    while True:
        epoch = _Epoch(scaled, x, y, weight)
        first = last = epoch.advance(1)
        while True:
            budget.count(_BATCH * (_NANOSECONDS_PER_ENTRY * scaled.by_row.nnz + 1000))
            residual = epoch.advance(_BATCH)
            done += _BATCH
            if done >= iterations:
                return Iterate(
                    scaled.primal_out(x + epoch.x_next), scaled.dual_out(y + epoch.y_next), weight
                )
            if (
                residual <= 0.2 * first
                or last < residual <= 0.5 * first
                or epoch.age >= 0.36 * (done + 500)
            ):
                break
            last = residual
        x, y = x + epoch.x_next, y + epoch.y_next
        moved_x, moved_y = _norm(epoch.x_next), _norm(epoch.y_next)
        if min(moved_x, moved_y) > 1e-6:
            weight = float(np.sqrt(weight * moved_y / moved_x))


def _norm(vector: _Singles) -> float:
    return float(np.sqrt(np.square(vector, dtype=np.float64).sum()))


class _Scaled:
    """The program without its closed columns, conditioned, and scaled to a norm of at most 1 (Pock and Chambolle)."""

    def __init__(self, program: Program) -> None:
        conditioning = program.conditioning
        self._mix, self._open = conditioning.mix, program.upper > 0
        matrix = program.matrix[:, self._open]
        matrix = sparse.csr_array(matrix + self._mix @ matrix)
        rows, columns = conditioning.row_scale, conditioning.column_scale[self._open]
        size = abs(matrix)
        self._rows = np.sqrt(rows / np.maximum(size @ columns, 1e-3))
        self._columns = np.sqrt(columns / np.maximum(size.T @ rows, 1e-3))
        matrix.data *= np.repeat(self._rows, np.diff(matrix.indptr)) * self._columns[matrix.indices]
        self.by_row, self.by_column = matrix, sparse.csr_array(matrix.T)
        self.packed = _packed(self.by_row), _packed(self.by_column)
        self.cost = program.cost[self._open] * self._columns
        self.upper = program.upper[self._open] / self._columns
        self.limit = (program.limit + self._mix @ program.limit) * self._rows
        self.dual_upper = np.where(program.at_most, 0.0, 1e30)

    def primal_in(self, values: Floats) -> Floats:
        return np.asarray(np.clip(values[self._open] / self._columns, 0, self.upper))

    def primal_out(self, x: Floats) -> Floats:
        values = np.zeros(len(self._open))
        values[self._open] = np.clip(x, 0, self.upper) * self._columns
        return values

    def dual_in(self, duals: Floats) -> Floats:
        return np.asarray(np.minimum((duals - self._mix.T @ duals) / self._rows, self.dual_upper))

    def dual_out(self, y: Floats) -> Floats:
        duals = y * self._rows
        return np.asarray(duals + self._mix.T @ duals)


def _packed(matrix: sparse.csr_array) -> _Matrix:
    return (
        matrix.indptr.astype(np.uint32),
        matrix.indices.astype(np.uint32),
        matrix.data.astype(np.float32),
    )


class _Epoch:
    """The iterations between two restarts. They work on the distance from the anchor, so single precision will do."""

    def __init__(self, scaled: _Scaled, x: Floats, y: Floats, weight: float) -> None:
        self.age, self._weight, self._matrices = 0, weight, scaled.packed
        zero_x, zero_y = np.zeros(len(x)), np.zeros(len(y))
        cost, limit = scaled.cost - scaled.by_column @ y, scaled.limit - scaled.by_row @ x
        self._primal = np.array(
            [cost, -x, scaled.upper - x, zero_x, zero_x, zero_x], dtype=np.float32
        )
        self._dual = np.array(
            [limit, scaled.dual_upper - y, zero_y, zero_y, zero_y], dtype=np.float32
        )
        self.x_next, self.y_next = self._primal[4], self._dual[3]

    def advance(self, count: int) -> float:
        """Iterate, and tell how far the last step was from standing still."""
        steps = np.float32(_STEP / self._weight), np.float32(_STEP * self._weight)
        _iterate(*self._matrices, self._primal, self._dual, *steps, self.age, count)
        self.age += count
        primal, dual = _norm(self._primal[5] - self.x_next), _norm(self._dual[4])
        return float(np.sqrt(self._weight * primal**2 + dual**2 / self._weight))


@kernel
def _multiply(matrix: _Matrix, vector: _Singles, result: _Singles) -> None:
    start, index, value = matrix
    for row in range(len(result)):
        total = np.float32(0)
        for entry in range(start[row], start[row + 1]):
            total += value[entry] * vector[index[entry]]
        result[row] = total


@kernel
def _iterate(
    by_row: _Matrix,
    by_column: _Matrix,
    primal: _Singles,
    dual: _Singles,
    primal_step: np.float32,
    dual_step: np.float32,
    age: int,
    count: int,
) -> None:
    cost, lower, upper, x, x_next, reflected = (
        primal[0],
        primal[1],
        primal[2],
        primal[3],
        primal[4],
        primal[5],
    )
    limit, dual_upper, y, y_next, y_moved = dual[0], dual[1], dual[2], dual[3], dual[4]
    for iteration in range(age, age + count):
        keep = np.float32((iteration + 1) / (iteration + 2))
        _multiply(by_column, y, x_next)
        for j in range(len(x)):
            x_next[j] = min(max(x[j] - primal_step * (cost[j] - x_next[j]), lower[j]), upper[j])
        for j in range(len(x)):
            reflected[j] = x_next[j] + (x_next[j] - x[j])
            x[j] = keep * reflected[j]
        _multiply(by_row, reflected, y_next)
        for i in range(len(y)):
            y_next[i] = min(y[i] + dual_step * (limit[i] - y_next[i]), dual_upper[i])
        for i in range(len(y)):
            y_moved[i] = y_next[i] - y[i]
            y[i] = keep * (y_next[i] + y_moved[i])
