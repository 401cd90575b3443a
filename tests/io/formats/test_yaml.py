"""Settings mean what was typed, or are a fault."""

import pytest

from atrah import InputError
from atrah.runner.validation import Origin, assignments, validated
from atrah.strategies.settings import RunSettings
from tests.weeks import SMALL, atrah


def settings(*texts):
    return validated(RunSettings, assignments(texts), Origin())


@pytest.mark.parametrize(
    "text",
    [
        "what_if.set.max_block_hours=60:00",
        "what_if.set.max_cycles=no",
        "what_if.set.max_cycles=false",
        "remedies.seconds=off",
        "remedies.seconds=false",
        "seed=0x10",
        "gap=[",
    ],
)
def test_what_is_no_number_is_a_fault(text):
    with pytest.raises(InputError, match=text.partition("=")[0]):
        settings(text)


def test_numbers_are_decimal_and_names_keep_their_spelling():
    own = settings(
        "what_if.set={turn_minutes: 045, aircraft: {045: 1, NO: 2}}",
        "lns.groups=[[045, 1.10, 1E3, NO]]",
        "gap=1e-4",
        "branch_and_price.rounding=off",
    )
    assert (own.what_if.set.turn_minutes, own.what_if.set.aircraft) == (
        {"*": 45},
        {"045": 1, "NO": 2},
    )
    assert (own.lns.groups, own.gap, own.branch_and_price.rounding) == (
        (("045", "1.10", "1E3", "NO"),),
        1e-4,
        False,
    )


@pytest.mark.slow
def test_the_workflow_reads_its_file_in_the_same_way(tmp_path):
    variants = "variants:\n  1.1: &first {gap: 0.1}\n  1.10: {<<: *first, seed: 010}\n  no:\n"
    (tmp_path / "it.yaml").write_text(f"name: 045\ninstances: [{SMALL[3]}]\n{variants}")
    planned = atrah("run", "it.yaml", "--dry-run", cwd=tmp_path).stdout
    assert all(
        f"results/045/small-3/{name}/summary.json" in planned for name in ("1.1", "1.10", "no")
    )
