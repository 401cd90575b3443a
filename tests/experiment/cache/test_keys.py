from atrah.experiment.cache import keys
from atrah.experiment.cache.keys import step_key
from tests.experiment.experiments import experiment


def test_adding_nothing_shares_the_unchanged_instance(tmp_path):
    sweep = experiment(
        tmp_path,
        "variants: {plain: , nothing: {what_if.add.aircraft: 0}, one: {what_if.add.aircraft: 1}}",
    )
    last_keys = {name: step_key(run.last) for name, run in sweep.runs.items()}
    assert last_keys["small-3/plain"] == last_keys["small-3/nothing"] != last_keys["small-3/one"]


def test_a_stages_key_has_the_versions_of_its_libraries(tmp_path, monkeypatch):
    installed = keys.libraries

    def stage_keys(upgraded):
        def libraries(module):
            return {name: "2" if name == upgraded else "1" for name in installed(module)}

        monkeypatch.setattr(keys, "libraries", libraries)
        return {step.name: key for key, step in experiment(tmp_path, "").steps.items()}

    old = stage_keys(upgraded=None)
    assert old == stage_keys(upgraded="xlsxwriter")  # only the report needs it
    assert old["plan"] != stage_keys(upgraded="highspy")["plan"]
    assert old["instance"] != stage_keys(upgraded="tzdata")["instance"]
