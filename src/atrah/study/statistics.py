"""The statistics of the thesis's section 3.1."""

from dataclasses import dataclass

import numpy as np

from atrah.model.instance import Instance
from atrah.model.table import Flags, Floats, Ints, Names, Table, totals


@dataclass(frozen=True, eq=False)
class Interactions(Table):
    """Every ordered pair of fleets (table 3.1)."""

    fleet: Names
    other: Names
    shared: Ints
    """Flights that both may fly."""
    not_shared: Ints
    """Flights that `fleet` may fly and `other` may not."""
    nested: Flags
    """Whether `other` may fly all that `fleet` may."""


@dataclass(frozen=True, eq=False)
class FleetFigures(Table):
    fleet: Names
    aircraft: Ints
    candidate_flights: Ints
    priority_flights: Ints
    check_probability: Floats
    """p(k), equation 3.3."""


@dataclass(frozen=True, eq=False)
class PriorityFlights(Table):
    """How many of a fleet's flights have only so many options (figure 3.2)."""

    fleet: Names
    options: Ints
    flights: Ints


@dataclass(frozen=True, eq=False)
class CheckChances(Table):
    fleet: Names
    station: Names
    station_probability: Floats
    """p(s), equation 3.1."""
    fleet_probability: Floats
    """p(k|s), equation 3.2."""


@dataclass(frozen=True, eq=False)
class Statistics:
    fleets: FleetFigures
    interactions: Interactions
    priority: PriorityFlights
    check_chances: CheckChances

    def shared_flights(self) -> Ints:
        """By fleet and fleet."""
        return self.interactions.shared.reshape(len(self.fleets), -1)


def fleet_statistics(instance: Instance, priority_options: int) -> Statistics:
    """A priority flight has at most `priority_options` options."""
    names, count = instance.fleets.name, len(instance.fleets)
    may_fly = np.zeros((count, len(instance.flights)))
    may_fly[instance.options.fleet, instance.options.flight] = 1
    shared = (may_fly @ may_fly.T).astype(np.int64)
    not_shared = (shared.diagonal()[:, None] - shared).ravel()
    interactions = Interactions(
        np.repeat(names, count), np.tile(names, count), shared.ravel(), not_shared, not_shared == 0
    )

    few = np.arange(1, min(priority_options, count) + 1)
    by_options = (may_fly @ (may_fly.sum(axis=0)[:, None] == few)).astype(np.int64)
    priority = PriorityFlights(np.repeat(names, len(few)), np.tile(few, count), by_options.ravel())

    chances = _check_chances(instance, may_fly)
    probability = totals(
        instance.bases.fleet, chances.station_probability * chances.fleet_probability, count
    )
    fleets = FleetFigures(
        names, instance.fleets.aircraft, shared.diagonal(), by_options.sum(axis=1), probability
    )
    return Statistics(fleets, interactions, priority, chances)


def _check_chances(instance: Instance, may_fly: Floats) -> CheckChances:
    bases, destination, stations = (
        instance.bases,
        instance.flights.destination,
        len(instance.stations),
    )
    arrivals = np.bincount(destination, minlength=stations)
    chances = np.array([totals(destination, flights, stations) for flights in may_fly])[
        bases.fleet, bases.station
    ]
    return CheckChances(
        instance.fleets.name[bases.fleet],
        instance.stations.name[bases.station],
        arrivals[bases.station] / max(arrivals[np.unique(bases.station)].sum(), 1),
        chances / np.maximum(totals(bases.station, chances, stations)[bases.station], 1),
    )
