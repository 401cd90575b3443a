"""Real Snakemake, started from a folder outside the checkout."""

import json

import pandas as pd
import pytest

import atrah as library
from tests.weeks import SHUTTLE, SMALL, atrah


@pytest.mark.slow
def test_greedy_runs_end_to_end_once_and_as_the_library_does(tmp_path):
    (tmp_path / "it.yaml").write_text(
        f"instances: ['{SMALL[2]}']\n"
        "strategy: greedy\nlns: {rounds: 1}\ngreedy: {orders: [priority]}\n"
    )
    first = atrah("run", "it.yaml", cwd=tmp_path)
    assert first.returncode == 0, first.stderr
    results = tmp_path / "results"
    run = results / "default/small-2/greedy"
    in_process = library.solve(
        SMALL[2],
        tmp_path / "out",
        strategy="greedy",
        settings={"lns.rounds": 1, "greedy.orders": ["priority"]},
    )
    assert (run / "plan.csv").read_text() == (tmp_path / "out/plan.csv").read_text()

    stages = json.loads((run / "summary.json").read_text())["stages"]
    assert set(stages) == set(in_process.summary["stages"])
    for label, stage in stages.items():
        name = label.rstrip("_0123456789")
        key = stage["key"]
        assert all(
            len(pd.read_parquet(table).columns)
            for table in (results / "cache" / name / key).glob("*.parquet")
        )
        assert name == "explain" or any((results / "cache" / name / key).glob("*.parquet"))
        assert (results / "logs" / name / f"{key}.log").read_text()
        assert (results / "benchmarks" / name / f"{key}.tsv").exists()
    again = atrah("run", "it.yaml", cwd=tmp_path)
    assert "Nothing to be done" in again.stderr + again.stdout


@pytest.mark.slow
@pytest.mark.parametrize(
    ("config", "tables", "message"),
    [
        (
            "lns:\n  round: 3\n",
            {},
            "it.yaml, row 3: lns.round: unknown key; the nearest is lns.rounds",
        ),
        ("seed: 1\nseed: 2\n", {}, "it.yaml, row 3: seed: the key is repeated from row 2"),
        ("seed: [1\n", {}, "it.yaml, row 3: this is not YAML"),
        (
            "",
            {"flights": SHUTTLE["flights"] + "A,HUB,OUT,3,08:00,60\n"},
            "flights.csv, row 6, column flight: flight 'A' is repeated",
        ),
    ],
)
def test_bad_input_exits_2_before_any_job(week, tmp_path, config, tables, message):
    (tmp_path / "it.yaml").write_text(f"instances: [{week(**tables).name}]\n{config}")
    failed = atrah("run", "it.yaml", cwd=tmp_path)
    assert failed.returncode == 2, failed.stderr
    assert message in failed.stderr
    assert "Traceback" not in failed.stderr
    assert not (tmp_path / "results").exists()
