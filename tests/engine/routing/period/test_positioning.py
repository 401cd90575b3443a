"""Tails get to their appointments by paths that no single swap would find."""

import numpy as np
import pytest

from atrah.engine.budget import Budget
from atrah.engine.routing.period.annealer import LineAnnealer
from atrah.engine.routing.period.positioning import with_missed_first
from atrah.engine.routing.period.records import APPOINTMENT
from atrah.io.tables.instance import read_instance
from atrah.model.table import NONE
from atrah.model.verify import verify
from atrah.network.build import build_network, to_plan

# Left alone, X flies A and D, Y flies B and F, and Z flies C and G. Only by way of Y's and Z's
# lines does X get to END.
FLIGHTS = {
    "A": "WEST,HUB,06:00",
    "B": "EAST,HUB,06:30",
    "D": "HUB,WEST,09:30",
    "E": "HUB,MID,09:00",
    "C": "NORTH,MID,09:30",
    "F": "MID,EAST,12:30",
    "G": "MID,END,12:00",
}


def period(folder, **tables):
    rows = [f"{name},{rest},2026-03-02,60" for name, rest in FLIGHTS.items()]
    files = {
        "fleets": "fleet,turn_minutes\nJET,30\n",
        "flights": "flight,origin,destination,departure,date,block_minutes\n" + "\n".join(rows),
        "options": "flight,fleet,cost,revenue\n" + "".join(f"{name},JET,1,9\n" for name in FLIGHTS),
        "tails": "tail,fleet,station\nX,JET,WEST\nY,JET,EAST\nZ,JET,NORTH\n",
    }
    for name, text in (files | tables).items():
        (folder / f"{name}.csv").write_text(text)
    return read_instance(folder)


def positioned(instance, *, may_lose=False):
    """Return the annealer before any annealing, and the flights of X."""
    network = build_network(instance)
    annealer = LineAnnealer(network, np.unique(network.choice), Budget(), np.random.default_rng(0))
    annealer.position(may_lose=may_lose)
    assert not annealer.faulty.any()
    plan = to_plan(instance, network, annealer.routing())
    assert verify(instance, plan, partial=True).valid
    return annealer, "".join(sorted(plan.flight[plan.tail == "X"]))


def test_with_no_appointment_the_last_in_leaves_first(tmp_path):
    assert positioned(period(tmp_path))[1] == "AD"


@pytest.mark.parametrize(
    "tables",
    [
        {"work": "tail,station,starts,ends\nX,END,2026-03-02 14:00,2026-03-02 20:00\n"},
        {"tails": "tail,fleet,station,end_station\nX,JET,WEST,END\nY,JET,EAST,\nZ,JET,NORTH,\n"},
    ],
    ids=["work", "end station"],
)
def test_a_tail_takes_two_swaps_to_its_appointment_and_no_flight_is_lost(tmp_path, tables):
    annealer, flights = positioned(period(tmp_path, **tables))
    assert flights == "AEG"
    assert (annealer.state.tasks["tail"] != NONE).all()


def test_a_tail_stays_for_its_work_at_the_cost_of_the_one_flight_that_needs_it(tmp_path):
    work = "tail,station,starts,ends\nX,HUB,2026-03-02 08:00,2026-03-02 20:00\n"
    annealer, flights = positioned(period(tmp_path, work=work), may_lose=True)
    assert flights == "A"
    assert (annealer.state.tasks["tail"] == NONE).sum() == 1


def test_a_missed_appointment_moves_to_the_front_behind_its_tails_earlier_ones():
    appointments = np.zeros(5, APPOINTMENT)
    appointments["tail"] = [0, 1, 0, 1, 1]
    appointments["starts"] = range(5)
    missed = np.array([False, False, False, True, False])
    assert with_missed_first(appointments, missed)["starts"].tolist() == [1, 3, 0, 2, 4]
