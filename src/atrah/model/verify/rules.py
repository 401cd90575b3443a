"""The rules that a week and a dated period have in common, but for those about checks."""

from collections.abc import Iterator

from atrah.model.clock import SHIFT_STEP, WEEK
from atrah.model.instance import Instance
from atrah.model.table import NONE
from atrah.model.verify.legs import Leg, Legs
from atrah.model.verify.verdict import Breach


def forced_connections(instance: Instance, legs: Legs) -> Iterator[Breach]:
    """Rule 4: a forced connection is flown by one aircraft with no check, or not at all."""
    forced = instance.connections
    names = instance.flights.name
    for first, second, fleet in zip(
        forced.first.tolist(), forced.second.tolist(), forced.fleet.tolist(), strict=True
    ):
        if first not in legs and second not in legs:
            continue
        leg = legs.get(first)
        if leg is None or leg.next != second or leg.ground >= WEEK:
            yield Breach(4, f"{names[first]} must go on to the next departure of {names[second]}")
        elif leg.checked:
            yield Breach(4, f"a check breaks the forced connection after {leg.name}")
        elif fleet not in (NONE, leg.fleet):
            fleet_name = instance.fleets.name[fleet]
            yield Breach(4, f"the forced connection after {leg.name} needs the fleet {fleet_name}")


def shifts(instance: Instance, legs: Legs) -> Iterator[Breach]:
    """Rule 10: a flight moves in whole steps within its window, and as its series does."""
    flights = instance.flights
    earlier = flights.earlier.tolist()
    later = flights.later.tolist()
    first_of_series: dict[str, Leg] = {}
    for flight, leg in legs.items():
        in_window = -earlier[flight] <= leg.shift <= later[flight]
        if leg.shift % SHIFT_STEP != 0 or not in_window:
            fault = f"move by {leg.shift} minutes" if leg.shift else "leave at its scheduled time"
            yield Breach(10, f"{leg.name} may not {fault}")
        if series := flights.series[flight]:
            first = first_of_series.setdefault(series, leg)
            if leg.shift != first.shift:
                yield Breach(
                    10, f"{leg.name} does not move as {first.name} of the same series does"
                )


def shifts_of_connections(instance: Instance, legs: Legs) -> Iterator[Breach]:
    """Rule 10: the two flights of a forced connection move alike."""
    forced = instance.connections
    for first, second in zip(forced.first.tolist(), forced.second.tolist(), strict=True):
        if first in legs and second in legs and legs[first].shift != legs[second].shift:
            yield Breach(
                10,
                f"{legs[second].name} does not move as {legs[first].name}, "
                "which is forced to connect, does",
            )
