"""Itineraries and recapture rates that are given by flight number."""

import json

import pytest
import xlsxwriter

from atrah import InputError
from atrah.io.tables.instance import read_instance
from atrah.model.errors import AssumptionWarning
from atrah.schedules.convert import convert
from atrah.schedules.folder import import_into
from atrah.schedules.legs.settings import ImportSettings
from atrah.stages.instance import Source
from tests.schedules.samples import ROUND_TRIP, rows
from tests.weeks import atrah

# ZZ3 leaves after midnight. ZZ5 has two legs. ZZ7 and ZZ8 fly on Mondays alone.
SCHEDULE = """flight,origin,destination,days,departure,block_minutes
ZZ1,NCE,CDG,daily,21:00,90
ZZ2,CDG,NCE,daily,08:00,90
ZZ3,CDG,TLS,daily,00:30,60
ZZ4,TLS,CDG,daily,05:00,60
ZZ5,CDG,LYS,daily,09:00,60
ZZ5,LYS,MRS,daily,11:00,60
ZZ6,MRS,CDG,daily,14:00,90
ZZ7,CDG,BOD,1,10:00,60
ZZ8,BOD,CDG,1,13:00,60
"""
HEAD = "itinerary,flight_1,flight_2,origin,destination,days,fare,demand\n"
TWO = f"{HEAD}P,ZZ1,,,,123,100,50\nQ,ZZ1,ZZ3,,,234,150,20\n"
DATES = {"from_date": "2026-06-08", "to_date": "2026-06-09"}


@pytest.fixture
def given(tmp_path):
    """Write the schedule and the passengers' tables, and give what an import takes."""

    def write(itineraries, recapture=None, schedule=SCHEDULE, **settings):
        (tmp_path / "schedule.txt").write_text(schedule)
        for table, text in {"itineraries": itineraries, "recapture": recapture}.items():
            if text:
                settings[table] = tmp_path / f"{table}.csv"
                settings[table].write_text(text)
        return tmp_path / "schedule.txt", ImportSettings(**settings)

    return write


@pytest.fixture
def matched(given):
    def match(*tables, **settings):
        source, importing = given(*tables, **settings)
        return convert(source, importing, importing.user_tables())

    return match


def paths(found):
    table = found.tables["itineraries"]
    legs = [column for column in table if column.startswith("flight")]
    by_row = rows(found, "itinerary", *legs, table="itineraries")
    return {name: " ".join(filter(None, flights)) for name, *flights in by_row}


def rates(found):
    return rows(found, "from_itinerary", "to_itinerary", "rate", table="recapture")


def test_a_later_leg_may_leave_past_midnight_and_over_the_end_of_the_week(matched):
    found = matched(f"{HEAD}P,ZZ1,ZZ3,,,17,150,20\n")
    assert paths(found) == {"P-1": "ZZ1-NCE-1 ZZ3-CDG-2", "P-7": "ZZ1-NCE-7 ZZ3-CDG-1"}
    assert rows(found, "fare", "demand", table="itineraries") == [(150, 20)] * 2
    assert "seats" in found.tables["fleets"]


def test_the_day_is_that_of_the_schedule_and_not_of_the_clock(matched):
    found = matched(f"{HEAD}P,ZZ3,,,,Tue,150,20\n", clock="America/New_York")
    assert paths(found) == {"P-2": "ZZ3-CDG-2"}


def test_a_period_does_not_run_on_into_its_first_day(matched):
    found = matched(f"{HEAD}P,ZZ1,ZZ3,,,daily,150,20\n", **DATES)
    assert paths(found) == {"P-0608": "ZZ1-NCE-0608 ZZ3-CDG-0609"}
    assert found.account.unmatched["itineraries"] == {
        "a later flight does not leave within 24 hours and within the period": 1
    }


@pytest.mark.parametrize(
    ("cells", "flights"),
    [
        ("ZZ5,,CDG,MRS", "ZZ5-CDG-1 ZZ5-LYS-1"),
        ("ZZ5,,CDG,LYS", "ZZ5-CDG-1"),
        ("ZZ5,,lys,", "ZZ5-LYS-1"),
        ("ZZ5,ZZ5,,", "ZZ5-CDG-1 ZZ5-LYS-1"),
        ("ZZ4,ZZ5,,MRS", "ZZ4-TLS-1 ZZ5-CDG-1 ZZ5-LYS-1"),
        ("ZZ5,ZZ6,LYS,", "ZZ5-LYS-1 ZZ6-MRS-1"),
        ("zz 0004,2,,", "ZZ4-TLS-1 ZZ2-CDG-1"),
        ("4.0,NA,,", "ZZ4-TLS-1"),
        ("ZZ4/ZZ2,,,", "ZZ4-TLS-1 ZZ2-CDG-1"),
        ("ZZ-4 - ZZ-2,,,", "ZZ4-TLS-1 ZZ2-CDG-1"),
        ("ZZ 4 ZZ 2,,,", "ZZ4-TLS-1 ZZ2-CDG-1"),
    ],
)
def test_flight_numbers_in_any_spelling_and_with_several_legs(matched, cells, flights):
    assert paths(matched(f"{HEAD}P,{cells},1,100,5\n")) == {"P-1": flights}


@pytest.mark.parametrize(
    ("cells", "cause"),
    [
        ("ZZ9,,,,1", "a flight number is not among the flights"),
        ("YY1,,,,1", "a flight number is not among the flights"),
        ("ZZ7,,,,2", "the first flight does not fly on that day"),
        ("ZZ1,,TLS,,1", "the first flight does not leave from the origin"),
        ("ZZ1,,,TLS,1", "the last flight does not reach the destination"),
        ("ZZ1,ZZ4,,,1", "a flight does not leave from where the one before it lands"),
        ("ZZ1,ZZ7,,,1", "a later flight does not leave within 24 hours"),
        ("ZZ5,,,,1", "a flight has several legs that fit"),
        ("ZZ3/ZZ4/ZZ5/ZZ6,,,,1", "there are more than 4 legs"),
    ],
)
def test_each_miss_is_counted_by_its_cause(matched, cells, cause):
    account = matched(f"{HEAD}P,ZZ1,,,,1,100,5\nQ,{cells},100,7\n").account
    assert "Itineraries not matched: 1, with a demand of 7 on the days taken:" in account.notes
    (line,) = [note for note in account.notes if note.startswith(f"  1 where {cause}")]
    assert line.endswith("(row 3)")


def test_one_leg_for_each_number_is_preferred_between_known_ends(matched):
    """Passengers could also stay on ZZ5 to MRS, and only then take ZZ6."""
    schedule = f"{SCHEDULE}ZZ6,LYS,TLS,1,10:30,60\n".replace("ZZ6,MRS,CDG", "ZZ6,MRS,TLS")
    found = matched(f"{HEAD}P,ZZ5,ZZ6,CDG,TLS,1,1,1\n", schedule=schedule)
    assert paths(found) == {"P-1": "ZZ5-CDG-1 ZZ6-LYS-1"}


def test_rows_with_no_days_and_no_names_hold_whenever_they_fly(matched):
    found = matched("Flight;Fare;Pax\nZZ7;99,5;10\nZZ7;200;2,5\n")
    assert paths(found) == {"ZZ7-1": "ZZ7-CDG-1", "ZZ7-1-2": "ZZ7-CDG-1"}
    assert rows(found, "fare", "demand", table="itineraries") == [(99.5, 10), (200, 2.5)]
    assert found.account.unmatched["itineraries"] == {}


def test_dates_are_those_of_the_week_that_is_taken(matched):
    dated = "flight,date,fare,demand\nZZ1,09/06/2026,100,5\nZZ1,02/06/2026,100,6\n"
    with pytest.raises(InputError, match=r"row 2, column date: .* say which with --date-order"):
        matched(dated)
    with pytest.raises(InputError, match="choose a week with --week"):
        matched(dated, date_order="dmy")
    found = matched(dated, date_order="dmy", week="2026-06-08")
    assert rows(found, "itinerary", "demand", table="itineraries") == [("ZZ1-2", 5)]
    assert sum(found.account.unmatched["itineraries"].values()) == 1


def test_one_day_of_itineraries_is_repeated_with_its_schedule(matched):
    one_day = SCHEDULE.replace("daily", "1")
    assert len(paths(matched(f"{HEAD}P,ZZ1,ZZ3,,,1,9,9\n", schedule=one_day, daily=True))) == 7


def test_ssim_takes_itineraries(matched):
    found = matched(f"{HEAD}P,9W 1,,,,13,9,9\n", schedule=ROUND_TRIP, week="2026-01-12")
    assert [flight[-5:] for flight in paths(found).values()] == ["CDG-1", "CDG-3"]


def test_recapture_holds_on_the_days_of_both_itineraries(matched):
    found = matched(TWO, "from_itinerary,to_itinerary,rate\nP,Q,35%\nP,R,0.1\n")
    assert rates(found) == [("P-2", "Q-2", 0.35), ("P-3", "Q-3", 0.35)]
    assert found.account.unmatched["recapture"] == {
        "an itinerary is not in the table of itineraries": 1
    }


def test_recapture_by_flight_number_needs_one_itinerary_at_each_end(matched):
    recapture = "from_flight,to_flight,days,rate\nZZ1,ZZ1/ZZ3,123,0.2\n"
    found = matched(f"{TWO}R,ZZ1,,,,3,300,5\n", recapture)
    assert rates(found) == [("P-2", "Q-2", 0.2)]
    assert list(found.account.unmatched["recapture"].values()) == [1, 1]


@pytest.mark.parametrize(
    ("itineraries", "recapture", "message"),
    [
        (f"{TWO}P,ZZ2,,,,3,1,1\n", None, "row 4: 'P' is repeated from row 2 for the same day"),
        ("flight,fare,demand\nZZ1,1,1\nZZ1,1,1\n", None, "row 3: this itinerary is repeated"),
        (f"{HEAD}P,ZZ1,,,,1,-5,1\n", None, "row 2, column fare: '-5' is below 0"),
        (f"{HEAD}P,ZZ1,,,,,5,1\n", None, "row 2, column days: a value is needed"),
        (f"{HEAD}P,ZZ9,,,,1,5,1\n", None, "no itinerary fits the schedule:\n  1 where a flight"),
        ("flight_1,flight_3,fare,demand\nZZ1,ZZ3,1,1\n", None, "flight_2: it is empty before"),
        ("flight,when,fare,demand\nZZ1,2026-06-08,1,1\n", None, "'when' may give the days"),
        ("flight,day,fare,demand\nZZ1,12,1,1\n", None, "may be the day of the month"),
        ("flight,onward,fare,demand\nZZ1,ZZ3,1,1\n", None, "'onward' may hold flights"),
        ("flight,date,day,fare,demand\nZZ1,2026-06-08,2,1,1\n", None, "on another day"),
        (TWO, "from,to,rate\nP,Q,35\n", "row 2, column rate: a rate is a share from 0 to 1"),
        (TWO, "from,to,rate %\nP,Q,1\n", "1 may be 1% or all"),
        (TWO, "from,to,rate\nP,P,0.1\n", "row 2, column to: it is the same itinerary"),
        (TWO, "from,to,rate\nP,Q,0.1\nP,Q,0.2\n", "row 3, column from: this pair is repeated"),
    ],
)
def test_faults_name_their_row_and_cause(matched, itineraries, recapture, message):
    with pytest.raises(InputError, match=message):
        matched(itineraries, recapture)


def test_a_table_that_names_the_instances_flights_is_taken_as_it_is(matched):
    found = matched("itinerary,flight_1,fare,demand\nP,ZZ1-NCE-4,1,1\n")
    assert paths(found) == {"P": "ZZ1-NCE-4"}


def test_flight_numbers_need_a_schedule_and_not_an_instance(given, tmp_path):
    source, settings = given(TWO)
    import_into(source, tmp_path / "out", ImportSettings())
    with pytest.raises(InputError, match="To give them by flight number, import the schedule"):
        import_into(tmp_path / "out", tmp_path / "again", settings)


def test_balancing_counts_the_itineraries_that_lose_a_flight(matched):
    one_way = SCHEDULE.replace("ZZ8,BOD,CDG,1,13:00,60\n", "")
    found = matched(f"{TWO}R,ZZ7,,,,1,1,1\n", schedule=one_way, drop_unbalanced=True)
    assert found.account.unmatched["itineraries"] == {"a flight was left out, as for balance": 1}
    found = matched(f"{TWO}R,ZZ7,,,,1,1,1\n", schedule=one_way, ferries=True)
    assert paths(found)["R-1"] == "ZZ7-CDG-1"


def with_demand(schedule):
    header, *lines = schedule.splitlines()
    return "\n".join([f"{header},demand,fare", *(f"{line},100,80" for line in lines)])


def test_a_flight_earns_by_its_itineraries_or_by_itself(matched):
    found = matched(f"{HEAD}P,ZZ7,,,,1,1,1\n", schedule=with_demand(SCHEDULE))
    revenue = dict(rows(found, "flight", "revenue", table="options"))
    assert revenue["ZZ7-CDG-1"] == 0 < revenue["ZZ8-BOD-1"]
    assert "for the 1 flight that itineraries take" in " ".join(found.account.notes)


def test_itineraries_let_a_smaller_fleet_fly_than_was_planned(matched):
    schedule = (
        "flight,origin,destination,days,departure,block_minutes,fleet,seats\n"
        "ZZ1,NCE,CDG,1,08:00,90,BIG,200\nZZ2,CDG,NCE,1,11:00,90,BIG,200\n"
        "ZZ3,NCE,CDG,2,08:00,90,SMALL,90\nZZ4,CDG,NCE,2,11:00,90,SMALL,90\n"
    )
    found = matched(f"{HEAD}P,ZZ1,,,,1,1,1\n", schedule=schedule)
    options = rows(found, "flight", "fleet", table="options")
    assert ("ZZ1-NCE-1", "SMALL") in options
    assert ("ZZ2-CDG-1", "SMALL") not in options


def test_itineraries_that_are_added_to_an_imported_folder_are_kept(given, tmp_path):
    source, settings = given(None, schedule=with_demand(SCHEDULE))
    out = tmp_path / "out"
    import_into(source, out, settings)
    (out / "itineraries.csv").write_text("itinerary,flight_1,fare,demand\nP,ZZ7-CDG-1,1,1\n")
    with pytest.warns(AssumptionWarning, match="and by itineraries too: 1"):
        read_instance(out)
    assert "counted twice" in " ".join(import_into(source, out, settings))
    instance = read_instance(out)
    assert not instance.options.revenue[instance.options.flight == instance.itineraries.flight_1]


def test_a_table_by_flight_number_may_not_lie_where_its_match_goes(given, tmp_path):
    source, _ = given(None)
    (tmp_path / "out").mkdir()
    (file := tmp_path / "out/itineraries.csv").write_text(TWO)
    with pytest.raises(InputError, match="move it out of the folder"):
        import_into(source, file.parent, ImportSettings(itineraries=file))


def workbook(file, **sheets):
    with xlsxwriter.Workbook(file) as book:
        for name, text in sheets.items():
            sheet = book.add_worksheet(name)
            for row, line in enumerate(text.splitlines()):
                sheet.write_row(row, 0, line.split(","))
    return file


def test_further_sheets_of_the_schedules_workbook(given, tmp_path):
    passengers = {"Itineraries": TWO, "Recapture rates": "from,to,rate\nP,Q,0.5\n"}
    book = workbook(tmp_path / "all.xlsx", Summer=SCHEDULE, **passengers)
    instance, told = Source.at(book, ImportSettings()).read()
    assert (len(instance.itineraries), len(instance.recapture)) == (6, 2)
    assert "Recapture rates matched: 2, one for each row and day." in told

    apart = ImportSettings(itineraries=workbook(tmp_path / "demand.xlsx", **passengers))
    instance, _ = Source.at(given(None)[0], apart).read()
    assert (len(instance.itineraries), len(instance.recapture)) == (6, 2)

    book = workbook(tmp_path / "all.xlsx", Summer=SCHEDULE, Markets=TWO)
    with pytest.raises(InputError, match="any that are called itineraries and recapture"):
        convert(book, ImportSettings(), {})


def test_an_edit_of_the_itineraries_changes_what_identifies_the_source(given):
    assert Source.at(*given(TWO)).digests != Source.at(*given(TWO.replace("50", "51"))).digests


@pytest.mark.slow
def test_the_commands_tell_of_the_itineraries(given, tmp_path):
    given(f"{TWO}R,ZZ9,,,,12,1,1\n", "from,to,rate\nP,Q,0.5\n")
    flags = ["--itineraries", "itineraries.csv", "--recapture", "recapture.csv"]
    done = atrah("import", "schedule.txt", *flags, "--out", "out", cwd=tmp_path)
    assert "2 where a flight number is not among" in done.stdout, done.stderr
    unmatched = json.loads((tmp_path / "out/import.json").read_text())["unmatched"]
    assert sum(unmatched["itineraries"].values()) == 2
    done = atrah("validate", "out", cwd=tmp_path)
    assert "6 itineraries, 2 recapture rates" in done.stdout
    assert "not used" not in done.stderr
