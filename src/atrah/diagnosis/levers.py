"""The changes to an instance that might get its uncovered flights flown."""

import math
from collections import Counter
from itertools import chain, zip_longest
from typing import Any, NamedTuple

import numpy as np

from atrah.diagnosis.changes import ONLY_FOR_WEEKS
from atrah.diagnosis.what_if import EVERY
from atrah.model.clock import LONGEST_INTERVAL_DAYS, SHIFT_STEP
from atrah.model.instance import Instance
from atrah.model.table import NONE, Floats, Ints, totals
from atrah.network.routing import Routing

_OF_A_KIND = 4
_MORE_AIRCRAFT, _MORE_OF_A_LIMIT = 0.05, 0.3
"""The shares that are tried first. Too much costs steps of a bisection, and too little a round of all levers."""
_FIRST_STEPS = 3
"""Of five minutes, by which departures may move at first."""
_WORDS = {
    "aircraft": "{more} {name}",
    "check_interval_days": "{more} day{s} between checks for the {name}",
    "max_block_hours": "{more} block hour{s} between checks for the {name}",
    "max_cycles": "{more} cycle{s} between checks for the {name}",
    "max_weekly_block_hours": "{more} block hour{s} a week for the {name}",
    "checks_per_night": "{more} check{s} a night at {name}",
    "window_minutes": "{more} step{s} for departures to move by",
}


class Lever(NamedTuple):
    key: str
    name: str
    stride: int = 1
    """The amount that is tried first."""

    @property
    def has_amount(self) -> bool:
        return self.key in _WORDS

    def describe(self, amount: int) -> str:
        if self.has_amount:
            more = "one more" if amount == 1 else f"{amount} more"
            return _WORDS[self.key].format(more=more, s="s" * (amount > 1), name=self.name)
        fleet, _, station = self.name.rpartition("@")
        return (
            f"a base for the {fleet} at {station}"
            if self.key == "opened_bases"
            else f"{station} open at all hours"
        )


Change = Counter[Lever]


def what_if_of(change: Change) -> dict[str, Any]:
    settings: dict[str, Any] = {}
    for lever, amount in change.items():
        if lever.key == "opened_bases":
            settings.setdefault(lever.key, []).append(lever.name)
        elif lever.key == "opening_hours":
            settings.setdefault(lever.key, {})[lever.name] = "always"
        else:
            amount *= SHIFT_STEP if lever.key == "window_minutes" else 1
            settings.setdefault("add", {}).setdefault(lever.key, {})[lever.name] = amount
    return settings


def likely_levers(instance: Instance, partial: Routing) -> list[Lever]:
    """The likeliest of each kind, then the next likeliest of each, and so on."""
    flights, fleets, options = instance.flights, instance.fleets, instance.options
    share = 1 / np.bincount(options.flight)[options.flight]
    uncovered = ((partial.fleet == NONE) & partial.needed)[options.flight]
    by_fleet = totals(options.fleet, share * uncovered, len(fleets))
    if instance.period:
        by_fleet += totals(
            instance.period.tails.fleet, (partial.fleet == NONE)[len(flights) :], len(fleets)
        )
    # Which flights were left out is partly chance, so all of a fleet's flights count.
    weight = share * (uncovered + 0.5) * (by_fleet[options.fleet] > 0)
    by_place = np.zeros((len(fleets), len(instance.stations)))
    for end in (flights.origin, flights.destination):
        np.add.at(by_place, (options.fleet, end[options.flight]), weight)
    kinds = [
        *_of_fleets(instance, _heaviest(by_fleet, _OF_A_KIND)),
        *_of_stations(instance, by_place),
    ]
    kinds.append([Lever("window_minutes", EVERY, _FIRST_STEPS)])
    barred = ONLY_FOR_WEEKS if instance.period else ()
    return [
        lever
        for lever in chain.from_iterable(zip_longest(*kinds))
        if lever and lever.key not in barred
    ]


def _of_fleets(instance: Instance, likely: Ints) -> list[list[Lever]]:
    fleets = instance.fleets.take(likely)
    strides = {
        "aircraft": _MORE_AIRCRAFT * fleets.aircraft + 0.5,
        "max_block_hours": _MORE_OF_A_LIMIT * fleets.max_block_hours,
        "max_cycles": _MORE_OF_A_LIMIT * fleets.max_cycles,
        "max_weekly_block_hours": _MORE_OF_A_LIMIT * fleets.max_weekly_block_hours + 0.5,
        "check_interval_days": np.minimum(LONGEST_INTERVAL_DAYS - fleets.interval_days, 1),
    }
    return [
        [
            Lever(key, name, math.ceil(each))
            for name, each in zip(fleets.name, own, strict=True)
            if 0 < each < np.inf
        ]
        for key, own in strides.items()
    ]


def _of_stations(instance: Instance, by_place: Floats) -> list[list[Lever]]:
    names = instance.stations.name
    bases = instance.bases
    hangars = instance.hangars
    is_base = instance.base_rows() != NONE
    new_bases = zip(
        *np.divmod(_heaviest((by_place * ~is_base).ravel(), 2 * _OF_A_KIND), len(names)),
        strict=True,
    )
    by_base = (by_place * is_base).sum(axis=0)
    closing = np.isin(np.arange(len(names)), bases.station[bases.opens != bases.closes])
    full = hangars.take(_heaviest(by_base[hangars.station], _OF_A_KIND))
    return [
        [
            Lever("opened_bases", f"{instance.fleets.name[fleet]}@{names[station]}")
            for fleet, station in new_bases
        ],
        [
            Lever("checks_per_night", name, int(_MORE_OF_A_LIMIT * checks) + 1)
            for name, checks in zip(names[full.station], full.checks_per_night, strict=True)
        ],
        [Lever("opening_hours", name) for name in names[_heaviest(by_base * closing, _OF_A_KIND)]],
    ]


def _heaviest(weights: Floats, most: int) -> Ints:
    order = np.argsort(-weights, kind="stable")[:most]
    return order[weights[order] > 0]
