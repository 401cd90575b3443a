"""The rules that a week and a dated period have in common."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator

from atrah.model.clock import DAY, WEEK
from atrah.model.instance import Instance
from atrah.model.table import NONE
from atrah.model.verify.legs import Legs
from atrah.model.verify.verdict import Breach


def longest_open(start: int, end: int, opens: int, closes: int) -> int:
    """The longest unbroken stretch of opening hours between two minutes, in minutes.

    It is negative if the base is not open for a moment. `opens` and `closes` are minutes of the
    day, and are equal where it is always open.
    """
    if opens == closes:
        return end - start
    if closes < opens:
        closes += DAY
    today = start // DAY * DAY
    midnights = (today - DAY, today, today + DAY)  # Later days hold no longer stretch.
    return max(min(end, midnight + closes) - max(start, midnight + opens) for midnight in midnights)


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


def hangar_limits(
    instance: Instance, checks: Iterable[tuple[int, int]], name_of_night: Callable[[int], str]
) -> Iterator[Breach]:
    """Rule 9: no station has too many checks in a night. Each check is a station and a night."""
    hangars = instance.hangars
    room = dict(zip(hangars.station.tolist(), hangars.checks_per_night.tolist(), strict=True))
    for (station, night), count in Counter(checks).items():
        if station in room and count > room[station]:
            place = f"{instance.stations.name[station]} in the night from {name_of_night(night)}"
            yield Breach(9, f"{count} checks at {place}, and room for {room[station]}")
