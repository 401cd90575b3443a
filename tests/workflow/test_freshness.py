"""What is up to date follows from the results and the inputs alone."""

import json
import os
import shutil
import zipfile

from atrah.experiment.checksums import MANIFEST, write_manifest
from tests.weeks import SHUTTLE, atrah
from tests.workflow.sweeps import jobs

CONFIG = {"instances": ["week"], "strategy": "compact", "thesis_tables": True}
REPORTS = {"compare": 1, "thesis": 1}
SOLVES = (
    dict.fromkeys(
        ("instance", "network", "bound", "whole_solve", "explain", "verify", "polish", "publish"), 1
    )
    | REPORTS
)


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

    with subtests.test("a copy, and doubled costs"):
        folder = copied("doubled")
        (folder / "week/options.csv").write_text(SHUTTLE["options"].replace("100,300", "200,600"))
        assert (jobs(folder, CONFIG), summary(folder)["cost"]) == (SOLVES, -1600)

    with subtests.test("a deleted plan, and a cache from another release"):
        (folder := copied("no plan")).joinpath(run, "plan.csv").unlink()
        for file in folder.glob("results/cache/*/*/record.json"):
            record = json.loads(file.read_text())
            file.write_text(
                json.dumps(
                    record | {"new_field": 1, "versions": record["versions"] | {"python": "3.0"}}
                )
            )
            write_manifest(file.with_name(MANIFEST), file.parent.name, [file])
        assert jobs(folder, CONFIG) == {"publish": 1, **REPORTS}
        assert ((folder / run / "plan.csv").exists(), summary(folder)["versions"]["python"]) == (
            True,
            "3.0",
        )

    with subtests.test("a deleted page, and a file of the cache that was cut short"):
        (folder := copied("cut")).joinpath(run, "report.html").unlink()
        next(folder.glob("results/cache/verify/*/plan.parquet")).write_text("PAR1")
        assert jobs(folder, CONFIG, "--dry-run") == {
            "verify": 1,
            "polish": 1,
            "publish": 1,
            **REPORTS,
        }

    with subtests.test("no cache, and deleted reports"):
        shutil.rmtree((folder := copied("no cache")) / "results/cache")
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
        assert linted.returncode == 0, linted.stdout + linted.stderr
