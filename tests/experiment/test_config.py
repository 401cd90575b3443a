from collections import defaultdict

import pytest

import atrah
from atrah import InputError
from atrah.experiment import keys, resources
from atrah.experiment.config import folder_name
from atrah.experiment.experiment import Experiment
from atrah.experiment.keys import step_key
from atrah.io.formats.yaml import read_settings
from tests.weeks import ROOT, SMALL, TWIN


def experiment(folder, text, instances=(SMALL[3],)):
    (file := folder / "it.yaml").write_text(f"instances: {list(map(str, instances))}\n{text}")
    return Experiment(read_settings(file), [file], read_instances=True)


@pytest.mark.parametrize("file", sorted(ROOT.glob("config/*.yaml")), ids=lambda file: file.name)
def test_shipped_configurations_are_valid(file):
    assert Experiment(read_settings(file), [file], read_instances=True).runs


def test_the_grid_overrides_a_variant_which_overrides_the_rest(tmp_path):
    text = "lns: {rounds: 5, step_days: 2}\nvariants: {a: {lns.rounds: 1, gap: 0.5}, b: }\ngrid: {gap: [0]}\nseeds: [3, 4]"
    settings = {name: run.settings for name, run in experiment(tmp_path, text).runs.items()}
    assert list(settings) == [
        f"small-3/{variant},gap=0,seed={seed}" for variant in "ab" for seed in (3, 4)
    ]
    chosen = [
        (each.lns.rounds, each.lns.step_days, each.gap, each.seed) for each in settings.values()
    ]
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


def test_adding_nothing_shares_the_unchanged_instance(tmp_path):
    sweep = experiment(
        tmp_path,
        "variants: {plain: , nothing: {what_if.add.aircraft: 0}, one: {what_if.add.aircraft: 1}}",
    )
    keys = {name: step_key(run.last) for name, run in sweep.runs.items()}
    assert keys["small-3/plain"] == keys["small-3/nothing"] != keys["small-3/one"]


def test_resources_grow_with_the_instance_and_on_a_retry(tmp_path):
    sweep = experiment(tmp_path, "time_limit: null", instances=(SMALL[3], TWIN))
    small, large = (
        (step, sweep.options(key)) for key, step in sweep.steps.items() if step.name == "improve"
    )
    for resource in (resources.megabytes, resources.minutes):
        assert (
            resource(*small, attempt=1) < resource(*large, attempt=1) < resource(*large, attempt=2)
        )


def test_short_stages_that_serve_the_same_runs_share_a_cluster_job(tmp_path):
    sweep = experiment(tmp_path, "seeds: [0, 1]", instances=(SMALL[3], TWIN))
    groups = defaultdict(list)
    for key, step in sweep.steps.items():
        groups[sweep.groups[key] or key].append(step.name)
    shared, ending = ["instance", "network", "bound", "shortlist"], ["explain", "verify", "polish"]
    small, large = [["plan", "improve", *ending]] * 2, [["plan"], ["improve"], ending] * 2
    assert list(groups.values()) == [shared, *small, shared, *large]


def test_a_job_that_finds_its_step_gone_says_why(tmp_path):
    with pytest.raises(InputError, match="changed while jobs were waiting"):
        experiment(tmp_path, "").step("0123456789abcdef")


def test_a_stages_key_has_the_versions_of_its_libraries(tmp_path, monkeypatch):
    def stage_keys(newer):
        keys.libraries.cache_clear()
        monkeypatch.setattr(keys, "version", lambda name: "2" if name == newer else "1")
        return {step.name: key for key, step in experiment(tmp_path, "").steps.items()}

    old, new_solver, new_zones = map(stage_keys, (None, "highspy", "tzdata"))
    keys.libraries.cache_clear()
    assert (old["network"] == new_solver["network"], old["plan"] == new_solver["plan"]) == (
        True,
        False,
    )
    assert old["instance"] != new_zones["instance"]


def test_inputs_that_change_after_the_graph_is_built_are_refused(week, tmp_path):
    atrah.solve(folder := week(), tmp_path / "old")
    (run,) = experiment(
        tmp_path, f"start: {tmp_path / 'old/plan.csv'}", instances=(folder,)
    ).runs.values()
    instance, _ = run.source.read_unchanged()
    atrah.solve(folder, tmp_path / "old", settings={"what_if.set.aircraft.BIG": 0})
    with pytest.raises(InputError, match="the plan changed after the run began"):
        run.start.earlier.read(instance)
    week(options="half a tab")
    with pytest.raises(InputError, match="the tables changed after the run began"):
        run.source.read_unchanged()


def test_folder_names_are_safe_and_distinct():
    names = [
        folder_name(text)
        for text in ("..", "a/b", "a b", "a_b", "-rf", "{key}", "", "é", "x" * 300, "x" * 301)
    ]
    assert len(set(names)) == len(names)
    assert all(
        name[0] not in ".-" and not set(name) & set("/ {}") and name.isascii() and len(name) < 200
        for name in names
    )
