"""Apply what-ifs to an instance. A remedy is a what-if too."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from atrah.diagnosis.what_if import EVERY, WhatIf
from atrah.io.formats.cells import time_of_day
from atrah.io.limits import LARGEST_AMOUNT, MOST_AIRCRAFT, MOST_CYCLES, MOST_MINUTES
from atrah.model.clock import LONGEST_INTERVAL_DAYS, WIDEST_WINDOW
from atrah.model.instance import Bases, Fleets, Flights, Hangars, Instance, Throughs, Turns
from atrah.model.table import NONE, Flags, Floats, Names


class BadChangeError(ValueError):
    """A what-if that cannot be applied. Its two arguments are the key at fault and the cause."""


class _Range(NamedTuple):
    low: float
    high: float


_RANGES = {
    "aircraft": _Range(0, MOST_AIRCRAFT),
    "check_interval_days": _Range(1, LONGEST_INTERVAL_DAYS),
    "check_minutes": _Range(0, MOST_MINUTES),
    "turn_minutes": _Range(0, MOST_MINUTES),
    "max_block_hours": _Range(0, MOST_MINUTES),
    "max_cycles": _Range(0, MOST_CYCLES),
    "checks_per_night": _Range(0, MOST_AIRCRAFT),
    "max_weekly_block_hours": _Range(0, LARGEST_AMOUNT),
    "aircraft_cost": _Range(0, LARGEST_AMOUNT),
    "check_cost": _Range(0, LARGEST_AMOUNT),
    "window_minutes": _Range(0, WIDEST_WINDOW),
    "earlier_minutes": _Range(0, WIDEST_WINDOW),
    "later_minutes": _Range(0, WIDEST_WINDOW),
    "shift_cost": _Range(0, LARGEST_AMOUNT),
    "drop_cost": _Range(0, LARGEST_AMOUNT),
    "odd_fleet_cost": _Range(0, LARGEST_AMOUNT),
    "through_value": _Range(0, LARGEST_AMOUNT),
}
"""The values that each key of `set` and `add` may lead to."""
ONLY_FOR_WEEKS = (
    "aircraft",
    "aircraft_cost",
    "max_weekly_block_hours",
    "window_minutes",
    "earlier_minutes",
    "later_minutes",
    "odd_fleet_cost",
)
_MOST_NAMES_LISTED = 20


def changed(instance: Instance, changes: WhatIf) -> Instance:
    """Return an instance with some what-ifs applied, or raise a BadChangeError."""
    instance = _changed_once(instance, changes)
    if changes.then is None:
        return instance
    try:
        return changed(instance, changes.then)
    except BadChangeError as error:
        key, cause = error.args
        raise BadChangeError(key.replace("what_if.", "what_if.then.", 1), cause) from None


def _changed_once(instance: Instance, changes: WhatIf) -> Instance:
    if instance.period:
        _refuse_what_only_weeks_have(changes)
    return replace(
        instance,
        fleets=_fleets(instance.fleets, changes),
        turns=_turns(instance, changes),
        bases=_bases(instance, changes),
        throughs=_throughs(instance, changes),
        flights=_flights(instance.flights, changes),
        hangars=_hangars(instance, changes),
    )


def _refuse_what_only_weeks_have(changes: WhatIf) -> None:
    reason = "only a week that repeats has it"
    if changes.set.aircraft:  # a period has aircraft, so even 0 asks for a change
        raise _no_effect("what_if.set.aircraft", reason)
    for key in ONLY_FOR_WEEKS:
        _refuse_amounts(changes, key, reason)


def _refuse_amounts(changes: WhatIf, key: str, reason: str) -> None:
    """Refuse a key for what the instance lacks, unless it is 0 or null, and so asks for nothing."""
    for verb in ("set", "add"):
        if any(changes.by_name(verb, key).values()):
            raise _no_effect(f"what_if.{verb}.{key}", reason)


def _no_effect(dotted_key: str, reason: str) -> BadChangeError:
    return BadChangeError(dotted_key, f"it would have no effect, since {reason}")


class _Reviser:
    """Applies the keys of `set` and `add` to the columns of one table.

    A what-if picks a row by its entry in `names` or in `series`. It may give any of the `known`
    names, which by default are those of the rows, even if that picks no row.
    """

    def __init__(
        self, changes: WhatIf, names: Names, series: Names | None = None, known: Names | None = None
    ) -> None:
        self._changes = changes
        self._names = names
        self._series = series
        self._known = names if known is None else known

    def revised(self, key: str, column: NDArray[Any]) -> NDArray[Any]:
        """Return a column with a key's values set, and then its amounts added."""
        values = column.astype(np.float64)
        for verb in ("set", "add"):
            dotted_key = f"what_if.{verb}.{key}"
            given = self._changes.by_name(verb, key)
            for name in sorted(given, key=self._specificity):
                rows = self._rows(name, dotted_key)
                number = given[name]
                amount = np.inf if number is None else number
                values[rows] = amount if verb == "set" else values[rows] + amount
                self._require_within(_RANGES[key], values, dotted_key)
        lifts_a_limit = None in self._changes.by_name("set", key).values()
        return values if lifts_a_limit else values.astype(column.dtype)

    def _specificity(self, name: str) -> tuple[bool, bool]:
        """A value for all rows yields to one for a series, and that to one for a row's own name."""
        return name != EVERY, name in self._names

    def _rows(self, name: str, dotted_key: str) -> Flags:
        if name == EVERY:
            return np.ones(len(self._names), dtype=bool)
        rows: Flags = self._names == name
        if self._series is not None:
            rows |= self._series == name
        if not rows.any() and name not in self._known:
            raise BadChangeError(dotted_key, f"{name!r} is none of {_listed(self._known)}")
        return rows

    def _require_within(self, allowed: _Range, values: Floats, dotted_key: str) -> None:
        is_outside = np.isfinite(values) & ((values < allowed.low) | (values > allowed.high))
        if is_outside.any():
            row = is_outside.argmax()
            cause = (
                f"{self._names[row]} would have {values[row]:g}, "
                f"and must have {allowed.low:,} to {allowed.high:,.0f}"
            )
            raise BadChangeError(dotted_key, cause)


def _listed(names: Names) -> str:
    distinct = list(dict.fromkeys(names))
    if len(distinct) > _MOST_NAMES_LISTED:
        distinct = [*distinct[:_MOST_NAMES_LISTED], "..."]
    return ", ".join(distinct)


def _fleets(fleets: Fleets, changes: WhatIf) -> Fleets:
    revised = _Reviser(changes, fleets.name).revised
    fleets = replace(
        fleets,
        aircraft=revised("aircraft", fleets.aircraft),
        interval_days=revised("check_interval_days", fleets.interval_days),
        check=revised("check_minutes", fleets.check),
        turn=revised("turn_minutes", fleets.turn),
        max_block_hours=revised("max_block_hours", fleets.max_block_hours),
        max_cycles=revised("max_cycles", fleets.max_cycles),
        max_weekly_block_hours=revised("max_weekly_block_hours", fleets.max_weekly_block_hours),
        aircraft_cost=revised("aircraft_cost", fleets.aircraft_cost),
    )
    is_limited = np.isfinite(fleets.max_block_hours) | np.isfinite(fleets.max_cycles)
    never_checked = fleets.name[is_limited & np.isinf(fleets.interval_days)]
    if len(never_checked):
        cause = f"{never_checked[0]} would have a limit between checks, and no check_interval_days"
        raise BadChangeError("what_if.set", cause)
    return fleets


def _turns(instance: Instance, changes: WhatIf) -> Turns:
    turns = instance.turns
    fleet_names = instance.fleets.name
    reviser = _Reviser(changes, fleet_names[turns.fleet], known=fleet_names)
    return replace(turns, turn=reviser.revised("turn_minutes", turns.turn))


def _throughs(instance: Instance, changes: WhatIf) -> Throughs:
    throughs = instance.throughs
    first_flights = instance.flights.take(throughs.first)
    reviser = _Reviser(changes, first_flights.name, series=first_flights.series)
    value = reviser.revised("through_value", throughs.value)
    if not len(throughs):
        _refuse_amounts(changes, "through_value", "the instance has no throughs table")
    return replace(throughs, value=value)


def _flights(flights: Flights, changes: WhatIf) -> Flights:
    revised = _Reviser(changes, flights.name, series=flights.series).revised
    # The window comes first, so that a key for one of its sides overrides it.
    earlier = revised("window_minutes", flights.earlier)
    later = revised("window_minutes", flights.later)
    flights = replace(
        flights,
        earlier=revised("earlier_minutes", earlier),
        later=revised("later_minutes", later),
        shift_cost=revised("shift_cost", flights.shift_cost),
        drop_cost=revised("drop_cost", flights.drop_cost),
        odd_fleet_cost=revised("odd_fleet_cost", flights.odd_fleet_cost),
    )
    has_series = flights.series != ""
    if not has_series.any():
        _refuse_amounts(changes, "odd_fleet_cost", "no flight has a series")
    return replace(flights, odd_fleet_cost=np.where(has_series, flights.odd_fleet_cost, 0.0))


def _hangars(instance: Instance, changes: WhatIf) -> Hangars:
    """Any base can be given a limit, so each takes part, with infinity if it has none so far."""
    hangars = instance.hangars
    stations = np.union1d(instance.bases.station, hangars.station)
    capacity = np.full(len(stations), np.inf)
    capacity[np.searchsorted(stations, hangars.station)] = hangars.checks_per_night
    reviser = _Reviser(changes, instance.stations.name[stations])
    capacity = reviser.revised("checks_per_night", capacity)
    is_limited = capacity < np.inf
    return Hangars(
        station=stations[is_limited], checks_per_night=capacity[is_limited].astype(np.int64)
    )


def _bases(instance: Instance, changes: WhatIf) -> Bases:
    """Open bases, set their hours, close bases, and then price the checks at those that remain."""
    bases = instance.bases.append(_new_bases(instance, changes.opened_bases))
    bases = _with_opening_hours(instance, bases, changes.opening_hours)
    is_closed = np.zeros(len(bases), dtype=bool)
    for name in changes.closed_bases:
        is_closed |= _bases_named(instance, bases, name, "what_if.closed_bases")
    bases = bases.take(~is_closed)
    reviser = _Reviser(changes, instance.stations.name[bases.station])
    return replace(bases, check_cost=reviser.revised("check_cost", bases.check_cost))


def _new_bases(instance: Instance, names: tuple[str, ...]) -> Bases:
    """Return the bases that are named and do not exist yet. They are always open."""
    fleet_names = instance.fleets.name[:, np.newaxis]
    station_names = instance.stations.name
    is_wanted = np.zeros((len(instance.fleets), len(instance.stations)), dtype=bool)
    for name in names:
        is_named = (fleet_names + "@" + station_names == name) | (station_names == name)
        if not is_named.any():
            cause = f"{name!r} is neither a station nor FLEET@STATION"
            raise BadChangeError("what_if.opened_bases", cause)
        is_wanted |= is_named
    fleet, station = np.nonzero(is_wanted & (instance.base_rows() == NONE))
    midnight = np.zeros_like(fleet)
    return Bases(fleet=fleet, station=station, opens=midnight, closes=midnight)


def _with_opening_hours(instance: Instance, bases: Bases, hours: dict[str, str]) -> Bases:
    opens = bases.opens.copy()
    closes = bases.closes.copy()
    # Hours for all bases yield to those for a station, and these to those for one fleet there.
    for name in sorted(hours, key=lambda name: (name != EVERY, "@" in name)):
        rows = _bases_named(instance, bases, name, "what_if.opening_hours")
        span = "00:00-00:00" if hours[name] == "always" else hours[name]
        opening, closing = span.split("-")
        opens[rows] = time_of_day(opening)
        closes[rows] = time_of_day(closing)
    return replace(bases, opens=opens, closes=closes)


def _bases_named(instance: Instance, bases: Bases, name: str, dotted_key: str) -> Flags:
    """Flag the bases that `*`, `STATION` or `FLEET@STATION` stands for. There must be some."""
    station = instance.stations.name[bases.station]
    fleet_at_station = instance.fleets.name[bases.fleet] + "@" + station
    rows: Flags = (station == name) | (fleet_at_station == name) | (name == EVERY)
    if not rows.any():
        raise BadChangeError(dotted_key, f"{name!r} is not a base")
    return rows
