"""Whether the imported week is the one that is flown: its times, its days and its aircraft."""

import zoneinfo

import pytest

from atrah import InputError
from atrah.io.airports import time_zone
from tests.schedules.samples import (
    case,
    converted,
    rows,
)

ATLANTIC = "flight,origin,dest,days,{}\nZZ1,LIS,EWR,1,{}\nZZ2,EWR,LIS,1,{}\n"
IN_UTC = ATLANTIC.format("departure,arrival", "10:00,18:00", "22:00,04:40")


@pytest.mark.parametrize(
    ("text", "settings"),
    [
        (IN_UTC, {"times_in": "UTC"}),
        (IN_UTC.replace("departure,arrival", "Std-UTC,Sta-UTC"), {}),
        (
            IN_UTC.replace("departure,arrival", "Out (GMT),In (GMT)"),
            {"columns": {"departure": "Out (GMT)", "arrival": "In (GMT)"}},
        ),
        (ATLANTIC.format("departure,arrival", "1000.0,1300.0", "1700.0,440.0"), {}),
        (ATLANTIC.format("departure,arrival", "1000Z,1800Z", "2200Z,0440Z"), {}),
        (
            ATLANTIC.format("departure,arrival", "11:00,19:00", "23:00,05:40"),
            {"times_in": "Europe/Paris"},
        ),
        (ATLANTIC.format("departure,arrival", "10:00,13:00", "17:00,04:40"), {}),
        (
            "flight,origin,dest,departure,arrival\n"
            "ZZ1,LIS,EWR,2026-01-12T10:00:00+00:00,2026-01-12T13:00:00-05:00\n"
            "ZZ2,EWR,LIS,2026-01-12T17:00:00-05:00,2026-01-13T04:40:00Z\n",
            {},
        ),
        (
            "flight,origin,dest,departure,arrival\n1,LIS,EWR,46034.416667,46034.541667\n"
            "2,EWR,LIS,46034.708333,46035.194444\n",
            {},
        ),
        (
            "flight,origin,dest,date,departure,arrival\n1,LIS,EWR,46034,10:00,13:00\n"
            "2,EWR,LIS,46034,17:00,04:40\n",
            {},
        ),
    ],
)
def test_every_way_to_tell_the_time_gives_the_same_week(tmp_path, text, settings):
    found = converted(tmp_path, text, clock="UTC", **settings)
    assert rows(found, "day", "departure", "block_minutes") == [
        (1, "10:00", 480),
        (1, "22:00", 400),
    ]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            IN_UTC,
            r"row 3: ZZ2 cannot take 100 minutes for the 5,4\d\d km from EWR to LIS\n"
            r".*--times-in UTC",
        ),
        (f"All times are UTC\n{IN_UTC}", "'All times are UTC' stands above the table"),
        (
            ATLANTIC.format("std,sta,block", "10:00,18:00,480", "22:00,04:40,400"),
            "of 480 minutes, and times 780 apart",
        ),
    ],
)
def test_times_that_cannot_be_local_are_refused(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        converted(tmp_path, text)
    assert "Check this: " in " ".join(converted(tmp_path, text, times_in="local").account.notes)


def test_the_machines_own_zone_files_are_not_used(tmp_path):
    (tmp_path / "America").mkdir()
    with (tmp_path / "America/Vancouver").open("wb") as file:
        file.write(zoneinfo._common.load_tzdata("Asia/Tokyo").read())
    time_zone.cache_clear()
    zoneinfo.ZoneInfo.clear_cache()
    zoneinfo.reset_tzpath([tmp_path])
    try:
        assert rows(case("zone-rules/in.csv", week="2027-01-13"), "block_minutes")[0] == (300,)
    finally:
        zoneinfo.reset_tzpath()


def test_idle_days_and_idle_aircraft_get_a_note():
    assert "Check this: all flights are on Thu. --daily repeats" in " ".join(
        case("one-day/dated.csv").account.notes
    )
    assert "no flight leaves on Tue, Thu, Sat, Sun" in " ".join(
        case("weekday-columns/in.csv").account.notes
    )
    assert (
        "aircraft are far more than the flying needs"
        in case("fleet-sized-before-drop/in.csv").account.notes[-1]
    )
