"""A solution: the routes that each fleet flies. It is told in flights, so it means the same in every network."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from atrah.model.table import NONE, Flags, Ints, Table, optional
from atrah.network.copies import shift_of
from atrah.network.network import Network


@dataclass(frozen=True, eq=False)
class Routing(Table):
    """For each flight, its fleet (NONE if it is uncovered) and the next flight of its route (NONE before a check)."""

    fleet: Ints
    successor: Ints
    copy_id: Ints
    needed: Flags
    """Whether a plan without the flight is incomplete."""
    tail: Ints = optional(NONE)
    """In a dated period, where the router has named it."""

    @classmethod
    def empty(cls, network: Network) -> Self:
        nothing = np.full(len(network.members), NONE)
        return cls(nothing, nothing.copy(), np.zeros_like(nothing), network.members.needed)

    @classmethod
    def of(cls, network: Network, chosen: Ints, next_task: Ints) -> Self:
        """From the chosen options, and the task that follows each in its route."""
        task, tasks, members = network.options.task[chosen], network.tasks, network.members
        task_fleet, task_way = (
            np.full(len(tasks) + 1, NONE),
            np.zeros(len(tasks) + 1, dtype=np.int64),
        )
        task_fleet[task], task_way[task] = (
            network.options.fleet[chosen],
            network.options.copy_id[chosen],
        )
        fleet, way = (
            task_fleet[members.task],
            np.where(members.copy_id == NONE, task_way[members.task], members.copy_id),
        )
        successor = np.where(fleet == NONE, NONE, members.next_flight)
        successor[tasks.last_flight[task]] = np.where(
            next_task == NONE, NONE, tasks.first_flight[next_task]
        )
        return cls(fleet, successor, np.where(fleet == NONE, 0, way), members.needed)

    @property
    def uncovered(self) -> int:
        return int(((self.fleet == NONE) & self.needed).sum())

    @property
    def shift(self) -> Ints:
        return shift_of(self.copy_id)

    def open_to(self, fleets: Flags) -> Flags:
        """The flights that some fleets fly, and those that none does."""
        return np.asarray((self.fleet == NONE) | fleets[self.fleet])

    def missing_tasks(self, network: Network) -> Flags:
        return np.asarray((self.task_fleets(network) == NONE) & network.needed)

    def task_fleets(self, network: Network) -> Ints:
        return self.fleet[network.tasks.first_flight]

    def task_successors(self, network: Network) -> Ints:
        following = self.successor[network.tasks.last_flight]
        return np.where(following == NONE, NONE, network.members.task[following])

    def flown(self, network: Network) -> Flags:
        """Which of the network's options it uses."""
        first, options = network.tasks.first_flight[network.options.task], network.options
        return np.asarray(
            (self.fleet[first] == options.fleet) & (self.copy_id[first] == options.copy_id)
        )

    def choices(self, network: Network) -> Flags:
        """As `flown`, but for the options that stand for their ways."""
        return np.isin(np.arange(len(network.options)), network.choice[self.flown(network)])

    def checked(self, network: Network) -> Flags:
        """Which of the network's options it follows with a check."""
        return np.asarray(
            self.flown(network)
            & (self.successor[network.tasks.last_flight] == NONE)[network.options.task]
        )

    def fits_hangars(self, network: Network) -> bool:
        return bool(
            (network.slots_taken(np.flatnonzero(self.checked(network))) <= network.slots.free).all()
        )

    def replacing(self, network: Network, part: "Routing") -> "Routing":
        """This routing, with the flights of a smaller network flown as in `part`."""
        inside = network.members.task != NONE
        columns = {
            name: np.where(inside, column, getattr(self, name))
            for name, column in part.columns().items()
        }
        return Routing(**columns)
