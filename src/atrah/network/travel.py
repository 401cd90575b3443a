"""The passengers of a network. Flights are rows of its `Members`."""

from dataclasses import dataclass
from functools import cached_property

from atrah.model.passenger_mix import Market
from atrah.model.passengers import Itineraries, Recapture


@dataclass(frozen=True, eq=False)
class Travel:
    """The itineraries, and what it takes for the options' `fares` to bound their revenue."""

    itineraries: Itineraries
    recapture: Recapture
    flight_count: int
    unsplit_fares: float = 0.0
    """No plan earns more than this and the `fares` of its options."""

    @cached_property
    def market(self) -> Market:
        """What can be sold of the flights' seats."""
        return Market(self.itineraries, self.recapture, self.flight_count)
