"""The stages that work out the fleet statistics, and order the fleets for a greedy run."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from pydantic import Field

from atrah.model.instance import Instance
from atrah.model.table import Ints, Names, Table
from atrah.section import Section
from atrah.stages.step import Context
from atrah.study.orders import OrderRule, derived_order
from atrah.study.statistics import Statistics, fleet_statistics


class StatisticsSettings(Section):
    """The settings of the fleet statistics."""

    priority_options: int = Field(3, ge=1)
    """A flight with at most this many options is a priority flight."""


class OrderChoice(Section):
    """How the fleets of one greedy run are ordered."""

    order: OrderRule | Literal["random"] | tuple[str, ...]
    """A rule, or the fleets' names in order."""
    seed: tuple[int, ...] = ()
    """Only a random order has one, so that runs with different seeds share the other orders."""


@dataclass(frozen=True, eq=False)
class OrderedFleets(Table):
    """One row for each fleet, in the order in which a greedy run takes them."""

    fleet: Ints
    name: Names


@dataclass(frozen=True, eq=False)
class FleetOrder:
    """An order of fleets, in the form in which a stage returns it and the workflow stores it."""

    order: OrderedFleets


def statistics(context: Context, settings: StatisticsSettings, instance: Instance) -> Statistics:
    """Work out the statistics from which the orders and the groups of fleets follow."""
    return fleet_statistics(instance, settings.priority_options)


def order(context: Context, settings: OrderChoice, statistics: Statistics) -> FleetOrder:
    """Put the fleets in order: at random, by a rule, or as the user has named them."""
    if settings.order == "random":
        fleets = np.random.default_rng(settings.seed).permutation(len(statistics.fleets))
    elif isinstance(settings.order, str):
        fleets = derived_order(statistics, settings.order)
    else:
        fleets = named_fleets(statistics, settings.order)
    names = statistics.fleets.fleet[fleets]
    context.figures.update(order=" ".join(names))
    return FleetOrder(OrderedFleets(fleet=fleets, name=names))


def named_fleets(statistics: Statistics, names: Sequence[str]) -> Ints:
    """Look up the indices of the fleets with these names."""
    fleet_names = statistics.fleets.fleet.tolist()
    return np.array([fleet_names.index(name) for name in names], dtype=np.int64)
