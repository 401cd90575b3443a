import math

import pytest

from atrah.diagnosis.findings import findings
from atrah.io.tables.instance import read_instance
from atrah.network.build import build_network
from tests.diagnosis.samples import ONLY_BIG, TOGETHER
from tests.tiny import LIMITS, tiny_week
from tests.weeks import FLEETS, SHUTTLE, atrah, solved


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


@pytest.mark.slow
def test_validate_tells_faults_from_weeks_that_cannot_be_flown(week):
    fine = atrah("validate", week())
    assert (fine.returncode, "at least 1 of its 2 aircraft" in fine.stdout) == (0, True)
    assert atrah("validate", week(bases="fleet,station\n")).returncode == 3
    faulty = atrah(
        "validate", week(options=SHUTTLE["options"] + "".join(f"A,X{n},1,1\n" for n in range(45)))
    )
    assert (faulty.returncode, faulty.stderr.splitlines()[-1]) == (2, "... and 15 more (45 in all)")
