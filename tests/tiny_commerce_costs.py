"""What passengers, lonely flights and spacing add to a plan's cost, worked out the plain way.

It shares no logic with the verifier or the solver, so that brute force can judge both.
"""

from dataclasses import replace
from functools import cache

import numpy as np
from scipy.optimize import linprog

from atrah.model.clock import DAY, HOUR, WEEK
from atrah.model.crews import Spacing
from atrah.model.passengers import Itineraries, Recapture


def without_commerce(instance):
    """The same rules for aircraft, with none of the costs that `Commerce` works out."""
    fleets = replace(instance.fleets, lonely_cost=np.zeros(len(instance.fleets)))
    return replace(
        instance,
        fleets=fleets,
        itineraries=Itineraries.without_rows(),
        recapture=Recapture.without_rows(),
        spacing=Spacing.without_rows(),
    )


class Commerce:
    """It prices chains, each of which has a `fleet` and the flights that are `flown`."""

    def __init__(self, instance):
        self.instance = instance
        crew_bases = instance.crew_bases
        self.homes = set(zip(crew_bases.fleet.tolist(), crew_bases.station.tolist(), strict=True))
        self.most_fares = cache(self._most_fares)

    def cost(self, chains):
        flown = [(chain.fleet, each) for chain in chains for each in chain.flown]
        return self._lonely_costs(flown) + self._spacing_costs(flown) - self._fares(flown)

    def _between(self, earlier, later):
        return later - earlier if self.instance.period else (later - earlier) % WEEK

    def _lonely_costs(self, flown):
        costs = self.instance.fleets.lonely_cost
        return sum(
            costs[fleet]
            for fleet, each in flown
            if costs[fleet] and self._is_lonely(fleet, each, flown)
        )

    def _is_lonely(self, fleet, landing, flown):
        flights = self.instance.flights
        period = self.instance.period
        station = int(flights.destination[landing.flight])
        if (fleet, station) in self.homes or (period and landing.lands >= (period.days - 1) * DAY):
            return False
        rest = self.instance.fleets.crew_rest[fleet]
        waits = [
            self._between(landing.lands, other.leaves)
            for other_fleet, other in flown
            if other_fleet == fleet and flights.origin[other.flight] == station
        ]
        return not any(0 <= wait <= 4 * HOUR or rest <= wait <= DAY for wait in waits)

    def _spacing_costs(self, flown):
        spacing = self.instance.spacing
        scheduled = self.instance.flights.departure
        shift = {each.flight: each.shift for _, each in flown}
        total = 0.0
        for first, second, minutes, cost in zip(*spacing.columns().values(), strict=True):
            if first in shift and second in shift:
                apart = self._between(scheduled[first], scheduled[second])
                total += cost * max(minutes - (apart + shift[second] - shift[first]), 0)
        return total

    def _fares(self, flown):
        if not len(self.instance.itineraries):
            return 0.0
        seats = [0.0] * len(self.instance.flights)
        for fleet, each in flown:
            seats[each.flight] = self.instance.fleets.seats[fleet]
        return self.most_fares(tuple(seats))

    def _most_fares(self, seats):
        """A variable counts those of a demand who are offered a path, of whom a share takes it."""
        itineraries = self.instance.itineraries
        recapture = self.instance.recapture
        count = len(itineraries)
        offers = [(own, own, 1.0) for own in range(count)]
        offers += zip(recapture.source, recapture.target, recapture.rate, strict=True)
        aboard = np.zeros((len(seats), len(offers)))
        drawn = np.zeros((count, len(offers)))
        earned = np.zeros(len(offers))
        for offer, (source, target, rate) in enumerate(offers):
            aboard[np.isin(range(len(seats)), itineraries.flights[target]), offer] = rate
            drawn[source, offer] = 1
            earned[offer] = rate * itineraries.fare[target]
        limits = np.append(seats, itineraries.demand)
        return -linprog(-earned, A_ub=np.vstack([aboard, drawn]), b_ub=limits).fun
