import pytest

from atrah import InputError
from atrah.experiment.experiment import Experiment
from atrah.io.formats.yaml import read_settings
from tests.experiment.experiments import experiment
from tests.weeks import ROOT


@pytest.mark.parametrize("file", sorted(ROOT.glob("config/*.yaml")), ids=lambda file: file.name)
def test_shipped_configurations_are_valid(file):
    assert Experiment(read_settings(file), [file], read_instances=True).runs


def test_the_grid_overrides_a_variant_which_overrides_the_rest(tmp_path):
    text = (
        "lns: {rounds: 5, step_days: 2}\n"
        "variants: {a: {lns.rounds: 1, gap: 0.5}, b: }\n"
        "grid: {gap: [0]}\n"
        "seeds: [3, 4]"
    )
    settings = {name: run.settings for name, run in experiment(tmp_path, text).runs.items()}
    assert list(settings) == [
        f"small-3/{variant},gap=0,seed={seed}" for variant in "ab" for seed in (3, 4)
    ]
    chosen = [(run.lns.rounds, run.lns.step_days, run.gap, run.seed) for run in settings.values()]
    assert chosen == [(1, 2, 0, 3), (1, 2, 0, 4), (5, 2, 0, 3), (5, 2, 0, 4)]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "gap: 0\ngrid:\n  lns.windw_days: [2]",
            "row 4: lns.windw_days: unknown key; the nearest is lns.window_days",
        ),
        ("grid:\n  lsn.rounds: [2]", "row 3: lsn.*unknown key; the nearest is lns"),
        (
            "grid:\n  lns.window_days: [2, 9]",
            "row 3: lns.window_days: .* less than or equal to 7, not 9",
        ),
        ("grid:\n  gap: 0.1", "row 3: grid.gap: .*valid list"),
        (
            "variants:\n  a:\n    stratgy: direct",
            "row 4: stratgy: unknown key; the nearest is strategy",
        ),
        (
            "grid:\n  what_if.add.aircraft.XL: [1]",
            "row 3: what_if.add.aircraft: 'XL' is none of S, M, L",
        ),
        (
            "grid:\n  what_if.add.aircraft.L: [0, -2]",
            "row 3: what_if.add.aircraft: L would have -1",
        ),
        ("what_if: {closed_bases: ZZZ}", "row 2: what_if.closed_bases: 'ZZZ' is not a base"),
        ("seeds: [1, 1]", "asked for twice"),
    ],
)
def test_every_run_is_validated(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        experiment(tmp_path, text)
