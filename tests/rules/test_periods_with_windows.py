"""Dated periods with windows, series and odd fleet costs, against brute force."""

import pytest

from tests.rules.against_brute_force import assert_solved_to_the_optimum
from tests.tiny_programmes import tiny_window_period

pytestmark = [
    pytest.mark.slow,
    pytest.mark.filterwarnings("ignore::atrah.model.errors.AssumptionWarning"),
]


@pytest.mark.parametrize("seed", range(32))
def test_a_tiny_period_with_windows_matches_brute_force(seed, tmp_path):
    assert_solved_to_the_optimum(tiny_window_period(seed), tmp_path)
