"""The settings that say how an instance is to be changed."""

from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from atrah.dotted import flattened
from atrah.section import Section, no_truth_value

EVERY = "*"


def _by_name(given: Any) -> Any:
    """A bare value is for every name. A name with a dot in it has been split like a key, and is joined again."""
    values = flattened(given) if isinstance(given, Mapping) else {EVERY: given}
    return {name: no_truth_value(values[name]) for name in sorted(values)}


def _as_list(given: Any) -> Any:
    return (
        sorted(map(str, given))
        if isinstance(given, list | tuple)
        else []
        if given is None
        else [str(given)]
    )


ByName = Annotated[dict[str, int], BeforeValidator(_by_name)]
Limits = Annotated[dict[str, int | None], BeforeValidator(_by_name)]
Amounts = Annotated[dict[str, float | None], BeforeValidator(_by_name)]
Costs = Annotated[dict[str, float], BeforeValidator(_by_name)]
Hours = Annotated[
    str, Field(pattern=r"^(always|([01]?\d|2[0-3]):[0-5]\d-([01]?\d|2[0-3]):[0-5]\d)$")
]


class Changes(Section):
    aircraft: ByName = Field({})
    """Aircraft. This and the keys below take `{name: value}`, or one value for all."""
    check_interval_days: Limits = Field({})
    """Days between checks, by fleet. With `null`, it needs none."""
    check_minutes: ByName = Field({})
    """The length of a check, by fleet."""
    turn_minutes: ByName = Field({})
    """The turn time, by fleet, at all stations: those in the turns table too."""
    max_block_hours: Amounts = Field({})
    """Block hours between checks, by fleet. Here and below, `null` lifts a limit, and adding to none does nothing."""
    max_cycles: Limits = Field({})
    """Flights between checks, by fleet."""
    checks_per_night: Limits = Field({})
    """Hangar capacity, by base station."""
    max_weekly_block_hours: Amounts = Field({})
    """Block hours in a week, by fleet."""
    aircraft_cost: Costs = Field({})
    """For each aircraft used, by fleet."""
    check_cost: Costs = Field({})
    """For each check, by base station."""
    window_minutes: ByName = Field({})
    """How far a departure may move either way. This and the keys below are by flight or series."""
    earlier_minutes: ByName = Field({})
    """How much earlier it may leave."""
    later_minutes: ByName = Field({})
    """How much later."""
    shift_cost: Costs = Field({})
    """For each minute that it moves."""
    drop_cost: Amounts = Field({})
    """For leaving it out. With `null`, it must be flown."""
    odd_fleet_cost: Costs = Field({})
    """For flying it on another than its series' main fleet."""
    through_value: Costs = Field({})
    """Of the through pairs that begin with it."""


class WhatIf(Section):
    set: Changes = Changes()
    """Values that replace the instance's."""
    add: Changes = Changes()
    """Amounts that are then added. They may be negative."""
    closed_bases: Annotated[tuple[str, ...], BeforeValidator(_as_list)] = ()
    """Bases to close: `YVR` for all fleets, `763@YVR` for one."""
    opened_bases: Annotated[tuple[str, ...], BeforeValidator(_as_list)] = ()
    """Bases to add, always open, named in the same way."""
    opening_hours: Annotated[dict[str, Hours], BeforeValidator(_by_name)] = Field({})
    """`22:00-06:00` or `always`, by base, named in the same way."""
    then: "WhatIf | None" = None
    """More what-ifs, with the same keys, that are made after these."""

    def essence(self) -> "WhatIf":
        """Without the additions of nothing, so that such a run shares the work of the unchanged instance."""
        added = {
            key: {name: amount for name, amount in amounts.items() if amount}
            for key, amounts in self.add
        }
        first = self.model_copy(update={"add": Changes(**added), "then": None})
        if self.then is None:
            return first
        return first.followed_by(self.then.essence())

    def followed_by(self, later: "WhatIf") -> "WhatIf":
        """These changes, and then the later ones."""
        if self == WhatIf():
            return later
        if later == WhatIf():
            return self
        rest = later if self.then is None else self.then.followed_by(later)
        return self.model_copy(update={"then": rest})

    def adds_amounts(self) -> bool:
        """Whether making the changes twice differs from making them once."""
        return self.add != Changes() or (self.then is not None and self.then.adds_amounts())

    def assignments(self) -> dict[str, Any]:
        """The dotted keys that are in use, such as `add.aircraft`, each with its value."""
        found = self.model_dump(mode="json", exclude_defaults=True, exclude={"then"})
        for verb in ("set", "add"):
            found |= {f"{verb}.{key}": values for key, values in found.pop(verb, {}).items()}
        if self.then is not None:
            found |= {f"then.{key}": values for key, values in self.then.assignments().items()}
        return found
