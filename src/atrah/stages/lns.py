"""Large neighbourhood search over groups of fleets and windows of days (algorithm 3.3)."""

from itertools import product

import numpy as np

from atrah.engine.search.reoptimise import Move, in_window, reoptimise
from atrah.engine.settings import EngineSettings
from atrah.model.clock import DAY, DAYS
from atrah.network.network import Network
from atrah.section import Section
from atrah.stages.step import Context, Solution
from atrah.stages.study import named_fleets
from atrah.study.orders import derived_groups, drawn_groups
from atrah.study.statistics import Statistics


class LnsRound(Section):
    number: int
    window_days: int
    step_days: int
    group_size: int
    groups: tuple[tuple[str, ...], ...]
    solver: EngineSettings


def lns(
    context: Context, settings: LnsRound, network: Network, statistics: Statistics, start: Solution
) -> Solution:
    """One round: every group, in every window."""
    whole = context.whole(network, start)
    rng = context.rng.spawn(settings.number)[
        -1
    ]  # a round that starts from the same plan must not repeat the last
    if settings.groups:
        groups = [named_fleets(statistics, names) for names in settings.groups]
    elif settings.number == 1:
        groups = derived_groups(statistics, settings.group_size)
    else:
        groups = drawn_groups(statistics, settings.group_size, rng)
    first_days = range(0, DAYS if settings.window_days < DAYS else 1, settings.step_days)
    moves = improvements = 0
    for group, day in product(groups, first_days):
        if context.budget.spent or whole.within(0):
            break
        fleets = np.isin(np.arange(len(network.fleets)), group)
        move = Move(fleets, in_window(network, day * DAY, settings.window_days * DAY))
        part, routing = reoptimise(
            network, whole.routing, move, settings.solver, context.budget, rng
        )
        moves, improvements = (
            moves + 1,
            improvements + whole.offer(whole.routing.replacing(part, routing)),
        )
    names = "; ".join(" ".join(statistics.fleets.fleet[group]) for group in groups)
    context.figures.update(groups=names, moves=moves, improvements=improvements)
    return Solution.of(whole)
