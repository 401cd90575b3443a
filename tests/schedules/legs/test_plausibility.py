"""Clocks, kinds of service and balance: whether the imported week is the one that is flown."""

import zoneinfo

import pytest

import atrah
from atrah import InputError
from atrah.io.airports import time_zone
from atrah.schedules.folder import import_into
from atrah.schedules.legs.settings import ImportSettings
from tests.schedules.samples import carrier, case, converted, leg, rows, ssim
from tests.weeks import CASES

ATLANTIC = "flight,origin,dest,days,{}\nZZ1,LIS,EWR,1,{}\nZZ2,EWR,LIS,1,{}\n"
IN_UTC = ATLANTIC.format("departure,arrival", "10:00,18:00", "22:00,04:40")
JUNE = {"week": "2026-06-08"}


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
            "flight,origin,dest,departure,arrival\nZZ1,LIS,EWR,2026-01-12T10:00:00+00:00,2026-01-12T13:00:00-05:00\n"
            "ZZ2,EWR,LIS,2026-01-12T17:00:00-05:00,2026-01-13T04:40:00Z\n",
            {},
        ),
        (
            "flight,origin,dest,departure,arrival\n1,LIS,EWR,46034.416667,46034.541667\n2,EWR,LIS,46034.708333,46035.194444\n",
            {},
        ),
        (
            "flight,origin,dest,date,departure,arrival\n1,LIS,EWR,46034,10:00,13:00\n2,EWR,LIS,46034,17:00,04:40\n",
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
            r"row 3: ZZ2 cannot take 100 minutes for the 5,4\d\d km from EWR to LIS\n.*--times-in UTC",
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


def test_the_same_flight_goes_on_each_day_and_leaves_work_for_one_aircraft(tmp_path):
    import_into(
        CASES / "drop-unbalanced-monday/in.csv",
        tmp_path,
        ImportSettings(drop_unbalanced=True, clock="UTC"),
    )
    plan = atrah.solve(tmp_path, settings={"what_if.set.aircraft": 1}).plan
    assert {name[:3] for name in plan.flight} == {f"ZZ{number}" for number in range(1, 7)}
    assert len(plan) == 42


def test_fleets_are_sized_after_the_drop():
    found = case("fleet-sized-before-drop/in.csv", drop_unbalanced=True)
    assert (rows(found, "aircraft", table="fleets"), found.account.left_out["with no return"]) == (
        [(2,)],
        14,
    )


def test_the_flight_that_goes_is_of_the_type_that_does_not_balance(tmp_path):
    flights = [
        "1,LIS,OPO,0700,320",
        "2,OPO,LIS,0900,320",
        "3,LIS,OPO,0705,AT7",
        "4,LIS,OPO,2000,320",
        "5,OPO,LIS,0600,320",
    ]
    text = "\n".join(
        ["flight,origin,dest,departure,fleet,days,block", *(f"{row},daily,60" for row in flights)]
    )
    assert set(rows(converted(tmp_path, text, drop_unbalanced=True), "planned_fleet")) == {("320",)}


def fleets_by_flight_number(found):
    pairs = {
        (flight.partition("-")[0], fleet)
        for flight, fleet in rows(found, "flight", "fleet", table="options")
    }
    return sorted(pairs)


@pytest.mark.parametrize(
    ("source", "own", "liner"), [("in", True, "320"), ("assumed", False, "319")]
)
def test_freight_stays_on_freighters_and_passengers_off_them(source, own, liner):
    tables = {"fleets": CASES / "cargo-on-passenger-type/fleets.csv"} if own else {}
    found = case(f"cargo-on-passenger-type/{source}.ssim", tables, **JUNE)
    assert fleets_by_flight_number(found) == [
        ("ZZ101", liner),
        ("ZZ102", liner),
        ("ZZ901", "73P"),
        ("ZZ902", "73P"),
    ]


@pytest.mark.parametrize(("back", "fleet"), [("F", "320F"), ("J", "320")])
def test_freight_on_a_passenger_type_gets_its_own_fleet_if_it_comes_back(tmp_path, back, fleet):
    out, home = ("CDG-LHR", "0800+0100 0815+0000"), ("LHR-CDG", "0915+0000 1130+0100")
    records = (
        leg(1, *out),
        leg(2, *home),
        leg(3, *out).replace("01J", "01F"),
        leg(4, *home).replace("01J", f"01{back}"),
    )
    found = converted(
        tmp_path,
        ssim(carrier(), *records, leg(5, *out, fleet="772"), leg(6, *home, fleet="772")),
        week="2026-01-12",
    )
    assert [own for number, own in fleets_by_flight_number(found) if number == "9W3"] == [fleet]
    assert [own for number, own in fleets_by_flight_number(found) if number == "9W1"] == [
        "320",
        "772",
    ]


@pytest.mark.parametrize(("source", "keep"), [("in", "keep_partners"), ("bus", "keep_surface")])
def test_partners_and_coaches_are_left_out_and_counted_unless_kept(source, keep):
    found = case(f"code-share/{source}.ssim", **JUNE)
    assert (len(rows(found, "flight")), found.account.left_out.total()) == (14, 14)
    kept = case(f"code-share/{source}.ssim", **JUNE, **{keep: True})
    assert (len(rows(kept, "flight")), kept.account.left_out.total()) == (28, 0)
    assert source == "in" or [
        pair for pair in fleets_by_flight_number(kept) if "ZZ801" in pair
    ] == [("ZZ801", "BUS")]


def test_date_variations_count_from_the_first_leg():
    found = case("three-legs/in.ssim", week="2026-01-14", clock="UTC")
    assert rows(found, "day", "departure") == [(1, "22:00"), (2, "01:00"), (2, "04:00")]
    assert rows(found, "to_flight", table="connections") == [("ZZ1-MAD-2",), ("ZZ1-LIS-2",)]
