"""The steps that the thesis's two strategies share: greedy runs at first, and LNS at the end."""

from atrah.stages.greedy import GreedyRun, greedy_run
from atrah.stages.lns import LnsRound, lns
from atrah.stages.step import Step
from atrah.stages.study import OrderChoice, order
from atrah.strategies.builder import StepBuilder


def greedy_runs(builder: StepBuilder) -> list[Step]:
    """Make a greedy run for each order of fleets in the settings."""
    settings = builder.settings.greedy
    solver = builder.engine_settings(settings, settings.gap)
    run_settings = GreedyRun(penalty=settings.penalty, solver=solver)
    return [
        builder.search_step(greedy_run, run_settings, number, order=_order_step(builder, number))
        for number in range(1, len(settings.orders) + 1)
    ]


def lns_rounds(builder: StepBuilder, solution: Step) -> Step:
    """Chain the rounds of LNS after a step that gives a solution, and return the chain's end."""
    settings = builder.settings.lns
    for number in range(1, settings.rounds + 1):
        round_settings = LnsRound(
            number=number,
            window_days=settings.window_days,
            step_days=settings.step_days,
            group_size=settings.group_size + settings.group_growth * (number - 1),
            groups=settings.groups,
            solver=builder.engine_settings(settings, settings.gap),
        )
        solution = builder.closing_step(
            lns, round_settings, number, statistics=builder.statistics, start=solution
        )
    return solution


def _order_step(builder: StepBuilder, number: int) -> Step:
    """Make the step that orders the fleets for the greedy run of this number, counted from 1."""
    orders = builder.settings.greedy.orders
    if orders[number - 1] == "random":
        # Each random order of a run needs a seed of its own.
        random_orders_so_far = orders[:number].count("random")
        choice = OrderChoice(order="random", seed=(builder.settings.seed, random_orders_so_far))
    else:
        choice = OrderChoice(order=orders[number - 1])
    return Step(order, {"statistics": builder.statistics}, choice, number=number)
