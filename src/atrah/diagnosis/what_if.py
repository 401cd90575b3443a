"""The settings that say how an instance is to be changed."""

from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from atrah.dotted import flattened
from atrah.section import Section, no_truth_value

EVERY = "*"
"""The name that stands for all fleets, stations or flights."""
OF_KIND = "/"
"""It stands between a name and a further kind of check, as in `763/A` and `YVR/A`."""


def for_kind(name: str, kind: str) -> str:
    """Write how a what-if names a fleet, station or base for a kind. The own kind adds nothing."""
    return f"{name}{OF_KIND}{kind}" if kind else name


def _by_name(given: Any) -> Any:
    """Take a bare value as one for every name, and rejoin names that were split at a dot."""
    values = flattened(given) if isinstance(given, Mapping) else {EVERY: given}
    return {name: no_truth_value(values[name]) for name in sorted(values)}


def _as_names(given: Any) -> list[str]:
    if given is None:
        return []
    if isinstance(given, list | tuple):
        return sorted(map(str, given))
    return [str(given)]


Wholes = Annotated[dict[str, int], BeforeValidator(_by_name)]
Limits = Annotated[dict[str, int | None], BeforeValidator(_by_name)]
Amounts = Annotated[dict[str, float | None], BeforeValidator(_by_name)]
Numbers = Annotated[dict[str, float], BeforeValidator(_by_name)]
BaseNames = Annotated[tuple[str, ...], BeforeValidator(_as_names)]
_TIME = r"([01]?\d|2[0-3]):[0-5]\d"
Hours = Annotated[str, Field(pattern=rf"^(always|{_TIME}-{_TIME})$")]


class Changes(Section):
    """Numbers of an instance to set or to add to. Each key takes `{name: value}`, or one value."""

    aircraft: Wholes = Field({})
    """Aircraft, by fleet. Every key of `set` takes `{name: value}`, or one value for all."""
    check_interval_days: Limits = Field({})
    """Days between checks, by fleet. With `null`, it needs none.

    For this and the other keys about checks, a further kind follows the name: `763/A`, or `*/A`.
    """
    check_minutes: Wholes = Field({})
    """The length of a check, by fleet or `FLEET/KIND`."""
    turn_minutes: Wholes = Field({})
    """The turn time, by fleet, at all stations: those in the turns table too."""
    max_block_hours: Amounts = Field({})
    """Block hours between checks, by fleet or `FLEET/KIND`.

    For this and any other limit, `null` lifts it, and adding to none does nothing.
    """
    max_cycles: Limits = Field({})
    """Flights between checks, by fleet or `FLEET/KIND`."""
    checks_per_night: Limits = Field({})
    """Hangar capacity, by base station: `YVR` for all kinds together, `YVR/A` for one."""
    max_weekly_block_hours: Amounts = Field({})
    """Block hours in a week, by fleet."""
    aircraft_cost: Numbers = Field({})
    """The cost of each aircraft used, by fleet."""
    check_cost: Numbers = Field({})
    """The cost of each check, by base station: `YVR` for the fleets' own, `YVR/A` for a kind."""
    window_minutes: Wholes = Field({})
    """How far a departure may move either way, by flight or series."""
    earlier_minutes: Wholes = Field({})
    """How much earlier a flight may leave, by flight or series."""
    later_minutes: Wholes = Field({})
    """How much later a flight may leave, by flight or series."""
    shift_cost: Numbers = Field({})
    """The cost of each minute that a departure moves, by flight or series."""
    drop_cost: Amounts = Field({})
    """The cost of leaving a flight out, by flight or series. With `null`, it must be flown."""
    odd_fleet_cost: Numbers = Field({})
    """The cost of flying a flight on another than its series' main fleet, by flight or series."""
    through_value: Numbers = Field({})
    """The value of a through pair, by its first flight or that flight's series."""
    seats: Numbers = Field({})
    """The passengers that an aircraft holds, by fleet. It needs a table of itineraries."""
    lonely_cost: Numbers = Field({})
    """The cost of each lonely flight, by fleet."""
    crew_rest_minutes: Wholes = Field({})
    """The rest that a crew needs before the next day's flight, by fleet."""
    spacing_cost: Numbers = Field({})
    """The cost of each minute by which a pair is too close, by its first flight or its series."""


class Factors(Section):
    """Numbers of an instance to multiply. Each key takes `{name: factor}`, or one factor."""

    demand: Numbers = Field({})
    """A factor on the demand, by itinerary: `1.1` is a tenth more.

    A factor for one itinerary comes on top of one for all.
    """
    fare: Numbers = Field({})
    """A factor on the fare, by itinerary. The revenue in `options` stays as it is."""


class WhatIf(Section):
    """Changes to an instance, which are made before it is solved."""

    set: Changes = Changes()
    """Values that replace the instance's."""
    add: Changes = Changes()
    """Amounts that are then added. They may be negative."""
    scale: Factors = Factors()
    """Factors by which the itineraries' numbers are multiplied."""
    closed_bases: BaseNames = ()
    """Bases to close: `YVR` for all fleets, `763@YVR` for one.

    They close for every kind of check, or for one with `YVR/A`, or for the own alone with `YVR/`.
    """
    opened_bases: BaseNames = ()
    """Bases to add, always open and at no cost: `YVR` for all fleets, `763@YVR` for one.

    They are for the fleet's own check, or for a further kind with `YVR/A`.
    """
    opening_hours: Annotated[dict[str, Hours], BeforeValidator(_by_name)] = Field({})
    """`22:00-06:00` or `always`, by base, which is named as for `closed_bases`."""
    then: "WhatIf | None" = None
    """More what-ifs, with the same keys, that are made after these."""

    def by_name(self, verb: str, key: str) -> dict[str, float | None]:
        """Return the numbers that one key of `set`, `add` or `scale` gives."""
        return dict(getattr(getattr(self, verb), key))

    def without_zero_additions(self) -> "WhatIf":
        """Drop additions of 0 and factors of 1, so that a run shares the unchanged one's work."""
        added = {
            key: {name: amount for name, amount in amounts.items() if amount}
            for key, amounts in self.add
        }
        scaled = {
            key: {name: factor for name, factor in factors.items() if factor != 1}
            for key, factors in self.scale
        }
        rest = {"add": Changes(**added), "scale": Factors(**scaled), "then": None}
        first = self.model_copy(update=rest)
        if self.then is None:
            return first
        return first.followed_by(self.then.without_zero_additions())

    def followed_by(self, later: "WhatIf") -> "WhatIf":
        """Return what-ifs that make these changes, and then the later ones."""
        if self == WhatIf():
            return later
        if later == WhatIf():
            return self
        rest = later if self.then is None else self.then.followed_by(later)
        return self.model_copy(update={"then": rest})

    def adds_amounts(self) -> bool:
        """Tell whether making the changes twice differs from making them once."""
        accumulates = self.add != Changes() or self.scale != Factors()
        return accumulates or (self.then is not None and self.then.adds_amounts())

    def assignments(self) -> dict[str, Any]:
        """Return the dotted keys that are in use, such as `add.aircraft`, each with its value."""
        assigned = self.model_dump(mode="json", exclude_defaults=True, exclude={"then"})
        for verb in ("set", "add", "scale"):
            for key, values in assigned.pop(verb, {}).items():
                assigned[f"{verb}.{key}"] = values
        if self.then is not None:
            for key, values in self.then.assignments().items():
                assigned[f"then.{key}"] = values
        return assigned
