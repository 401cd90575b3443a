"""The hangar slots that were used by tails which have left again before the cut."""

from collections import Counter
from dataclasses import replace

import numpy as np

from atrah.model.clock import DAY, NOON
from atrah.model.instance import Instance
from atrah.model.period import SlotsUsed
from atrah.model.verify.stays import Stay


def with_slots_used(instance: Instance, lines: list[list[Stay]], cut: int) -> Instance:
    """Add the past checks to the slots used, and keep the rows that a further check can meet.

    The tails must stand where they do at the cut. A check in the stay that a tail is still in is
    no past one: the next plan has it, and counts it.
    """
    period = instance.dated
    used = _counted(period.slots_used, lines, cut)
    tails = period.tails
    first_slots = set(zip(tails.station.tolist(), (tails.ready - NOON) // DAY, strict=True))
    slots = zip(used.station.tolist(), used.night.tolist(), strict=True)
    is_first_slot = np.array([slot in first_slots for slot in slots], dtype=bool)
    is_still_open = is_first_slot | (used.night >= (cut - NOON) // DAY)
    used = used.take(is_still_open & np.isin(used.station, instance.hangars.station))
    return replace(instance, period=replace(period, slots_used=used))


def _counted(before: SlotsUsed, lines: list[list[Stay]], cut: int) -> SlotsUsed:
    """Count the checks by station, night and kind, with those from `before` the period."""
    places = zip(before.station.tolist(), before.night.tolist(), before.kind, strict=True)
    counts = Counter(dict(zip(places, before.checks.tolist(), strict=True)))
    for line in lines:
        for stay in line:
            if stay.checked and stay.until < cut:
                counts[stay.station, (stay.since - NOON) // DAY, stay.check_kind] += 1
    rows = sorted(counts)
    return SlotsUsed(
        station=np.array([station for station, _, _ in rows], dtype=np.int64),
        night=np.array([night for _, night, _ in rows], dtype=np.int64),
        kind=np.array([kind for _, _, kind in rows], dtype=object),
        checks=np.array([counts[row] for row in rows], dtype=np.int64),
    )
