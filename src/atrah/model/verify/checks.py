"""The rules about checks, each of which holds for every kind of check by itself."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from atrah.model.check_kinds import called
from atrah.model.clock import DAY, HOUR, ROUNDING
from atrah.model.instance import Instance
from atrah.model.verify.verdict import Breach


class Kind(NamedTuple):
    """A kind of check of one fleet. The fields are those of `CheckKinds`."""

    name: str
    minutes: int
    interval_days: float
    max_block_hours: float
    max_cycles: float


class Check(NamedTuple):
    """A check that a plan makes."""

    fleet: int
    kind: str
    """Its name, which the fleet need not know."""
    station: int
    free: int
    """The minute at which the aircraft has turned."""
    until: int
    """The minute at which it leaves."""
    night: int
    place: str
    """Where the plan has it, as in "after AS12"."""


class Route(NamedTuple):
    """What the flights since the last check that stands for a kind have used."""

    due: float
    """The minute by which they must have landed."""
    block: float
    """Their block minutes."""
    cycles: int


def kinds_by_fleet(instance: Instance) -> list[list[Kind]]:
    """List each fleet's kinds, from its own to the one with the longest interval."""
    fleets = instance.fleets
    own = map(
        Kind,
        [""] * len(fleets),
        fleets.check.tolist(),
        fleets.interval_days.tolist(),
        fleets.max_block_hours.tolist(),
        fleets.max_cycles.tolist(),
    )
    kinds = [[kind] for kind in own]
    further = instance.further_checks
    for row in further.interval_days.argsort().tolist():
        kind = Kind(*(getattr(further, field).item(row) for field in Kind._fields))
        kinds[further.fleet[row]].append(kind)
    return kinds


def kinds_renewed(kinds: list[Kind], name: str) -> int:
    """Count the first kinds of a fleet that a check stands for. An unknown one stands for none."""
    names = [kind.name for kind in kinds]
    return names.index(name) + 1 if name in names else 0


def base_rows(instance: Instance) -> dict[tuple[int, str, int], int]:
    """By fleet, kind and station, the row of `bases`."""
    bases = instance.bases
    places = zip(bases.fleet.tolist(), bases.kind, bases.station.tolist(), strict=True)
    return {place: row for row, place in enumerate(places)}


def checks_fit(instance: Instance, checks: Iterable[Check]) -> Iterator[Breach]:
    """Rule 5: a check takes place at a base for its kind, after the turn and in opening hours."""
    bases = instance.bases
    base_of = base_rows(instance)
    minutes = [{kind.name: kind.minutes for kind in kinds} for kinds in kinds_by_fleet(instance)]
    for check in checks:
        name = called(check.kind)
        base = base_of.get((check.fleet, check.kind, check.station))
        if check.kind not in minutes[check.fleet]:
            yield Breach(5, f"the {name} {check.place} is of a kind that its fleet does not have")
        elif base is None:
            yield Breach(5, f"the {name} {check.place} is not at a base of its fleet")
        else:
            open_for = longest_open(check.free, check.until, bases.opens[base], bases.closes[base])
            if open_for < minutes[check.fleet][check.kind]:
                cause = f"the stay {check.place} is too short for its {name} within opening hours"
                yield Breach(5, cause)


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


def route_limits(kind: Kind, route: Route, landing: int, name: str) -> Iterator[Breach]:
    """Rules 6 and 8: a route, which messages call by `name`, keeps the limits of a kind."""
    of_kind = f" for its {called(kind.name)}" if kind.name else ""
    if landing > route.due:
        yield Breach(6, f"{name} lands {landing - route.due:.0f} minutes overdue{of_kind}")
    if route.block > HOUR * kind.max_block_hours + ROUNDING:
        yield Breach(8, f"{name} has {route.block / HOUR:.2f} block hours{of_kind}")
    if route.cycles > kind.max_cycles:
        yield Breach(8, f"{name} has {route.cycles} cycles{of_kind}")


def hangar_limits(
    instance: Instance, checks: Iterable[Check], name_of_night: Callable[[int], str]
) -> Iterator[Breach]:
    """Rule 9: no station has too many checks in a night, of one kind or of all together."""
    hangars = instance.hangars
    limited = zip(hangars.station.tolist(), hangars.kind, strict=True)
    room = dict(zip(limited, hangars.checks_per_night.tolist(), strict=True))
    counts = Counter(
        (check.station, kind, check.night) for check in checks for kind in sorted({"", check.kind})
    )
    used_before = _slots_used(instance)
    for (station, kind, night), count in counts.items():
        if (station, kind) not in room:
            continue
        most = max(room[station, kind] - used_before[station, kind, night], 0)
        if count > most:
            place = f"{instance.stations.name[station]} in the night from {name_of_night(night)}"
            yield Breach(9, f"{count} {called(kind)}s at {place}, and room for {most}")


def _slots_used(instance: Instance) -> Counter[tuple[int, str, int]]:
    """Count the checks from before a period by station, kind and night. No kind means all."""
    counts = Counter[tuple[int, str, int]]()
    if instance.period:
        used = instance.period.slots_used
        for row in range(len(used)):
            for kind in {"", used.kind[row]}:
                counts[int(used.station[row]), kind, int(used.night[row])] += int(used.checks[row])
    return counts
