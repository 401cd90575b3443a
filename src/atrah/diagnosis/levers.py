"""The changes to an instance that might get its uncovered flights flown."""

import math
from collections import Counter
from dataclasses import dataclass
from itertools import chain, zip_longest
from typing import Any, NamedTuple

import numpy as np

from atrah.diagnosis.changes import ONLY_FOR_WEEKS
from atrah.diagnosis.what_if import EVERY
from atrah.model.clock import LONGEST_INTERVAL_DAYS, SHIFT_STEP
from atrah.model.instance import Fleets, Instance
from atrah.model.table import NONE, Floats, Ints, totals
from atrah.network.routing import Routing


@dataclass(frozen=True)
class LeverParameters:
    """Which levers are tried, and how far at first.

    A stride that is too long costs steps of a bisection, and one too short a round of all levers.
    """

    per_key: int = 4
    """The fleets or stations tried for each key. More find more remedies, and take longer."""
    new_bases: int = 8
    """The pairs of fleet and station tried as a base, with the same trade."""
    aircraft_share: float = 0.05
    """The stride for more aircraft, as a share of the fleet."""
    limit_share: float = 0.3
    """The stride for a wider limit on hours, cycles or a hangar, as a share of the limit."""
    stride_margin: float = 0.5
    """What is added to a stride for aircraft or weekly hours, so that 0 of them can be raised."""
    window_steps: int = 3
    """The stride for moving departures, in steps of five minutes."""
    covered_weight: float = 0.5
    """What a covered flight counts for in ranking stations; an uncovered one counts for 1 more.

    Which flights were left out is partly chance. Lower trusts the partial plan more.
    """


_PARAMETERS = LeverParameters()
_WORDS = {
    "aircraft": "{more} {name}",
    "check_interval_days": "{more} day{s} between checks for the {name}",
    "max_block_hours": "{more} block hour{s} between checks for the {name}",
    "max_cycles": "{more} cycle{s} between checks for the {name}",
    "max_weekly_block_hours": "{more} block hour{s} a week for the {name}",
    "checks_per_night": "{more} check{s} a night at {name}",
    "window_minutes": "{more} step{s} for departures to move by",
}
"""How to describe each lever that has an amount."""


class Lever(NamedTuple):
    """One thing that a remedy can change: a key of the what-ifs, for one fleet, station or base."""

    key: str
    name: str
    stride: int = 1
    """The amount that is tried first."""

    @property
    def has_amount(self) -> bool:
        """Whether it can be pulled further, unlike opening a base or keeping one open."""
        return self.key in _WORDS

    def describe(self, amount: int) -> str:
        """Return the change in words, such as `2 more cycles between checks for the 763`."""
        if self.has_amount:
            more = "one more" if amount == 1 else f"{amount} more"
            plural = "s" if amount > 1 else ""
            return _WORDS[self.key].format(more=more, s=plural, name=self.name)
        fleet, _, station = self.name.rpartition("@")
        if self.key == "opened_bases":
            return f"a base for the {fleet} at {station}"
        return f"{station} open at all hours"


Change = Counter[Lever]
"""The amount by which each of some levers is pulled."""


def what_if_of(change: Change) -> dict[str, Any]:
    """Return a change as the settings that would stand under `what_if`."""
    settings: dict[str, Any] = {}
    for lever, amount in change.items():
        if lever.key == "opened_bases":
            settings.setdefault(lever.key, []).append(lever.name)
        elif lever.key == "opening_hours":
            settings.setdefault(lever.key, {})[lever.name] = "always"
        else:
            unit = SHIFT_STEP if lever.key == "window_minutes" else 1
            additions = settings.setdefault("add", {})
            additions.setdefault(lever.key, {})[lever.name] = amount * unit
    return settings


def likely_levers(instance: Instance, partial: Routing) -> list[Lever]:
    """Return the levers that might complete a partial routing, in the order in which to try them.

    The likeliest lever of each key comes first, then the next likeliest of each, and so on.
    """
    fleet_need, station_need = _needs(instance, partial)
    needy_fleets = instance.fleets.take(_heaviest(fleet_need, _PARAMETERS.per_key))
    is_base = instance.base_rows() != NONE
    base_need = np.where(is_base, station_need, 0.0).sum(axis=0)
    levers_by_key = [
        *_fleet_levers(needy_fleets),
        _new_base_levers(instance, np.where(is_base, 0.0, station_need)),
        _hangar_levers(instance, base_need),
        _opening_hours_levers(instance, base_need),
        [Lever("window_minutes", EVERY, _PARAMETERS.window_steps)],
    ]
    in_turns = chain.from_iterable(zip_longest(*levers_by_key))
    levers = [lever for lever in in_turns if lever is not None]
    if instance.period:
        return [lever for lever in levers if lever.key not in ONLY_FOR_WEEKS]
    return levers


def _needs(instance: Instance, partial: Routing) -> tuple[Floats, Floats]:
    """Weigh where a partial routing falls short: by fleet, and by fleet and station.

    Each flight is shared equally among its options. A fleet's need is its share of the uncovered
    flights, and its tails that have no line. A fleet in need has it wherever it flies.
    """
    flights = instance.flights
    options = instance.options
    fleet_count = len(instance.fleets)
    is_missing = partial.fleet == NONE  # by flight, and then by tail
    is_uncovered = (is_missing & partial.needed)[options.flight]
    share = 1 / np.bincount(options.flight)[options.flight]
    fleet_need = totals(options.fleet, np.where(is_uncovered, share, 0.0), fleet_count)
    if instance.period:
        has_no_line = is_missing[len(flights) :]
        fleet_need += np.bincount(instance.period.tails.fleet[has_no_line], minlength=fleet_count)

    covered_weight = _PARAMETERS.covered_weight
    weight = share * np.where(is_uncovered, 1 + covered_weight, covered_weight)
    weight[fleet_need[options.fleet] == 0] = 0.0
    station_need = np.zeros((fleet_count, len(instance.stations)))
    for station in (flights.origin, flights.destination):
        np.add.at(station_need, (options.fleet, station[options.flight]), weight)
    return fleet_need, station_need


def _fleet_levers(fleets: Fleets) -> list[list[Lever]]:
    """Return the levers of some fleets, by key. A limit that a fleet does not have is no lever."""
    limit_share = _PARAMETERS.limit_share
    margin = _PARAMETERS.stride_margin
    strides_by_key = {
        "aircraft": _PARAMETERS.aircraft_share * fleets.aircraft + margin,
        "max_block_hours": limit_share * fleets.max_block_hours,
        "max_cycles": limit_share * fleets.max_cycles,
        "max_weekly_block_hours": limit_share * fleets.max_weekly_block_hours + margin,
        "check_interval_days": np.minimum(LONGEST_INTERVAL_DAYS - fleets.interval_days, 1),
    }
    return [
        [
            Lever(key, name, math.ceil(stride))
            for name, stride in zip(fleets.name, strides, strict=True)
            if 0 < stride < np.inf
        ]
        for key, strides in strides_by_key.items()
    ]


def _new_base_levers(instance: Instance, need: Floats) -> list[Lever]:
    """`need` is by fleet and station, and is 0 where there is a base already."""
    fleets, stations = np.unravel_index(_heaviest(need.ravel(), _PARAMETERS.new_bases), need.shape)
    names = zip(instance.fleets.name[fleets], instance.stations.name[stations], strict=True)
    return [Lever("opened_bases", f"{fleet}@{station}") for fleet, station in names]


def _hangar_levers(instance: Instance, base_need: Floats) -> list[Lever]:
    hangars = instance.hangars
    needy = hangars.take(_heaviest(base_need[hangars.station], _PARAMETERS.per_key))
    names = instance.stations.name[needy.station]
    return [
        Lever("checks_per_night", name, stride=int(_PARAMETERS.limit_share * checks) + 1)
        for name, checks in zip(names, needy.checks_per_night, strict=True)
    ]


def _opening_hours_levers(instance: Instance, base_need: Floats) -> list[Lever]:
    bases = instance.bases
    ever_closes = np.zeros(len(instance.stations), dtype=bool)
    ever_closes[bases.station[bases.opens != bases.closes]] = True
    stations = _heaviest(np.where(ever_closes, base_need, 0.0), _PARAMETERS.per_key)
    return [Lever("opening_hours", name) for name in instance.stations.name[stations]]


def _heaviest(weights: Floats, most: int) -> Ints:
    """Return the indices of the largest weights above 0, largest first."""
    order = np.argsort(-weights, kind="stable")[:most]
    return order[weights[order] > 0]
