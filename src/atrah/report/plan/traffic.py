"""What a plan's passengers come to, by itinerary and by flight."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from atrah.model.instance import Instance
from atrah.model.passengers import Passengers
from atrah.model.table import NONE, Flags, Floats, Ints, at_rows, positions, totals
from atrah.report.plan.columns import Columns

_FEWEST_TURNED_AWAY = 0.005
"""Fewer than this are a rounding error, and would be shown as none."""


@dataclass(frozen=True)
class Traffic:
    """Passengers who keep rules 17 and 18, summed up. Flights are numbered as in the instance."""

    instance: Instance
    passengers: Passengers

    @cached_property
    def carried(self) -> Floats:
        """By itinerary, all who fly it."""
        return self._by_itinerary(self._flown, self.passengers.passengers)

    @cached_property
    def taken_in(self) -> Floats:
        """By itinerary, those who fly it because another turned them away."""
        is_recaptured = self._is_recaptured
        counts = self.passengers.passengers[is_recaptured]
        return self._by_itinerary(self._flown[is_recaptured], counts)

    @cached_property
    def turned_away(self) -> Floats:
        """By itinerary, those who want it and get no seat on it, be they recaptured or lost."""
        own = self.carried - self.taken_in
        return np.maximum(self.instance.itineraries.demand - own, 0)

    @cached_property
    def recaptured(self) -> Floats:
        """By itinerary, those whom it turns away and who fly another."""
        recaptured = self.passengers.take(self._is_recaptured)
        source = positions(recaptured.from_itinerary, self.instance.itineraries.name)
        return self._by_itinerary(source, recaptured.passengers)

    @cached_property
    def is_on_sale(self) -> Flags:
        """By flight, whether any itinerary takes it."""
        return self.by_flight(np.ones(len(self.instance.itineraries))) > 0

    @cached_property
    def fares(self) -> Floats:
        """By flight, its share of the fares. Each is shared by the schedule's block times."""
        itineraries = self.instance.itineraries
        block = self.instance.flights.block
        block_of_path = at_rows(block, itineraries.flights, 0).sum(axis=1)
        return self.by_flight(itineraries.fare * self.carried / block_of_path) * block

    def by_flight(self, by_itinerary: Floats) -> Floats:
        """Sum an amount over all the itineraries that take each flight."""
        paths = self.instance.itineraries.flights
        itinerary, leg = np.nonzero(paths != NONE)
        return totals(paths[itinerary, leg], by_itinerary[itinerary], len(self.instance.flights))

    def turning_most_away(self, most: int) -> Columns:
        """List so many of the itineraries that turn passengers away, by the fares of these."""
        itineraries = self.instance.itineraries
        fares_turned_away = itineraries.fare * self.turned_away
        rows = np.flatnonzero(self.turned_away >= _FEWEST_TURNED_AWAY)
        rows = rows[np.argsort(-fares_turned_away[rows], kind="stable")[:most]]
        paths = [path[path != NONE] for path in itineraries.flights[rows]]
        names = self.instance.flights.name
        return {
            "itinerary": itineraries.name[rows],
            "stations": np.array([self._stations_of(path) for path in paths], dtype=object),
            "flights": np.array([", ".join(names[path]) for path in paths], dtype=object),
            "fare": itineraries.fare[rows],
            "demand": itineraries.demand[rows],
            "turned_away": self.turned_away[rows].round(2),
            "recaptured": self.recaptured[rows].round(2),
            "fares_turned_away": fares_turned_away[rows].round(2),
        }

    @cached_property
    def _flown(self) -> Ints:
        return positions(self.passengers.itinerary, self.instance.itineraries.name)

    @cached_property
    def _is_recaptured(self) -> Flags:
        return np.asarray(self.passengers.from_itinerary != "")

    def _by_itinerary(self, itinerary: Ints, counts: Floats) -> Floats:
        return totals(itinerary, counts, len(self.instance.itineraries))

    def _stations_of(self, path: Ints) -> str:
        flights = self.instance.flights
        stations = [flights.origin[path[0]], *flights.destination[path]]
        return "-".join(self.instance.stations.name[stations])


def load_factors(passengers: Floats, seats: Floats) -> Floats:
    """Divide passengers by seats. Where there are no seats on sale, that gives NaN."""
    return (passengers / np.where(seats > 0, seats, np.nan)).round(4)
