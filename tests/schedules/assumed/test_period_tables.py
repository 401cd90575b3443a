"""From a dated schedule to a period that can be flown: tails, ferries and the own plan."""

import random
from itertools import pairwise

import pandas as pd
import pytest

import atrah as library
from atrah.io.tables.instance import read_instance
from atrah.io.tables.plan import read_plan
from atrah.model.verify import verify
from atrah.schedules.folder import import_into
from atrah.schedules.legs.settings import ImportSettings
from tests.weeks import CASES, atrah

HEADER = "date,flight,tail,origin,destination,departure,block_minutes"
MISSING_LEG = CASES / "dated-remedy-dead-end/record.csv"
ONE_WAY = CASES / "one-way-legs-assumed-tails/schedule.csv"


@pytest.fixture
def folder(tmp_path):
    return tmp_path / "in"


@pytest.fixture
def run(tmp_path, folder):
    """Import some days of June 2026 from a file, or from rows that begin with their day."""

    def import_days(source, first, last, header=HEADER, **settings):
        if isinstance(source, list):
            rows = [f"2026-06-{row}" for row in source]
            source = tmp_path / "record.csv"
            source.write_text("\n".join([header, *rows]))
        days = {"from_date": f"2026-06-{first:02d}", "to_date": f"2026-06-{last:02d}"}
        return "\n".join(import_into(source, folder, ImportSettings(**days, **settings)))

    return import_days


def table(folder, name, *columns):
    return pd.read_csv(folder / f"{name}.csv")[list(columns)].to_numpy().tolist()


def ferries(folder):
    flights = table(folder, "flights", "flight", "date", "departure", "block_minutes")
    return [flight for flight in flights if flight[0].startswith("ferry-")]


def own_breaches(folder):
    return verify(read_instance(folder), read_plan(folder / "source_plan.csv")).breaches


def test_a_tail_in_the_air_is_ready_after_its_landing_and_the_turn(run, folder):
    run(CASES / "airborne-at-start/record.csv", 8, 8)
    assert table(folder, "tails", "tail", "station", "ready") == [
        ["T1", "JFK", "2026-06-08 07:30"],
        ["T2", "JFK", "2026-06-08 00:00"],
    ]
    plan = library.solve(folder, gap=0).plan.set_index("flight")
    assert plan["tail"]["ZZ1-JFK-0608"] == "T2"


def test_a_tail_stands_where_its_last_flown_leg_landed(run, folder):
    rows = [
        "01,ZZ1,T1,NCE,LYS,08:00,60,0",
        "02,ZZ2,T1,LYS,ORY,08:00,60,0",
        "03,ZZ3,T1,ORY,BOD,08:00,60,1",
        "08,ZZ5,T1,CDG,NCE,08:00,90,0",
    ]
    run(rows, 8, 8, header=f"{HEADER},cancelled", ferries=True)
    assert table(folder, "tails", "station") == [["ORY"]]
    assert ferries(folder) == [["ferry-ORY-CDG-0608", "2026-06-08", "00:00", 33]]
    assert own_breaches(folder) == []


def test_a_faulty_row_before_the_period_is_named_and_stops_nothing(run, folder):
    told = run(["07,ZZ4,T1,ORY,TLS,08:00,-60", "08,ZZ5,T1,CDG,NCE,08:00,90"], 8, 8)
    assert "do not follow faulty rows before the period: row 2" in told
    assert table(folder, "tails", "station") == [["CDG"]]


def test_a_ferry_that_only_fits_before_the_period_is_taken_as_flown(run, folder):
    rows = ["06,ZZ1,T1,BOS,LAX,08:00,380", "08,ZZ2,T1,JFK,BOS,03:00,70"]
    assert "Assumed a ferry before the period" in run(rows, 8, 8, ferries=True)
    assert table(folder, "tails", "station") == [["JFK"]]
    assert own_breaches(folder) == []


def test_a_missing_leg_is_named_and_a_ferry_takes_its_place(run, folder, tmp_path):
    told = run(MISSING_LEG, 8, 10)
    assert "T1 from CDG to ZZ4-ORY-0609. Import again with --ferries" in told
    assert "ORY has 1 departure and no arrival" in told
    assert "It is not valid as recorded" in told

    assert "It is valid." in run(MISSING_LEG, 8, 10, ferries=True)
    assert ferries(folder) == [["ferry-CDG-ORY-0608", "2026-06-08", "13:00", 33]]
    own = folder / "source_plan.csv"
    assert atrah("check", folder, own).returncode == 0
    result = library.solve(folder, tmp_path / "plan", gap=0, start=own)
    assert (result.status, len(result.plan)) == ("optimal", 7)
    told = atrah("diff", own, tmp_path / "plan").stdout
    assert "0 of 6 connections changed" in told
    assert "a gain of +0.00 in all" in told


def test_a_station_that_only_receives_is_named_and_ferries_save_its_tails(run, folder):
    told = run(ONE_WAY, 1, 28)
    assert "Check this: LHR has 28 arrivals and no departure. --ferries offers" in told
    assert "take 28 aircraft. With --ferries, which offers empty flights back, they take 1." in told

    run(ONE_WAY, 1, 28, ferries=True)
    assert len(table(folder, "tails", "tail")) == 2
    assert not (folder / "source_plan.csv").exists()
    plan = library.solve(folder, gap=0.05).plan
    assert (~plan.flight.str.startswith("ferry-")).sum() == 140


def test_a_week_names_such_stations_with_both_flags(folder):
    told = " ".join(import_into(ONE_WAY, folder, ImportSettings(week="2026-06-01")))
    assert "LHR has 7 arrivals and no departure. --ferries" in told
    assert "--drop-unbalanced" in told


def test_stations_that_balance_get_no_ferries(run, folder):
    rows = [
        "08,ZZ1,,CDG,NCE,06:00,90",
        "08,ZZ2,,NCE,CDG,09:00,90",
        "08,ZZ3,,LYS,BOD,17:00,60",
        "08,ZZ4,,BOD,LYS,19:00,60",
    ]
    assert "Offered no ferries" in run(rows, 8, 8, ferries=True)
    assert ferries(folder) == []


def test_where_legs_of_a_tail_overlap_another_tail_is_fetched(run, folder):
    rows = [
        "08,ZZ1,T1,CDG,NCE,12:00,90",
        "08,ZZ2,T1,NCE,CDG,13:00,90",
        "08,ZZ3,T2,CDG,LYS,06:00,60",
    ]
    assert "no tail of the planned type is there for ZZ2-NCE-0608" in run(rows, 8, 8)
    assert "T1 is not there yet when ZZ2-NCE-0608 leaves" in run(rows, 8, 8, ferries=True)
    result = library.solve(folder, gap=0, start=folder / "source_plan.csv")
    assert result.plan.set_index("flight")["tail"]["ZZ2-NCE-0608"] == "T2"


def test_a_flight_that_no_ferry_can_serve_is_named(run):
    rows = ["08,ZZ1,T1,CDG,NCE,12:00,90", "08,ZZ2,T1,NCE,CDG,13:00,90"]
    told = run(rows, 8, 8, ferries=True)
    assert "even with ferries, no tail of the planned type was found for ZZ2-NCE-0608" in told


def test_the_assumed_turn_is_one_that_the_record_keeps(run, folder):
    told = run(["08,ZZ1,T1,CDG,NCE,08:00,90", "08,ZZ2,T1,NCE,CDG,09:50,90"], 8, 8)
    assert "turn_minutes 20 for ANY" in told
    assert own_breaches(folder) == []


def test_the_rare_short_turn_of_a_swapped_tail_is_not_assumed(run, folder):
    rows = [
        "01,ZZ8,T2,CDG,LYS,08:00,60",
        "01,ZZ9,T2,LYS,CDG,08:30,60",
        "01,ZZ7,T2,CDG,BOD,09:35,60",
    ]
    for day in range(1, 31):
        rows += [f"{day:02d},ZZ1,T1,CDG,NCE,08:00,90", f"{day:02d},ZZ2,T1,NCE,CDG,11:00,90"]
    run(rows, 1, 30)
    assert table(folder, "fleets", "turn_minutes") == [[30]]


def test_a_station_where_an_aircraft_waits_for_days_is_assumed_to_be_a_base(run, folder):
    rows = ["02,ZZ8,,CDG,BOD,08:00,60", "10,ZZ9,,BOD,CDG,08:00,60"]
    for day in range(1, 11):
        rows += [f"{day:02d},ZZ1,,CDG,NCE,08:00,90", f"{day:02d},ZZ2,,NCE,LYS,11:00,60"]
        rows.append(f"{day:02d},ZZ3,,LYS,CDG,14:00,60")
    assert "where aircraft wait for days: BOD." in run(rows, 1, 10)
    assert len(library.solve(folder, gap=0).plan) == len(rows)


def test_ferries_follow_the_edited_tails_and_turn_times(run, folder):
    run(MISSING_LEG, 8, 10)
    (folder / "tails.csv").write_text("tail,fleet,station,ready\nT1,ANY,NCE,2026-06-08 04:00\n")
    (folder / "turns.csv").write_text("fleet,station,turn_minutes\nANY,CDG,75\n")
    run(MISSING_LEG, 8, 10, ferries=True)
    assert [ferry[2] for ferry in ferries(folder)] == ["04:00", "13:45"]
    assert own_breaches(folder) == []


def test_a_tail_that_is_left_away_from_the_bases_is_offered_a_way_home(run, folder, tmp_path):
    rows = ["01,ZZ9,T2,CDG,BOD,08:00,60"]
    for day in range(1, 11):
        rows += [f"{day:02d},ZZ1,T1,CDG,NCE,08:00,90", f"{day:02d},ZZ2,T1,NCE,CDG,11:00,90"]
    bases = tmp_path / "bases.csv"
    bases.write_text("fleet,station\nANY,CDG\n")
    run(rows, 1, 10, ferries=True, bases=bases)
    assert "ferry-BOD-CDG-0601" in set(library.solve(folder, gap=0).plan.flight)


def test_the_own_plan_has_checks_within_the_hours_and_limits(run, folder):
    rows = []
    for day in range(1, 11):
        rows += [f"{day:02d},ZZ1,T1,CDG,NCE,08:00,90", f"{day:02d},ZZ2,T1,NCE,CDG,18:00,90"]
    run(rows, 1, 10)
    fleets = pd.read_csv(folder / "fleets.csv").assign(max_cycles=7)
    fleets.to_csv(folder / "fleets.csv", index=False)
    (folder / "bases.csv").write_text(
        "fleet,station,opens,closes\nANY,CDG,,\nANY,NCE,20:00,06:00\n"
    )
    run(rows, 1, 10)
    checked = [
        flight for flight, check in table(folder, "source_plan", "flight", "check_before") if check
    ]
    assert checked == ["ZZ1-CDG-0604", "ZZ1-CDG-0607", "ZZ1-CDG-0610"]
    assert own_breaches(folder) == []


def test_the_own_plan_is_kept_once_edited_and_goes_when_outdated(run, folder):
    own = folder / "source_plan.csv"
    run(MISSING_LEG, 8, 10)
    edited = own.read_text().replace("false", "true", 1)
    own.write_text(edited)
    assert "Kept your source_plan.csv" in run(MISSING_LEG, 8, 9)
    assert own.read_text() == edited

    own.unlink()
    run(MISSING_LEG, 8, 9)
    assert len(table(folder, "source_plan", "flight")) == 4
    run(ONE_WAY, 1, 2)
    assert not own.exists()


@pytest.mark.parametrize("seed", range(20))
def test_a_flown_record_with_legs_missing_gives_a_valid_own_plan(run, folder, seed):
    rng = random.Random(seed)
    stations = ["CDG", "NCE", "LYS", "BOD", "TLS", "NTE", "MRS", "SXB"]
    rows = []
    for tail in range(4):
        visited = [rng.choice(stations)]
        for _ in range(2 * 20):
            visited.append(rng.choice([other for other in stations if other != visited[-1]]))
        for number, (origin, destination) in enumerate(pairwise(visited)):
            day, half = divmod(number, 2)
            if rng.random() < 0.8:
                leaves = f"{8 + 3 * half}:00"
                rows.append(
                    f"{day + 1:02d},ZZ{tail}{half},T{tail},{origin},{destination},{leaves},100"
                )
    run(rows, 3, 20, ferries=True)
    assert ferries(folder)
    assert own_breaches(folder) == []
