"""What a job asks of a cluster. The figures are about twice what was measured, and grow with each attempt."""

import math

from atrah.stages.step import Step

_BASE_MEGABYTES = 500
_MEGABYTES_PER_OPTION = 0.008
_TREE_FACTOR = 6
"""A search tree in HiGHS, or a master full of routes, takes this much more than the first-order method."""
_LIGHT_SEARCHES = ("bound", "plan", "repair")


def megabytes(step: Step, options: int, attempt: int) -> int:
    factor = step.search.cores * (1 if step.name in _LIGHT_SEARCHES else _TREE_FACTOR) if step.search else 1
    return attempt * math.ceil(_BASE_MEGABYTES + factor * _MEGABYTES_PER_OPTION * options)


def minutes(step: Step, options: int, attempt: int) -> int:
    """A search gets the run's time limit and a margin or, with no limit, a guess."""
    setting_up, limit = 3 + options / 50_000, step.search.time_limit if step.search else 0
    searching = 30 + options / 100 if limit is None else 1.1 * limit / 60
    return attempt * math.ceil(setting_up + searching)
