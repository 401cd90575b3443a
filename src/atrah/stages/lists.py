"""Lists of options, which define the smaller problems that the heuristics solve."""

from dataclasses import dataclass
from typing import Self

from atrah.model.table import Flags, Ints, Table
from atrah.network.network import Network


@dataclass(frozen=True, eq=False)
class ListedOptions(Table):
    """One row for each option of the network, which says whether the option is on the list."""

    task: Ints
    fleet: Ints
    listed: Flags


@dataclass(frozen=True, eq=False)
class OptionList:
    """A list of options, in the form in which a stage returns it and the workflow stores it."""

    options: ListedOptions

    @classmethod
    def of(cls, network: Network, listed: Flags) -> Self:
        """Make the list from a flag for each option of the network."""
        options = network.options
        return cls(ListedOptions(task=options.task, fleet=options.fleet, listed=listed))


def list_size(network: Network, listed: Flags) -> int:
    """Count the listed options as the thesis does: once for each flight of their tasks."""
    listed_tasks = network.options.task[listed]
    return int(network.tasks.flights[listed_tasks].sum())
