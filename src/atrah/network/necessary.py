"""What any complete plan needs, as far as that can be seen without a search."""

import numpy as np

from atrah.model.table import Flags
from atrah.network.network import Network
from atrah.network.week.aircraft import least_aircraft_for_week


def least_aircraft(network: Network) -> int:
    """A lower bound on the aircraft of all fleets. It is 0 for a period, whose tails are given."""
    return least_aircraft_for_week(network) if network.repeats else 0


def stranded_tasks(network: Network) -> Flags:
    """By task of a pruned network, whether it must be flown and yet lies on no route."""
    return np.asarray((network.options_per_task() == 0) & network.needed)


def plainly_infeasible(network: Network) -> bool:
    """Whether a stranded task, or too few aircraft, prove that there is no complete plan."""
    if stranded_tasks(network).any():
        return True
    return least_aircraft(network) > int(network.fleets.aircraft.sum())
