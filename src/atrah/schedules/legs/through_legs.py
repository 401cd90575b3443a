"""The successive legs of one flight, as forced connections or as through pairs."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any, NamedTuple

from atrah.model.clock import DAY, WEEK
from atrah.model.errors import Fault, InputError
from atrah.schedules.legs.legs import Leg, Schedule
from atrah.schedules.legs.settings import ImportSettings

_MOST_CANDIDATES = 100
"""A limit on the onward legs that are tried, for a table that gives all its flights one number."""


class _Pair(NamedTuple):
    inbound: Leg
    outbound: Leg


def pair_tables(
    schedule: Schedule,
    settings: ImportSettings,
    minutes: Mapping[Leg, int],
    names: Mapping[Leg, str],
) -> dict[str, dict[str, list[Any]]]:
    """Make the table `throughs` if the settings give a through value, and else `connections`.

    `minutes` has each leg's departure on the schedule clock.
    """
    if settings.through_value is not None:
        is_numbered = any(leg.sequence > 1 for leg in minutes)
        pairs = _successive_legs(minutes, is_numbered=is_numbered, repeats=not settings.is_dated)
        if not pairs:
            cause = "--through-value has no effect, since no flight has several legs"
            raise InputError(Fault(schedule.file, cause))
        values = [settings.through_value] * len(pairs)
        return {"throughs": _columns(pairs, names) | {"value": values}}
    pairs = []
    if settings.connections:
        pairs = _successive_legs(minutes, is_numbered=True, repeats=not settings.is_dated)
    return {"connections": _columns(_on_one_type(pairs, schedule.account.notes), names)}


def _columns(pairs: list[_Pair], names: Mapping[Leg, str]) -> dict[str, list[Any]]:
    return {
        "from_flight": [names[pair.inbound] for pair in pairs],
        "to_flight": [names[pair.outbound] for pair in pairs],
    }


def _successive_legs(
    minutes: Mapping[Leg, int], *, is_numbered: bool, repeats: bool
) -> list[_Pair]:
    """Pair each leg with the next leg of its flight that leaves within a day.

    SSIM numbers the legs of a flight, and a table does not. There, any leg with the same flight
    number will do, unless it turns back.
    """
    unpaired = defaultdict(list)
    for leg in minutes:
        unpaired[leg.flight_number, leg.sequence, leg.origin].append(leg)
    pairs = []
    for inbound in sorted(minutes, key=minutes.__getitem__):
        next_sequence = inbound.sequence + 1 if is_numbered else inbound.sequence
        onward = unpaired.get((inbound.flight_number, next_sequence, inbound.destination), [])
        waits = {}
        for outbound in onward[:_MOST_CANDIDATES]:
            wait = minutes[outbound] - minutes[inbound] - inbound.block
            if repeats:
                wait %= WEEK
            turns_back = outbound.destination == inbound.origin
            if 0 <= wait < DAY and (is_numbered or not turns_back):
                waits[outbound] = wait
        if waits:
            soonest = min(waits, key=waits.__getitem__)
            onward.remove(soonest)
            pairs.append(_Pair(inbound, soonest))
    return pairs


def _on_one_type(pairs: list[_Pair], notes: list[str]) -> list[_Pair]:
    """Keep the pairs that one aircraft is planned to fly."""
    kept = [
        pair
        for pair in pairs
        if pair.inbound.planned_fleet == pair.outbound.planned_fleet
        and pair.inbound.service_kind == pair.outbound.service_kind
    ]
    if changes := len(pairs) - len(kept):
        notes.append(
            f"Legs of one flight on different types are not forced to connect; pairs: {changes:,}."
        )
    return kept
