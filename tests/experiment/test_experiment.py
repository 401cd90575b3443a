import pickle

import pytest

import atrah
from atrah import InputError
from atrah.experiment.cache import keys
from tests.experiment.experiments import experiment


def test_a_job_that_finds_its_step_gone_says_why(tmp_path):
    with pytest.raises(InputError, match="changed while jobs were waiting"):
        experiment(tmp_path, "").step("0123456789abcdef")


def test_a_pickled_copy_keeps_its_keys_when_the_code_changes(tmp_path, monkeypatch):
    original = experiment(tmp_path, "strategy: greedy\nlns.rounds: 20")
    monkeypatch.setattr(keys, "code_digest", lambda module: "changed")
    copy = pickle.loads(pickle.dumps(original))
    assert [copy.step_folder(step).name for step in copy.steps.values()] == list(original.steps)


def test_inputs_that_change_after_the_graph_is_built_are_refused(week, tmp_path):
    folder = week()
    atrah.solve(folder, tmp_path / "old")
    sweep = experiment(tmp_path, f"start: {tmp_path / 'old/plan.csv'}", instances=(folder,))
    (run,) = sweep.runs.values()
    instance, _ = run.source.read_unchanged()
    atrah.solve(folder, tmp_path / "old", settings={"what_if.set.aircraft.BIG": 0})
    with pytest.raises(InputError, match="the plan changed after the run began"):
        run.builder.earlier.read(instance)
    week(options="half a tab")
    with pytest.raises(InputError, match="the tables changed after the run began"):
        run.source.read_unchanged()
