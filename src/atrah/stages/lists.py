"""Lists of options: the smaller problems that the heuristics solve in place of the whole."""

from dataclasses import dataclass

from atrah.model.table import Flags, Ints, Table
from atrah.network.network import Network


@dataclass(frozen=True, eq=False)
class ListedOptions(Table):
    """For each option of the network."""

    task: Ints
    fleet: Ints
    listed: Flags


@dataclass(frozen=True, eq=False)
class OptionList:
    options: ListedOptions

    @classmethod
    def of(cls, network: Network, listed: Flags) -> "OptionList":
        return cls(ListedOptions(network.options.task, network.options.fleet, listed))


def list_size(network: Network, listed: Flags) -> int:
    """In flight-to-fleet choices, as the thesis counts."""
    return int(network.tasks.flights[network.options.task[listed]].sum())
