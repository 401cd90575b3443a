from tests.stages.calls import stage_figures
from tests.weeks import SMALL


def random_orders(seed):
    stages = stage_figures(
        SMALL[3], strategy="greedy", seed=seed, greedy={"orders": ["random"] * 5}
    )
    return [stages[f"order_{number}"]["order"] for number in range(1, 6)]


def test_random_orders_follow_the_seed():
    orders = random_orders(seed=1)
    assert orders == random_orders(seed=1) != random_orders(seed=2)
    assert len(set(orders)) > 1
