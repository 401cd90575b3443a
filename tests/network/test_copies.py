"""A copy id holds a shift and two stations."""

import numpy as np

from atrah.model.clock import WIDEST_WINDOW
from atrah.model.table import NONE
from atrah.network.copies import copy_id_of, shift_of, stations_of


def test_what_is_packed_comes_out_again():
    shift = np.array([-WIDEST_WINDOW, -5, 0, WIDEST_WINDOW])
    leaves_from = np.array([NONE, 0, 5_000_000, 7])
    lands_at = np.array([3, NONE, 5_000_001, 0])
    copy_id = copy_id_of(shift, leaves_from, lands_at)
    assert shift_of(copy_id).tolist() == shift.tolist()
    assert stations_of(copy_id).leaves_from.tolist() == leaves_from.tolist()
    assert stations_of(copy_id).lands_at.tolist() == lands_at.tolist()


def test_the_scheduled_copy_is_0():
    assert copy_id_of(np.array([0])).tolist() == [0]
