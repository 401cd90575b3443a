"""The router of a week: it anneals rotations, and cuts loops of flights out of infeasible ones."""

import numpy as np

from atrah.engine.budget import Budget
from atrah.engine.routing.links import Links
from atrah.engine.routing.router import Attempt, Router, SearchAdvice
from atrah.engine.routing.week.annealer import RotationAnnealer
from atrah.engine.routing.week.salvage import balanced_routes, most_flights
from atrah.engine.terms import terms_of
from atrah.model.table import NONE, Flags, Ints
from atrah.network.chains import chains
from atrah.network.routing import Routing
from atrah.network.week.balance import of_balanced_fleets


class WeekRouter(Router):
    """Routes that join up into rotations, within each fleet's aircraft."""

    @property
    def advice(self) -> SearchAdvice:
        return SearchAdvice(
            may_chain_tasks=True,
            may_keep_to_shortlist=True,
            has_slow_lp=False,
            most_surcharged=30,
            routes_decide_cost=False,
        )

    def route(
        self,
        chosen: Ints,
        budget: Budget,
        rng: np.random.Generator,
        start: Links | None = None,
        *,
        hasty: bool = False,
    ) -> Attempt:
        balanced = of_balanced_fleets(self.network, chosen)
        annealer = RotationAnnealer(self.network, balanced, budget, rng, start)
        annealer.mend(hasty=hasty)
        is_firm = start and start.are_firm
        if not (hasty or is_firm):
            annealer.economise()
        return self._attempt(chosen, annealer)

    def salvage(self, attempt: Attempt, budget: Budget, rng: np.random.Generator) -> Routing:
        """First leave out what overuses a fleet, then loops, and only then whole routes."""
        network = self.network
        if attempt.overused_fleets.any():
            attempt = self.route(self._fitting_options(attempt, budget), budget, rng, attempt.links)
        if attempt.unrouted.any() and not attempt.overused_fleets.any():
            annealer = RotationAnnealer(network, attempt.chosen, budget, rng, attempt.links)
            annealer.shed()
            attempt = self._attempt(attempt.chosen, annealer)
            if not annealer.broken.any():  # only whole loops are gone, so the rest balances
                return attempt.feasible_routes
        # With longer kinds of check, the feasible routes are whole rotations already.
        if attempt.unrouted.any() and network.levels == 1:
            return balanced_routes(network, attempt.feasible_routes, budget)
        return attempt.feasible_routes

    def links_of(self, routing: Routing, *, firm: bool) -> Links:
        network = self.network
        successor = routing.task_successors(network)
        ends_route = successor == NONE
        return Links(
            following=np.where(ends_route, routing.tasks_after_checks(network), successor),
            check_level=np.where(ends_route, routing.check_level[network.tasks.last_flight], NONE),
            are_firm=firm,
        )

    def reroute(
        self, routing: Routing, budget: Budget, rng: np.random.Generator, *, firm: bool
    ) -> Routing:
        chosen = np.flatnonzero(routing.flown(self.network))
        attempt = self.route(chosen, budget, rng, self.links_of(routing, firm=firm))
        return routing if attempt.unrouted.any() else attempt.feasible_routes

    def valid_part(self, earlier: Routing, rng: np.random.Generator, *, is_valid: bool) -> Routing:
        """The rest of a broken rotation does not balance, so a plan is kept whole or not at all."""
        return earlier if is_valid else Routing.empty(self.network)

    def _attempt(self, chosen: Ints, annealer: RotationAnnealer) -> Attempt:
        """Read off the annealer's routes. The chosen options that it lacks did not balance."""
        network = self.network
        fleet = network.options.fleet
        overused = annealer.crowded.copy()
        overused[fleet[np.setdiff1d(chosen, annealer.chosen)]] = True
        for term in terms_of(network):
            overused |= term.overused_fleets(network, chosen)
        is_routed = np.isin(chosen, annealer.chosen[~annealer.faulty]) & ~overused[fleet[chosen]]

        links = annealer.links()
        if network.levels > 1:
            is_routed = _on_whole_rotations(network.options.task[chosen], is_routed, links)
        return Attempt(chosen, links, ~is_routed, overused, self._routes(chosen[is_routed], links))

    def _routes(self, routed: Ints, links: Links) -> Routing:
        """Make a routing of some options. Longer kinds of check also fix which route is next."""
        network = self.network
        task = network.options.task[routed]
        level = links.check_level[task]
        routes = Routing.of(network, routed, np.where(level == NONE, links.following[task], NONE))
        if network.levels > 1:
            checked = task[level != NONE]
            last_flight = network.tasks.last_flight[checked]
            routes.check_level[last_flight] = links.check_level[checked]
            routes.next_route[last_flight] = network.tasks.first_flight[links.following[checked]]
        return routes

    def _fitting_options(self, attempt: Attempt, budget: Budget) -> Ints:
        """Keep of each overused fleet the most flights that it can fly, maintenance aside."""
        chosen = attempt.chosen
        is_overused = attempt.overused_fleets[self.network.options.fleet[chosen]]
        fitting = most_flights(self.network, chosen[is_overused], budget)
        return np.union1d(chosen[~is_overused], fitting)


def _on_whole_rotations(task: Ints, is_routed: Flags, links: Links) -> Flags:
    """Tell which of some tasks lie on a rotation whose tasks are all routed."""
    rotation = chains(links.following).of_task[task]
    return ~np.isin(rotation, rotation[~is_routed])
