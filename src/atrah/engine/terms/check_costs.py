"""What checks cost, which depends on where each route ends."""

from dataclasses import replace

import numpy as np

from atrah.engine.terms.side_constraints import SideConstraints
from atrah.engine.terms.term import Term, are_whole
from atrah.network.network import Network
from atrah.network.routing import Routing


class CheckCosts(Term):
    """A cost on each flight arc that ends in a check. Flat fleets have no such arcs."""

    spans_fleets = False
    hoped_for_share = 0.9
    """The share of the incumbent's cost of checks that another choice of fleets might do with."""

    def applies_to(self, network: Network) -> bool:
        return bool(network.options.check_cost.any())

    def add_to_model(self, network: Network, side: SideConstraints) -> None:
        arcs = side.graph.arcs
        check_cost = network.options.check_cost[arcs.option]
        side.flight_arc_cost += np.where(arcs.ends_in_check, check_cost, 0)

    def cost_of_routes(self, network: Network, routing: Routing) -> float:
        return float(network.options.check_cost[routing.checked(network)].sum())

    def has_whole_costs(self, network: Network) -> bool:
        return are_whole(network.options.check_cost)

    def greatest_cost(self, network: Network) -> float:
        return float(len(network.tasks) * network.options.check_cost.max())

    def without_cost(self, network: Network) -> Network:
        options = replace(network.options, check_cost=np.zeros(len(network.options)))
        return replace(network, options=options)

    def expected_cost_of_routes(self, for_router: Network, incumbent: Routing) -> float:
        return self.hoped_for_share * self.cost_of_routes(for_router, incumbent)
