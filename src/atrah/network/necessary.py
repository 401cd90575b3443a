"""What any complete plan needs, as far as that can be seen without a search."""

import numpy as np

from atrah.model.clock import WEEK
from atrah.model.table import Flags, least
from atrah.network.network import Network


def least_aircraft(network: Network) -> int:
    """Those needed if any aircraft could fly any task, leaving as late and being ready as soon as any option does.

    Where tasks may be left out, an aircraft may also be anywhere. A dated period has just its tails.
    """
    if not network.repeats:
        return 0
    options, count = network.options, len(network.tasks)
    extremes = (
        least(options.task, own.astype(np.float64), count)
        for own in (-network.shift, network.shift + options.ready)
    )
    least_lead, soonest = (
        np.where(np.isfinite(own), own, 0).astype(np.int64)[network.needed] for own in extremes
    )
    latest = -least_lead
    tasks = network.tasks.take(network.needed)
    departure = (tasks.departure + latest) % WEEK
    weeks, ready = np.divmod(departure + soonest - latest, WEEK)
    station = np.append(tasks.destination, tasks.origin) * network.needed.all()
    change = np.repeat([-1, 1], len(tasks))
    order = np.lexsort((np.append(ready, departure), station))
    missing, at = np.cumsum(change[order]), station[order]
    missing -= (missing - change[order])[np.searchsorted(at, at)]
    return int(
        weeks.sum()
        + np.maximum(-least(at, -missing.astype(np.float64), network.station_count), 0).sum()
    )


def stranded_tasks(network: Network) -> Flags:
    """Those that must be flown, and lie on no route."""
    return np.asarray((network.options_per_task() == 0) & network.needed)


def plainly_infeasible(network: Network) -> bool:
    return (
        bool(stranded_tasks(network).any())
        or least_aircraft(network) > network.fleets.aircraft.sum()
    )
