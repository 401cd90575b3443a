"""Reading and writing itineraries, recapture rates, crew bases and spacing."""

import pytest

from atrah import InputError
from atrah.io.tables.instance import read_instance
from atrah.schedules.folder import import_into
from atrah.schedules.legs.settings import ImportSettings
from tests.weeks import DATED, FLEETS, SHUTTLE, atrah, saved

ITINERARIES = "itinerary,flight_1,flight_2,flight_3,fare,demand\n"
RECAPTURE = "from_itinerary,to_itinerary,rate\n"
SPACING = "from_flight,to_flight,minutes,cost\n"
TABLES = {
    "fleets": f"{FLEETS},seats,lonely_cost,crew_rest_minutes\n"
    "BIG,1,30,240,2,200,500,600\nSMALL,1,30,240,2,90,,\n",
    "itineraries": f"{ITINERARIES}007,A,,,99.5,120\nNA,A,B,C,150,0.25\nR,C,,,80,60\n",
    "recapture": f"{RECAPTURE}007,R,0.35\n",
    "crew_bases": "fleet,station\nBIG,HUB\n",
    "spacing": f"{SPACING}A,C,90,2.5\n",
}
NEW_TABLES = ("itineraries", "recapture", "crew_bases", "spacing")
WINDOW_ON_B = (
    SHUTTLE["flights"]
    .replace("minutes\n", "minutes,later_minutes\n")
    .replace("10:00,60", "10:00,60,15", 1)
)


def texts(folder):
    return {table: (folder / f"{table}.csv").read_text() for table in NEW_TABLES}


@pytest.mark.parametrize(
    ("table", "text", "message"),
    [
        ("itineraries", "P,A,C,,1,1", "row 5, column flight_2: A lands at 'OUT', and C leaves"),
        ("itineraries", "P,A,Z,,1,1", "row 5, column flight_2: 'Z' is an unknown flight"),
        ("itineraries", "P,A,,B,1,1", "row 5, column flight_3: flight_2 is empty"),
        ("itineraries", "P,,B,,1,1", "row 5, column flight_1: a value is needed"),
        ("itineraries", "P,A,B,A,1,1", "row 5, column flight_3: .* has this flight twice"),
        ("itineraries", "R,A,,,1,1", "row 5, column itinerary: .* repeated from row 4"),
        ("itineraries", "P,A,,,-1,1", "row 5, column fare: '-1' is below 0"),
        ("itineraries", "P,A,,,1,", "row 5, column demand: a value is needed"),
        ("recapture", "R,NA,1.2", "row 3, column rate: a rate is a share from 0 to 1"),
        ("recapture", "R,NA,120%", "row 3, column rate: a rate is a share from 0 to 1"),
        ("recapture", "R,NA,-0.1", "row 3, column rate: '-0.1' is below 0"),
        ("recapture", "R,7,0.1", "row 3, column to_itinerary: '7' is an unknown itinerary"),
        ("recapture", "R,R,0.1", "row 3, column to_itinerary: it is the same itinerary"),
        ("recapture", "007,R,0.1", "row 3, column from_itinerary: .* repeated from row 2"),
        ("fleets", "NEW,1,30,240,2,,,", "row 4, column seats: .* needs each fleet's seats"),
        ("crew_bases", "BIG,HUBB", "row 3, column station: 'HUBB' is an unknown station"),
        ("crew_bases", "BIG,HUB", "row 3, column fleet: .* repeated from row 2"),
        ("spacing", "A,A,10,1", "row 3, column to_flight: it is the same flight"),
        ("spacing", "A,Z,10,1", "row 3, column to_flight: 'Z' is an unknown flight"),
        ("spacing", "A,B,10,-1", "row 3, column cost: '-1' is below 0"),
    ],
)
def test_a_fault_names_its_file_row_and_cause(week, table, text, message):
    with pytest.raises(InputError, match=f"{table}.csv, {message}"):
        read_instance(week(**TABLES | {table: f"{TABLES[table]}{text}\n"}))


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"fleets": SHUTTLE["fleets"]}, "fleets.csv, row 2, column seats"),
        ({"flights": WINDOW_ON_B}, "flights.csv, row 3, column later_minutes: passengers connect"),
        ({"itineraries": None}, "recapture.csv, row 2, .* unknown itinerary"),
        (
            {"itineraries": "itinerary,flight_1,flight_2,flight_3,flight_4,flight_5,fare,demand\n"},
            "itineraries.csv: an itinerary has 4 flights at most",
        ),
        (
            DATED
            | {"fleets": TABLES["fleets"], "recapture": None}
            | {"itineraries": f"{ITINERARIES}P,C,B,,1,1\n"},
            "row 2, column flight_2: it leaves before the flight that it follows",
        ),
    ],
)
def test_faults_between_tables(week, tables, message):
    with pytest.raises(InputError, match=message):
        read_instance(week(**TABLES | tables))


@pytest.mark.slow
def test_a_fault_gives_exit_2(week):
    done = atrah("validate", week(**TABLES | {"recapture": f"{RECAPTURE}R,NA,35\n"}))
    assert done.returncode == 2
    assert "recapture.csv, row 2, column rate" in done.stderr


def test_the_tables_are_written_and_imported_as_they_were_read(week, tmp_path):
    folder = week(**TABLES)
    assert texts(saved(read_instance(folder), tmp_path / "saved")) == texts(folder)
    told = import_into(folder, tmp_path / "imported", ImportSettings())
    assert texts(tmp_path / "imported") == texts(folder)
    assert any("has revenue for 3 flights that itineraries take" in line for line in told)
    fleets = read_instance(tmp_path / "imported").fleets
    assert fleets.seats.tolist() == [200, 90]
    assert fleets.lonely_cost.tolist() == [500, 0]
    assert fleets.crew_rest.tolist() == [600, 0]


def test_a_flight_that_is_dropped_for_balance_takes_its_rows_along(week, tmp_path):
    more = {
        "flights": "E,HUB,FAR,3,08:00,60\n",
        "options": "E,BIG,1,1\n",
        "itineraries": "S,D,E,,1,1\n",
        "recapture": "S,R,0.5\nR,S,0.5\n",
        "crew_bases": "BIG,FAR\n",
        "spacing": "C,E,10,1\n",
    }
    tables = {table: (SHUTTLE | TABLES)[table] + text for table, text in more.items()}
    out = tmp_path / "imported"
    told = import_into(week(**TABLES | tables), out, ImportSettings(drop_unbalanced=True))
    assert "Itineraries that were left out with those flights: 1." in told
    assert texts(out) == {table: TABLES[table] for table in NEW_TABLES}
    assert len(read_instance(out).flights) == 4
