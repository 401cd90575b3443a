"""Times with seconds, as records of flown flights have them."""

import pytest

from tests.schedules.samples import TABLE_HEADER, case, converted, rows
from tests.weeks import CASES

(SECONDS,) = (CASES / "seconds-in-times").iterdir()


def test_seconds_are_rounded_with_a_note():
    day = "2019-06-13"
    found = case(SECONDS, from_date=day, to_date=day, times_in="UTC", clock="UTC")
    assert rows(found, "departure", "block_minutes") == [("06:00", 73), ("08:10", 64)]
    assert "Rounded times with seconds to the nearest minute." in found.account.notes


@pytest.mark.parametrize(
    ("leaves", "block", "expected"),
    [
        ("07:12:29", "1:29:30", (1, "07:12", 90)),
        ("07.12.30", "90", (1, "07:13", 90)),
        ("11:59:45 AM", "90", (1, "12:00", 90)),
        ("23:59:59.5", "90", (2, "00:00", 90)),
        ("05:12:41Z", "90", (1, "07:13", 90)),
        ("0.300475", "90", (1, "07:13", 90)),
        ("15.06.26 07.12.41", "90", (1, "07:13", 90)),
        ("15.06.26 07:12", "90", (1, "07:12", 90)),
    ],
)
def test_each_spelling_of_seconds(tmp_path, leaves, block, expected):
    found = converted(tmp_path, f"{TABLE_HEADER}2026-06-15,ZZ1,CDG,NCE,{leaves},{block}\n")
    assert rows(found, "day", "departure", "block_minutes") == [expected]
