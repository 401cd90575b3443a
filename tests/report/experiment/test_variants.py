import json
import re

import markupsafe
import pandas as pd
import pytest
from markdown_it import MarkdownIt

from atrah.report.experiment.charts import grid_keys
from atrah.report.experiment.comparison import Labels, comparison, read_runs
from atrah.report.experiment.page import compare
from atrah.report.experiment.variants import with_scores


def experiment(folder, variants, seeds, **swept):
    """Each variant is a function from a seed to its plans, as (seconds, cost). The bound is 1,000."""
    labels = []
    for (variant, plans), seed in (
        (each, seed) for each in variants.items() for seed in range(seeds)
    ):
        trace = [{"seconds": seconds, "cost": cost, "bound": 1000} for seconds, cost in plans(seed)]
        summary = {
            "status": "feasible" if trace else "incomplete",
            "cost": trace[-1]["cost"] if trace else None,
        }
        summary |= {
            "lower_bound": 1000,
            "seconds": 10,
            "trace": trace,
            "peak_megabytes": 1,
            "cut_short": False,
        }
        summary |= {"uncovered_flights": 0, "stages": {"network": {"key": "a", "seconds": 1}}}
        summary["settings"] = {"strategy": "guided", "seed": seed, "gap": 0.001, "time_limit": 99}
        labels.append(Labels(f"{len(labels)}", "week", variant, swept))
        (folder / labels[-1].run).mkdir()
        (folder / labels[-1].run / "summary.json").write_text(json.dumps(summary))
    return labels


def test_means_integrals_and_runs_with_no_plan(tmp_path):
    variants = {
        "a|b_%": lambda seed: [(1, 2000), ([3, 8][seed], 1000)],
        "half": lambda seed: [(3, 1000)] * seed,
    }
    _, conclusion = compare(tmp_path, experiment(tmp_path, variants, seeds=2))
    steady, half = pd.read_csv(tmp_path / "variants.csv").to_dict("records")
    assert [
        steady[key]
        for key in ("solved", "gap", "seconds_to_gap_low", "seconds_to_gap", "seconds_to_gap_high")
    ] == (pytest.approx([2, 0, 3, 5, 8]))
    assert steady["primal_integral"] == pytest.approx((3 * 5.5) ** 0.5 - 1)
    assert (half["solved"], half["seconds_to_gap"], half["gap_high"]) == pytest.approx((1, 19, 1))
    assert (conclusion.unplanned, "too few runs to tell" in conclusion.table) == (1, True)
    assert r"| a\|b\_% " in (tmp_path / "variants.md").read_text()
    assert r"a\textbar{}b\_\%" in (tmp_path / "variants.tex").read_text()


@pytest.mark.parametrize(
    ("name", "in_latex"),
    [
        ("[a](b)", "{[}a{]}(b)"),
        ("![a](b) <http://c>", r"!{[}a{]}(b) \textless{}http://c\textgreater{}"),
        ("*a* ~b~", r"{*}a{*} \textasciitilde{}b\textasciitilde{}"),
        ("&amp; $x^2$ `c`", r"\&amp; \$x\textasciicircum{}2\$ \textasciigrave{}c\textasciigrave{}"),
        ("\\input{a}\\|--", r"\textbackslash{}input\{a\}\textbackslash{}\textbar{}-{}-"),
        ("a\n\n# b", r"a \# b"),
    ],
)
def test_a_name_is_plain_text_in_markdown_and_latex(tmp_path, name, in_latex):
    compare(tmp_path, experiment(tmp_path, {name: lambda seed: [(1, 1000)]}, seeds=1))
    parser = MarkdownIt().enable(["table", "strikethrough"])
    tokens = parser.parse((tmp_path / "variants.md").read_text())
    cells = [token.children for token in tokens if token.type == "inline"]
    assert len(cells) == 10
    assert [(part.type, part.content) for part in cells[5]] == [("text", " ".join(name.split()))]
    rows = [line.split(" & ") for line in (tmp_path / "variants.tex").read_text().splitlines()]
    assert rows[4][:2] == [in_latex, "1 of 1"]


def test_a_name_is_plain_text_in_the_page_and_its_charts(tmp_path):
    name = '</script><a href="b">a</a>'
    variants = {name: lambda seed: [(1, 1000)], "other": lambda seed: [(2, 1000)]}
    compare(tmp_path, experiment(tmp_path, variants, seeds=6, rounds=name))
    page = (tmp_path / "comparison.html").read_text()
    assert name not in page
    assert f"<td>{markupsafe.escape(name)}, rounds=" in page
    charts = re.findall(r'<script type="application/json">(.*?)</script>', page)
    texts = json.dumps([json.loads(chart) for chart in charts])
    assert "&lt;a href=" in texts
    assert "<" not in texts


def test_pairs_tell_a_difference_from_noise(tmp_path):
    variants = {
        "quick": lambda seed: [(1 + seed, 1000)],
        "always a little slower": lambda seed: [(1.1 + seed, 1000)],
        "now this, now that": lambda seed: [(1 + seed + 0.3 * (-1) ** seed, 1000)],
    }
    compare(tmp_path, experiment(tmp_path, variants, seeds=9))
    pairs = pd.read_csv(tmp_path / "pairs.csv")
    (differing,) = pairs.query("measure == 'seconds_to_gap' and verdict == 'differ'").to_dict(
        "records"
    )
    assert (differing["better"], differing["other"]) == ("quick", "always a little slower")
    assert differing["p_value"] == pytest.approx(3 * 2 / 2**9)
    assert set(pairs.query("measure == 'gap'")["verdict"]) == {"noise"}


def test_every_key_of_the_grid_has_charts_and_gaps_of_zero_a_narrow_axis(tmp_path):
    runs = read_runs(
        tmp_path, experiment(tmp_path, {"exact": lambda seed: [(1, 1000)]}, seeds=2, rounds=3)
    )
    gap, time = grid_keys(with_scores(comparison(runs).assign(week="week"), 99), runs)
    assert (gap.x, gap.traces[0]["y"], time.traces[0]["y"]) == ("rounds", [0], [pytest.approx(1)])
    assert max(map(abs, gap.y_axis["range"])) < 2e-4
