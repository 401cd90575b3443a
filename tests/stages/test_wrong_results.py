import pytest

from atrah.io.tables.instance import read_instance
from atrah.model.table import NONE
from atrah.network.build import build_network
from atrah.stages.step import Solution
from atrah.stages.verify import WrongResultError, verified
from tests.stages.calls import routing_of


def test_a_wrong_plan_or_bound_is_never_let_through(week):
    instance = read_instance(week())
    network = build_network(instance)
    valid = routing_of(fleet=[0, 0, 0, 0], successor=[1, NONE, 3, NONE])
    backwards = routing_of(fleet=[0, 0, 0, 0], successor=[3, NONE, 1, NONE])
    assert verified(instance, network, Solution(valid, bound=-800)).status == "optimal"
    assert verified(instance, network, Solution(valid, bound=-801)).status == "feasible"
    with pytest.raises(WrongResultError, match="bound"):
        verified(instance, network, Solution(valid, bound=-799))
    with pytest.raises(WrongResultError, match="rule 6"):
        verified(instance, network, Solution(backwards))
