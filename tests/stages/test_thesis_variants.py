import numpy as np
import pytest

import atrah
from atrah.io.tables.instance import read_instance
from atrah.model.clock import WEEK
from atrah.network.build import build_network
from atrah.network.week.neighbours import within_reach
from tests.weeks import EXAMPLE, SMALL


def stages(instance, **settings):
    return atrah.solve(instance, settings={"lns.rounds": 0, **settings}).summary["stages"]


@pytest.mark.parametrize(("depth", "longest_wait"), [(1, 300), (2, 720), (3, 45), (1, 20_000)])
def test_neighbourhoods_follow_their_definition(depth, longest_wait):
    network = build_network(read_instance(SMALL[7]))
    options = network.options
    idle = (network.departure - (network.departure + options.ready)[:, None]) % WEEK
    follows = (network.destination[:, None] == network.origin) & (
        options.fleet[:, None] == options.fleet
    )
    follows &= idle + (options.ready - options.lands)[:, None] <= longest_wait
    seeds = np.isin(options.task, [0, 50, network.tasks.departure.argmax()])
    paths = np.linalg.matrix_power(follows | np.eye(len(options), dtype=bool), depth)
    assert np.array_equal(
        within_reach(network, seeds, depth, longest_wait),
        paths[seeds].any(0) | paths[:, seeds].any(1),
    )


def test_enrichment_goes_deeper_until_all_is_covered():
    done = stages(EXAMPLE, strategy="enrichment")
    depths = [
        stage for name, stage in done.items() if name.startswith("enrich_") and "list_size" in stage
    ]
    assert (
        done["best_run"]["uncovered_flights"]
        == min(done[f"greedy_run_{n}"]["uncovered_flights"] for n in (1, 2, 3))
        > 0
    )
    assert [stage["uncovered_flights"] > 0 for stage in depths] == [True] * (len(depths) - 1) + [
        False
    ]
    assert (np.diff([stage["list_size"] for stage in depths]) > 0).all()
    assert not done["complete"]["needed"]


def test_enrichment_that_reaches_too_little_still_ends_in_a_plan():
    done = stages(
        EXAMPLE, strategy="enrichment", enrichment={"last_depth": 1, "longest_wait_minutes": 0}
    )
    assert done["complete"]["needed"]
    assert "cost" in done["complete"]


def test_random_orders_follow_the_seed():
    first, again, other = (
        [stage["order"] for name, stage in sorted(done.items()) if name.startswith("order")]
        for done in (
            stages(SMALL[3], strategy="greedy", seed=seed, greedy={"orders": ["random"] * 5})
            for seed in (1, 1, 2)
        )
    )
    assert first == again != other
    assert len(set(first)) > 1


def test_solving_again_has_the_options_asked_for():
    one, two = (stages(SMALL[3], solve_again={"fleets_per_flight": fleets}) for fleets in (1, 2))
    assert one["solve_again"]["list_size"] == 113 < two["solve_again"]["list_size"] <= 2 * 113
    assert one["solve_again"]["own_cost"] == one["improve"]["cost"]
    same_checks = stages(SMALL[3], solve_again={"fleets_per_flight": 3, "plan_checks_only": True})
    assert same_checks["solve_again"]["cost"] <= same_checks["improve"]["cost"]
