"""Work out, for each flight and kind of check, a route's limits and what a check would take."""

import numpy as np

from atrah.engine.annealing import UNLIMITED, Records, build_records
from atrah.model.clock import DAY, DAYS, HOUR, ROUNDING
from atrah.model.instance import Instance
from atrah.model.maintenance import free_slots, hangar_slot, wait_for_check
from atrah.model.table import NONE, Ints
from atrah.model.verify.stays import Stay
from atrah.polish.records import KIND

_NIGHTS = 1000
"""More than a dated period has. Nights this far apart share a slot, which can only bar a swap."""


def shared_slots(instance: Instance, station: Ints, landing: Ints) -> Ints:
    """Find the slot that a check of any kind takes after each landing, or NONE."""
    return hangar_slot(instance, station, landing, _nights(instance))


def kind_records(instance: Instance, flights: Records) -> Records:
    """Make the records by flight and level."""
    levels = range(instance.programme.levels)
    return np.stack([_of_level(instance, flights, level) for level in levels], axis=1)


def _of_level(instance: Instance, flights: Records, level: int) -> Records:
    fleet = flights["fleet"].astype(np.int64)
    station = flights["station"].astype(np.int64)
    departure = flights["departure"].astype(np.int64)
    kinds = instance.programme.kinds(fleet, level)
    wait = wait_for_check(instance, fleet, station, departure + flights["ready"], level)
    can_check = (level < flights["levels"]) & (wait != NONE)
    landing = departure + flights["lands"]
    slot = hangar_slot(instance, station, landing, _nights(instance), kinds.name)
    cost = instance.check_costs(level)[fleet, station]
    return build_records(
        KIND,
        len(flights),
        due=kinds.interval_days * DAY - departure % DAY,
        max_block=HOUR * kinds.max_block_hours + ROUNDING,
        max_cycles=kinds.max_cycles,
        checked=np.where(can_check, flights["ready"] + wait + kinds.minutes, NONE),
        slot=slot,
        is_free=can_check & (slot == NONE) & (flights["slot"] == NONE) & (cost <= 0),
        cost=cost,
    )


def note_counters(instance: Instance, stays_by_tail: list[list[Stay]], starts: Records) -> None:
    """Give the records of each tail's start the limits that its first routes have left.

    A tail that is past a limit has nothing left, so it can stand but not fly.
    """
    for tail, (stay, *_) in enumerate(stays_by_tail):
        kinds = instance.programme.of_fleet(instance.dated.tails.fleet[tail])
        for level, route in enumerate(stay.routes):
            left = {
                "due": route.due - stay.since,
                "max_block": HOUR * kinds.max_block_hours[level] - route.block + ROUNDING,
                "max_cycles": kinds.max_cycles[level] - route.cycles,
            }
            for limit, amount in left.items():
                starts[limit][tail, level] = min(max(amount, 0), UNLIMITED)


def free_checks(instance: Instance, flights: Records, kinds: Records) -> Ints:
    """Count the checks that each slot still has room for. A last entry, for NONE, has no limit."""
    room = free_slots(instance, _nights(instance), first_night=-_NIGHTS // 2)
    room = np.append(room, UNLIMITED)
    checked = np.flatnonzero(flights["check"] != NONE)
    np.subtract.at(room, flights["slot"][checked], 1)
    np.subtract.at(room, kinds["slot"][checked, flights["check"][checked]], 1)
    return room


def _nights(instance: Instance) -> int:
    return _NIGHTS if instance.period else DAYS
