"""What a dive may lean to: an earlier plan, or an LP that sees more than its own does."""

from typing import NamedTuple

from atrah.engine.lp.relaxation import Relaxation
from atrah.engine.routing.choose import router_for
from atrah.engine.routing.links import Links
from atrah.model.table import Floats
from atrah.network.network import Network
from atrah.network.routing import Routing


class Guide(NamedTuple):
    """Options to prefer, and connections for the router to start from."""

    values: Floats
    """By option, how much of it the guide uses. Arc copies count under their `Network.choice`."""
    links: Links | None
    loyalty: float = 0.05
    """In flights' worth, the surcharge on an option that the guide does not use at all."""

    @classmethod
    def of_routing(cls, network: Network, routing: Routing) -> "Guide":
        """Lean to the fleets and connections of a routing, which need not be valid."""
        links = router_for(network).links_of(routing, firm=True)
        return cls(routing.choices(network).astype(float), links)

    @classmethod
    def of_relaxation(cls, relaxation: Relaxation) -> "Guide":
        """Lean to the latest point of an LP."""
        model = relaxation.model
        links = router_for(model.network).links_along(relaxation)
        return cls(model.choice_values(relaxation.point.values), links)

    @property
    def surcharge(self) -> Floats:
        """By option, in flights' worth."""
        return self.loyalty * (1 - self.values)
