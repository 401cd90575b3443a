import math
import shutil

import pytest

import atrah as library
from atrah.diagnosis.findings import findings
from atrah.io.tables.instance import read_instance
from atrah.network.build import build_network
from tests.tiny import LIMITS, tiny_week
from tests.weeks import FLEETS, FLIGHTS, SHUTTLE, atrah, outside, solved

TOGETHER = f"{FLIGHTS}\n" + "".join(
    f"{a},HUB,OUT,1,18:00,60\n{b},OUT,HUB,1,20:00,60\n" for a, b in ("AB", "CD")
)
ONLY_BIG = "flight,fleet,cost\n" + "".join(f"{flight},BIG,1\n" for flight in "ABCD")


@pytest.mark.parametrize(
    ("tables", "finding"),
    [
        (
            {"connections": "from_flight,to_flight\nA,B\nB,A\n"},
            "form a loop, which leaves no place for a check: A > B",
        ),
        (
            {"connections": "from_flight,to_flight,fleet\nA,B,SMALL\n", "options": ONLY_BIG},
            "No one fleet may fly all flights of these forced connections: A > B",
        ),
        (
            {"connections": "from_flight,to_flight\nC,B\n"},
            "can reach these forced connections from a base",
        ),
        (
            {"bases": "fleet,station\nBIG,FAR\n"},
            "No route of BIG or SMALL can reach these flights from a base",
        ),
        (
            {"fleets": f"{FLEETS},max_block_hours\nBIG,1,30,240,2,0.5\nSMALL,0,30,240,2,\n"},
            "more block hours or cycles",
        ),
        (
            {"flights": TOGETHER, "fleets": f"{FLEETS}\nBIG,1,30,240,2\nSMALL,0,30,240,2\n"},
            "at least 2 aircraft, and there are 1",
        ),
    ],
)
def test_findings(week, tables, finding):
    instance = read_instance(week(**tables))
    assert any(finding in text for text in findings(instance, build_network(instance)))


def test_a_finding_is_never_made_of_a_week_that_can_be_flown(monkeypatch):
    monkeypatch.setattr("atrah.engine.solve.plainly_infeasible", lambda network: False)
    weeks = [tiny_week(seed, LIMITS[2:]) for seed in range(100)]
    accused = [week for week in weeks if findings(week, build_network(week))]
    assert 10 < len(accused) < 90
    assert all(solved(week, "arc_flow")[0].bound == math.inf for week in accused)


def test_validate_tells_faults_from_weeks_that_cannot_be_flown(week):
    fine = atrah("validate", week())
    assert (fine.returncode, "at least 1 of its 2 aircraft" in fine.stdout) == (0, True)
    assert atrah("validate", week(bases="fleet,station\n")).returncode == 3
    faulty = atrah(
        "validate", week(options=SHUTTLE["options"] + "".join(f"A,X{n},1,1\n" for n in range(45)))
    )
    assert (faulty.returncode, faulty.stderr.splitlines()[-1]) == (2, "... and 15 more (45 in all)")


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
    texts = [each["text"] for each in result.summary["remedies"]]
    assert result.status == "infeasible"
    assert remedy in texts
    for each in result.summary["remedies"]:
        assert (
            library.solve(folder, gap=0, settings={"what_if": each["what_if"]}).cost <= each["cost"]
        )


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
