"""Proofs that a week cannot be flown, found without a search."""

from collections import defaultdict

import numpy as np

from atrah.diagnosis.tails import why_stranded
from atrah.model.instance import Instance
from atrah.model.table import NONE, Ints
from atrah.network.necessary import least_aircraft, stranded_tasks
from atrah.network.network import Network

_MOST_NAMES = 8


def findings(instance: Instance, network: Network) -> list[str]:
    stranded, is_tail = stranded_tasks(network), network.tasks.first_flight >= len(instance.flights)
    found = _of_flights(instance, network, np.flatnonzero(stranded & ~is_tail))
    found += _of_tails(
        instance, network.tasks.first_flight[stranded & is_tail] - len(instance.flights)
    )
    if (needed := least_aircraft(network)) > (available := instance.fleets.aircraft.sum()):
        found.append(f"The week needs at least {needed:,} aircraft, and there are {available:,}")
    return found


def _of_flights(instance: Instance, network: Network, tasks: Ints) -> list[str]:
    if not len(tasks):
        return []
    by_cause = defaultdict(list)
    for flights, cause in map(_Explainer(instance, network), tasks.tolist()):
        by_cause[cause].append(" > ".join(instance.flights.name[flights]))
    return [f"{cause}: {_some_of(names)}" for cause, names in by_cause.items()]


def _of_tails(instance: Instance, tails: Ints) -> list[str]:
    found = [why_stranded(instance, tail) for tail in tails[:_MOST_NAMES].tolist()]
    if len(more := tails[_MOST_NAMES:]):
        found.append(
            f"Nor can these tails keep their commitments: {', '.join(instance.dated.tails.name[more])}"
        )
    return found


def _some_of(names: list[str]) -> str:
    more = f" and {len(names) - _MOST_NAMES:,} more" if len(names) > _MOST_NAMES else ""
    return ", ".join(names[:_MOST_NAMES]) + more


class _Explainer:
    def __init__(self, instance: Instance, network: Network) -> None:
        self._instance, self._network, forced = instance, network, instance.connections
        self._block = np.full((len(instance.flights), len(instance.fleets)), NONE)
        self._block[instance.options.flight, instance.options.fleet] = instance.options.block
        self._named = dict(zip(forced.first.tolist(), forced.fleet.tolist(), strict=True))

    def __call__(self, task: int) -> tuple[list[int], str]:
        """The flights of a task that lies on no route, and why it does not."""
        network, fleets = self._network, self._instance.fleets
        flights = [int(network.tasks.first_flight[task])]
        while len(flights) < network.tasks.flights[task]:
            flights.append(int(network.members.next_flight[flights[-1]]))
        if flights[-1] in self._named and np.isfinite(fleets.interval_days).all():
            return flights, "Forced connections form a loop, which leaves no place for a check"
        able = (self._block[flights] != NONE).all(axis=0)
        for named in {self._named[flight] for flight in flights[:-1]} - {NONE}:
            able &= np.arange(len(fleets)) == named
        if not able.any():
            return flights, "No one fleet may fly all flights of these forced connections"
        names = " or ".join(fleets.name[able])
        if not (able := able & (fleets.aircraft > 0)).any():
            return flights, f"Only {names} may fly these, and there is no such aircraft"
        within = (self._block[flights].sum(axis=0) <= 60 * fleets.max_block_hours) & (
            len(flights) <= fleets.max_cycles
        )
        if not (able & within).any():
            return (
                flights,
                f"These alone take more block hours or cycles than {names} may fly between checks",
            )
        what = "these forced connections" if len(flights) > 1 else "these flights"
        if self._instance.period:
            return (
                flights,
                f"No tail of {names} that may fly {what} can get there, and on to its checks and commitments",
            )
        return (
            flights,
            f"No route of {names} can reach {what} from a base and get back to a check in time",
        )
