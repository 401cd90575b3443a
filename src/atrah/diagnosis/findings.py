"""Proofs that an instance cannot be flown, found without a search."""

from collections import defaultdict

import numpy as np

from atrah.diagnosis.kinds.period import period_findings
from atrah.diagnosis.kinds.week import week_findings
from atrah.diagnosis.tails import why_stranded
from atrah.diagnosis.wording import MOST_NAMES, first_few
from atrah.model.instance import Instance
from atrah.model.table import NONE, Flags, Ints
from atrah.network.necessary import least_aircraft, stranded_tasks
from atrah.network.network import Network


def findings(instance: Instance, network: Network) -> list[str]:
    """Return a sentence for each proof that the instance has no plan. `network` is its own.

    A task is stranded if it lies on no route at all. Having no findings proves nothing.
    """
    is_stranded = stranded_tasks(network)
    # The network of a period has a task for each tail, numbered after the flights.
    tail_of_task = network.tasks.first_flight - len(instance.flights)
    is_tail = tail_of_task >= 0
    sentences = _stranded_flights(instance, network, np.flatnonzero(is_stranded & ~is_tail))
    sentences += _stranded_tails(instance, tail_of_task[is_stranded & is_tail])
    needed = least_aircraft(network)
    available = instance.fleets.aircraft.sum()
    if needed > available:
        sentences.append(
            f"The instance needs at least {needed:,} aircraft, and there are {available:,}"
        )
    return sentences + kind_findings(instance)


def kind_findings(instance: Instance) -> list[str]:
    """Return the proofs that rest on the further kinds of check, which no network's layers hold."""
    if not len(instance.further_checks):
        return []
    return period_findings(instance) if instance.period else week_findings(instance)


def _stranded_flights(instance: Instance, network: Network, tasks: Ints) -> list[str]:
    if not len(tasks):
        return []
    explainer = _Explainer(instance)
    names_by_cause = defaultdict(list)
    for task in tasks.tolist():
        flights = _flights_of(network, task)
        names_by_cause[explainer.cause(flights)].append(" > ".join(instance.flights.name[flights]))
    return [f"{cause}: {first_few(names)}" for cause, names in names_by_cause.items()]


def _stranded_tails(instance: Instance, tails: Ints) -> list[str]:
    sentences = [why_stranded(instance, tail) for tail in tails[:MOST_NAMES].tolist()]
    if len(tails) > MOST_NAMES:
        others = ", ".join(instance.dated.tails.name[tails[MOST_NAMES:]])
        sentences.append(f"Nor can these tails keep their commitments: {others}")
    return sentences


def _flights_of(network: Network, task: int) -> list[int]:
    flights = [int(network.tasks.first_flight[task])]
    while len(flights) < network.tasks.flights[task]:
        flights.append(int(network.members.next_flight[flights[-1]]))
    return flights


class _Explainer:
    """Tells why a stranded task lies on no route, by trying the simplest causes first."""

    def __init__(self, instance: Instance) -> None:
        options = instance.options
        connections = instance.connections
        self._instance = instance
        self._block = np.full((len(instance.flights), len(instance.fleets)), NONE)
        """Minutes by flight and fleet, or NONE where the fleet may not fly the flight."""
        self._block[options.flight, options.fleet] = options.block
        self._forced_fleet = dict(
            zip(connections.first.tolist(), connections.fleet.tolist(), strict=True)
        )
        """By the first flight of each forced connection, its fleet or NONE."""

    def cause(self, flights: list[int]) -> str:
        """Return the cause for a task with these flights, in words that its names can follow."""
        fleets = self._instance.fleets
        is_loop = flights[-1] in self._forced_fleet
        if is_loop and np.isfinite(fleets.interval_days).all():
            return "Forced connections form a loop, which leaves no place for a check"
        may_fly = self._fleets_that_may_fly(flights)
        if not may_fly.any():
            return "No one fleet may fly all flights of these forced connections"
        names = " or ".join(fleets.name[may_fly])
        can_fly = may_fly & (fleets.aircraft > 0)
        if not can_fly.any():
            return f"Only {names} may fly these, and there is no such aircraft"
        if not (can_fly & self._fleets_within_limits(flights)).any():
            return (
                f"These alone take more block hours or cycles than {names} may fly between checks"
            )
        these = "these forced connections" if len(flights) > 1 else "these flights"
        if self._instance.period:
            return (
                f"No tail of {names} that may fly {these} can get there, "
                "and on to its checks and commitments"
            )
        return f"No route of {names} can reach {these} from a base and get back to a check in time"

    def _fleets_that_may_fly(self, flights: list[int]) -> Flags:
        may_fly: Flags = np.asarray((self._block[flights] != NONE).all(axis=0))
        for flight in flights[:-1]:
            forced_fleet = self._forced_fleet[flight]
            if forced_fleet != NONE:
                may_fly &= np.arange(len(may_fly)) == forced_fleet
        return may_fly

    def _fleets_within_limits(self, flights: list[int]) -> Flags:
        fleets = self._instance.fleets
        within_hours = self._block[flights].sum(axis=0) <= 60 * fleets.max_block_hours
        within_cycles = len(flights) <= fleets.max_cycles
        return np.asarray(within_hours & within_cycles)
