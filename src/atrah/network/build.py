"""From an instance to its network, and from a routing back to a plan."""

from atrah.model.instance import Instance
from atrah.model.plan import Plan
from atrah.model.size import require_workable_size
from atrah.network.fares import with_passengers
from atrah.network.network import Network
from atrah.network.period.build import period_network
from atrah.network.period.plans import dated_plan, dated_routing
from atrah.network.routing import Routing
from atrah.network.week.build import week_network
from atrah.network.week.plans import weekly_plan, weekly_routing


def build_network(instance: Instance) -> Network:
    """Build the network whose paths are the instance's valid routes.

    Each chain of forced connections is one task, and arcs that lie on no route are left out.
    """
    require_workable_size(instance)  # A what-if may have widened it since it was read.
    network = period_network(instance) if instance.period else week_network(instance)
    return with_passengers(network, instance)


def to_plan(instance: Instance, network: Network, routing: Routing) -> Plan:
    """Write a routing as the plan of the flights that it covers.

    `network` must be the instance's whole network.
    """
    if instance.period:
        return dated_plan(instance, network, routing)
    return weekly_plan(instance, network, routing)


def routing_of_plan(instance: Instance, network: Network, plan: Plan) -> Routing:
    """Read a plan, which may be for an earlier instance, as a routing. It need not be valid."""
    if instance.period:
        return dated_routing(instance, network, plan)
    return weekly_routing(instance, network, plan)
