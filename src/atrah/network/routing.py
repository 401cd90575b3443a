"""A solution: the routes that each fleet flies. It is told in flights, so it means the same in every network."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from atrah.model.table import NONE, Flags, Ints, Table
from atrah.network.network import Network


@dataclass(frozen=True, eq=False)
class Routing(Table):
    """For each flight, its fleet (NONE if it is uncovered) and the next flight of its route (NONE before a check)."""

    fleet: Ints
    successor: Ints

    @classmethod
    def empty(cls, network: Network) -> Self:
        return cls(np.full(len(network.members), NONE), np.full(len(network.members), NONE))

    @classmethod
    def of(cls, network: Network, chosen: Ints, next_task: Ints) -> Self:
        """From the chosen options, and the task that follows each in its route."""
        task, tasks = network.options.task[chosen], network.tasks
        task_fleet = np.full(len(tasks) + 1, NONE)
        task_fleet[task] = network.options.fleet[chosen]
        fleet = task_fleet[network.members.task]
        successor = np.where(fleet == NONE, NONE, network.members.next_flight)
        successor[tasks.last_flight[task]] = np.where(next_task == NONE, NONE, tasks.first_flight[next_task])
        return cls(fleet, successor)

    @property
    def uncovered(self) -> int:
        return int((self.fleet == NONE).sum())

    def task_fleets(self, network: Network) -> Ints:
        return self.fleet[network.tasks.first_flight]

    def task_successors(self, network: Network) -> Ints:
        following = self.successor[network.tasks.last_flight]
        return np.where(following == NONE, NONE, network.members.task[following])

    def flown(self, network: Network) -> Flags:
        """Which of the network's options it uses."""
        return np.asarray(self.task_fleets(network)[network.options.task] == network.options.fleet)

    def checked(self, network: Network) -> Flags:
        """Which of the network's options it follows with a check."""
        return np.asarray(
            self.flown(network) & (self.successor[network.tasks.last_flight] == NONE)[network.options.task]
        )

    def fits_hangars(self, network: Network) -> bool:
        return bool((network.slots_taken(np.flatnonzero(self.checked(network))) <= network.slots.free).all())

    def cost(self, network: Network) -> float:
        return float(network.options.cost[self.flown(network)].sum())

    def replacing(self, network: Network, part: "Routing") -> "Routing":
        """This routing, with the flights of a smaller network flown as in `part`."""
        inside = network.members.task != NONE
        return Routing(np.where(inside, part.fleet, self.fleet), np.where(inside, part.successor, self.successor))
