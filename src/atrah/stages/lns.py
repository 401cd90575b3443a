"""Large neighbourhood search over fleets and days (the thesis's algorithm 3.3)."""

from itertools import product

import numpy as np

from atrah.engine.search.neighbourhoods import Neighbourhood, in_window, reoptimise
from atrah.engine.settings import EngineSettings
from atrah.model.clock import DAY, DAYS
from atrah.model.table import Ints
from atrah.network.network import Network
from atrah.section import Section
from atrah.stages.step import Context, Solution
from atrah.stages.study import named_fleets
from atrah.study.orders import derived_groups, drawn_groups
from atrah.study.statistics import Statistics


class LnsRound(Section):
    """The settings of one round of the search."""

    number: int
    """Rounds count from 1."""
    window_days: int
    step_days: int
    """The days from the start of one window to the start of the next."""
    group_size: int
    groups: tuple[tuple[str, ...], ...]
    """The user's groups, by the fleets' names. With none, the statistics give the groups."""
    solver: EngineSettings


def lns(
    context: Context, settings: LnsRound, network: Network, statistics: Statistics, start: Solution
) -> Solution:
    """Make one round: solve each group of fleets again in each window, and keep what is better."""
    incumbent = context.incumbent(network, start)
    # Each round has its own random stream, or it would repeat a round that found nothing.
    rng = context.rng.spawn(settings.number)[-1]
    groups = _fleet_groups(settings, statistics, rng)
    moves = 0
    improvements = 0
    for group, first_day in product(groups, _first_days(settings)):
        if context.budget.spent or incumbent.within(0):
            break
        fleets = np.isin(np.arange(len(network.fleets)), group)
        window = in_window(network, first_day * DAY, settings.window_days * DAY)
        neighbourhood = Neighbourhood(fleets, window)
        part, part_routing = reoptimise(
            network, incumbent.routing, neighbourhood, settings.solver, context.budget, rng
        )
        candidate = incumbent.routing.replacing(part, part_routing)
        moves += 1
        if incumbent.offer(candidate):
            improvements += 1

    group_names = "; ".join(" ".join(statistics.fleets.fleet[group]) for group in groups)
    context.figures.update(groups=group_names, moves=moves, improvements=improvements)
    return Solution.of(incumbent)


def _fleet_groups(
    settings: LnsRound, statistics: Statistics, rng: np.random.Generator
) -> list[Ints]:
    """Take the user's groups, or else groups of like fleets first and random ones later."""
    if settings.groups:
        return [named_fleets(statistics, names) for names in settings.groups]
    if settings.number == 1:
        return derived_groups(statistics, settings.group_size)
    return drawn_groups(statistics, settings.group_size, rng)


def _first_days(settings: LnsRound) -> range:
    """List the days on which the windows start. A window of the whole week is needed only once."""
    if settings.window_days >= DAYS:
        return range(1)
    return range(0, DAYS, settings.step_days)
