"""A damaged file, published or cached, is noticed by its content and made again."""

import json
import os
import shutil
import time
from contextlib import contextmanager

import pytest

import atrah as library
from atrah.experiment.due import due_outputs
from atrah.experiment.experiment import Experiment
from atrah.model.errors import InputError
from tests.weeks import SMALL
from tests.workflow.sweeps import jobs

CONFIG = {
    "instances": [str(SMALL[3])],
    "strategy": "compact",
    "variants": {"planned": {}, "rushed": {"time_limit": 1e-6}},
    "thesis_tables": True,
}
PLANNED = "results/default/small-3/planned"


def with_a_digit_changed(data):
    """A change after which most files can still be read."""
    place = max(data.rfind(digit) for digit in b"12345678")
    return data[:place] + b"9" + data[place + 1 :]


DAMAGES = {
    "cut short": lambda data: data[:-1],
    "zeroed": lambda data: bytes(len(data)),
    "changed": with_a_digit_changed,
    "emptied": lambda data: b"",
}


def rewrite(file, change):
    """Change the content, and keep the file's time."""
    before = file.stat()
    file.write_bytes(change(file.read_bytes()))
    os.utime(file, ns=(before.st_atime_ns, before.st_mtime_ns))


@contextmanager
def restored(file):
    data = file.read_bytes()
    yield
    file.write_bytes(data)


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    folder = tmp_path_factory.mktemp("original")
    jobs(folder, CONFIG)
    return folder


@pytest.fixture
def experiment(original, tmp_path, monkeypatch):
    """With a copy of its finished results in the working folder."""
    shutil.copytree(original / "results", tmp_path / "results")
    monkeypatch.chdir(tmp_path)
    return Experiment(CONFIG, [], read_instances=False)


def output_that_holds(file, experiment):
    if file.is_relative_to(experiment.cache):
        return file.parent
    if file.parent.parent.name == "small-3":
        return file.with_name("summary.json")
    report = "thesis" if "thesis" in str(file) else "comparison"
    return experiment.folder / f"{report}.html"


@pytest.mark.slow
def test_any_damage_to_any_file_is_noticed(experiment):
    entries = [*experiment.cache.rglob("*"), *experiment.folder.rglob("*")]
    files = [file for file in entries if file.is_file() and file.name != ".snakemake_timestamp"]
    assert {"plan.csv", "partial_plan.csv", "record.json", "pairs.csv"} <= {f.name for f in files}
    assert due_outputs(experiment) == set()
    for file in files:
        output = output_that_holds(file, experiment)
        for name, change in DAMAGES.items():
            with restored(file):
                rewrite(file, change)
                assert output in due_outputs(experiment), f"{file} was {name}"
        with restored(file):
            file.unlink()
            assert output in due_outputs(experiment), f"{file} was deleted"


def test_a_plan_in_the_folder_of_a_run_that_has_none_is_noticed(experiment, tmp_path):
    rushed = experiment.folder / "small-3/rushed"
    shutil.copy(tmp_path / PLANNED / "plan.csv", rushed)
    assert rushed / "summary.json" in due_outputs(experiment)


@pytest.mark.slow
def test_damaged_published_files_come_back_with_no_solve(experiment, original, tmp_path):
    names = [f"{PLANNED}/plan.csv", f"{PLANNED}/summary.json", "results/default/variants.csv"]
    for name in names:
        rewrite(tmp_path / name, lambda data: data[: len(data) // 2])
    far_ahead = time.time() + 5 * 365 * 24 * 3600  # no date may pass for freshness
    for file in (tmp_path / PLANNED).iterdir():
        os.utime(file, (far_ahead, far_ahead))
    assert jobs(tmp_path, CONFIG) == {"publish": 1, "compare": 1, "thesis": 1}
    for name in names:
        assert (tmp_path / name).read_bytes() == (original / name).read_bytes()
    assert due_outputs(experiment) == set()


@pytest.mark.slow
def test_a_zeroed_table_of_the_cache_is_made_again(experiment, tmp_path):
    stages = json.loads((tmp_path / PLANNED / "summary.json").read_text())["stages"]
    table = experiment.cache / "verify" / stages["verify"]["key"] / "plan.parquet"
    data = table.read_bytes()
    rewrite(table, DAMAGES["zeroed"])
    with pytest.raises(InputError, match="was damaged or deleted"):
        experiment.run_cache("small-3/planned").value(experiment.step(table.parent.name))

    redone = ("verify", "polish", "publish", "compare", "thesis")
    assert jobs(tmp_path, CONFIG) == dict.fromkeys(redone, 1)
    assert table.read_bytes() == data
    assert library.check(SMALL[3], tmp_path / PLANNED / "plan.csv").valid


@pytest.mark.slow
def test_a_damaged_stage_is_made_again_when_the_workflow_stops_there(experiment, tmp_path):
    record = next(experiment.cache.glob("network/*/record.json"))
    rewrite(record, DAMAGES["emptied"])
    assert jobs(tmp_path, CONFIG, "--until", "network") == {"network": 1}
    assert record.parent not in due_outputs(experiment)


def test_results_with_no_checksums_are_not_trusted(experiment):
    """Releases up to 0.2.0 wrote none."""
    for manifest in list(experiment.results.rglob("checksums.json")):
        manifest.unlink()
    summaries = experiment.folder.glob("*/*/summary.json")
    assert due_outputs(experiment) >= {*experiment.cache.glob("*/*"), *summaries}


def test_a_job_that_finishes_second_leaves_the_stored_stage_alone(experiment):
    cache = experiment.run_cache("small-3/planned")
    record = cache.folders[cache.last] / "record.json"
    before = record.stat().st_ino
    cache.store(cache.value(cache.last), cache.record(cache.last))
    assert record.stat().st_ino == before
    assert due_outputs(experiment) == set()
