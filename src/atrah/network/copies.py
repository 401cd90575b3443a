"""The *ways* in which one fleet can fly a task: at which time, and whether as part of a through flight.

An aircraft that flies through waits at a station of that pair's own, which only the first flight lands at and only the
second leaves. So flows and swaps keep the two together without knowing of it. A way is one number, and 0 is as
scheduled and not through.
"""

import numpy as np

from atrah.model.clock import WIDEST_WINDOW
from atrah.model.table import NONE, Ints

_SHIFTS, _STATIONS = 2 * WIDEST_WINDOW + 1, 2**26


def copy_id_of(shift: Ints, leaves_from: Ints | int = NONE, lands_at: Ints | int = NONE) -> Ints:
    """With the stations that it has in place of its task's, if any."""
    return np.asarray(shift % _SHIFTS + _SHIFTS * ((leaves_from + 1) * _STATIONS + lands_at + 1))


def shift_of(way: Ints) -> Ints:
    return np.asarray((way + WIDEST_WINDOW) % _SHIFTS - WIDEST_WINDOW)


def stations_of(way: Ints) -> Ints:
    """Two rows: those that were given to `copy_id_of`."""
    return np.asarray(np.stack(np.divmod(way // _SHIFTS, _STATIONS)) - 1)
