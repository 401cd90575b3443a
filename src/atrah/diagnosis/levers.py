"""The changes to an instance that might get its uncovered flights flown."""

import math
from collections import Counter
from dataclasses import dataclass
from itertools import chain, zip_longest
from typing import Any, NamedTuple

import numpy as np

from atrah.diagnosis.what_if import EVERY, for_kind
from atrah.model.check_kinds import OWN, called
from atrah.model.clock import (
    LONGEST_INTERVAL_DAYS,
    LONGEST_PROGRAMME_INTERVAL_DAYS,
    SHIFT_STEP,
    WIDEST_WINDOW,
)
from atrah.model.instance import Instance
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
    """The stride for a wider limit on hours, cycles, a hangar or a further kind's days."""
    stride_margin: float = 0.5
    """What is added to a stride for aircraft or weekly hours, so that 0 of them can be raised."""
    window_steps: int = 3
    """The stride for moving departures, in steps of five minutes."""
    waiting_steps: int = 6
    """The same for letting the flights of a dated period wait."""
    covered_weight: float = 0.5
    """What a covered flight counts for in ranking stations; an uncovered one counts for 1 more.

    Which flights were left out is partly chance. Lower trusts the partial plan more.
    """


_PARAMETERS = LeverParameters()
_WORDS = {
    "aircraft": "{more} {name}",
    "check_interval_days": "{more} day{s} between {check}s for the {name}",
    "max_block_hours": "{more} block hour{s} between {check}s for the {name}",
    "max_cycles": "{more} cycle{s} between {check}s for the {name}",
    "max_weekly_block_hours": "{more} block hour{s} a week for the {name}",
    "checks_per_night": "{more} {check}{s} a night at {name}",
    "window_minutes": "{more} step{s} for departures to move by",
    "later_minutes": "{more} step{s} for departures to wait",
}
"""How to describe each lever that has an amount."""
MOVING_KEYS = ("window_minutes", "later_minutes")
"""The levers that let all departures move. Their amounts are in steps of five minutes."""


class Lever(NamedTuple):
    """One thing that a remedy can change: a key of the what-ifs, for one fleet, station or base."""

    key: str
    name: str
    stride: int = 1
    """The amount that is tried first."""
    kind: str = ""
    """The further kind of check that it is about, if any."""
    most: float = math.inf
    """The largest amount that the instance can take."""

    @property
    def has_amount(self) -> bool:
        """Whether it can be pulled further, unlike opening a base or keeping one open."""
        return self.key in _WORDS

    def describe(self, amount: int) -> str:
        """Return the change in words, such as `2 more cycles between checks for the 763`."""
        if self.has_amount:
            more = "one more" if amount == 1 else f"{amount} more"
            plural = "s" if amount > 1 else ""
            return _WORDS[self.key].format(
                more=more, s=plural, name=self.name, check=called(self.kind)
            )
        fleet, _, station = self.name.rpartition("@")
        if self.key == "opened_bases":
            owner = f"{called(self.kind)} of the {fleet}" if self.kind else fleet
            return f"a base for the {owner} at {station}"
        return f"{station} open at all hours"


Change = Counter[Lever]
"""The amount by which each of some levers is pulled."""


def what_if_of(change: Change) -> dict[str, Any]:
    """Return a change as the settings that would stand under `what_if`."""
    settings: dict[str, Any] = {}
    for lever, amount in change.items():
        name = for_kind(lever.name, lever.kind)
        if lever.key == "opened_bases":
            settings.setdefault(lever.key, []).append(name)
        elif lever.key == "opening_hours":
            settings.setdefault(lever.key, {})[name] = "always"
        else:
            unit = SHIFT_STEP if lever.key in MOVING_KEYS else 1
            additions = settings.setdefault("add", {})
            additions.setdefault(lever.key, {})[name] = amount * unit
    return settings


def likely_levers(instance: Instance, partial: Routing) -> list[Lever]:
    """Return the levers that might complete a partial routing, in the order in which to try them.

    The likeliest lever of each key comes first, then the next likeliest of each, and so on.
    """
    fleet_need, station_need = _needs(instance, partial)
    needy_fleets = _heaviest(fleet_need, _PARAMETERS.per_key)
    base_need = np.where(instance.has_base(), station_need, 0.0).sum(axis=0)
    levels = range(instance.programme.levels)
    levers_by_key = [] if instance.period else [_aircraft_levers(instance, needy_fleets)]
    for level in levels:
        levers_by_key += _limit_levers(instance, needy_fleets, level)
    if not instance.period:
        levers_by_key.append(_weekly_hours_levers(instance, needy_fleets))
    levers_by_key += [_interval_levers(instance, needy_fleets, level) for level in levels]
    levers_by_key += [_new_base_levers(instance, station_need, level) for level in levels]
    for kind in sorted(set(instance.hangars.kind)):
        levers_by_key.append(_hangar_levers(instance, base_need, kind))
    levers_by_key.append(_opening_hours_levers(instance, base_need))
    levers_by_key.append([_moving_lever(instance)])
    in_turns = chain.from_iterable(zip_longest(*levers_by_key))
    return [lever for lever in in_turns if lever is not None]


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


def _aircraft_levers(instance: Instance, fleets: Ints) -> list[Lever]:
    strides = _PARAMETERS.aircraft_share * instance.fleets.aircraft[fleets]
    return _fleet_levers(instance, "aircraft", fleets, strides + _PARAMETERS.stride_margin)


def _weekly_hours_levers(instance: Instance, fleets: Ints) -> list[Lever]:
    strides = _PARAMETERS.limit_share * instance.fleets.max_weekly_block_hours[fleets]
    strides += _PARAMETERS.stride_margin
    return _fleet_levers(instance, "max_weekly_block_hours", fleets, strides)


def _limit_levers(instance: Instance, fleets: Ints, level: int) -> list[list[Lever]]:
    """Return the levers on the hours, and those on the cycles, of the kind at a level."""
    kinds = instance.programme.kinds(fleets, level)
    limits = {"max_block_hours": kinds.max_block_hours, "max_cycles": kinds.max_cycles}
    return [
        _fleet_levers(instance, key, fleets, _PARAMETERS.limit_share * limit, level)
        for key, limit in limits.items()
    ]


def _fleet_levers(
    instance: Instance, key: str, fleets: Ints, strides: Floats, level: int = OWN
) -> list[Lever]:
    """A limit that a fleet does not have is no lever."""
    kinds = instance.programme.kinds(fleets, level).name
    return [
        Lever(key, name, math.ceil(stride), kind)
        for name, stride, kind in zip(instance.fleets.name[fleets], strides, kinds, strict=True)
        if 0 < stride < np.inf
    ]


def _interval_levers(instance: Instance, fleets: Ints, level: int) -> list[Lever]:
    """An interval may grow until it is a day short of that of the fleet's next kind."""
    programme = instance.programme
    longest = LONGEST_INTERVAL_DAYS if level == OWN else LONGEST_PROGRAMME_INTERVAL_DAYS
    levers = []
    for fleet in fleets[programme.kind_counts[fleets] > level].tolist():
        kinds = programme.of_fleet(fleet)
        interval = kinds.interval_days[level]
        room = (kinds.interval_days[level + 1 :] - 1).min(initial=longest) - interval
        if room > 0:
            stride = 1 if level == OWN else math.ceil(_PARAMETERS.limit_share * interval)
            name = instance.fleets.name[fleet]
            levers.append(Lever("check_interval_days", name, stride, kinds.name[level], room))
    return levers


def _new_base_levers(instance: Instance, station_need: Floats, level: int) -> list[Lever]:
    """`station_need` is by fleet and station."""
    has_kind = instance.programme.kind_counts[:, np.newaxis] > level
    need = np.where(has_kind & (instance.base_rows(level) == NONE), station_need, 0.0)
    fleets, stations = np.unravel_index(_heaviest(need.ravel(), _PARAMETERS.new_bases), need.shape)
    bases = instance.fleets.name[fleets] + "@" + instance.stations.name[stations]
    kinds = instance.programme.kinds(fleets, level).name
    return [Lever("opened_bases", base, kind=kind) for base, kind in zip(bases, kinds, strict=True)]


def _hangar_levers(instance: Instance, base_need: Floats, kind: str) -> list[Lever]:
    hangars = instance.hangars.take(instance.hangars.kind == kind)
    needy = hangars.take(_heaviest(base_need[hangars.station], _PARAMETERS.per_key))
    names = instance.stations.name[needy.station]
    return [
        Lever("checks_per_night", name, int(_PARAMETERS.limit_share * checks) + 1, kind)
        for name, checks in zip(names, needy.checks_per_night, strict=True)
    ]


def _moving_lever(instance: Instance) -> Lever:
    """A week's flights may move either way. Those of a period are sold, and can only wait."""
    if not instance.period:
        return Lever("window_minutes", EVERY, _PARAMETERS.window_steps)
    room = (WIDEST_WINDOW - int(instance.flights.later.max())) // SHIFT_STEP
    return Lever("later_minutes", EVERY, _PARAMETERS.waiting_steps, most=room)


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
