"""The rules that a week and a dated period have in common."""

from collections.abc import Iterator

from atrah.model.clock import DAY, WEEK
from atrah.model.instance import Instance
from atrah.model.table import NONE
from atrah.model.verify.legs import Legs
from atrah.model.verify.verdict import Breach


def longest_open(start: int, end: int, opens: int, closes: int) -> int:
    """The longest unbroken stretch of opening hours between two minutes; negative if there is not a moment."""
    if opens == closes:
        return end - start
    closes += DAY if closes < opens else 0
    midnights = (
        DAY * (start // DAY + day) for day in (-1, 0, 1)
    )  # later days hold no longer stretch
    return max(min(end, midnight + closes) - max(start, midnight + opens) for midnight in midnights)


def forced_connections(instance: Instance, legs: Legs) -> Iterator[Breach]:
    forced, names = instance.connections, instance.flights.name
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
            yield Breach(
                4,
                f"the forced connection after {leg.name} needs the fleet {instance.fleets.name[fleet]}",
            )
