from atrah.io.tables.instance import read_instance
from atrah.model.table import NONE
from atrah.network.build import build_network
from atrah.stages.greedy import merge
from atrah.stages.step import Solution
from tests.stages.calls import new_context, routing_of


def test_the_merged_list_has_what_the_runs_fly_and_all_options_of_uncovered_flights(week):
    network = build_network(read_instance(week()))
    covers_all = routing_of(fleet=[0, 0, 0, 0], successor=[1, NONE, 3, NONE])
    covers_half = routing_of(fleet=[0, 0, NONE, NONE], successor=[1, NONE, NONE, NONE])
    options = merge(new_context(), network, [Solution(covers_all), Solution(covers_half)]).options
    unlisted = options.take(~options.listed)
    assert set(zip(unlisted.task, unlisted.fleet, strict=True)) == {(0, 1), (1, 1)}
