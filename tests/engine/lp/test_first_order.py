from dataclasses import replace

import numpy as np
import pytest
from scipy import sparse

from atrah.engine.budget import Budget
from atrah.engine.lp.first_order import Iterate, iterate
from atrah.engine.lp.highs import Highs
from atrah.engine.lp.program import Conditioning, Program

ROWS = 12
COLUMNS = 30


def random_program(seed):
    """Return a feasible LP with equations, upper limits and closed columns."""
    rng = np.random.default_rng(seed)
    matrix = rng.normal(size=(ROWS, COLUMNS)) * (rng.random((ROWS, COLUMNS)) < 0.4)
    upper = rng.integers(0, 5, COLUMNS).astype(float)
    feasible_values = rng.random(COLUMNS) * upper
    return Program(
        cost=rng.normal(size=COLUMNS),
        upper=upper,
        matrix=sparse.csc_array(matrix),
        limit=matrix @ feasible_values,
        at_most=np.arange(ROWS) < ROWS / 2,
        conditioning=Conditioning(sparse.csr_array((ROWS, ROWS)), np.ones(ROWS), np.ones(COLUMNS)),
    )


def origin(weight=1.0):
    return Iterate(np.zeros(COLUMNS), np.zeros(ROWS), weight)


def assert_optimal(program, point):
    """The tolerance is finer than single precision, which only the restarts can give."""
    value = Highs(program, Budget()).solve_lp("dual").objective
    assert program.violations(point.values).max() < 1e-8
    assert program.cost @ point.values == pytest.approx(value, abs=1e-8)
    assert program.bound(point.duals) == pytest.approx(value, abs=1e-8)


@pytest.mark.parametrize("seed", range(5))
def test_it_reaches_the_optimum_that_highs_finds(seed):
    program = random_program(seed)
    assert_optimal(program, iterate(program, origin(), 5000, Budget()))


@pytest.mark.parametrize("weight", [1e-4, 1e4])
def test_it_recovers_from_a_bad_primal_weight(weight):
    program = random_program(0)
    assert_optimal(program, iterate(program, origin(weight), 5000, Budget()))


def test_conditioning_does_not_change_the_optimum():
    rng = np.random.default_rng(0)
    first_row_gains_last = sparse.csr_array(([0.7], ([0], [ROWS - 1])), shape=(ROWS, ROWS))
    conditioning = Conditioning(
        mix=first_row_gains_last,
        row_scale=rng.uniform(0.3, 3, ROWS),
        column_scale=rng.uniform(0.3, 3, COLUMNS),
    )
    program = replace(random_program(0), conditioning=conditioning)
    point = iterate(program, origin(), 5000, Budget())
    assert_optimal(program, point)
    assert_optimal(program, iterate(program, point, 50, Budget()))
