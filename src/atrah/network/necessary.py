"""What any complete plan needs, as far as that can be seen without a search."""

import numpy as np

from atrah.model.clock import WEEK
from atrah.model.table import Flags, least
from atrah.network.network import Network


def least_aircraft(network: Network) -> int:
    """Those needed if any aircraft could fly any task, as quickly as the quickest fleet, with no checks."""
    tasks = network.tasks
    quickest = least(network.options.task, network.options.ready.astype(np.float64), len(tasks))
    weeks, ready = np.divmod(tasks.departure + np.where(np.isfinite(quickest), quickest, 1).astype(np.int64), WEEK)
    station, change = np.append(tasks.destination, tasks.origin), np.repeat([-1, 1], len(tasks))
    order = np.lexsort((np.append(ready, tasks.departure), station))
    missing, at = np.cumsum(change[order]), station[order]
    missing -= (missing - change[order])[np.searchsorted(at, at)]
    return int(weeks.sum() + np.maximum(-least(at, -missing.astype(np.float64), network.station_count), 0).sum())


def stranded_tasks(network: Network) -> Flags:
    """Those that lie on no route."""
    return np.asarray(network.options_per_task() == 0)


def plainly_infeasible(network: Network) -> bool:
    return bool(stranded_tasks(network).any()) or least_aircraft(network) > network.fleets.aircraft.sum()
