import shutil

import pytest

import atrah as library
from tests.diagnosis.samples import ONLY_BIG, TOGETHER
from tests.weeks import DATED, FLEETS, atrah, outside


@pytest.mark.parametrize(
    ("tables", "remedy"),
    [
        ({"flights": TOGETHER, "options": ONLY_BIG}, "one more BIG"),
        (
            {
                "flights": TOGETHER,
                "options": ONLY_BIG,
                "fleets": f"{FLEETS}\nBIG,0,30,240,2\nSMALL,1,30,240,2\n",
            },
            "2 more BIG",
        ),
        ({"bases": "fleet,station\n"}, "a base for the BIG at HUB"),
        (
            {"flights": TOGETHER, "hangars": "station,checks_per_night\nHUB,1\n"},
            "one more check a night at HUB",
        ),
        (
            {"bases": "fleet,station,opens,closes\nBIG,HUB,01:00,02:00\n", "options": ONLY_BIG},
            "HUB open at all hours",
        ),
    ],
)
def test_remedies_are_small_and_work(week, tables, remedy):
    folder = week(**tables)
    result = library.solve(folder)
    texts = [offer["text"] for offer in result.summary["remedies"]]
    assert result.status == "infeasible"
    assert remedy in texts
    for offer in result.summary["remedies"]:
        assert (
            library.solve(folder, gap=0, settings={"what_if": offer["what_if"]}).cost
            <= offer["cost"]
        )


@pytest.mark.slow
def test_hawaiian_without_its_base_at_seattle(tmp_path):
    folder = shutil.copytree(
        outside("instances/hawaiian"), tmp_path / "week", copy_function=shutil.copyfile
    )
    (folder / "bases.csv").write_text("fleet,station\n717,HNL\n763,HNL\n")
    done = atrah("solve", folder, "--out", tmp_path / "out", "--time-limit", 200)
    assert done.returncode == 3
    assert all(
        text in done.stdout for text in ("infeasible", "one more 763", "a base for the 763 at SEA")
    )
    assert {file.name for file in (tmp_path / "out").iterdir()} >= {
        "partial_plan.csv",
        "uncovered.csv",
        "summary.json",
    }


def test_a_period_is_remedied_by_letting_a_flight_wait(week):
    tails = "tail,fleet,station,ready\nN1,BIG,HUB,2026-06-08 08:20\n"
    remedies = library.solve(week(**DATED | {"tails": tails})).summary["remedies"]
    assert remedies[0]["text"] == "A 20 minutes later"
    assert remedies[0]["what_if"] == {"set": {"later_minutes": {"A": 20}}}
