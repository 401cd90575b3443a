"""What the dive and the searches ask of a router."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from atrah.engine.budget import Budget
from atrah.engine.lp.relaxation import Relaxation
from atrah.engine.routing.links import Links
from atrah.model.table import Flags, Ints
from atrah.network.network import Network
from atrah.network.routing import Routing


@dataclass(frozen=True)
class Attempt:
    """Routes for some chosen options. Some of the routes may be infeasible."""

    chosen: Ints
    links: Links
    """Of all routes, feasible or not."""
    unrouted: Flags
    """By chosen option: whether it is on no feasible route."""
    overused_fleets: Flags
    """The fleets whose options no routes could fly, for lack of aircraft, hours or balance."""
    feasible_routes: Routing
    """Sure to be valid only if nothing is unrouted, since the rest need not balance."""


@dataclass(frozen=True)
class SearchAdvice:
    """How a search does best with the routes of this kind of network."""

    may_chain_tasks: bool
    """Whether a neighbourhood may freeze connections, outside a window of days."""
    may_keep_to_shortlist: bool
    """Whether a neighbourhood may do without the options that the flat LP ranks low."""
    has_slow_lp: bool
    """Whether even the flat LP takes longer than a hasty dive, as it does on long timelines."""
    most_surcharged: int
    """A dive that leaves out more tasks cannot hope to mend that by surcharges on them."""
    routes_decide_cost: bool
    """Whether much of the gap lies in the routes. Then fleets are routed again more often than
    they are chosen again, and layers, which show the LP that cost, are worth more."""


class Router(ABC):
    """It chains options into routes that keep every limit. Each task's fleet is given."""

    def __init__(self, network: Network) -> None:
        self.network = network

    @property
    @abstractmethod
    def advice(self) -> SearchAdvice: ...

    @abstractmethod
    def route(
        self,
        chosen: Ints,
        budget: Budget,
        rng: np.random.Generator,
        start: Links | None = None,
        *,
        hasty: bool = False,
    ) -> Attempt:
        """Route the chosen options, at most one for each task, from a warm start if there is one.

        All fleets are routed together, because they share the hangars. A `hasty` router only
        makes the routes feasible, and does not look for cheaper ones.
        """

    @abstractmethod
    def salvage(self, attempt: Attempt, budget: Budget, rng: np.random.Generator) -> Routing:
        """Leave out as few flights of an attempt as it takes to make a valid routing."""

    @abstractmethod
    def links_of(self, routing: Routing, *, firm: bool) -> Links:
        """Make a warm start of a routing, which need not be valid."""

    def links_along(self, relaxation: Relaxation) -> Links | None:
        """Make a warm start of an LP's flow, if this router has a use for one."""
        return None

    def warm_start(self, first: Links | None, last_attempt: Attempt | None) -> Links | None:
        """Pick the warm start for a pass of a dive: that of a `first` pass, or the last pass."""
        return last_attempt.links if last_attempt else first

    @abstractmethod
    def reroute(
        self, routing: Routing, budget: Budget, rng: np.random.Generator, *, firm: bool
    ) -> Routing:
        """Route the options of a valid routing again, in the hope of cheaper routes."""

    @abstractmethod
    def valid_part(self, earlier: Routing, rng: np.random.Generator, *, is_valid: bool) -> Routing:
        """Keep what still holds of an earlier plan. It takes moments, so it has no budget."""

    def fallback(self) -> Routing:
        """Make a routing to show until a search has a better one. It too takes only moments."""
        return Routing.empty(self.network)
