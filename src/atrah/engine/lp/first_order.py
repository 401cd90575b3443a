"""Approximate LP solutions by restarted, reflected Halpern PDHG, as in the solver cuPDLPx.

PDHG, the primal-dual hybrid gradient method, takes a projected gradient step in the columns'
values `x` and then one in the rows' duals `y`. Halpern's iteration pulls each result back towards
an *anchor*. A restart moves the anchor to the latest point, and the iterations between two
restarts are an *epoch*. The restart criteria and the primal weight are those of OR-Tools' PDLP.

Dives and pricing change the program every few hundred iterations, and go on from the last point.
Nothing here is trusted: bounds come from `Program.bound`, and plans are verified.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from atrah.engine.budget import Budget
from atrah.engine.lp.program import Program
from atrah.engine.lp.scaling import ScaledProgram
from atrah.kernel import kernel
from atrah.model.table import Floats

_Singles = NDArray[np.float32]

# What an iteration counts on the work clock.
_NANOSECONDS_PER_ITERATION = 1000
_NANOSECONDS_PER_ENTRY = 2


@dataclass(frozen=True)
class FirstOrderParameters:
    """The step size and the restart criteria. An error is an epoch's fixed-point error."""

    step_size: float = 0.99
    """Longer steps converge sooner, but from 1 on they may diverge."""
    batch_iterations: int = 50
    """Iterations between two checks for a restart. Fewer restart on time, at more overhead."""
    sufficient_decay: float = 0.2
    """Restart once the error is down to this share of its first value. Less makes epochs longer."""
    necessary_decay: float = 0.5
    """Restart once the error is down to this share and rises again. More gives up sooner."""
    artificial_restart: float = 0.36
    """Restart once an epoch has lasted this share of all iterations. Less updates the primal weight
    more often, but cuts short the long epochs that the last digits need."""
    assumed_earlier_iterations: int = 500
    """Iterations that count as done at the start. With fewer, a warm start has tiny epochs."""
    least_movement: float = 1e-6
    """The primal weight stays as it is if values or duals moved no further than this in an epoch.
    With less, it would follow rounding errors."""


_PARAMETERS = FirstOrderParameters()


@dataclass(frozen=True)
class Iterate:
    """A point of the method, from which it can go on. It need not be feasible."""

    values: Floats
    """By column."""
    duals: Floats
    """By row."""
    weight: float
    """PDLP's primal weight, which multiplies the dual step size and divides the primal one."""


def iterate(program: Program, start: Iterate, iterations: int, budget: Budget) -> Iterate:
    """Move a point towards the program's optimum by `iterations`, rounded up to whole batches.

    There is no test of convergence: the caller judges the point. This raises `OutOfTimeError` if
    the budget runs out.
    """
    scaled = ScaledProgram(program)
    matrices = _Matrices(original=_compact(scaled.matrix), transposed=_compact(scaled.transposed))
    anchor = Iterate(
        values=scaled.scale_values(start.values),
        duals=scaled.scale_duals(start.duals),
        weight=start.weight,
    )
    epoch = _Epoch(scaled, matrices, anchor)
    batch = _PARAMETERS.batch_iterations
    iteration_work = _NANOSECONDS_PER_ENTRY * scaled.matrix.nnz + _NANOSECONDS_PER_ITERATION
    iterations_done = 0
    while True:
        budget.count(batch * iteration_work)
        epoch.advance(batch)
        iterations_done += batch
        if iterations_done >= iterations:
            break
        if _should_restart(epoch, iterations_done):
            anchor = replace(epoch.latest_point(), weight=epoch.balanced_weight())
            epoch = _Epoch(scaled, matrices, anchor)
    point = epoch.latest_point()
    return Iterate(
        values=scaled.unscale_values(point.values),
        duals=scaled.unscale_duals(point.duals),
        weight=point.weight,
    )


def _should_restart(epoch: "_Epoch", iterations_done: int) -> bool:
    sufficient_decay = epoch.error <= _PARAMETERS.sufficient_decay * epoch.first_error
    necessary_decay = epoch.error <= _PARAMETERS.necessary_decay * epoch.first_error
    no_local_progress = epoch.error > epoch.previous_error
    all_iterations = iterations_done + _PARAMETERS.assumed_earlier_iterations
    artificial_restart = epoch.iterations >= _PARAMETERS.artificial_restart * all_iterations
    return sufficient_decay or (necessary_decay and no_local_progress) or artificial_restart


class _CompactMatrix(NamedTuple):
    """A matrix in compressed rows, in 32 bits because reading it takes most of the time."""

    row_start: NDArray[np.uint32]
    column: NDArray[np.uint32]
    coefficient: _Singles


class _Matrices(NamedTuple):
    """The scaled matrix twice, so that both of an iteration's products run along rows."""

    original: _CompactMatrix
    transposed: _CompactMatrix


class _Primal(NamedTuple):
    """An epoch's step size and work arrays by column, with the anchor as the origin."""

    step_size: np.float32
    cost: _Singles
    lower: _Singles
    upper: _Singles
    x: _Singles
    """Halpern's iterate, from which the next PDHG step starts."""
    x_next: _Singles
    """Where the last PDHG step ended."""
    x_reflected: _Singles
    """Where the last PDHG step would have ended at twice its length."""


class _Dual(NamedTuple):
    """An epoch's step size and work arrays by row, with the anchor as the origin."""

    step_size: np.float32
    limit: _Singles
    upper: _Singles
    y: _Singles
    """Halpern's iterate, from which the next PDHG step starts."""
    y_next: _Singles
    """Where the last PDHG step ended."""
    y_step: _Singles
    """The last PDHG step itself."""


class _Epoch:
    """The iterations from one anchor. Creating an epoch takes its first iteration.

    It works on the distance from the anchor, which is small, so single precision will do.
    """

    def __init__(self, scaled: ScaledProgram, matrices: _Matrices, anchor: Iterate) -> None:
        self._matrices = matrices
        self._anchor = anchor
        self._primal = _Primal(
            step_size=np.float32(_PARAMETERS.step_size / anchor.weight),
            cost=_singles(scaled.cost - scaled.transposed @ anchor.duals),
            lower=_singles(-anchor.values),
            upper=_singles(scaled.upper - anchor.values),
            x=np.zeros(len(anchor.values), np.float32),
            x_next=np.zeros(len(anchor.values), np.float32),
            x_reflected=np.zeros(len(anchor.values), np.float32),
        )
        self._dual = _Dual(
            step_size=np.float32(_PARAMETERS.step_size * anchor.weight),
            limit=_singles(scaled.limit - scaled.matrix @ anchor.values),
            upper=_singles(scaled.dual_upper - anchor.duals),
            y=np.zeros(len(anchor.duals), np.float32),
            y_next=np.zeros(len(anchor.duals), np.float32),
            y_step=np.zeros(len(anchor.duals), np.float32),
        )
        self.iterations = 0
        self.error = np.inf
        self.advance(1)
        self.first_error = self.error

    def advance(self, iterations: int) -> None:
        """Iterate, and measure the error again."""
        _halpern_iterations(self._matrices, self._primal, self._dual, self.iterations, iterations)
        self.iterations += iterations
        self.previous_error = self.error
        self.error = self._fixed_point_error()

    def latest_point(self) -> Iterate:
        """Return where the last PDHG step ended, in the scaled program's terms."""
        return Iterate(
            values=self._anchor.values + self._primal.x_next,
            duals=self._anchor.duals + self._dual.y_next,
            weight=self._anchor.weight,
        )

    def balanced_weight(self) -> float:
        """Return the geometric mean of the primal weight and of dual over primal movement."""
        primal_movement = _norm(self._primal.x_next)
        dual_movement = _norm(self._dual.y_next)
        if min(primal_movement, dual_movement) > _PARAMETERS.least_movement:
            return float(np.sqrt(self._anchor.weight * dual_movement / primal_movement))
        return self._anchor.weight

    def _fixed_point_error(self) -> float:
        """Return the weighted length of the last PDHG step, which is 0 only at an optimum."""
        primal_length = _norm(self._primal.x_reflected - self._primal.x_next)
        dual_length = _norm(self._dual.y_step)
        weight = self._anchor.weight
        return float(np.sqrt(weight * primal_length**2 + dual_length**2 / weight))


def _compact(matrix: sparse.csr_array) -> _CompactMatrix:
    return _CompactMatrix(
        row_start=matrix.indptr.astype(np.uint32),
        column=matrix.indices.astype(np.uint32),
        coefficient=_singles(matrix.data),
    )


def _singles(vector: Floats) -> _Singles:
    return vector.astype(np.float32)


def _norm(vector: _Singles) -> float:
    return float(np.sqrt(np.square(vector, dtype=np.float64).sum()))


@kernel
def _halpern_iterations(
    matrices: _Matrices, primal: _Primal, dual: _Dual, first: int, count: int
) -> None:
    """Take `count` iterations in place, of which the first has the number `first` in its epoch."""
    for iteration in range(first, first + count):
        # The rest is the anchor's share, which adds nothing since the anchor is the origin.
        reflected_share = np.float32((iteration + 1) / (iteration + 2))
        _primal_step(matrices.transposed, primal, dual.y, reflected_share)
        _dual_step(matrices.original, dual, primal.x_reflected, reflected_share)


@kernel
def _primal_step(
    transposed: _CompactMatrix, primal: _Primal, y: _Singles, reflected_share: np.float32
) -> None:
    """Step against the reduced costs, project on the bounds, reflect, and pull to the anchor."""
    step_size, cost, lower, upper, x, x_next, x_reflected = primal
    _multiply(transposed, y, x_next)  # x_next holds the product until the step replaces it
    for j in range(len(x)):
        reduced_cost = cost[j] - x_next[j]
        x_next[j] = min(max(x[j] - step_size * reduced_cost, lower[j]), upper[j])
    for j in range(len(x)):
        x_reflected[j] = x_next[j] + (x_next[j] - x[j])
        x[j] = reflected_share * x_reflected[j]


@kernel
def _dual_step(
    matrix: _CompactMatrix, dual: _Dual, x_reflected: _Singles, reflected_share: np.float32
) -> None:
    """Step along the rows' residuals, project on the signs, reflect, and pull to the anchor."""
    step_size, limit, upper, y, y_next, y_step = dual
    _multiply(matrix, x_reflected, y_next)  # y_next holds the product until the step replaces it
    for i in range(len(y)):
        residual = limit[i] - y_next[i]
        y_next[i] = min(y[i] + step_size * residual, upper[i])
    for i in range(len(y)):
        y_step[i] = y_next[i] - y[i]
        y[i] = reflected_share * (y_next[i] + y_step[i])


@kernel
def _multiply(matrix: _CompactMatrix, vector: _Singles, product: _Singles) -> None:
    row_start, column, coefficient = matrix
    for row in range(len(product)):
        total = np.float32(0)
        for entry in range(row_start[row], row_start[row + 1]):
            total += coefficient[entry] * vector[column[entry]]
        product[row] = total
