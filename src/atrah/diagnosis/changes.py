"""Changes to an instance, for what-ifs and for remedies."""

from dataclasses import replace
from typing import Any

import numpy as np

from atrah.diagnosis.what_if import EVERY, WhatIf
from atrah.io.formats.cells import time_of_day
from atrah.io.limits import LARGEST_AMOUNT, MOST_AIRCRAFT, MOST_MINUTES
from atrah.model.clock import LONGEST_INTERVAL_DAYS, WIDEST_WINDOW
from atrah.model.instance import Bases, Fleets, Flights, Hangars, Instance
from atrah.model.table import NONE, Flags, Names


class BadChangeError(ValueError):
    """Its arguments are the key at fault and the cause."""


_FLEET_COLUMNS = {
    "aircraft": ("aircraft", 0, MOST_AIRCRAFT),
    "check_interval_days": ("interval_days", 1, LONGEST_INTERVAL_DAYS),
    "check_minutes": ("check", 0, MOST_MINUTES),
    "turn_minutes": ("turn", 0, MOST_MINUTES),
    "max_block_hours": ("max_block_hours", 0, MOST_MINUTES),
    "max_cycles": ("max_cycles", 0, MOST_MINUTES),
    "max_weekly_block_hours": ("max_weekly_block_hours", 0, LARGEST_AMOUNT),
    "aircraft_cost": ("aircraft_cost", 0, LARGEST_AMOUNT),
}
_FLIGHT_COLUMNS = (
    ("window_minutes", "earlier", WIDEST_WINDOW),
    ("window_minutes", "later", WIDEST_WINDOW),
    ("earlier_minutes", "earlier", WIDEST_WINDOW),
    ("later_minutes", "later", WIDEST_WINDOW),
    ("shift_cost", "shift_cost", LARGEST_AMOUNT),
    ("drop_cost", "drop_cost", LARGEST_AMOUNT),
    ("odd_fleet_cost", "odd_fleet_cost", LARGEST_AMOUNT),
)
ONLY_FOR_WEEKS = (
    *("aircraft", "aircraft_cost", "max_weekly_block_hours"),
    *("window_minutes", "earlier_minutes", "later_minutes", "odd_fleet_cost"),
)
_MOST_LISTED = 20


def changed(instance: Instance, changes: WhatIf) -> Instance:
    instance = _changed_once(instance, changes)
    if changes.then is None:
        return instance
    try:
        return changed(instance, changes.then)
    except BadChangeError as error:
        key, cause = error.args
        raise BadChangeError(key.replace("what_if.", "what_if.then.", 1), cause) from None


def _changed_once(instance: Instance, changes: WhatIf) -> Instance:
    for key in ONLY_FOR_WEEKS:
        _require_effect(changes, key, not instance.period, "only a week that repeats has it")
    fleets, turns, throughs = _fleets(instance.fleets, changes), instance.turns, instance.throughs
    turn = _revised(
        changes,
        "turn_minutes",
        fleets.name[turns.fleet],
        turns.turn,
        0,
        MOST_MINUTES,
        known=fleets.name,
    )
    bases, first = _bases(instance, changes), instance.flights.take(throughs.first)
    fees = _revised(
        changes,
        "check_cost",
        instance.stations.name[bases.station],
        bases.check_cost,
        0,
        LARGEST_AMOUNT,
    )
    value = _revised(
        changes, "through_value", first.name, throughs.value, 0, LARGEST_AMOUNT, group=first.series
    )
    _require_effect(
        changes, "through_value", len(throughs) > 0, "the instance has no throughs table"
    )
    return replace(
        instance,
        flights=_flights(instance.flights, changes),
        fleets=fleets,
        turns=replace(turns, turn=turn),
        bases=replace(bases, check_cost=fees),
        hangars=_hangars(instance, changes),
        throughs=replace(throughs, value=value),
    )


def _fleets(fleets: Fleets, changes: WhatIf) -> Fleets:
    for key, (column, low, high) in _FLEET_COLUMNS.items():
        fleets = replace(
            fleets,
            **{column: _revised(changes, key, fleets.name, getattr(fleets, column), low, high)},
        )
    is_limited = np.isfinite(fleets.max_block_hours) | np.isfinite(fleets.max_cycles)
    if len(names := fleets.name[is_limited & np.isinf(fleets.interval_days)]):
        raise BadChangeError(
            "what_if.set",
            f"{names[0]} would have a limit between checks, and no check_interval_days",
        )
    return fleets


def _flights(flights: Flights, changes: WhatIf) -> Flights:
    for key, column, high in _FLIGHT_COLUMNS:
        revised = _revised(
            changes, key, flights.name, getattr(flights, column), 0, high, group=flights.series
        )
        flights = replace(flights, **{column: revised})
    _require_effect(
        changes, "odd_fleet_cost", bool((flights.series != "").any()), "no flight has a series"
    )
    return replace(flights, odd_fleet_cost=flights.odd_fleet_cost * (flights.series != ""))


def _require_effect(changes: WhatIf, key: str, has_effect: bool, cause: str) -> None:
    for verb in ("set", "add"):
        if (
            any(
                value or (verb, key) == ("set", "aircraft")
                for value in getattr(getattr(changes, verb), key).values()
            )
            and not has_effect
        ):
            raise BadChangeError(f"what_if.{verb}.{key}", f"it would have no effect, since {cause}")


def _revised(
    changes: WhatIf,
    key: str,
    names: Names,
    old: Any,
    low: float,
    high: float,
    known: Names | None = None,
    group: Names | None = None,
) -> Any:
    """A name stands for the rows that have it, or whose `group` does. `known` names may also stand for none."""
    values = old.astype(np.float64)
    for verb in ("set", "add"):
        given = getattr(getattr(changes, verb), key)
        for name in sorted(given, key=lambda name: (name != EVERY, name in names)):
            place, rows = (
                f"what_if.{verb}.{key}",
                (names == name) | (group == name) | (name == EVERY),
            )
            if (
                name != EVERY
                and not rows.any()
                and name not in (choice := names if known is None else known)
            ):
                listed = list(dict.fromkeys(choice))
                more = ", ..." * (len(listed) > _MOST_LISTED)
                raise BadChangeError(
                    place, f"{name!r} is none of {', '.join(listed[:_MOST_LISTED])}{more}"
                )
            values[rows] = (np.inf if given[name] is None else given[name]) + (
                values[rows] if verb == "add" else 0
            )
            if (wrong := np.isfinite(values) & ((values < low) | (values > high))).any():
                cause = f"{names[wrong][0]} would have {values[wrong][0]:g}, and must have {low:,} to {high:,.0f}"
                raise BadChangeError(place, cause)
    return values if None in getattr(changes.set, key).values() else values.astype(old.dtype)


def _hangars(instance: Instance, changes: WhatIf) -> Hangars:
    stations = np.union1d(instance.bases.station, instance.hangars.station)
    room = np.full(len(stations), np.inf)
    room[np.searchsorted(stations, instance.hangars.station)] = instance.hangars.checks_per_night
    room = _revised(
        changes, "checks_per_night", instance.stations.name[stations], room, 0, MOST_AIRCRAFT
    )
    return Hangars(stations[room < np.inf], room[room < np.inf].astype(np.int64))


def _with_new_bases(instance: Instance, names: tuple[str, ...]) -> Bases:
    fleets, stations = instance.fleets.name[:, None], instance.stations.name
    new = np.zeros((len(fleets), len(stations)), dtype=bool)
    for name in names:
        if not (places := (fleets + "@" + stations == name) | (stations == name)).any():
            raise BadChangeError(
                "what_if.opened_bases", f"{name!r} is neither a station nor FLEET@STATION"
            )
        new |= places
    fleet, station = np.nonzero(new & (instance.base_rows() == NONE))
    return instance.bases.append(Bases(fleet, station, np.zeros_like(fleet), np.zeros_like(fleet)))


def _bases(instance: Instance, changes: WhatIf) -> Bases:
    instance = replace(instance, bases=_with_new_bases(instance, changes.opened_bases))
    station = instance.stations.name[instance.bases.station]
    own = instance.fleets.name[instance.bases.fleet] + "@" + station

    def named(name: str, key: str) -> Flags:
        if not (rows := (station == name) | (own == name) | (name == EVERY)).any():
            raise BadChangeError(f"what_if.{key}", f"{name!r} is not a base")
        return np.asarray(rows)

    opens, closes, closed = (
        instance.bases.opens.copy(),
        instance.bases.closes.copy(),
        np.zeros(len(own), dtype=bool),
    )
    for name in sorted(changes.opening_hours, key=lambda name: (name != EVERY, "@" in name)):
        rows, hours = named(name, "opening_hours"), changes.opening_hours[name]
        opens[rows], closes[rows] = (
            (0, 0) if hours == "always" else map(time_of_day, hours.split("-"))
        )
    for name in changes.closed_bases:
        closed |= named(name, "closed_bases")
    return replace(instance.bases, opens=opens, closes=closes).take(~closed)
