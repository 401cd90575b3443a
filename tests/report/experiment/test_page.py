import json
import re
from itertools import product

import markupsafe
from playwright.sync_api import expect

import atrah
from atrah.report.experiment.comparison import Labels
from atrah.report.experiment.page import compare
from tests.report.experiment.made_up import experiment


def test_the_comparison_page_filters_sorts_and_draws(visit, week, tmp_path):
    key = "what_if.add.aircraft"
    variant_of = {"guided": "</script><b>", "compact": "exact"}
    labels = []
    for strategy, more, seed in product(variant_of, (-1, 0), (0, 1)):
        run = f"{strategy},{more},{seed}"
        labels.append(Labels(run, "shuttle", variant_of[strategy], {key: more}))
        settings = {key: more, "remedies.seconds": 0}
        summary = atrah.solve(week(), strategy=strategy, seed=seed, settings=settings).summary
        summary["stages"]["network"]["key"] = str(more)
        (tmp_path / run).mkdir()
        (tmp_path / run / "summary.json").write_text(json.dumps(summary))
    compare(tmp_path, labels)
    page = visit(tmp_path / "comparison.html")
    expect(page.locator(".chart .plot-container")).to_have_count(6)
    expect(page.locator("h1 + section")).to_contain_text("2 of 4")
    expect(page.locator(".legendtext").first).to_have_text("</script><b>")
    page.fill("#search", "compact")
    expect(page.locator("#runs tbody tr:visible")).to_have_count(4)
    page.select_option("#status", "infeasible")
    expect(page.locator("#count")).to_have_text("2 of 8 runs")

    page.fill("#search", "")
    page.select_option("#status", "")
    for first_status in ("infeasible", "optimal"):
        page.click("#runs th:has-text('Status')")
        expect(page.locator("#runs tbody tr").first).to_contain_text(first_status)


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
