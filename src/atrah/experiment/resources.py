"""What a job asks of a cluster. It grows with the instance, and with each attempt."""

import math

from atrah.stages.step import Step

_BASE_MEGABYTES = 500
_MEGABYTES_PER_OPTION = 0.008
"""For the first-order method, on one core."""
_FACTORS = {
    "improve": 2,
    "whole_solve": 20,
    "global_solve": 6,
    "enrich": 6,
    "complete": 6,
    "solve_again": 6,
}
"""Layers, a master full of routes, and above all a search tree in HiGHS take more."""
_SMALL_WEEK, _SHORT_LIMIT = 2000, 60
"""Options, and seconds, up to which even a search is short."""


def megabytes(step: Step, options: int, attempt: int) -> int:
    factor = (step.search.cores if step.search else 1) * _FACTORS.get(step.name, 1)
    return attempt * math.ceil(_BASE_MEGABYTES + factor * _MEGABYTES_PER_OPTION * options)


def minutes(step: Step, options: int, attempt: int) -> int:
    """A search gets the run's time limit and a margin or, with no limit, a guess."""
    setting_up, limit = 3 + options / 50_000, step.search.time_limit if step.search else 0
    searching = 30 + options / 100 if limit is None else 1.1 * limit / 60
    return attempt * math.ceil(setting_up + searching)


def is_short(step: Step, options: int) -> bool:
    """Whether it takes less time than a cluster's queue, so that little is lost if it has to be done again."""
    if step.search is None or step.name in ("bound", "explain", "polish"):
        return True
    return options <= _SMALL_WEEK or (step.search.time_limit or math.inf) <= _SHORT_LIMIT
