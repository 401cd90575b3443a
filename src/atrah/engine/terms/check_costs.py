"""What checks cost, which depends on where each route ends."""

from dataclasses import replace

import numpy as np

from atrah.engine.terms.side_constraints import SideConstraints
from atrah.engine.terms.term import Term, are_whole
from atrah.network.network import Network
from atrah.network.routing import Routing


class CheckCosts(Term):
    """A cost on each flight arc that ends in a check. Flat fleets have none for their own."""

    spans_fleets = False
    hoped_for_share = 0.9
    """The share of the incumbent's cost of checks that another choice of fleets might do with."""

    def applies_to(self, network: Network) -> bool:
        return network.has_check_costs

    def add_to_model(self, network: Network, side: SideConstraints) -> None:
        arcs, checks = side.graph.checks
        side.flight_arc_cost[arcs] += checks.cost

    def cost_of_routes(self, network: Network, routing: Routing) -> float:
        return float(routing.checks(network).cost.sum())

    def has_whole_costs(self, network: Network) -> bool:
        return are_whole(network.options.check_cost) and are_whole(network.further_checks.cost)

    def greatest_cost(self, network: Network) -> float:
        dearest = np.append(network.options.check_cost, network.further_checks.cost).max()
        return float(len(network.tasks) * dearest)

    def cost_of_one_more_task(self, network: Network) -> float:
        """A single flight may need a long check of its own."""
        return float(network.further_checks.cost.max(initial=0))

    def without_cost(self, network: Network) -> Network:
        further = network.further_checks
        return replace(
            network,
            options=replace(network.options, check_cost=np.zeros(len(network.options))),
            further_checks=replace(further, cost=np.zeros(len(further))),
        )

    def expected_cost_of_routes(self, for_router: Network, incumbent: Routing) -> float:
        return self.hoped_for_share * self.cost_of_routes(for_router, incumbent)
