"""Chains of the shuttle's flights A, B, C and D, which are the tasks 0 to 3."""

import numpy as np

from atrah.io.tables.instance import read_instance
from atrah.model.clock import DAYS, WEEK
from atrah.model.table import NONE
from atrah.network.chains import chains, joined
from atrah.network.flights import flight_network
from tests.weeks import FLEETS, FLIGHTS, SHUTTLE

A_THEN_B = np.array([1, NONE, NONE, NONE])


def joining_a_and_b(folder, *, turn):
    """The network in which A and B are one task, and that task's options."""
    network = joined(flight_network(read_instance(folder), DAYS), A_THEN_B, turn=turn)
    return network, network.options.take(network.options.task == 0)


def test_open_chains_are_numbered_before_loops():
    found = chains(np.array([1, 0, NONE, 2, NONE]))
    assert found.of_task.tolist() == [2, 2, 0, 0, 1]
    assert found.first.tolist() == [3, 4, 0]
    assert found.last.tolist() == [2, 4, 1]


def test_a_chain_sums_its_flights_and_ends_as_its_last_does(week):
    network, options = joining_a_and_b(week(), turn=True)
    assert network.members.task.tolist() == [0, 0, 1, 2]
    assert network.members.next_flight.tolist() == A_THEN_B.tolist()
    assert options.cost.tolist() == [-400, -200]
    assert options.block.tolist() == [120, 120]
    assert options.cycles.tolist() == [2, 2]
    assert options.lands.tolist() == [180, 180]
    assert options.ready.tolist() == [180 + 30] * 2
    assert options.checked.tolist() == [180 + 30 + 240] * 2


def test_a_fleet_must_be_an_option_for_every_flight_of_a_chain(week):
    folder = week(options=SHUTTLE["options"].replace("B,BIG,100,300\n", ""))
    _, options = joining_a_and_b(folder, turn=True)
    assert options.fleet.tolist() == [1]


def test_a_missed_turn_takes_a_week_unless_the_connection_is_forced(week):
    folder = week(fleets=f"{FLEETS}\nBIG,1,61,240,2\nSMALL,1,60,240,2\n")
    _, turning = joining_a_and_b(folder, turn=True)
    _, forced = joining_a_and_b(folder, turn=False)
    assert turning.lands.tolist() == [WEEK + 180, 180]
    assert forced.lands.tolist() == [180, 180]


def test_forced_flights_keep_only_the_shifts_that_both_allow(week):
    flights = (
        f"{FLIGHTS},earlier_minutes,later_minutes\n"
        "A,HUB,OUT,1,08:00,60,5,10\nB,OUT,HUB,1,10:00,60,0,5\n"
        "C,HUB,OUT,2,08:00,60,,\nD,OUT,HUB,2,10:00,60,,\n"
    )
    _, options = joining_a_and_b(week(flights=flights), turn=False)
    assert options.departure.tolist() == [480, 485, 480, 485]
    assert options.lands.tolist() == [180] * 4
