import pytest

from atrah import InputError
from atrah.io.tables.instance import read_instance
from tests.weeks import FLEETS, FLIGHTS, SHUTTLE


def changed(table, old, new):
    assert old in SHUTTLE[table]
    return {table: SHUTTLE[table].replace(old, new, 1)}


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        (changed("flights", ",day,", ",dy,"), r"flights.csv, row 1: the column 'day' is missing"),
        (
            changed("options", "revenue", "cost"),
            r"options.csv, row 1: the column 'cost' is repeated",
        ),
        (
            changed("options", "B,BIG", "B,HUGE"),
            r"options.csv, row 4, column fleet: 'HUGE' is an unknown fleet",
        ),
        (
            changed("options", "B,BIG", "Z,BIG"),
            r"options.csv, row 4, column flight: 'Z' is an unknown flight",
        ),
        (
            changed("options", "B,BIG", "A,BIG"),
            r"options.csv, row 4, column flight: "
            r"flight 'A' with fleet 'BIG' is repeated from row 2",
        ),
        (
            changed("options", "100", "nan"),
            r"options.csv, row 2, column cost: 'nan' is not a number",
        ),
        (changed("options", "100", "1e999"), r"options.csv, row 2, column cost: '1e999' is beyond"),
        (
            changed("options", "100", "1,1,00"),
            r"options.csv, row 2: 6 cells stand under 4 column names",
        ),
        (
            changed("options", "A,BIG,100,300\nA,SMALL,50,150\n", ""),
            r"flights.csv, row 2.*'A' has no fleet",
        ),
        (
            changed("flights", "C,HUB", "A,HUB"),
            r"flights.csv, row 4, column flight: flight 'A' is repeated from row 2",
        ),
        (
            changed("flights", "D,OUT,HUB", "D,OUT,FAR"),
            r"flights.csv, row 5.*'FAR'.* 1 arrivals and 0 departures.* D \(row 5\)",
        ),
        (changed("flights", "1,08:00", "8,08:00"), r"flights.csv, row 2, column day: '8' is not"),
        (
            changed("flights", "08:00", "25:00"),
            r"flights.csv, row 2, column departure: '25:00' is not a time",
        ),
        (
            changed("flights", "08:00,60", "08:00,0"),
            r"row 2, column block_minutes: '0' is not a whole number from 1",
        ),
        (
            changed("flights", "08:00,60", "08:00,"),
            r"row 2, column block_minutes: a value is needed",
        ),
        (
            changed("fleets", "240,2", "240,15"),
            r"fleets.csv, row 2, column check_interval_days: '15' .* 1 to 14",
        ),
        (
            changed("fleets", "BIG,1", "BIG,1.5"),
            r"fleets.csv, row 2, column aircraft: '1.5' is not a whole number",
        ),
        ({"flights": FLIGHTS}, r"flights.csv: there are no flights"),
        (
            {"bases": "fleet,station,opens,closes\nBIG,HUB,22:00,\n"},
            r"bases.csv, row 2, column closes: give both",
        ),
        (
            {"fleets": f"{FLEETS},max_block_hours\nBIG,1,30,240,2,-1\n"},
            r"column max_block_hours: '-1' is below 0",
        ),
        (
            {"hangars": "station,checks_per_night\nHBU,1\n"},
            r"hangars.csv, row 2.*'HBU' is an unknown station",
        ),
        (
            changed("options", "revenue", "revenu"),
            r"row 1: the column 'revenu' would be passed over; call it 'revenue'",
        ),
        (
            changed("options", "A,BIG", '"A,BIG'),
            r"options.csv, row 2: .*quotation mark is never closed",
        ),
        (changed("flights", "08:00", "8.00"), r"row 2, column departure: '8.00' is not a time"),
        (changed("flights", "08:00", "8"), r"row 2, column departure: '8' is not a time"),
        (
            {"hangar": "station,checks_per_night\nHUB,0\n"},
            r"hangar.csv would be passed over; call it hangars",
        ),
        (
            {"options": "flight;fleet;cost\nA;BIG;1.234\n"},
            r"row 2, column cost: '1.234' may be 1.234 or 1234",
        ),
        (
            {"options": "flight;fleet;cost\nA;BIG;1,5\nB;BIG;2.5\n"},
            r"row 3, column cost: '2.5' does not have",
        ),
        (
            {"options": None},
            r"fleets.csv: there is no options table, and no column seats or hourly_cost",
        ),
        (
            {"fleets": FLEETS + "\nX,1,1,1,1" * 101},
            r"fleets.csv: has more than the limit of 100 rows",
        ),
        (
            changed("bases", "BIG,HUB", "BIG,hub."),
            r"bases.csv, row 2.*'hub.' has no flights; did you mean 'HUB'",
        ),
        ({"bases": None}, r"there is no table bases"),
        ({"bases": ""}, r"bases.csv: there is no table"),
        (
            {"connections": "from_flight,to_flight\nA,C\n"},
            r"connections.csv, row 2.*lands at 'OUT'.*leaves 'HUB'",
        ),
        (
            {"connections": "from_flight,to_flight\nA,B\nA,D\n"},
            r"connections.csv, row 3.*: from_flight 'A' is repeated",
        ),
        (
            {"turns": "fleet,station,turn_minutes\nBIG,OTU,40\n"},
            r"turns.csv, row 2.*'OTU' is an unknown station",
        ),
    ],
)
def test_a_fault_is_named_with_file_row_and_cause(week, tables, message):
    with pytest.raises(InputError, match=message):
        read_instance(week(**tables))


def test_identifiers_stay_text(week):
    names = ["0012", "NA", "1E3", "74E"]
    tables = {table: SHUTTLE[table] for table in ("flights", "options")}
    for old, new in zip("ABCD", names, strict=True):
        tables = {table: text.replace(f"\n{old},", f"\n{new},") for table, text in tables.items()}
    assert read_instance(week(**tables)).flights.name.tolist() == names


def test_all_faults_are_listed_at_once(week):
    with pytest.raises(InputError) as raised:
        read_instance(
            week(**changed("flights", "08:00", "early"), **changed("fleets", "BIG,1", "BIG,-1"))
        )
    assert [fault.column for fault in raised.value.faults] == ["departure", "aircraft"]
