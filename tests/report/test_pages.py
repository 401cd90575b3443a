import json

import pytest
from playwright.sync_api import expect

import atrah
from atrah.report.experiment.comparison import Labels
from atrah.report.experiment.page import compare
from tests.weeks import DATED, EXAMPLE, FLEETS, WORK


def test_the_plan_page_filters_finds_and_zooms(visit, tmp_path):
    result = atrah.solve(EXAMPLE, tmp_path)
    plan, aircraft, page = result.plan, result.summary["aircraft"], visit(tmp_path / "report.html")
    expect(page.locator("#figures")).to_contain_text(f"{-result.cost:,.0f}")
    expect(count := page.locator("#count")).to_have_text(
        f"300 flights on {sum(aircraft.values())} aircraft"
    )
    page.select_option("#fleet", label="T2")
    expect(count).to_have_text(f"{(plan.fleet == 'T2').sum()} flights on {aircraft['T2']} aircraft")
    page.select_option("#fleet", "")
    page.fill("#search", "s05")
    expect(count).to_contain_text(
        f"{((plan.origin == 'S05') | (plan.destination == 'S05')).sum()} flights on"
    )
    page.fill("#search", "F123")
    expect(count).to_have_text("1 flight on 1 aircraft")
    page.click("#whole")
    width = page.locator("#extent").bounding_box()["width"]
    page.click("#in")
    assert page.locator("#extent").bounding_box()["width"] > 1.4 * width
    counts = page.locator("#nights td[style]").all_inner_texts()
    assert sum(map(int, counts)) == plan.check_after.sum()


def test_pointing_at_a_flight_shows_it_with_its_name_as_text(visit, odd_week, tmp_path):
    atrah.solve(odd_week, tmp_path / "out")
    page = visit(tmp_path / "out/report.html")
    page.click("#whole")
    week = page.locator("#extent").bounding_box()["width"] - 88
    page.locator("canvas").hover(position={"x": 44 + week * 8.5 / 168, "y": 36 + 1.5 * 22})
    expect(page.locator("#details")).to_contain_text(
        "</script><b>\n<!--HUB Mon 08:00 → OUT Mon 09:00\n<b>BIG, line 1"
    )
    assert page.locator("b").count() == 0


@pytest.mark.parametrize(
    "tables",
    [{"bases": "fleet,station\n"}, {"fleets": f"{FLEETS}\nBIG,0,30,240,2\nSMALL,0,30,240,2\n"}],
)
def test_with_no_plan_the_page_leads_with_what_is_wrong(visit, week, tmp_path, tables):
    remedy = atrah.solve(week(**tables), tmp_path / "out").summary["remedies"][0]["text"]
    lead = visit(tmp_path / "out/report.html").locator("h1 + section")
    for text in ("4 flights are uncovered", remedy, "Tue 10:00"):
        expect(lead).to_contain_text(text)


def test_the_comparison_page_filters_finds_and_draws(visit, week, tmp_path):
    labels, key = [], "what_if.add.aircraft"
    for variant, strategy in (("</script><b>", "guided"), ("exact", "compact")):
        for more, seed in ((more, seed) for more in (-1, 0) for seed in (0, 1)):
            labels.append(Labels(f"{strategy},{more},{seed}", "shuttle", variant, {key: more}))
            result = atrah.solve(
                week(), strategy=strategy, seed=seed, settings={key: more, "remedies.seconds": 0}
            )
            result.summary["stages"]["network"]["key"] = str(more)
            (tmp_path / labels[-1].run).mkdir()
            (tmp_path / labels[-1].run / "summary.json").write_text(json.dumps(result.summary))
    compare(tmp_path, labels)
    page = visit(tmp_path / "comparison.html")
    expect(page.locator(".chart .plot-container")).to_have_count(6)
    expect(page.locator("h1 + section")).to_contain_text("2 of 4")
    expect(page.locator(".legendtext").first).to_have_text("</script><b>")
    page.fill("#search", "compact")
    expect(page.locator("#runs tbody tr:visible")).to_have_count(4)
    page.select_option("#status", "infeasible")
    expect(page.locator("#count")).to_have_text("2 of 8 runs")


def test_a_period_has_a_line_for_each_tail_with_its_work(visit, week, tmp_path):
    folder = week(**DATED, work=f"{WORK}N1,HUB,2026-06-08 14:00,2026-06-09 02:00,true\n")
    atrah.solve(folder, tmp_path / "out")
    page = visit(tmp_path / "out/report.html")
    page.fill("#search", "n1")
    expect(page.locator("#count")).to_have_text("4 flights on 1 aircraft")
    page.click("#whole")
    days = page.locator("#extent").bounding_box()["width"] - 70
    page.locator("canvas").hover(position={"x": 70 + days * 20 / 48, "y": 36 + 1.5 * 22})
    expect(page.locator("#details")).to_have_text(
        "Booked check at HUB Mon 06-08 14:00 to Tue 06-09 02:00 BIG, N1"
    )
