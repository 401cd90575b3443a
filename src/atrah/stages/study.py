"""Study the fleets, and put them in order."""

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
    priority_options: int = Field(3, ge=1)
    """A flight with at most this many options is a priority flight."""


class OrderChoice(Section):
    order: OrderRule | Literal["random"] | tuple[str, ...]
    seed: tuple[int, ...] = ()


@dataclass(frozen=True, eq=False)
class OrderedFleets(Table):
    fleet: Ints
    name: Names


@dataclass(frozen=True, eq=False)
class FleetOrder:
    order: OrderedFleets


def statistics(context: Context, settings: StatisticsSettings, instance: Instance) -> Statistics:
    return fleet_statistics(instance, settings.priority_options)


def order(context: Context, settings: OrderChoice, statistics: Statistics) -> FleetOrder:
    chosen = settings.order
    if chosen == "random":
        fleets = np.random.default_rng(settings.seed).permutation(len(statistics.fleets))
    else:
        fleets = (
            derived_order(statistics, chosen)
            if isinstance(chosen, str)
            else named_fleets(statistics, chosen)
        )
    names = statistics.fleets.fleet[fleets]
    context.figures.update(order=" ".join(names))
    return FleetOrder(OrderedFleets(fleets, names))


def named_fleets(statistics: Statistics, names: Sequence[str]) -> Ints:
    known = statistics.fleets.fleet.tolist()
    return np.array([known.index(name) for name in names], dtype=np.int64)
