"""Remedies, and what resists, with a programme of checks."""

import pytest

import atrah
from atrah.diagnosis.levers import likely_levers
from atrah.io.tables.instance import read_instance
from atrah.network.build import build_network
from atrah.network.routing import Routing
from tests.diagnosis.samples import DUE, KINDS, ONLY_BIG, PROGRAMME
from tests.weeks import FLEETS, ROOT

A_CHECKS = ROOT / "config/instances/a-checks"
ONE_KIND = {
    "options": ONLY_BIG,
    "programme": f"{KINDS}\nBIG,A,600,10\n",
    "bases": "fleet,station,check\nBIG,HUB,\nBIG,HUB,A\n",
}


def test_each_kind_has_its_levers_and_no_interval_reaches_the_next(week):
    fleets = f"{FLEETS}\nBIG,1,30,240,9\nSMALL,1,30,240,2\n"
    instance = read_instance(week(**PROGRAMME, fleets=fleets, options=ONLY_BIG))
    levers = likely_levers(instance, Routing.empty(build_network(instance)))
    most = {lever.describe(1): lever.most for lever in levers}
    assert most["one more day between A checks for the BIG"] == 19
    assert "one more day between checks for the BIG" not in most
    assert {
        "one more cycle between A checks for the BIG",
        "one more A check a night at HUB",
        "one more check a night at HUB",
        "a base for the A check of the BIG at OUT",
        "a base for the B check of the BIG at HUB",
    } <= set(most)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("tables", "remedy"),
    [
        (DUE, "a base for the A check of the BIG at HUB"),
        (
            ONE_KIND | {"hangars": "station,checks_per_night,check\nHUB,0,A\n"},
            "one more A check a night at HUB",
        ),
        (
            ONE_KIND | {"programme": f"{KINDS},max_cycles\nBIG,A,600,10,1\n"},
            "one more cycle between A checks for the BIG",
        ),
    ],
)
def test_a_remedy_reaches_a_further_kind_and_works(week, tables, remedy):
    folder = week(**tables)
    result = atrah.solve(folder)
    assert result.status == "infeasible"
    offer = next(offer for offer in result.summary["remedies"] if offer["text"] == remedy)
    mended = atrah.solve(folder, gap=0, settings={"what_if": offer["what_if"]})
    assert mended.cost <= offer["cost"]


@pytest.mark.slow
def test_two_tails_that_need_one_slot_are_no_finding_but_resist():
    result = atrah.solve(A_CHECKS, time_limit=20, settings={"what_if.set.drop_cost": None})
    summary = result.summary
    assert (result.cost, summary["findings"]) == (None, [])
    assert any("A check (next due on" in text for text in summary["resisting"]["checks"].values())
    assert "one more A check a night at HUB" in [offer["text"] for offer in summary["remedies"]]


def test_a_second_line_saves_a_round_trip_and_a_third_nothing():
    one, two, three = (
        atrah.solve(A_CHECKS, gap=0, settings={"what_if.set.checks_per_night.HUB/A": lines}).cost
        for lines in (1, 2, 3)
    )
    assert one > two == three
