"""The cabins of one type, from the import to the export."""

import datetime

import pandas as pd
import pytest

import atrah as library
from atrah import InputError
from atrah.schedules.export.export import export
from atrah.schedules.folder import import_into
from atrah.schedules.legs.settings import ImportSettings
from atrah.schedules.ssim.cabins import cabin_of
from tests.schedules.export.other_parser import dated_legs
from tests.schedules.samples import carrier, converted, leg, rows, ssim
from tests.weeks import CASES, outside

SOURCE = CASES / "cabins-merged/cabins.ssim"
MONDAY = datetime.date(2026, 6, 1)
SMALL = "77W-F4J58W28Y206"
LARGE = "77W-J14W28Y430"
SMALL_CABIN = "F4J58W28Y206VV77A"
LARGE_CABIN = "J14W28Y430VV77C"
FLEETS = "fleet,aircraft,turn_minutes,seats,hourly_cost\n"


def imported(folder, **settings):
    told = import_into(SOURCE, folder / "in", ImportSettings(week=MONDAY, **settings))
    return set(pd.read_csv(folder / "in/flights.csv").planned_fleet), "\n".join(told)


def equipment(folder, fleets, types=None):
    """The type and the cabin that the export gives ZZ1 and ZZ5, when these fleets fly them."""
    (folder / "plan.csv").write_text(
        "flight,fleet,next_flight,ground_minutes,check_after\n"
        f"ZZ1-CDG-1,{fleets[0]},ZZ1-CDG-1,60,false\nZZ5-CDG-1,{fleets[1]},ZZ5-CDG-1,60,false\n",
    )
    export(folder / "plan.csv", SOURCE, folder / "new.ssim", MONDAY, types or {})
    legs = dated_legs(folder / "new.ssim")
    own = [legs[flight, "CDG", MONDAY] for flight in ("ZZ1", "ZZ5")]
    return [f"{each['aircraft_type']} {each['aircraft_configuration']}" for each in own]


@pytest.mark.parametrize(
    ("configuration", "cabin"),
    [("F0Y064VV064", "Y64"), ("W18Y112VVCGO", "W18Y112"), ("VV77A", "VV77A"), ("JY", ""), ("", "")],
)
def test_a_cabin_is_its_seats_or_else_its_version(configuration, cabin):
    assert cabin_of(configuration) == cabin


def test_each_cabin_is_a_fleet_and_the_export_follows_the_plan(tmp_path):
    fleets, told = imported(tmp_path)
    assert fleets == {SMALL, LARGE}
    assert f"Each cabin of the 77W is a fleet: {SMALL}, {LARGE}." in told
    assert list(pd.read_csv(tmp_path / "in/fleets.csv").seats) == [296, 472]
    plan = library.solve(tmp_path / "in", tmp_path / "plan").plan
    export(tmp_path / "plan", SOURCE, tmp_path / "new.ssim", None, {})
    legs = dated_legs(tmp_path / "new.ssim")
    cabins = {SMALL: SMALL_CABIN, LARGE: LARGE_CABIN}
    assert {
        f"{flight}-{origin}-{date.isoweekday()}": own["aircraft_configuration"]
        for (flight, origin, date), own in legs.items()
    } == {name: cabins[fleet] for name, fleet in zip(plan.flight, plan.fleet, strict=True)}


def test_a_type_with_one_cabin_keeps_its_plain_name(tmp_path):
    out = leg(1, "CDG-LHR", "0800+0100 0815+0000")
    back = leg(2, "LHR-CDG", "0915+0000 1130+0100").replace("C12Y138", " " * 7)
    found = converted(tmp_path, ssim(carrier(), out, back), "it.ssim", week="2026-01-12")
    assert rows(found, "planned_fleet") == [("320",), ("320",)]


@pytest.mark.parametrize(
    ("table", "text", "expected"),
    [
        ("fleets", f"{FLEETS}77W,4,60,296,9000\n", {"77W"}),
        ("bases", "fleet,station\n77W,CDG\n", {"77W"}),
        ("fleets", f"{FLEETS}77W,3,60,296,9000\n{LARGE},2,60,472,9000\n", {"77W", LARGE}),
    ],
)
@pytest.mark.parametrize("is_in_the_folder", [False, True])
def test_own_tables_may_name_the_plain_type(tmp_path, table, text, expected, is_in_the_folder):
    (tmp_path / "in").mkdir()
    file = tmp_path / ("in" if is_in_the_folder else "") / f"{table}.csv"
    file.write_text(text)
    fleets, told = imported(tmp_path, **({} if is_in_the_folder else {table: file}))
    assert fleets == expected
    assert ("has 2 cabins, which are one fleet" in told) == (expected == {"77W"})


@pytest.mark.parametrize(
    ("fleets", "types", "expected"),
    [
        ((LARGE, SMALL), {}, [f"77W {LARGE_CABIN}", f"77W {SMALL_CABIN}"]),
        (("77W", "77W"), {}, [f"77W {SMALL_CABIN}", f"77W {LARGE_CABIN}"]),
        (("77W", "77W"), {"77W": "773"}, [f"773 {SMALL_CABIN}", f"773 {LARGE_CABIN}"]),
        ((LARGE, SMALL), {"77W": "773"}, [f"773 {LARGE_CABIN}", f"773 {SMALL_CABIN}"]),
        ((LARGE, "77W"), {}, [f"77W {LARGE_CABIN}", f"77W {SMALL_CABIN}"]),
        (("big", "big"), {"big": "77W"}, [f"77W {SMALL_CABIN}", f"77W {LARGE_CABIN}"]),
        (
            ("big", "new"),
            {"big": LARGE, "new": "359-J30Y300"},
            [f"77W {LARGE_CABIN}", "359 J30Y300"],
        ),
        (("737-M8", "77W"), {"737-M8": "7M8"}, [f"7M8 {SMALL_CABIN}", f"77W {LARGE_CABIN}"]),
    ],
)
def test_what_a_fleet_gives_its_flights(tmp_path, fleets, types, expected):
    assert equipment(tmp_path, fleets, types) == expected


@pytest.mark.parametrize(
    ("fleets", "types", "message"),
    [
        (("77W-Y1", "77W"), {}, "--type 77W-Y1=CODE"),
        (("big", "77W"), {"big": "B777"}, "--type big=CODE"),
        ((SMALL, LARGE), {"359": "351"}, "--type 359: the plan has no such fleet"),
    ],
)
def test_a_fleet_that_ssim_cannot_name_is_refused(tmp_path, fleets, types, message):
    with pytest.raises(InputError, match=message):
        equipment(tmp_path, fleets, types)


def test_no_aircraft_of_the_published_sample_changes_its_cabin(tmp_path):
    source = outside("raw/ssim/sample.ssim")
    monday = datetime.date(2005, 10, 10)
    import_into(source, tmp_path / "in", ImportSettings(week=monday, drop_unbalanced=True))
    plan = library.solve(tmp_path / "in", tmp_path / "plan").plan
    export(tmp_path / "plan", source, tmp_path / "new.ssim", None, {})
    cabins = {
        f"{flight}-{origin}-{date.isoweekday()}": own["aircraft_configuration"].partition("VV")[0]
        for (flight, origin, date), own in dated_legs(tmp_path / "new.ssim").items()
        if 0 <= (date - monday).days < 7
    }
    assert {"733-Y133", "733-W18Y112"} <= set(pd.read_csv(tmp_path / "in/fleets.csv").fleet)
    assert [cabins[name] for name in plan.flight] == [cabins[name] for name in plan.next_flight]
