"""Which strategies keep passengers, crews and spacing."""

import math
from dataclasses import replace

import numpy as np
import pytest

import atrah
from tests.tiny_commerce import best_cost, tiny_commerce_week
from tests.weeks import saved


def at_fixed_times(instance):
    """Take out what the thesis's heuristics refuse in any case."""
    none = np.zeros(len(instance.flights), dtype=np.int64)
    flights = replace(instance.flights, earlier=none, later=none, odd_fleet_cost=0.0 * none)
    return replace(instance, flights=flights, throughs=instance.throughs.without_rows())


@pytest.mark.parametrize("strategy", ["greedy", "enrichment", "direct"])
def test_itineraries_are_refused_by_name(strategy, tmp_path):
    tables = saved(at_fixed_times(tiny_commerce_week(0)), tmp_path)
    cause = f"`{strategy}` cannot keep itineraries; `guided`, `compact` can"
    with pytest.raises(atrah.InputError, match=cause):
        atrah.solve(tables, settings={"strategy": strategy})


def test_solve_again_refuses_itineraries(tmp_path):
    tables = saved(at_fixed_times(tiny_commerce_week(0)), tmp_path)
    with pytest.raises(atrah.InputError, match="it cannot keep itineraries"):
        atrah.solve(tables, settings={"solve_again.fleets_per_flight": 2})


@pytest.mark.slow
@pytest.mark.parametrize("strategy", ["greedy", "direct"])
def test_crews_and_spacing_are_kept(strategy, tmp_path):
    instance = at_fixed_times(tiny_commerce_week(1, ("crews", "spacing")))
    optimum = best_cost(instance)
    assert best_cost(at_fixed_times(tiny_commerce_week(1, ()))) < optimum < math.inf
    settings = {"strategy": strategy, "lns.rounds": 0}
    result = atrah.solve(saved(instance, tmp_path), gap=0, settings=settings)
    assert result.cost == pytest.approx(optimum)
    assert result.summary["lower_bound"] <= optimum + 1e-6
