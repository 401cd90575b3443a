"""What a verdict says, and the rules that a week and a dated period have in common."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from atrah.model.clock import DAY, WEEK
from atrah.model.instance import Instance
from atrah.model.legs import Legs
from atrah.model.table import NONE


class Breach(NamedTuple):
    rule: int
    cause: str

    def __str__(self) -> str:
        return f"rule {self.rule}: {self.cause}"


@dataclass(frozen=True)
class Verdict:
    """The rules that a plan breaks. Cost and aircraft are known once rule 1 holds."""

    breaches: list[Breach]
    cost: float | None = None
    aircraft: dict[str, int] = field(default_factory=dict)
    cost_parts: dict[str, float] = field(default_factory=dict)
    """They sum to the cost."""

    @property
    def valid(self) -> bool:
        return not self.breaches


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
