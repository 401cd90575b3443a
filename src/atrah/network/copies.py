"""The copies of an option: the same task and fleet, at another time or between other stations.

A task with a window has a copy for each shift. A copy may also have *private stations* in place of
its task's. They lie at the same airport, but only certain arcs reach and leave them. An aircraft
that flies through waits at a station of that pair's own, which only the first flight lands at and
only the second leaves. So flows and swaps keep the two together without knowing of the pair. A
tail with commitments has private stations in the same manner.

A `copy_id` packs the shift and both stations into one number. It therefore means the same in every
smaller network, whatever rows that has lost. 0 is as scheduled, between the task's own stations.
"""

from typing import NamedTuple

import numpy as np

from atrah.model.clock import WIDEST_WINDOW
from atrah.model.table import NONE, Ints

_SHIFTS = 2 * WIDEST_WINDOW + 1
"""How many values the lowest digit of a `copy_id` has."""
_STATIONS = 2**26
"""How many values the next digit has."""


class CopyStations(NamedTuple):
    """The stations that some copies have in place of their tasks', and NONE where they do not."""

    leaves_from: Ints
    lands_at: Ints


def copy_id_of(shift: Ints, leaves_from: Ints | int = NONE, lands_at: Ints | int = NONE) -> Ints:
    """Pack shifts in minutes, and any stations that stand in for the tasks', into copy ids."""
    stations = (leaves_from + 1) * _STATIONS + (lands_at + 1)
    return np.asarray(stations * _SHIFTS + shift % _SHIFTS)


def shift_of(copy_id: Ints) -> Ints:
    """The minutes by which each copy leaves later than scheduled. They may be negative."""
    return np.asarray((copy_id + WIDEST_WINDOW) % _SHIFTS - WIDEST_WINDOW)


def stations_of(copy_id: Ints) -> CopyStations:
    """The stations that were packed into each copy id."""
    leaves_from, lands_at = np.divmod(copy_id // _SHIFTS, _STATIONS)
    return CopyStations(leaves_from=leaves_from - 1, lands_at=lands_at - 1)
