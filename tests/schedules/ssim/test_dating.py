"""The dates on which the later legs of a flight leave."""

from tests.schedules.samples import case, rows


def test_date_variations_count_from_the_first_leg():
    found = case("three-legs/in.ssim", week="2026-01-14", clock="UTC")
    assert rows(found, "day", "departure") == [(1, "22:00"), (2, "01:00"), (2, "04:00")]
    assert rows(found, "to_flight", table="connections") == [("ZZ1-MAD-2",), ("ZZ1-LIS-2",)]
