"""Weeks and periods with two and three kinds of check, against brute force."""

import pytest

from tests.rules.against_brute_force import assert_solved_to_the_optimum
from tests.tiny_programmes import tiny_programme_period, tiny_programme_week

pytestmark = [
    pytest.mark.slow,
    pytest.mark.filterwarnings("ignore::atrah.model.errors.AssumptionWarning"),
]


@pytest.mark.parametrize("seed", range(24))
def test_a_tiny_week_matches_brute_force(seed, tmp_path):
    assert_solved_to_the_optimum(tiny_programme_week(seed), tmp_path)


@pytest.mark.parametrize("seed", range(32))
def test_a_tiny_period_matches_brute_force(seed, tmp_path):
    assert_solved_to_the_optimum(tiny_programme_period(seed), tmp_path)
