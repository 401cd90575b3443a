"""From a choice of fleets to routes."""

from dataclasses import dataclass

import numpy as np

from atrah.engine.budget import Budget
from atrah.engine.routing.links import Links
from atrah.engine.routing.period.annealer import LineAnnealer
from atrah.engine.routing.week.annealer import RotationAnnealer, first_in_first_out_tasks
from atrah.model.clock import WEEK
from atrah.model.table import NONE, Flags, Ints, totals
from atrah.network.network import Network
from atrah.network.routing import Routing


@dataclass(frozen=True)
class Attempt:
    """Routes for chosen options, some of which may be faulty."""

    network: Network
    chosen: Ints
    links: Links
    faulty: Flags
    """By chosen option."""
    unfit: Flags
    """The fleets whose flights do not even form rotations with the aircraft and hours that there are."""
    sound: Routing | None = None
    """For a dated period, whose lines need not balance: all but the faulty options."""

    @classmethod
    def of(cls, network: Network, chosen: Ints, swaps: RotationAnnealer) -> "Attempt":
        """The options that took no part in the swaps are faulty."""
        flown = network.options.take(chosen)
        unfit = swaps.crowded | (
            totals(flown.fleet, flown.block, len(network.fleets)) > network.fleets.weekly_block
        )
        unfit[network.options.fleet[np.setdiff1d(chosen, swaps.chosen)]] = True
        faulty = ~np.isin(chosen, swaps.chosen[~swaps.faulty]) | unfit[flown.fleet]
        return cls(network, chosen, swaps.links(), faulty, unfit)

    def sound_routes(self) -> Routing:
        """Valid only if no route is faulty, since the others need not balance."""
        if self.sound is not None:
            return self.sound
        sound = self.chosen[~self.faulty]
        next_task = np.where(self.links.check, NONE, self.links.following)
        return Routing.of(self.network, sound, next_task[self.network.options.task[sound]])


def try_routing(
    network: Network,
    chosen: Ints,
    budget: Budget,
    rng: np.random.Generator,
    like: Links | None = None,
) -> Attempt:
    """All fleets are routed together, because they share the hangars."""
    if not network.repeats:
        return _try_lines(network, chosen, budget, rng, like)
    swaps = RotationAnnealer(network, _balanced(network, chosen), budget, rng, like)
    swaps.mend()
    if not (like and like.are_firm):
        swaps.economise()
    return Attempt.of(network, chosen, swaps)


def _try_lines(
    network: Network, chosen: Ints, budget: Budget, rng: np.random.Generator, like: Links | None
) -> Attempt:
    lines = LineAnnealer(network, chosen, budget, rng, like)
    lines.route()
    links = Links(lines.following(), np.zeros(len(network.tasks), dtype=bool))
    lines.shed()
    faulty = ~(sound := lines.routing()).choices(network)[network.choice[chosen]]
    return Attempt(network, chosen, links, faulty, np.zeros(len(network.fleets), dtype=bool), sound)


def aircraft_needed(network: Network, chosen: Ints) -> Ints:
    """By fleet, with no checks. It is 0 for a fleet whose options do not balance."""
    _, tasks = first_in_first_out_tasks(network, _balanced(network, chosen))
    return totals(tasks["fleet"], tasks["until"], len(network.fleets)).astype(np.int64) // WEEK


def moving_alike(network: Network, chosen: Ints) -> Ints:
    """Without the options that do not have the shift of the first flight of their series."""
    members, routing = network.members, Routing.of(network, chosen, np.full(len(chosen), NONE))
    flights = np.flatnonzero((members.series != NONE) & (routing.fleet != NONE))
    _, first, series = np.unique(members.series[flights], return_index=True, return_inverse=True)
    apart = flights[routing.shift[flights] != routing.shift[flights[first]][series]]
    return np.asarray(chosen[~np.isin(network.options.task[chosen], members.task[apart])])


def _balanced(network: Network, chosen: Ints) -> Ints:
    """Those of the fleets that leave each station as often as they land there."""
    fleet, surplus = (
        network.options.fleet[chosen],
        np.zeros((len(network.fleets), network.station_count)),
    )
    np.add.at(surplus, (fleet, network.destination[chosen]), 1)
    np.add.at(surplus, (fleet, network.origin[chosen]), -1)
    return np.asarray(chosen[np.count_nonzero(surplus, axis=1)[fleet] == 0])
