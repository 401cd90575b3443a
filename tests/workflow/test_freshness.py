"""What is up to date follows from the results and the inputs alone."""

import json
import os
import re
import shutil
import zipfile

import pytest

from atrah.experiment.cache.checksums import MANIFEST, write_manifest
from tests.weeks import SHUTTLE, atrah
from tests.workflow.sweeps import jobs, plain_jobs

CONFIG = {"instances": ["week"], "strategy": "compact", "thesis_tables": True}
REPORTS = {"compare": 1, "thesis": 1}
STAGES = ("instance", "network", "bound", "whole_solve", "explain", "verify", "polish")
SOLVES = dict.fromkeys(STAGES, 1) | {"publish": 1} | REPORTS


@pytest.mark.slow
def test_results_are_judged_by_what_they_hold(week, tmp_path, subtests):
    def copied(name):
        """Without Snakemake's notes, and with dates in the wrong order."""
        folder = tmp_path / name
        for part in ("week", "results"):
            shutil.copytree(tmp_path / part, folder / part)
        for age, file in enumerate(sorted((folder / "results").rglob("*"))):
            os.utime(file, (1e9 - age, 1e9 - age))
        return folder

    def summary(folder):
        return json.loads((folder / run / "summary.json").read_text())

    run = "results/default/week/compact"
    week()
    assert jobs(tmp_path, CONFIG) == SOLVES

    with subtests.test("a copy"):
        assert jobs(copied("copy"), CONFIG) == {}

    with subtests.test("a copy, for plain Snakemake"):
        assert plain_jobs(copied("plain"), CONFIG) == {}

    with subtests.test("a copy, and doubled costs"):
        folder = copied("doubled")
        (folder / "week/options.csv").write_text(SHUTTLE["options"].replace("100,300", "200,600"))
        assert jobs(folder, CONFIG) == SOLVES
        assert summary(folder)["cost"] == -1600

    with subtests.test("a deleted plan, and a cache from another release"):
        folder = copied("no plan")
        (folder / run / "plan.csv").unlink()
        for file in folder.glob("results/cache/*/*/record.json"):
            record = json.loads(file.read_text())
            record["new_field"] = 1
            record["versions"]["python"] = "3.0"
            file.write_text(json.dumps(record))
            write_manifest(file.with_name(MANIFEST), file.parent.name, [file])
        assert jobs(folder, CONFIG) == {"publish": 1, **REPORTS}
        assert (folder / run / "plan.csv").exists()
        assert summary(folder)["versions"]["python"] == "3.0"

    with subtests.test("a deleted page, and a file of the cache that was cut short"):
        folder = copied("cut")
        (folder / run / "report.html").unlink()
        next(folder.glob("results/cache/verify/*/plan.parquet")).write_text("PAR1")
        redone = {"verify": 1, "polish": 1, "publish": 1, **REPORTS}
        assert jobs(folder, CONFIG, "--dry-run") == redone

    with subtests.test("no cache, and deleted reports"):
        folder = copied("no cache")
        shutil.rmtree(folder / "results/cache")
        for name in ("thesis.html", "variants.tex"):
            (folder / "results/default" / name).unlink()
        assert jobs(folder, CONFIG) == REPORTS

    with subtests.test("Snakemake's report and lint"):
        assert atrah("run", "it.yaml", "--report", "all.zip", cwd=tmp_path).returncode == 0
        names = {
            name.rpartition("/")[2] for name in zipfile.ZipFile(tmp_path / "all.zip").namelist()
        }
        assert names >= {"comparison.html", "variants.csv", "plan.csv", "thesis.html"}
        linted = atrah("run", "it.yaml", "--lint", cwd=tmp_path)
        advice = set(re.findall(r"^ +\* (.*)", linted.stdout + linted.stderr, re.MULTILINE))
        assert advice == {"Specify a conda environment or container for each rule.:"}
