"""What a plan does with each dated leg of its SSIM source."""

import datetime
from collections import defaultdict
from collections.abc import Mapping
from itertools import pairwise
from typing import NamedTuple

from atrah.io.sheets.sheet import Sheet
from atrah.model.clock import DAY, WEEK
from atrah.model.errors import Fault, InputError
from atrah.model.plan import Plan
from atrah.schedules.export.equipment import FleetEquipment
from atrah.schedules.legs.legs import Leg, leg_names
from atrah.schedules.ssim import fields
from atrah.schedules.ssim.dating import DatedLeg, DatedRecord, dated_legs, without_repeats
from atrah.schedules.ssim.records import Record

NamedLegs = Mapping[str, DatedLeg]
"""Legs of the source, by the names that the import gives them."""
_MOST_LAYOVER_DAYS = 9


class PlannedLeg(NamedTuple):
    """How the plan flies a leg."""

    equipment: FleetEquipment
    onward: str
    """The field of the onward flight: carrier, number, whole days on the ground, and suffix."""
    shift: int
    """The minutes by which it leaves later than the source says."""
    longer: int
    """The minutes by which its block time exceeds the source's."""


class _Times(NamedTuple):
    shift: int
    block: int


class _Next(NamedTuple):
    """The flight that an aircraft flies next, and its minutes on the ground before that."""

    flight: str
    ground: int


def named_legs(records: list[DatedRecord], days: list[datetime.date], *, dated: bool) -> NamedLegs:
    """Name the legs that leave on some days, as an import of those days does."""
    distinct = without_repeats(dated_legs(records, days))
    return {name: distinct[leg] for leg, name in leg_names(distinct, dated=dated).items()}


def planned_legs(
    sheet: Sheet,
    plan: Plan,
    legs: NamedLegs,
    equipment: Mapping[str, FleetEquipment],
) -> dict[Leg, PlannedLeg]:
    """Tell how a plan, of a week or a period, flies each leg. Ferries are passed over.

    `sheet` and `plan` have the same rows.
    """
    times = _times(sheet, plan, legs)
    is_dated = "tail" in sheet.cells
    following = _next_of_tail(plan, legs, times) if is_dated else _next_in_week(plan, sheet.file)
    flown = {}
    for name, fleet in zip(plan.flight, plan.fleet, strict=True):
        if name not in legs:
            continue
        leg = legs[name].leg
        then = following.get(name)
        onward = ""
        if then and then.flight in legs:
            onward = _onward(legs[then.flight].record, then.ground)
        flown[leg] = PlannedLeg(
            equipment=equipment[fleet],
            onward=onward,
            shift=times[name].shift,
            longer=times[name].block - leg.block,
        )
    return flown


def _times(sheet: Sheet, plan: Plan, legs: NamedLegs) -> dict[str, _Times]:
    """A flight for which the plan gives no block time has the source's."""
    shifts = sheet.wholes("shift_minutes", -DAY, DAY, empty=0).tolist()
    blocks = sheet.wholes("block_minutes", 1, WEEK, empty=0).tolist()
    if sheet.faults:
        raise InputError(*sheet.faults)
    return {
        name: _Times(shift, block or legs[name].leg.block)
        for name, shift, block in zip(plan.flight, shifts, blocks, strict=True)
        if name in legs
    }


def _next_in_week(plan: Plan, file: str) -> dict[str, _Next]:
    """Read what follows each flight from the columns of a weekly plan."""
    missing = sorted(set(plan.next_flight) - {*plan.flight, ""})
    if missing:
        raise InputError(*(Fault(file, f"the next flight {name!r} has no row") for name in missing))
    onward = map(_Next, plan.next_flight, plan.ground_minutes.tolist())
    return dict(zip(plan.flight, onward, strict=True))


def _next_of_tail(
    plan: Plan,
    legs: NamedLegs,
    times: Mapping[str, _Times],
) -> dict[str, _Next]:
    """Find what follows each flight of a dated plan, unless a ferry takes its tail elsewhere."""
    leaves = {name: legs[name].leg.utc_minute + times[name].shift for name in times}
    lines = defaultdict[str, list[str]](list)
    for name, tail in zip(plan.flight, plan.tail, strict=True):
        if name in legs:
            lines[tail].append(name)
    following = {}
    for line in lines.values():
        for name, then in pairwise(sorted(line, key=leaves.__getitem__)):
            if legs[name].leg.destination == legs[then].leg.origin:
                following[name] = _Next(then, leaves[then] - leaves[name] - times[name].block)
    return following


def _onward(record: Record, ground: int) -> str:
    text = record.raw.text
    layover = min(max(ground, 0) // DAY, _MOST_LAYOVER_DAYS)
    designator = text[fields.CARRIER] + text[fields.FLIGHT_NUMBER]
    return f"{designator}{layover or ' '}{text[fields.SUFFIX]}"
