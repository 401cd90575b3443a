"""Random seasons with random plans, exported whole and read by another parser."""

import datetime
import random
from collections import Counter
from typing import NamedTuple

import pytest

from atrah.io.formats.files import read_file
from atrah.schedules.export.export import export
from atrah.schedules.ssim.dating import dated_records
from atrah.schedules.ssim.fields import positions, put
from atrah.schedules.ssim.records import parse_records
from atrah.schedules.ssim.scanning import scan
from tests.schedules.export.other_parser import assert_well_formed, dated_legs
from tests.schedules.samples import carrier, leg, ssim

MONDAY = datetime.date(2026, 3, 2)
DAY = datetime.timedelta(1)
MINUTE = datetime.timedelta(minutes=1)
HOURS_FROM_UTC = {"AAA": 1, "BBB": 0, "CCC": 2, "DDD": 1}
FLEETS = ("320", "321")


class Trip(NamedTuple):
    """A dated leg, in UTC."""

    flight: str
    origin: str
    leaves: datetime.datetime
    block: int
    fleet: str


def random_flight(rng, code, number, mode, repeats_dates):
    """One to three legs in each of two variations, which share out the days of the week."""
    stations = rng.sample(sorted(HOURS_FROM_UTC), rng.randint(2, 4))
    weekdays = rng.sample(range(7), 7)
    share = rng.randint(1, 6)
    takeoff = rng.choice([8 * 60, 21 * 60, 23 * 60 + 50, 5])
    for variation, days in enumerate([weekdays[:share], weekdays[share:]], 1):
        first = MONDAY + rng.randint(-40, 8) * DAY
        last = first + rng.randint(7, 80) * DAY
        rate = rng.choice("  2")
        is_open = rng.random() < 0.3
        leaves = takeoff
        for sequence in range(1, len(stations)):
            origin, destination = stations[sequence - 1 : sequence + 1]
            lands = leaves + 150
            if mode == "L":
                lands += 60 * (HOURS_FROM_UTC[destination] - HOURS_FROM_UTC[origin])
            later = 0 if repeats_dates else leaves // 1440
            period = f"{first + later * DAY:%d%b%y}{last + later * DAY:%d%b%y}".upper()
            text = leg(
                number,
                f"{origin}-{destination}",
                f"{dial(leaves, origin)} {dial(lands, destination)}",
                days=[str((day + later) % 7 + 1) for day in days],
                period=period[:7] + "00XXX00" if is_open else period,
                sequence=sequence,
                variation=f"{leaves // 1440}{lands // 1440}",
                rate=rate,
                code=code,
            )
            text = put(text, positions(10, 11), f"{variation:02d}")
            yield text
            points = "ABCD"[sequence - 1 : sequence + 1]
            yield put(
                f"4{text[1:14]}", positions(29, 194), f"{points}010{origin}{destination}QQ {number}"
            )
            leaves = lands + 45


def dial(minute, station):
    return f"{minute // 60 % 24:02d}{minute % 60:02d}+{HOURS_FROM_UTC[station]:02d}00"


def random_source(rng, repeats_dates):
    records = []
    for code in ("9W", "U2"):
        mode = rng.choice("LU")
        records.append(carrier(mode, code))
        for number in range(1, 7):
            records += random_flight(rng, code, number, mode, repeats_dates)
        records.append(f"5 {code}".ljust(200))
    return ssim(*records[:-1])


def trips(path):
    """Each trip of the half year round the plan, with its date in the file."""
    dated = dated_records(parse_records(str(path), scan(read_file(path), None).legs))
    for day in range(-60, 120):
        date = MONDAY + day * DAY
        for own in (each.leg(date) for each in dated if each.leaves_on(date)):
            yield (
                Trip(own.flight_number, own.origin, own.departure, own.block, own.planned_fleet),
                date,
            )


def random_plan(rng, folder, planned, is_week, disturbs):
    """Write the plan of some trips, and give what becomes of each that it has or drops."""
    rows = ["flight,fleet,shift_minutes,block_minutes,tail,check_before"]
    if is_week:
        rows = ["flight,fleet,shift_minutes,block_minutes,next_flight,ground_minutes,check_after"]
    dropped = ["flight"]
    becomes = {}
    for trip, date in planned:
        name = f"{trip.flight}-{trip.origin}-{date.isoweekday() if is_week else f'{date:%m%d}'}"
        fate = rng.random()
        if disturbs and fate < 0.15:
            dropped.append(name)
            becomes[trip] = None
        elif fate < 0.9:
            fleet = rng.choice(FLEETS)
            shift = rng.choice([0, 0, -30, 15, 60]) if disturbs else 0
            block = trip.block + (rng.choice([0, 0, -20, 50]) if disturbs else 0)
            rest = f"{name},60,false" if is_week else "T1,false"
            rows.append(f"{name},{fleet},{shift},{block},{rest}")
            becomes[trip] = trip._replace(
                leaves=trip.leaves + shift * MINUTE,
                block=block,
                fleet=fleet,
            )
    (folder / "plan.csv").write_text("\n".join(rows))
    (folder / "dropped.csv").write_text("\n".join(dropped))
    return becomes


def exported_whole(folder, seed, *, disturbs, repeats_dates=False):
    rng = random.Random(seed)
    (folder / "it.ssim").write_text(random_source(rng, repeats_dates))
    is_week = seed % 2 == 0
    first = MONDAY if is_week else MONDAY + rng.randint(0, 6) * DAY
    last = first + (6 if is_week else rng.randint(3, 24)) * DAY
    planned = [
        (trip, date)
        for trip, date in trips(folder / "it.ssim")
        if first <= date <= last and trip.flight.startswith("9W")
    ]
    becomes = random_plan(rng, folder, planned, is_week, disturbs)
    export(folder / "plan.csv", folder / "it.ssim", folder / "new.ssim", first, {}, whole=True)
    assert_well_formed(folder / "new.ssim")
    return becomes


@pytest.mark.parametrize("seed", range(30))
def test_every_dated_leg_outside_the_plan_equals_the_sources(tmp_path, seed):
    becomes = exported_whole(tmp_path, seed, disturbs=False)
    expected = dated_legs(tmp_path / "it.ssim")
    written = dated_legs(tmp_path / "new.ssim")
    for trip, date in trips(tmp_path / "it.ssim"):
        if trip in becomes:
            key = trip.flight, trip.origin, date
            onward = (
                "onward_flight",
                "airline_designator2",
                "flight_number2",
                "aircraft_rotation_layover",
            )
            expected[key] = expected[key] | {name: written[key][name] for name in onward}
            expected[key]["aircraft_type"] = becomes[trip].fleet
    assert written == expected


@pytest.mark.parametrize("repeats_dates", [False, True])
@pytest.mark.parametrize("seed", range(30))
def test_moved_and_dropped_legs_are_read_back_as_planned(tmp_path, seed, repeats_dates):
    becomes = exported_whole(tmp_path, seed, disturbs=True, repeats_dates=repeats_dates)
    expected = Counter(becomes.get(trip, trip) for trip, _ in trips(tmp_path / "it.ssim"))
    del expected[None]
    assert Counter(trip for trip, _ in trips(tmp_path / "new.ssim")) == expected
