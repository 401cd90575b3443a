"""Freight and passengers stay on their own fleets."""

import pytest

from tests.schedules.samples import (
    JUNE,
    carrier,
    case,
    converted,
    fleets_by_flight_number,
    leg,
    ssim,
)
from tests.weeks import CASES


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
