"""The one wrapper around HiGHS. It checks every status, because HiGHS reports errors without raising."""

import math
from collections.abc import Callable
from typing import Any, Literal, NamedTuple

import highspy
import numpy as np
from scipy import sparse

from atrah.engine.budget import Budget, OutOfTimeError
from atrah.engine.lp.program import Program
from atrah.model.table import Flags, Floats, Ints

_Status = highspy.HighsModelStatus
_STOPPED = (_Status.kTimeLimit, _Status.kInterrupt, _Status.kSolutionLimit)
_METHODS: dict[str, dict[str, str | int]] = {
    "primal": {"solver": "simplex", "simplex_strategy": 4},
    "dual": {"solver": "simplex", "simplex_strategy": 1},
    "interior": {"solver": "ipx"},
}
Method = Literal["primal", "dual", "interior"]


class SolverError(RuntimeError):
    """HiGHS failed."""


class LpSolution(NamedTuple):
    objective: float
    values: Floats
    duals: Floats


class MipSolution(NamedTuple):
    values: Floats | None
    bound: float
    """Infinite if there is no solution."""
    nodes: int


class Highs:
    """A program in HiGHS, which keeps its basis from one solve to the next."""

    def __init__(
        self, program: Program, budget: Budget, *, integer: Flags | None = None, seed: int = 0
    ) -> None:
        self._highs, self._budget = highspy.Highs(), budget
        # HiGHS fails if `threads` differs between two solves of a thread, and gains little from more than one.
        self._set(output_flag=False, threads=1, random_seed=seed)
        matrix, columns = program.matrix, len(program.cost)
        _checked(
            self._highs.passModel(
                *(columns, len(program.limit), matrix.nnz, 1, 1, 0.0),
                *(program.cost, np.zeros(columns), program.upper),
                *(np.where(program.at_most, -np.inf, program.limit), program.limit),
                *(matrix.indptr.astype(np.int32), matrix.indices.astype(np.int32), matrix.data),
                np.zeros(columns, np.int32) if integer is None else integer.astype(np.int32),
            )
        )

    def add_columns(self, cost: Floats, matrix: sparse.csc_array) -> None:
        count = len(cost)
        entries = (
            matrix.nnz,
            matrix.indptr[:-1].astype(np.int32),
            matrix.indices.astype(np.int32),
            matrix.data,
        )
        _checked(
            self._highs.addCols(count, cost, np.zeros(count), np.full(count, np.inf), *entries)
        )

    def delete_columns(self, columns: Ints) -> None:
        _checked(self._highs.deleteCols(len(columns), columns.astype(np.int32)))

    def set_costs(self, columns: Ints, cost: Floats) -> None:
        _checked(self._highs.changeColsCost(len(columns), columns.astype(np.int32), cost))

    def set_uppers(self, columns: Ints, upper: Floats) -> None:
        _checked(
            self._highs.changeColsBounds(
                len(columns), columns.astype(np.int32), np.zeros(len(columns)), upper
            )
        )

    def solve_lp(self, method: Method) -> LpSolution:
        """Solve a feasible LP. A method that runs into numerical trouble is followed by another, from scratch."""
        for attempt in (method, "interior", "dual"):
            self._budget.check()
            # For an LP, the limit counts from the object's first run.
            self._set(
                **_METHODS[attempt], time_limit=self._highs.getRunTime() + self._budget.seconds
            )
            self._highs.run()
            if (status := self._highs.getModelStatus()) == _Status.kOptimal:
                solution = self._highs.getSolution()
                return LpSolution(
                    self._highs.getObjectiveValue(),
                    np.array(solution.col_value),
                    np.array(solution.row_dual),
                )
            if status in _STOPPED:
                raise OutOfTimeError
            self._highs.clearSolver()
        raise SolverError(f"HiGHS ended an LP with the status {status}")

    def solve_mip(
        self,
        gap: float,
        most_nodes: int | None,
        cutoff: float = math.inf,
        found: Callable[[Floats, float], None] | None = None,
    ) -> MipSolution:
        """Look for solutions below `cutoff`. `found` hears of each, with the bound at that moment."""
        self._budget.check()
        self._set(
            mip_rel_gap=gap,
            time_limit=self._budget.seconds,
            mip_max_nodes=most_nodes or highspy.kHighsIInf,
        )
        self._set(objective_bound=cutoff)
        if found:
            self._highs.cbMipImprovingSolution.subscribe(
                lambda event: found(
                    np.array(event.data_out.mip_solution), event.data_out.mip_dual_bound
                )
            )
        self._highs.cbMipInterrupt.subscribe(lambda event: event.interrupt(self._budget.spent))
        self._highs.run()
        status, info = self._highs.getModelStatus(), self._highs.getInfo()
        if status in (
            _Status.kInfeasible,
            _Status.kUnboundedOrInfeasible,
        ):  # every column is bounded
            return MipSolution(None, cutoff, 0)
        if status != _Status.kOptimal and status not in _STOPPED:
            raise SolverError(f"HiGHS ended a MIP with the status {status}")
        solved = info.primal_solution_status == highspy.kSolutionStatusFeasible
        values = np.array(self._highs.getSolution().col_value) if solved else None
        return MipSolution(values, min(info.mip_dual_bound, cutoff), max(info.mip_node_count, 0))

    def _set(self, **options: Any) -> None:
        for option, value in options.items():
            _checked(self._highs.setOptionValue(option, value))


def _checked(status: Any) -> None:
    if status == highspy.HighsStatus.kError:
        raise SolverError("HiGHS refused a model or an option")
