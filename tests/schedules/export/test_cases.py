"""Small schedules that go from an import, through a solve, back to SSIM."""

import datetime

import pandas as pd
import pytest

import atrah as library
from atrah.schedules.export.export import export
from atrah.schedules.folder import import_into
from atrah.schedules.legs.settings import ImportSettings
from tests.schedules.export.other_parser import assert_well_formed, dated_legs
from tests.schedules.samples import ROUND_TRIP, carrier, leg, ssim
from tests.weeks import CASES, atrah, outside

JUNE_1 = datetime.date(2026, 6, 1)
JUNE_8 = datetime.date(2026, 6, 8)
JUNE_14 = datetime.date(2026, 6, 14)
WEEK_OR_PERIOD = [{"week": JUNE_8}, {"from_date": JUNE_8, "to_date": JUNE_14}]


def solved(folder, source, what_if=None, **settings):
    import_into(source, folder / "in", ImportSettings(**settings))
    return library.solve(folder / "in", folder / "plan", settings={"what_if.set": what_if or {}})


def exported(folder, source, week=None, **flags):
    told = export(folder / "plan", source, folder / "new.ssim", week, {}, **flags)
    assert_well_formed(folder / "new.ssim")
    return dated_legs(folder / "new.ssim"), "\n".join(told)


def outside_of(legs, first, last):
    return {key: own for key, own in legs.items() if not first <= key[2] <= last}


@pytest.mark.parametrize("dates", WEEK_OR_PERIOD)
def test_the_season_is_kept_or_said_to_be_left_out(tmp_path, dates):
    source = CASES / "export-loses-season/season.ssim"
    solved(tmp_path, source, carriers="ZZ", **dates)
    legs, told = exported(tmp_path, source)
    assert len(legs) == 14
    left_out = "the other dates of 4 leg records, and 2 leg records of other carriers (YY)"
    assert f"Left out: {left_out}. --whole keeps them." in told

    done = atrah("export", "plan", "--like", source, "--out", "all.ssim", "--whole", cwd=tmp_path)
    assert "Left out" not in done.stdout
    assert_well_formed(tmp_path / "all.ssim")
    others = {key: own for key, own in dated_legs(source).items() if key not in legs}
    assert dated_legs(tmp_path / "all.ssim") == others | legs
    lines = (tmp_path / "all.ssim").read_text().splitlines()
    assert [line[9:11] + line[14:28] for line in lines if line.startswith("3 ZZ  101")] == [
        "0101JUN2607JUN26",
        "0208JUN2614JUN26",
        "0315JUN2630AUG26",
    ]


def test_a_fleets_own_block_time_is_written(tmp_path):
    library.solve(CASES / "export-block-time/week", tmp_path / "plan")
    monday = datetime.date(2026, 1, 12)
    legs, told = exported(tmp_path, CASES / "export-block-time/in.ssim", monday)
    own = legs["ZZ1", "AMS", monday]
    assert own["scheduled_time_of_aircraft_arrival"] == "1020"
    assert own["scheduled_time_of_passenger_arrival"] == "1020"
    assert "14 flights have a new block time" in told
    assert "14 flights keep their old cabin" in told


@pytest.mark.parametrize("whole", [False, True])
@pytest.mark.parametrize("has_dropped_table", [True, False])
def test_a_flight_that_loses_a_leg_is_numbered_anew(tmp_path, whole, has_dropped_table):
    source = CASES / "export-leg-02-alone/multi.ssim"
    what_if = {"drop_cost": {"ZZ201-CDG": 0, "ZZ202-MRS": 0}}
    solved(tmp_path, source, what_if, week=JUNE_8, through_value=100)
    if not has_dropped_table:
        (tmp_path / "plan/dropped.csv").unlink()
    legs, told = exported(tmp_path, source, whole=whole)
    assert "14 flights that the plan leaves out are gone" in told
    assert ("ZZ201", "CDG", JUNE_8) not in legs
    own = legs["ZZ201", "MRS", JUNE_8]
    assert (own["leg_sequence_number"], own["date_variation"]) == ("01", "01")
    (segment,) = own["segments"]
    assert {"01", "A", "B", "MRS", "TUN", "QQ 7201"} <= set(segment)
    if whole:
        assert outside_of(legs, JUNE_8, JUNE_14) == outside_of(dated_legs(source), JUNE_8, JUNE_14)


def test_drops_that_cannot_be_known_are_told(tmp_path):
    source = CASES / "export-leg-02-alone/multi.ssim"
    solved(tmp_path, source, {"drop_cost": {"ZZ301-CDG": 0, "ZZ302-NCE": 0}}, week=JUNE_8)
    (tmp_path / "plan/dropped.csv").unlink()
    (tmp_path / "plan/summary.json").write_text('{"week": "2026-06-08", "dropped_flights": 14}')
    legs, told = exported(tmp_path, source)
    assert len(legs) == 42
    assert "14 flights that the plan drops are still there, since dropped.csv is missing" in told


def test_a_later_what_if_may_be_the_one_that_drops(tmp_path):
    source = CASES / "export-leg-02-alone/multi.ssim"
    import_into(source, tmp_path / "in", ImportSettings(week=JUNE_8))
    later = {"set": {"drop_cost": {"ZZ301-CDG": 0, "ZZ302-NCE": 0}}}
    settings = {"what_if": {"set": {"turn_minutes": 35}, "then": later}}
    library.solve(tmp_path / "in", tmp_path / "plan", settings=settings)
    (tmp_path / "plan/dropped.csv").unlink()
    legs, _ = exported(tmp_path, source)
    assert {flight for flight, _, _ in legs} == {"ZZ201", "ZZ202"}


def test_a_period_loses_the_flights_dropped_on_its_first_and_last_days(tmp_path):
    source = CASES / "export-loses-season/season.ssim"
    gone = [f"{series}-{day}" for series in ("ZZ101-CDG", "ZZ102-NCE") for day in ("0608", "0614")]
    what_if = {"drop_cost": dict.fromkeys(gone, 0)}
    solved(tmp_path, source, what_if, carriers="ZZ", from_date=JUNE_8, to_date=JUNE_14)
    legs, _ = exported(tmp_path, source, whole=True)
    missing = dated_legs(source).keys() - legs.keys()
    assert {f"{flight}-{origin}-{date:%m%d}" for flight, origin, date in missing} == set(gone)


def test_ferries_of_a_period_have_no_record(tmp_path):
    source = CASES / "export-loses-season/season.ssim"
    (tmp_path / "plan").mkdir()
    (tmp_path / "plan/dropped.csv").write_text("flight\nferry-before-ZZ101-CDG-0601\n")
    (tmp_path / "plan/plan.csv").write_text(
        "flight,tail,check_before,fleet,date,departure\n"
        "ZZ101-CDG-0608,T1,false,320,2026-06-08,08:00\n"
        "ferry-after-ZZ101-CDG-0608,T1,false,320,2026-06-08,10:30\n"
        "ZZ101-CDG-0609,T1,false,320,2026-06-09,08:00\n"
        "ZZ102-NCE-0609,T1,false,320,2026-06-09,10:30\n",
    )
    legs, told = exported(tmp_path, source)
    assert "the period from 2026-06-08 to 2026-06-09, with 3 flights" in told
    assert "1 ferries have no record" in told
    assert [own["onward_flight"] for key, own in legs.items() if key[0] == "ZZ101"] == [
        "",
        "ZZ  102",
    ]


def test_an_imported_period_with_ferries_goes_back(tmp_path):
    source = tmp_path / "it.ssim"
    source.write_text(ssim(carrier(), leg(1, "CDG-NCE", "0800+0100 0930+0100", days="1234567")))
    fleets = tmp_path / "own.csv"
    fleets.write_text("fleet,aircraft,turn_minutes,seats,hourly_cost\n320,1,30,150,4000\n")
    dates = {"from_date": "2026-01-12", "to_date": "2026-01-14"}
    solved(tmp_path, source, ferries=True, fleets=fleets, **dates)
    legs, told = exported(tmp_path, source, whole=True)
    assert "2 ferries have no record" in told
    assert legs == dated_legs(source)


def test_a_source_with_no_header_gets_one(tmp_path):
    source = tmp_path / "it.ssim"
    source.write_text(ROUND_TRIP.replace("1AIRLINE STANDARD SCHEDULE DATA SET", "Winter"))
    solved(tmp_path, source, week="2026-01-12")
    exported(tmp_path, source, whole=True)
    assert (tmp_path / "new.ssim").read_text().startswith("1AIRLINE STANDARD SCHEDULE DATA SET")


@pytest.mark.parametrize("week", [JUNE_1, JUNE_8])
def test_a_flight_moved_past_sunday_midnight_comes_round(tmp_path, week):
    folder = CASES / "export-shift-over-week-end"
    source = folder / "late.ssim"
    what_if = {"later_minutes": {"ZZ402-ATH": 10}}
    solved(tmp_path, source, what_if, week=week, fleets=folder / "fleets.csv")
    legs, _ = exported(tmp_path, source)
    assert legs["ZZ402", "ATH", week]["scheduled_time_of_aircraft_departure"] == "0000"
    import_into(tmp_path / "new.ssim", tmp_path / "again", ImportSettings())
    assert len(pd.read_csv(tmp_path / "again/flights.csv")) == len(legs) == 14


def test_in_the_whole_file_a_moved_flight_has_its_true_date(tmp_path):
    folder = CASES / "export-shift-over-week-end"
    source = folder / "late.ssim"
    what_if = {"later_minutes": {"ZZ402-ATH": 10}}
    solved(tmp_path, source, what_if, week=JUNE_8, fleets=folder / "fleets.csv")
    told = export(tmp_path / "plan", source, tmp_path / "new.ssim", None, {}, whole=True)
    lines = (tmp_path / "new.ssim").read_text().splitlines()
    assert [(line[14:28], line[43:47]) for line in lines if line.startswith("3 ZZ  402")] == [
        ("01JUN2607JUN26", "2355"),
        ("09JUN2614JUN26", "0000"),
        ("15JUN2615JUN26", "0000"),
        ("15JUN2630AUG26", "2355"),
    ]
    assert told[-1].endswith("these flights begin twice on one date: ZZ402 on 2026-06-15.")


@pytest.mark.parametrize(
    "dates",
    [
        {"week": "2005-06-06", "drop_unbalanced": True},
        {"from_date": "2005-08-08", "to_date": "2005-08-11"},
    ],
)
def test_the_published_sample_is_kept_whole(tmp_path, dates):
    source = outside("raw/ssim/sample.ssim")
    plan = solved(tmp_path, source, **dates).plan.set_index("flight")
    legs, _ = exported(tmp_path, source, whole=True)
    before = dated_legs(source)
    assert legs.keys() == before.keys()
    planned = 0
    for (flight, origin, date), own in legs.items():
        day = f"{date:%m%d}"
        if "week" in dates:
            day = (date - datetime.date(2005, 6, 5)).days
        name = f"{flight}-{origin}-{day}"
        if name in plan.index:
            planned += 1
            code, _, cabin = plan.fleet[name].removesuffix("F").partition("-")
            assert own["aircraft_type"] == code
            assert own["aircraft_configuration"].startswith(cabin)
        else:
            assert own == before[flight, origin, date]
    assert planned == len(plan)
