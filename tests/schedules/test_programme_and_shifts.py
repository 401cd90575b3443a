"""Kinds of check, extra turns and the shifts of a dated plan, on their way in and out."""

import pandas as pd
import pytest

from atrah.io.tables.instance import read_instance
from atrah.schedules.export.export import export
from atrah.schedules.folder import import_into
from atrah.schedules.history.delays import write_delays
from atrah.schedules.legs.settings import ImportSettings
from tests.schedules.samples import carrier, leg, ssim
from tests.weeks import DATED, DATED_FLIGHTS

TWO_DAYS = {"from_date": "2026-01-05", "to_date": "2026-01-06", "times_in": "UTC", "clock": "UTC"}
SCHEDULE = "date,flight,tail,fleet,origin,dest,departure,block_minutes,extra_turn_minutes\n"
PROGRAMME = "fleet,check,check_minutes,check_interval_days,max_block_hours,max_cycles\n"


def imported(tmp_path, rows, **settings):
    (tmp_path / "legs.csv").write_text(SCHEDULE + rows)
    notes = import_into(tmp_path / "legs.csv", tmp_path / "in", ImportSettings(**settings))
    return tmp_path / "in", "\n".join(notes)


def test_an_instance_keeps_its_programme(week, tmp_path):
    tables = {
        "programme": f"{PROGRAMME}BIG,A,600,90,,40\n",
        "bases": "fleet,station,opens,closes,check\nBIG,HUB,,,\nSMALL,HUB,,,\nBIG,HUB,,,A\n",
        "hangars": "station,checks_per_night,check\nHUB,1,A\n",
        "due": "tail,check,check_due,block_hours_used,cycles_used\nN1,A,2026-07-20,1.5,3\n",
        "work": "tail,station,starts,ends,is_check,check_kind\n"
        "N1,HUB,2026-06-08 12:00,2026-06-08 20:00,true,A\n",
        "slots_used": "station,night,check,checks\nHUB,2026-06-07,A,1\n",
    }
    import_into(week(**DATED | tables), tmp_path / "in", ImportSettings())
    assert {name: (tmp_path / f"in/{name}.csv").read_text() for name in tables} == tables


def test_a_ferry_waits_for_the_extra_turn(tmp_path):
    rows = "2026-01-05,1,X,320,CDG,NCE,08:00,90,45\n2026-01-06,1,X,320,CDG,NCE,08:00,90,\n"
    (tmp_path / "bases.csv").write_text("fleet,station\n320,CDG\n")
    folder, notes = imported(tmp_path, rows, ferries=True, bases=tmp_path / "bases.csv", **TWO_DAYS)
    flights = pd.read_csv(folder / "flights.csv", index_col="flight")
    assert flights.departure["ferry-NCE-CDG-0105"] == "10:45"
    assert flights.extra_turn_minutes[flights.extra_turn_minutes > 0].to_dict() == {
        "1-CDG-0105": 45
    }
    assert "It is valid." in notes


def test_a_ferry_of_a_week_waits_for_it_and_has_none_itself(tmp_path):
    rows = "2026-01-05,1,,320,CDG,NCE,08:00,90,45\n"
    folder, _ = imported(tmp_path, rows, ferries=True, times_in="UTC", clock="UTC")
    flights = pd.read_csv(folder / "flights.csv", index_col="flight")
    after = flights[flights.index.str.startswith("ferry-after")].iloc[0]
    assert (after.departure, after.extra_turn_minutes) == ("11:15", 0)


def test_an_assumed_turn_is_what_the_record_leaves_besides_the_extra(tmp_path):
    rows = "2026-01-05,1,X,320,CDG,NCE,08:00,90,20\n2026-01-05,2,X,320,NCE,CDG,10:10,90,\n"
    folder, notes = imported(tmp_path, rows, **TWO_DAYS)
    assert read_instance(folder).fleets.turn.tolist() == [20]
    assert "It is valid." in notes


def test_the_hangar_of_a_longer_kind_does_not_limit_the_checks_of_the_source_plan(tmp_path):
    folder = tmp_path / "in"
    folder.mkdir()
    for name, text in {
        "fleets": "fleet,turn_minutes,check_minutes,check_interval_days,seats,hourly_cost\n"
        "320,30,240,1,150,5000\n",
        "programme": f"{PROGRAMME}320,A,600,90,,\n",
        "bases": "fleet,station,check\n320,CDG,\n320,CDG,A\n",
        "hangars": "station,checks_per_night,check\nCDG,0,A\n",
    }.items():
        (folder / f"{name}.csv").write_text(text)
    trip = "2026-01-05,1,X,320,CDG,NCE,08:00,90,\n2026-01-05,2,X,320,NCE,CDG,12:00,90,\n"
    _, notes = imported(tmp_path, trip + trip.replace("01-05", "01-06"), **TWO_DAYS)
    assert "It is valid." in notes
    assert pd.read_csv(folder / "source_plan.csv").check_before.sum() == 1


@pytest.mark.parametrize(("extra", "own_delay"), [(0, 30), (15, 15)])
def test_a_delay_that_an_extra_turn_passes_on_is_not_the_next_flights_own(
    week, tmp_path, extra, own_delay
):
    legs = f"1,CDG,NCE,2026-06-08,08:00,60,{extra}\n2,NCE,CDG,2026-06-08,10:00,60,\n"
    folder = week(
        flights=f"{DATED_FLIGHTS},extra_turn_minutes\n{legs}",
        fleets="fleet,turn_minutes\nBIG,30\n",
        tails="tail,fleet,station\nN1,BIG,CDG\n",
        options="flight,fleet,cost\n1,BIG,1\n2,BIG,1\n",
        bases=None,
    )
    (tmp_path / "record.csv").write_text(
        "date,flight,tail,origin,dest,crs_dep,crs_elapsed,dep_delay,arr_delay\n"
        "2026-06-01,1,X,CDG,NCE,800,60,40,40\n2026-06-01,2,X,NCE,CDG,1000,60,40,40\n"
    )
    write_delays(tmp_path / "record.csv", folder, ImportSettings(), 0)
    assert pd.read_csv(folder / "delays.csv").minutes.tolist() == [40, own_delay]


@pytest.mark.parametrize("whole", [False, True])
def test_the_shifts_of_a_dated_plan_are_exported_even_over_midnight(tmp_path, whole):
    legs = (
        leg(1, "LHR-DUB", "0010+0000 0120+0000", days="12"),
        leg(2, "DUB-LHR", "2150+0000 2300+0000", days="12"),
    )
    (tmp_path / "it.ssim").write_text(ssim(carrier(), *legs))
    (tmp_path / "plan.csv").write_text(
        "flight,tail,check_before,check_kind,fleet,date,departure,shift_minutes\n"
        "9W1-LHR-0105,X,,,320,2026-01-04,23:50,-20\n9W2-DUB-0105,X,true,A,320,2026-01-05,21:50,0\n"
        "9W1-LHR-0106,X,,,320,2026-01-06,00:10,0\n9W2-DUB-0106,X,,,320,2026-01-07,00:20,150\n"
    )
    export(
        tmp_path / "plan.csv", tmp_path / "it.ssim", tmp_path / "new.ssim", None, {}, whole=whole
    )
    dates = ImportSettings(from_date="2026-01-04", to_date="2026-01-07", clock="UTC")
    import_into(tmp_path / "new.ssim", tmp_path / "again", dates)
    again = pd.read_csv(tmp_path / "again/flights.csv")
    plan = pd.read_csv(tmp_path / "plan.csv")
    assert again[["date", "departure"]].equals(plan[["date", "departure"]])
