"""What checks count in the objective of a router's annealer."""

from typing import NamedTuple

import numpy as np

from atrah.model.check_kinds import OWN
from atrah.model.table import Floats
from atrah.network.further_checks import Checks

USUAL_PRICE = 100
"""What a check or a through flight of the mean price counts, against the penalties."""
_MOST_PER_FURTHER_LEVEL = 200
"""A longer kind counts at most so much more. No heat would ever move a far dearer check."""


class CheckPrices(NamedTuple):
    """The costs of some checks in the units of the penalties."""

    price: Floats
    """By option and level. A longer kind counts a little more, so that it is not made in vain."""
    weight: Floats
    """By level, a factor on the penalties, so that a dear check is cheaper than to go without."""


def usual_costs(checks: Checks) -> Floats:
    """List the costs above 0 of the shortest kind that has any. They set the unit of prices."""
    costs = _possible_costs(checks)[:, _usual_level(checks)]
    return np.asarray(costs[costs > 0])


def check_prices(checks: Checks, unit: float) -> CheckPrices:
    """Price some checks, given the money that counts 1."""
    price = np.ceil(_possible_costs(checks) / unit)
    level = np.arange(price.shape[1])
    usual_level = _usual_level(checks)
    most = price[:, usual_level].max(initial=0) + _MOST_PER_FURTHER_LEVEL * (level - usual_level)
    price = np.where(level > usual_level, np.minimum(price, most), price) + level
    weight = np.maximum(price.max(axis=0, initial=0) / USUAL_PRICE, 1)
    return CheckPrices(price, weight=np.where(level == OWN, 1, weight))


def _possible_costs(checks: Checks) -> Floats:
    return np.where(checks.are_possible, checks.cost, 0)


def _usual_level(checks: Checks) -> int:
    return int(_possible_costs(checks).any(axis=0).argmax())
