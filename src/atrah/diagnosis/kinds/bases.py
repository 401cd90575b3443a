"""The bases at which a check can really be made."""

import numpy as np

from atrah.model.instance import Instance
from atrah.model.maintenance import wait_for_check
from atrah.model.table import NONE, Flags, Floats, Ints


def end_of_check(
    instance: Instance, fleet: Ints, station: Ints, ready: Ints, lowest_level: int
) -> Floats:
    """The first minute at which a check that stands for a level can be over, or infinity."""
    programme = instance.programme
    end = np.full(len(fleet), np.inf)
    for level in range(lowest_level, programme.levels):
        kinds = programme.kinds(fleet, level)
        wait = wait_for_check(instance, fleet, station, ready, level)
        is_possible = wait != NONE
        no_room = instance.hangars.take(instance.hangars.checks_per_night == 0)
        for full_station, kind in zip(no_room.station, no_room.kind, strict=True):
            is_limited = (kinds.name == kind) | (kind == "")
            is_possible &= ~(is_limited & (station == full_station))
        end = np.minimum(end, np.where(is_possible, ready + wait + kinds.minutes, np.inf))
    return end


def usable_bases(instance: Instance, lowest_level: int) -> Flags:
    """By fleet and station, whether a base has the hours and a slot for such a check."""
    shape = (len(instance.fleets), len(instance.stations))
    fleet, station = np.indices(shape).reshape(2, -1)
    end = end_of_check(instance, fleet, station, np.zeros_like(fleet), lowest_level)
    return np.isfinite(end).reshape(shape)
