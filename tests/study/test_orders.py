import numpy as np
import pytest

from atrah.io.tables.instance import read_instance
from atrah.study.orders import derived_groups, derived_order, drawn_groups
from atrah.study.statistics import fleet_statistics
from tests.weeks import TWIN

BY_CANDIDATES = ["333", "74E", "744", "76P", "767", "343", "76C", "763", "76B"]


@pytest.fixture(scope="module")
def twin():
    return fleet_statistics(read_instance(TWIN), priority_options=3)


def test_orders_follow_their_rules(twin):
    by_candidates = twin.fleets.take(derived_order(twin, "candidates"))
    by_priority = twin.fleets.take(derived_order(twin, "priority"))
    by_maintenance = twin.fleets.take(derived_order(twin, "maintenance"))
    assert by_candidates.fleet.tolist() == BY_CANDIDATES
    assert (np.diff(by_priority.priority_flights) >= 0).all()
    assert (np.diff(by_maintenance.check_probability) >= -1e-12).all()


def test_groups_hold_similar_fleets_and_leave_none_out(twin):
    groups = [set(twin.fleets.fleet[group]) for group in derived_groups(twin, size=3)]
    assert set().union(*groups) == set(BY_CANDIDATES)
    assert {"76C", "763", "76B"} in groups  # This is the thesis's third group.
    assert {len(group) for group in groups} == {3}


def test_drawn_groups_cut_across_the_derived_ones(twin):
    derived = {tuple(group) for group in derived_groups(twin, 3)}
    drawn = {tuple(group) for group in drawn_groups(twin, 3, np.random.default_rng(0))}
    assert {len(set(group)) for group in drawn} == {3}
    assert set().union(*drawn) == set(range(9))
    assert drawn - derived
