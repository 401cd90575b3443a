"""Passengers, crews and spacing, each alone and all together, against brute force."""

from dataclasses import replace

import numpy as np
import pytest

from atrah.model.check_kinds import CheckKinds
from tests.rules.against_brute_force import assert_solved_to_the_optimum
from tests.tiny_commerce import TERMS, tiny_commerce_period, tiny_commerce_week

pytestmark = [
    pytest.mark.slow,
    pytest.mark.filterwarnings("ignore::atrah.model.errors.AssumptionWarning"),
]

_SEEDS = 4
"""For each term alone, and twice as many for all together. No two cases share their flights."""
_MIXES = [*((term,) for term in TERMS), TERMS, TERMS]
CASES = [
    pytest.param(terms, seed, id=f"{'+'.join(terms)}-{seed}")
    for number, terms in enumerate(_MIXES)
    for seed in range(number * _SEEDS, (number + 1) * _SEEDS)
]


def for_compact(instance):
    """Take out what `compact` refuses: further kinds of check, and limits on hours and cycles."""
    no_limit = np.full(len(instance.fleets), np.inf)
    return replace(
        instance,
        fleets=replace(instance.fleets, max_block_hours=no_limit, max_cycles=no_limit),
        further_checks=CheckKinds.without_rows(),
        bases=instance.bases.take(instance.bases.kind == ""),
        hangars=instance.hangars.take(instance.hangars.kind == ""),
    )


@pytest.mark.parametrize(("terms", "seed"), CASES)
def test_guided_matches_brute_force_on_a_tiny_week(terms, seed, tmp_path):
    assert_solved_to_the_optimum(tiny_commerce_week(seed, terms), tmp_path)


@pytest.mark.parametrize(("terms", "seed"), CASES)
def test_compact_matches_brute_force_on_a_tiny_week(terms, seed, tmp_path):
    instance = for_compact(tiny_commerce_week(seed, terms))
    assert_solved_to_the_optimum(instance, tmp_path, "compact")


@pytest.mark.parametrize(("terms", "seed"), CASES)
def test_guided_matches_brute_force_on_a_tiny_period(terms, seed, tmp_path):
    assert_solved_to_the_optimum(tiny_commerce_period(seed, terms), tmp_path)
