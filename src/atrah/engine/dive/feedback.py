"""What a dive learns from the chosen options for which the router found no place."""

import math
from dataclasses import dataclass

import numpy as np

from atrah.engine.dive.dive_lp import DiveLp
from atrah.engine.dive.layering import fleets_that_fly_little
from atrah.engine.routing.choose import router_for
from atrah.engine.routing.router import Attempt
from atrah.model.table import Flags, Ints
from atrah.network.network import Network


@dataclass(frozen=True)
class FeedbackParameters:
    """Layers show the LP why an option found no place, but are slow. Surcharges only say that."""

    surcharge: float = 0.5
    """In flights' worth, on an option that found no place. It more than doubles each time."""
    most_surcharged_share: float = 0.005
    """Surcharges are hopeless for more of all tasks than this, and than the router advises."""
    progress: float = 0.9
    """A pass is a setback unless it leaves out under this share of what the best pass did."""
    setbacks_until_large_layers: int = 4
    """After so many setbacks in a row, even large fleets get layers."""
    most_setbacks: int = 8


PARAMETERS = FeedbackParameters()


class Feedback:
    """The surcharges of a dive's failed passes, and the count of its setbacks."""

    def __init__(self, network: Network) -> None:
        self._network = network
        self.surcharge = np.zeros(len(network.options))
        """By option, in flights' worth."""
        self._fewest_left_out = math.inf
        self._setbacks = 0

    def learn(self, lp: DiveLp, attempt: Attempt, left_out: Ints) -> bool:
        """Give the LP layers, or the options a surcharge. Tell if the next pass may do better."""
        self._count_setback(len(left_out))
        # The options of an overused fleet did not fail for lack of a check.
        fleet = self._network.options.fleet
        unchecked = left_out[~attempt.overused_fleets[fleet[left_out]]]
        failed_fleets = np.isin(np.arange(len(self._network.fleets)), fleet[unchecked])
        lp.leave_more_room(failed_fleets)
        fleets = self._fleets_to_layer(lp, attempt, failed_fleets)
        if fleets.any():
            lp.add_layers(fleets, attempt.chosen)
            self._setbacks = 0
            return True
        self.surcharge[unchecked] = 2 * self.surcharge[unchecked] + PARAMETERS.surcharge
        share = PARAMETERS.most_surcharged_share * len(self._network.tasks)
        are_few = len(unchecked) <= max(router_for(self._network).advice.most_surcharged, share)
        return are_few and self._setbacks < PARAMETERS.most_setbacks

    def _count_setback(self, left_out: int) -> None:
        if left_out < PARAMETERS.progress * self._fewest_left_out:
            self._setbacks = 0
        else:
            self._setbacks += 1
        self._fewest_left_out = min(left_out, self._fewest_left_out)

    def _fleets_to_layer(self, lp: DiveLp, attempt: Attempt, failed_fleets: Flags) -> Flags:
        fleets = failed_fleets & ~lp.model.layered
        if self._setbacks < PARAMETERS.setbacks_until_large_layers:
            fleets &= fleets_that_fly_little(self._network, attempt.chosen)
        return np.asarray(fleets)
