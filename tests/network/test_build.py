from atrah.io.tables.instance import read_instance
from atrah.model.clock import DAY
from atrah.network.build import build_network
from tests.weeks import FLEETS


def test_a_chain_of_forced_connections_is_one_task(week):
    network = build_network(
        read_instance(week(connections="from_flight,to_flight,fleet\nA,B,\nB,C,SMALL\n"))
    )
    assert network.tasks.flights.tolist() == [3, 1]
    chain = network.options.take(network.options.task == 0)
    assert (chain.fleet.tolist(), chain.cost.tolist(), chain.lands.tolist()) == (
        [1],
        [-300],
        [DAY + 60],
    )


def test_a_loop_of_forced_connections_has_no_option(week):
    network = build_network(read_instance(week(connections="from_flight,to_flight\nA,B\nB,A\n")))
    assert dict(zip(network.tasks.flights, network.options_per_task(), strict=False))[2] == 0


def test_options_that_no_route_can_hold_are_dropped(week):
    folder = week(fleets=f"{FLEETS}\nBIG,1,61,240,1\nSMALL,1,30,240,1\n")
    assert set(build_network(read_instance(folder)).options.fleet) == {1}
