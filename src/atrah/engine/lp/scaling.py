"""The preconditioned form of a program, on which the first-order method iterates."""

import numpy as np
from scipy import sparse

from atrah.engine.lp.program import Program
from atrah.model.table import Floats

_LEAST_NORM = 1e-3
"""Stands in for the norm of an empty row or column, by which one cannot divide."""
_UNBOUNDED = 1e30
"""The bound on the dual of an equation. Single precision can hold it."""


class ScaledProgram:
    """A program without its closed columns, whose matrix has a norm of at most 1.

    The rows are first mixed as the program's `Conditioning` says. Rows and columns are then
    scaled as by Pock and Chambolle, with the conditioning's scales as weights. So any step size
    below 1 is safe, and none has to be searched for.
    """

    def __init__(self, program: Program) -> None:
        self._mix = program.conditioning.mix
        self._is_open = program.upper > 0
        matrix = program.matrix[:, self._is_open]
        matrix = sparse.csr_array(matrix + self._mix @ matrix)

        row_weight = program.conditioning.row_scale
        column_weight = program.conditioning.column_scale[self._is_open]
        magnitude = abs(matrix)
        row_norm = np.maximum(magnitude @ column_weight, _LEAST_NORM)
        column_norm = np.maximum(magnitude.T @ row_weight, _LEAST_NORM)
        self._row_factor = np.sqrt(row_weight / row_norm)
        self._column_factor = np.sqrt(column_weight / column_norm)
        row_factor_by_entry = np.repeat(self._row_factor, np.diff(matrix.indptr))
        matrix.data *= row_factor_by_entry * self._column_factor[matrix.indices]

        self.matrix = matrix
        self.transposed = sparse.csr_array(matrix.T)
        self.cost = program.cost[self._is_open] * self._column_factor
        self.upper = program.upper[self._is_open] / self._column_factor
        self.limit = (program.limit + self._mix @ program.limit) * self._row_factor
        self.dual_upper = np.where(program.at_most, 0.0, _UNBOUNDED)

    def scale_values(self, values: Floats) -> Floats:
        """Turn the original columns' values into those of the scaled ones, within bounds."""
        return np.asarray(np.clip(values[self._is_open] / self._column_factor, 0, self.upper))

    def unscale_values(self, scaled_values: Floats) -> Floats:
        """Turn the scaled columns' values into those of the original ones, within bounds."""
        values = np.zeros(len(self._is_open))
        values[self._is_open] = np.clip(scaled_values, 0, self.upper) * self._column_factor
        return values

    def scale_duals(self, duals: Floats) -> Floats:
        """Turn the original rows' duals into those of the scaled ones, with the right signs."""
        mixed_duals = duals - self._mix.T @ duals
        return np.asarray(np.minimum(mixed_duals / self._row_factor, self.dual_upper))

    def unscale_duals(self, scaled_duals: Floats) -> Floats:
        """Turn the scaled rows' duals into those of the original ones."""
        mixed_duals = scaled_duals * self._row_factor
        return np.asarray(mixed_duals + self._mix.T @ mixed_duals)
