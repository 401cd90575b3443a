"""What can be sold of some flights' seats."""

import hashlib
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from atrah.model.passengers import Itineraries, Recapture
from atrah.model.table import Floats, Ints, Table


@dataclass(frozen=True, eq=False)
class Products(Table):
    """What can be sold: each itinerary to its own passengers, and then each recapture."""

    itinerary: Ints
    """The itinerary that is flown."""
    source: Ints
    """The itinerary whose demand it draws on."""
    rate: Floats
    """The passengers that one of that demand gives."""
    fare: Floats
    most: Floats
    """The most passengers, if none of the source's fly otherwise."""


@dataclass(frozen=True, eq=False)
class Market:
    """All itineraries of some flights, with their recapture."""

    itineraries: Itineraries
    recapture: Recapture
    flight_count: int

    @cached_property
    def products(self) -> Products:
        """List the products."""
        itineraries = self.itineraries
        recapture = self.recapture.take(self.recapture.rate > 0)
        own = np.arange(len(itineraries))
        itinerary = np.append(own, recapture.target)
        source = np.append(own, recapture.source)
        rate = np.append(np.ones(len(own)), recapture.rate)
        most = rate * itineraries.demand[source]
        return Products(itinerary, source, rate, itineraries.fare[itinerary], most)

    @cached_property
    def shared_sources(self) -> Ints:
        """List the itineraries on whose demand several products draw."""
        return np.unique(self.products.source[len(self.itineraries) :])

    @cached_property
    def digest(self) -> bytes:
        """It is the same for markets that sell the same."""
        digest = hashlib.sha256(self.itineraries.flights.tobytes())
        for column in self.products.columns().values():
            digest.update(column.tobytes())
        return digest.digest()
