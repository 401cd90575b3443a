"""What a plan does with each dated leg of its SSIM source."""

from collections import defaultdict
from collections.abc import Mapping
from itertools import pairwise
from typing import NamedTuple

from atrah.io.sheets.sheet import Sheet
from atrah.model.clock import DAY, WEEK
from atrah.model.errors import Fault, InputError
from atrah.model.plan import Plan
from atrah.schedules.export.equipment import FleetEquipment
from atrah.schedules.legs.legs import Leg
from atrah.schedules.ssim.records import Record

NamedLegs = Mapping[str, tuple[Leg, Record]]
_NO_ONWARD_FLIGHT = " " * 9
_MOST_LAYOVER_DAYS = 9


class Flown(NamedTuple):
    """How the plan flies a leg."""

    equipment: FleetEquipment
    onward: str
    """Positions 138 to 146: carrier, number, whole days on the ground, suffix."""
    shift: int
    """The minutes by which it leaves later than the source says."""
    longer: int
    """The minutes by which its block time exceeds the source's."""


class _Times(NamedTuple):
    shift: int
    block: int


def flown_legs(
    sheet: Sheet,
    plan: Plan,
    legs: NamedLegs,
    equipment: Mapping[str, FleetEquipment],
) -> dict[Leg, Flown]:
    """`sheet` and `plan` have the same rows, of a week or a period. Ferries are passed over."""
    times = _times(sheet, plan, legs)
    is_dated = "tail" in sheet.cells
    following = _next_of_tail(plan, legs, times) if is_dated else _next_in_week(plan, sheet.file)
    flown = {}
    for name, fleet in zip(plan.flight, plan.fleet, strict=True):
        if name not in legs:
            continue
        leg, _ = legs[name]
        onward = _NO_ONWARD_FLIGHT
        next_flight, ground = following.get(name, ("", 0))
        if next_flight in legs:
            onward = _onward(legs[next_flight][1], ground)
        own = times[name]
        flown[leg] = Flown(equipment[fleet], onward, own.shift, own.block - leg.block)
    return flown


def _times(sheet: Sheet, plan: Plan, legs: NamedLegs) -> dict[str, _Times]:
    """A flight for which the plan gives no block time has the source's."""
    shifts = sheet.wholes("shift_minutes", -DAY, DAY, empty=0).tolist()
    blocks = sheet.wholes("block_minutes", 1, WEEK, empty=0).tolist()
    if sheet.faults:
        raise InputError(*sheet.faults)
    return {
        name: _Times(shift, block or legs[name][0].block)
        for name, shift, block in zip(plan.flight, shifts, blocks, strict=True)
        if name in legs
    }


def _next_in_week(plan: Plan, file: str) -> dict[str, tuple[str, int]]:
    """Each flight's next flight, and the minutes on the ground before it."""
    missing = sorted(set(plan.next_flight) - {*plan.flight, ""})
    if missing:
        raise InputError(*(Fault(file, f"the next flight {name!r} has no row") for name in missing))
    onward = zip(plan.next_flight, plan.ground_minutes.tolist(), strict=True)
    return dict(zip(plan.flight, onward, strict=True))


def _next_of_tail(
    plan: Plan,
    legs: NamedLegs,
    times: Mapping[str, _Times],
) -> dict[str, tuple[str, int]]:
    """The same for a dated plan. A flight has none if a ferry then takes its tail elsewhere."""
    leaves = {name: legs[name][0].utc_minute + own.shift for name, own in times.items()}
    lines = defaultdict[str, list[str]](list)
    for name, tail in zip(plan.flight, plan.tail, strict=True):
        if name in legs:
            lines[tail].append(name)
    following = {}
    for line in lines.values():
        for name, then in pairwise(sorted(line, key=leaves.__getitem__)):
            if legs[name][0].destination == legs[then][0].origin:
                following[name] = (then, leaves[then] - leaves[name] - times[name].block)
    return following


def _onward(record: Record, ground: int) -> str:
    text = record.line.text
    layover = min(max(ground, 0) // DAY, _MOST_LAYOVER_DAYS)
    return f"{text[2:9]}{layover or ' '}{text[1]}"
