"""The strategies, each of which lays out a graph of steps that ends in a verified plan."""

from collections.abc import Callable

from atrah.stages.step import Step
from atrah.strategies.builder import StepBuilder
from atrah.strategies.enrichment import enrichment
from atrah.strategies.greedy import greedy
from atrah.strategies.guided import guided
from atrah.strategies.whole import compact, direct

STRATEGIES: dict[str, Callable[[StepBuilder], Step]] = {
    "guided": guided,
    "greedy": greedy,
    "enrichment": enrichment,
    "direct": direct,
    "compact": compact,
}
"""By name, the function that adds a strategy's steps to a run and returns the last of them."""
