"""The one place where the search learns whether it plans a week or a dated period."""

from atrah.engine.routing.period.router import PeriodRouter
from atrah.engine.routing.router import Router
from atrah.engine.routing.week.router import WeekRouter
from atrah.network.network import Network


def router_for(network: Network) -> Router:
    """Make the router that suits a network."""
    return WeekRouter(network) if network.repeats else PeriodRouter(network)
