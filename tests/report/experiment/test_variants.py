import json

import pandas as pd
import pytest

from atrah.report.experiment.page import compare
from tests.report.experiment.made_up import experiment


def test_means_integrals_and_runs_with_no_plan(tmp_path):
    variants = {
        "a|b_%": lambda seed: [(1, 2000), ([3, 8][seed], 1000)],
        "half": lambda seed: [(3, 1000)] if seed else [],
    }
    _, conclusion = compare(tmp_path, experiment(tmp_path, variants, seeds=2))
    steady, half = pd.read_csv(tmp_path / "variants.csv").to_dict("records")
    assert steady["solved"] == 2
    assert steady["gap"] == pytest.approx(0)
    times = [steady[f"seconds_to_gap{end}"] for end in ("_low", "", "_high")]
    assert times == pytest.approx([3, 5, 8])
    assert steady["primal_integral"] == pytest.approx((3 * 5.5) ** 0.5 - 1)
    assert (half["solved"], half["seconds_to_gap"], half["gap_high"]) == pytest.approx((1, 19, 1))
    assert conclusion.unplanned == 1
    assert "too few runs to tell" in conclusion.table
    assert r"| a\|b\_% " in (tmp_path / "variants.md").read_text()
    assert r"a\textbar{}b\_\%" in (tmp_path / "variants.tex").read_text()


def test_pairs_tell_a_difference_from_noise(tmp_path):
    variants = {
        "quick": lambda seed: [(1 + seed, 1000)],
        "always a little slower": lambda seed: [(1.1 + seed, 1000)],
        "now this, now that": lambda seed: [(1 + seed + 0.3 * (-1) ** seed, 1000)],
    }
    compare(tmp_path, experiment(tmp_path, variants, seeds=9))
    pairs = pd.read_csv(tmp_path / "pairs.csv")
    differences = pairs.query("measure == 'seconds_to_gap' and verdict == 'differ'")
    (differing,) = differences.to_dict("records")
    assert (differing["better"], differing["other"]) == ("quick", "always a little slower")
    assert differing["p_value"] == pytest.approx(3 * 2 / 2**9)
    assert set(pairs.query("measure == 'gap'")["verdict"]) == {"noise"}


def test_the_runs_count_each_kind_of_check_where_their_summaries_do(tmp_path):
    labels = experiment(tmp_path, {"one": lambda seed: [(1, 1000)]}, seeds=2)
    file = tmp_path / labels[0].run / "summary.json"
    counts = {"moved_flights": 4, "checks_by_kind": {"": 7, "<b>A": 2}}
    file.write_text(json.dumps(json.loads(file.read_text()) | counts))
    compare(tmp_path, labels)
    runs = pd.read_csv(tmp_path / "comparison.csv")
    counted = runs[["moved_flights", "checks", "checks_of_kind_<b>A"]]
    assert counted.iloc[0].tolist() == [4, 9, 2]
    assert counted.iloc[1].isna().all()
    assert "<button>&lt;b&gt;A checks</button>" in (tmp_path / "comparison.html").read_text()


def test_the_gap_is_compared_in_money_too(tmp_path):
    variants = {"some": lambda seed: [(1, 1010 + 20 * seed)], "none": lambda seed: []}
    compare(tmp_path, experiment(tmp_path, variants, seeds=2))
    gaps = pd.read_csv(tmp_path / "comparison.csv")["absolute_gap_to_best_bound"]
    assert gaps.dropna().tolist() == [10, 30]
    assert pd.read_csv(tmp_path / "variants.csv")["absolute_gap"].dropna().tolist() == [20]
