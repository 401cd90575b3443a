"""Apply what-ifs to the fleets' seats, and to the itineraries' demand and fares."""

from dataclasses import replace

import numpy as np

from atrah.diagnosis.reviser import BadChangeError, Reviser, no_effect, refuse_amounts
from atrah.diagnosis.what_if import EVERY, WhatIf
from atrah.diagnosis.wording import first_few
from atrah.io.limits import LARGEST_AMOUNT
from atrah.model.instance import Instance
from atrah.model.table import Floats, Names


def with_changed_passengers(instance: Instance, changes: WhatIf) -> Instance:
    """Revise the seats, the demand and the fares."""
    itineraries = instance.itineraries
    if not len(itineraries):
        _refuse_all(changes)
    fleets = instance.fleets
    seats = Reviser(changes, fleets.name).revised("seats", fleets.seats)
    itineraries = replace(
        itineraries,
        demand=_scaled(changes, "demand", itineraries.demand, itineraries.name),
        fare=_scaled(changes, "fare", itineraries.fare, itineraries.name),
    )
    return replace(instance, fleets=replace(fleets, seats=seats), itineraries=itineraries)


def _refuse_all(changes: WhatIf) -> None:
    """Without itineraries, the revenue is fixed in the options, even in those that were derived."""
    reason = "the instance has no itineraries table"
    if changes.set.seats:
        raise no_effect("what_if.set.seats", reason)
    refuse_amounts(changes, "seats", reason)
    for key, factors in changes.scale:
        if any(factor != 1 for factor in factors.values()):
            raise no_effect(f"what_if.scale.{key}", reason)


def _scaled(changes: WhatIf, key: str, column: Floats, names: Names) -> Floats:
    """Multiply a column by a key's factors. One pass serves all names, as there may be millions."""
    dotted_key = f"what_if.scale.{key}"
    factors: dict[str, float] = dict(getattr(changes.scale, key))
    for factor in factors.values():
        if not 0 <= factor <= LARGEST_AMOUNT:
            cause = f"{factor:g} is no factor from 0 to {LARGEST_AMOUNT:g}; 0.9 is a tenth less"
            raise BadChangeError(dotted_key, cause)
    values = factors.pop(EVERY, 1.0) * column
    if factors:
        if unknown := sorted(factors.keys() - set(names)):
            raise BadChangeError(dotted_key, f"there is no itinerary {first_few(unknown)}")
        values *= np.array([factors.get(name, 1.0) for name in names])
    if values.max(initial=0) > LARGEST_AMOUNT:
        row = values.argmax()
        cause = f"{names[row]} would have {values[row]:g}, and must have 0 to {LARGEST_AMOUNT:,.0f}"
        raise BadChangeError(dotted_key, cause)
    return values
