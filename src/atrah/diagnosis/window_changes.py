"""Apply what-ifs to the windows, of which flights with connecting passengers may have none."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from atrah.diagnosis.reviser import BadChangeError, Reviser
from atrah.diagnosis.what_if import EVERY, WhatIf
from atrah.diagnosis.wording import first_few
from atrah.model.instance import Flights, Instance

_KEYS = ("window_minutes", "earlier_minutes", "later_minutes")


def with_changed_windows(instance: Instance, changes: WhatIf) -> Instance:
    """Revise the windows of the flights that may move."""
    flights = instance.flights
    may_move = ~instance.has_connecting_passengers()
    _refuse_to_move(flights.take(~may_move), changes)
    movable = flights.take(may_move)
    known = np.append(flights.name, flights.series[~may_move & (flights.series != "")])
    revised = Reviser(changes, movable.name, groups=movable.series, known=known).revised
    earlier = flights.earlier.copy()
    later = flights.later.copy()
    # The window comes first, so that a key for one of its sides overrides it.
    earlier[may_move] = revised("earlier_minutes", revised("window_minutes", movable.earlier))
    later[may_move] = revised("later_minutes", revised("window_minutes", movable.later))
    return replace(instance, flights=replace(flights, earlier=earlier, later=later))


def passed_over(instance: Instance, changes: WhatIf) -> str | None:
    """Say which flights a window for all flights passes over, or give None if there are none."""
    if not _widens_all(changes):
        return None
    names = instance.flights.name[instance.has_connecting_passengers()].tolist()
    if not names:
        return None
    return (
        f"The what-if gives no window to {len(names):,} of the {len(instance.flights):,} flights, "
        f"since passengers connect to or from them: {first_few(names)}."
    )


def _widens_all(changes: WhatIf) -> bool:
    if any(name == EVERY for _, name in _widenings(changes)):
        return True
    return changes.then is not None and _widens_all(changes.then)


def _widenings(changes: WhatIf) -> Iterator[tuple[str, str]]:
    """Yield the dotted key and the name of each what-if that lets flights move."""
    for verb in ("set", "add"):
        for key in _KEYS:
            for name, minutes in changes.by_name(verb, key).items():
                if minutes is not None and minutes > 0:
                    yield f"what_if.{verb}.{key}", name


def _refuse_to_move(connecting: Flights, changes: WhatIf) -> None:
    """A move could break a connection, and the itineraries would still count on it."""
    names = set(connecting.name)
    flight_of_series = dict(zip(connecting.series, connecting.name, strict=True))
    for dotted_key, name in _widenings(changes):
        if name in names:
            cause = f"passengers connect to or from {name}, so it may not move"
            raise BadChangeError(dotted_key, cause)
        if name and name in flight_of_series:
            flight = flight_of_series[name]
            cause = f"passengers connect to or from {flight}, so its series {name} may not move"
            raise BadChangeError(dotted_key, cause)
