"""Legs that this airline's aircraft do not fly."""

import pytest

from tests.schedules.samples import (
    JUNE,
    case,
    fleets_by_flight_number,
    rows,
)


@pytest.mark.parametrize(("source", "keep"), [("in", "keep_partners"), ("bus", "keep_surface")])
def test_partners_and_coaches_are_left_out_and_counted_unless_kept(source, keep):
    found = case(f"code-share/{source}.ssim", **JUNE)
    assert (len(rows(found, "flight")), found.account.left_out.total()) == (14, 14)
    kept = case(f"code-share/{source}.ssim", **JUNE, **{keep: True})
    assert (len(rows(kept, "flight")), kept.account.left_out.total()) == (28, 0)
    assert source == "in" or [
        pair for pair in fleets_by_flight_number(kept) if "ZZ801" in pair
    ] == [("ZZ801", "BUS")]
