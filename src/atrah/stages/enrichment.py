"""Enrichment of the neighbourhoods of uncovered flights (the thesis's algorithm 3.2).

It starts from the best greedy run, and solves on lists that reach ever deeper round the run's
uncovered flights until all are covered. Each depth is a stage of its own.
"""

from collections.abc import Sequence

from atrah.engine.problem import Problem
from atrah.engine.settings import EngineSettings
from atrah.engine.solve import solve
from atrah.model.table import Flags
from atrah.network.network import Network
from atrah.network.reduce import with_options
from atrah.network.routing import Routing
from atrah.network.week.neighbours import within_reach
from atrah.section import Section
from atrah.stages.bound import Ranking
from atrah.stages.greedy import uncovered_options
from atrah.stages.lists import list_size
from atrah.stages.partial import fall_back_on_partial_plan
from atrah.stages.solve import is_promising, solve_part
from atrah.stages.step import Context, Solution


class EnrichmentDepth(Section):
    """The settings of one depth of the enrichment."""

    depth: int
    """The most connections between an uncovered flight and a flight that gets more options."""
    longest_wait_minutes: int
    """The longest time on the ground that counts as a connection."""
    solver: EngineSettings


def best_run(
    context: Context, network: Network, runs: Sequence[Solution], ranking: Ranking
) -> Solution:
    """Pick the greedy run with the fewest uncovered flights, and give it the LP's bound."""
    incumbent = context.incumbent(network, *runs, ranking.solution(network))
    context.figures.update(uncovered_flights=incumbent.routing.uncovered)
    return Solution.of(incumbent)


def enrich(
    context: Context, settings: EnrichmentDepth, network: Network, run: Solution, start: Solution
) -> Solution:
    """Solve on the list of one depth, unless an earlier depth has covered every flight.

    `run` is the best greedy run, and `start` is the result of the depth before.
    """
    incumbent = context.incumbent(network, start)
    if not incumbent.routing.uncovered or context.budget.spent:
        return Solution.of(incumbent)

    listed = _enriched_list(network, run.routing, settings)
    part = with_options(network, listed)
    if is_promising(part, context.budget):
        solve_part(incumbent, part, settings.solver, context)
    elif len(part.options):
        # The list will hardly cover every flight, but a dive may cover more than before.
        part_incumbent = incumbent.feeder(Problem(part))
        solve(part_incumbent, EngineSettings(engine="dive"), context.budget, context.rng)
    context.figures.update(
        list_size=list_size(network, listed), uncovered_flights=incumbent.routing.uncovered
    )
    return Solution.of(incumbent)


def complete(
    context: Context, settings: EngineSettings, network: Network, start: Solution
) -> Solution:
    """Solve on all options if flights are still uncovered after the last depth."""
    incumbent = context.incumbent(network, start)
    is_needed = incumbent.routing.uncovered > 0
    context.figures.update(needed=is_needed)
    if is_needed:
        solve_part(incumbent, network, settings, context)
        fall_back_on_partial_plan(incumbent, context)
    return Solution.of(incumbent)


def _enriched_list(network: Network, routing: Routing, settings: EnrichmentDepth) -> Flags:
    """Flag the options that a routing flies, and those within reach of its uncovered tasks."""
    uncovered = uncovered_options(network, routing)
    neighbours = within_reach(network, uncovered, settings.depth, settings.longest_wait_minutes)
    return routing.flown(network) | neighbours
