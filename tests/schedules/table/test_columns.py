"""What the import takes for what, and that it says so."""

import gzip
import json
import zipfile

import pytest

from atrah import InputError
from atrah.schedules.convert import convert
from atrah.schedules.legs.settings import ImportSettings
from tests.schedules.samples import ROUND_TRIP, case, converted, rows
from tests.weeks import CASES, SMALL, atrah

DAILY = (
    "flight,origin,dest,days,departure,arrival{}\n"
    "ZZ1,LIS,OPO,daily,0700,0800{}\n"
    "ZZ2,OPO,LIS,daily,0900,1000{}\n"
)
BTS_PACKED = (
    "Year,Quarter,Month,DayofMonth,DayOfWeek,FlightDate,Reporting_Airline,DOT_ID_Reporting_Airline,"
    "IATA_CODE_Reporting_Airline,Tail_Number,Flight_Number_Reporting_Airline,"
    "OriginAirportID,OriginCityMarketID,Origin,"
    "Dest,CRSDepTime,DepTime,DepDelay,DepDel15,DepartureDelayGroups,DepTimeBlk,"
    "TaxiOut,WheelsOff,CRSArrTime,ArrTime,"
    "ArrTimeBlk,CRSElapsedTime,ActualElapsedTime,AirTime,Flights,Distance,"
    "LateAircraftDelay,FirstDepTime,TotalAddGTime,"
    "Div1WheelsOn,Div1TailNum,\n"
    + "".join(
        f"2025,1,1,7,2,2025-01-07,{code},19790,{code},N1,{number},10397,30397,"
        f"{route},{leaves},0815,15,1,1,0800-0859,"
        f"12,0827,{lands},0950,0900-0959,90.00,95.00,70,1,738,,,,,,\n"
        for code in ("ZZ", "YY")
        for number, route, leaves, lands in (
            (1, "ATL,MCO", "0800", "0930"),
            (2, "MCO,ATL", "1030", "1200"),
        )
    )
)
CIRIUM = """Schedule Weekly Extract Report,,
,,
Date,Mkt Al,Alliance,Op Al,Orig,Dest,Miles,Flight,Stops,Equip,Seats,Dep Term,Arr Term,\
Dep Time,Arr Time,Block Mins,\
Arr Flag,Op Days,Ops/Week,Seats/Week
Jun 2026,ZZ,,ZZ,SYD,MEL,439,11,0,738,174,3,1,2300,0035,95,1,1.3.5..,3,522
Jun 2026,ZZ,,ZZ,MEL,SYD,439,12,0,738,174,1,3,1030,1155,85,0,.2.4.6.,3,522
Jun 2026,YY,,ZZ,MEL,SYD,439,7012,0,738,174,1,3,1030,1155,85,0,.2.4.6.,3,522
Jun 2026,ZZ,,QQ,SYD,CBR,147,2001,0,DH4,74,3,,0700,0800,60,0,1234567,7,518
Jun 2026,ZZ,,ZZ,SYD,PER,2041,11,1,738,174,3,1,2300,0300,360,1,1.3.5..,3,522
Jun 2026,ZZ,,ZZ,SYD,MEL,439,901,0,73P,0,,,0100,0235,95,0,1......,1,0
Jun 2026,ZZ,,ZZ,MEL,SYD,439,902,0,73P,0,,,0400,0525,85,0,1......,1,0
Jul 2026,ZZ,,ZZ,SYD,MEL,439,11,0,321,200,3,1,2310,0045,95,1,1.3.5..,3,600
,TOTAL,,,,,,,,,,,,,,,,,24,"3,206"
"""


def with_column(header, cell):
    return DAILY.format(f",{header}", *[f",{cell}"] * 2)


@pytest.mark.parametrize(
    ("path", "settings", "expected"),
    [
        (
            "period-columns-ignored/asa.csv",
            {"week": "2008-01-07"},
            [(1, "08:00", 90), (1, "10:30", 90)],
        ),
        (
            "day-of-month/in.csv",
            {"week": "2013-06-10"},
            [(3, "08:00", 70), (3, "10:00", 75), (4, "12:00", 70), (4, "14:00", 75)],
        ),
        ("actual-times/in.csv", {}, [(1, "08:00", 70), (1, "10:00", 75)]),
        ("many-carriers/in.csv", {"carriers": "yy"}, [(2, "14:00", 90), (2, "16:30", 95)]),
        ("midnight-am-date/in.csv", {}, [(2, "08:00", 90), (2, "10:30", 95)]),
        ("datetime-cells/in.csv", {}, [(1, "07:00", 60), (1, "09:00", 60)]),
        (
            "weekday-columns/in.csv",
            {},
            [(day, *own) for day in (1, 3, 5) for own in (("09:00", 140), ("12:00", 150))],
        ),
        (
            "footer-rows/in.csv",
            {},
            [(day, *own) for day in range(1, 8) for own in (("08:00", 95), ("10:30", 85))],
        ),
        ("zone-rules/in.csv", {"week": "2027-01-13"}, [(1, "08:00", 300), (1, "15:00", 270)]),
        *(
            (
                path,
                {"daily": True},
                [(day, time, 80) for day in range(1, 8) for time in ("08:00", "10:00")],
            )
            for path in ("one-day/dated.csv", "one-day/undated.csv")
        ),
    ],
)
def test_files_as_they_come(path, settings, expected):
    assert rows(case(path, **settings), "day", "departure", "block_minutes") == expected


def test_the_account_is_printed_and_kept(tmp_path):
    source = CASES / "period-columns-ignored/in.csv"
    printed = atrah(
        "import", source, "--week", "2026-06-10", "--ignore-column", "Equip", "--out", tmp_path
    ).stdout
    record = json.loads((tmp_path / "import.json").read_text())
    assert (record["week"], record["unused_columns"], record["clock"]) == (
        "2026-06-08",
        ["Equip"],
        "Australia/Sydney",
    )
    assert (record["columns"]["valid_to"], record["left_out"]) == (
        "Disc Date",
        {"or series on other dates": 2},
    )
    assert all(
        text in printed
        for text in ("'Disc Date' for valid_to", "not use the columns 'Equip'", "local time")
    )
    assert rows(case(source, week="2026-06-08"), "planned_fleet") == [("738",)] * 14


@pytest.mark.parametrize("packing", ["csv", "csv.gz", "zip"])
def test_a_packed_download_from_the_bts(tmp_path, packing):
    with zipfile.ZipFile(tmp_path / "it.zip", "w") as archive:
        archive.writestr("On_Time_(1987_present)_2025_1.csv", BTS_PACKED)
        archive.writestr("readme.html", "<p>")
    (tmp_path / "it.csv.gz").write_bytes(gzip.compress(BTS_PACKED.encode()))
    (tmp_path / "it.csv").write_text(BTS_PACKED)
    found = convert(
        tmp_path / f"it.{packing}", ImportSettings(week="2025-01-06", carriers=["ZZ"]), {}
    )
    assert rows(found, "flight", "departure") == [("ZZ1-ATL-2", "08:00"), ("ZZ2-MCO-2", "10:30")]
    assert found.account.left_out["of other carriers"] == 2


def test_an_extract_from_cirium(tmp_path):
    found = converted(tmp_path, CIRIUM, week="2026-06-10", carriers=["ZZ"])
    assert sorted(rows(found, "flight", "planned_fleet", "service_kind")) == [
        *((f"ZZ11-SYD-{day}", "738", "passenger") for day in (1, 3, 5)),
        *((f"ZZ12-MEL-{day}", "738", "passenger") for day in (2, 4, 6)),
        ("ZZ901-SYD-1", "73P", "freight"),
        ("ZZ902-MEL-1", "73P", "freight"),
    ]
    counts = {reason.split()[0]: count for reason, count in (+found.account.left_out).items()}
    assert counts == {"operated": 7, "listed": 3, "with": 3, "or": 1}


@pytest.mark.parametrize(
    ("header", "cell", "look"),
    [
        ("Gültig ab", "01.06.2026", "a date or a period"),
        ("ValidUntil", "46203", "a date or a period"),
        ("Verkehr", "1.3.5..", "a date or a period"),
        ("Month", "6", "a date or a period"),
        ("Sched Out", "0705", "a scheduled time"),
        ("Abflug", "07:05", "a scheduled time"),
        ("A/C", "x", "an aircraft type"),
        ("Muster", "A320", "an aircraft type"),
    ],
)
def test_an_unused_column_that_may_matter_is_a_fault_until_it_is_dismissed(
    tmp_path, header, cell, look
):
    with pytest.raises(InputError, match=f"row 1: the column '{header}' looks like {look}"):
        converted(tmp_path, with_column(header, cell))
    assert converted(
        tmp_path, with_column(header, cell), ignored_columns=[header]
    ).account.unused_columns == [header]


@pytest.mark.parametrize(
    ("header", "cell"), [("Remarks", "new"), ("Miles", "738"), ("Actual out", "07:09")]
)
def test_other_columns_are_only_listed(tmp_path, header, cell):
    assert converted(tmp_path, with_column(header, cell)).account.unused_columns == [header]


@pytest.mark.parametrize(
    ("text", "settings", "message"),
    [
        (DAILY.format("", "", ""), {"week": "2026-06-08"}, "--week has no effect"),
        (
            DAILY.format("", "", ""),
            {"zones": {"*": "UTC"}},
            r"--zone \*: the schedule has no such station",
        ),
        (DAILY.format("", "", ""), {"carriers": ["YY"]}, r"no such carrier; it has ZZ \(2 rows\)"),
        (DAILY.format("", "", ""), {"date_order": "dmy"}, "--date-order has no effect"),
        (DAILY.format("", "", ""), {"daily": True}, "--daily repeats a single day"),
        (
            DAILY.format("", "", ""),
            {"ignored_columns": ["Fare"]},
            "--ignore-column Fare: there is no such",
        ),
        (
            DAILY.format("", "", "").replace("ZZ2", "B6 2"),
            {},
            r"several carriers: ZZ \(1 rows\), B6",
        ),
        (
            DAILY.format("", "", "").replace("days", "day").replace("daily", "12"),
            {},
            "may be the day of the month",
        ),
        (
            DAILY.format("", "", "").replace("days", "frequency").replace("daily", "7"),
            {},
            "may be a count",
        ),
        (
            DAILY.format("", "", "").replace("daily", "11"),
            {},
            "row 2, column days: '11' is not a pattern",
        ),
        (
            DAILY.format("", "", "") + "ZZ3,LIS,,daily,,\n",
            {},
            "row 4, column departure: a value is needed",
        ),
        (with_column("dep_delay", "5"), {}, "'departure' is likely the actual time"),
        (with_column("date", "2026-06-08"), {}, "'date' does not give the day of each flight"),
        (ROUND_TRIP, {"times_in": "UTC"}, "--times-in has no effect on SSIM"),
    ],
)
def test_what_has_no_effect_or_two_meanings_is_a_fault(tmp_path, text, settings, message):
    with pytest.raises(InputError, match=message):
        converted(tmp_path, text, **settings)


def test_an_instance_has_no_week_to_choose():
    with pytest.raises(InputError, match="--week has no effect on an instance's tables"):
        convert(SMALL[3], ImportSettings(week="2026-06-08"), {})


@pytest.mark.parametrize(
    ("path", "message"),
    [
        (
            "many-carriers/in.csv",
            r"several carriers: ZZ \(2 rows\), YY \(2 rows\); name .* --carrier CODE$",
        ),
        ("one-day/undated.csv", "--daily repeats"),
        (
            "wrong-row-number/in.csv",
            r"^\S*in.csv, row 3, column fare: give both demand and fare, or neither$",
        ),
    ],
)
def test_refusals_name_the_way_out(path, message):
    with pytest.raises(InputError, match=message):
        case(path)


def test_rows_of_units_and_totals_are_passed_over_with_a_note(tmp_path):
    header, *flights = DAILY.format("", "", "").splitlines()
    found = converted(
        tmp_path, "\n".join([header, ",IATA,IATA,,hhmm,hhmm", *flights, "Total,,,14,1600,1800"])
    )
    assert len(rows(found, "flight")) == 14
    assert (
        "no flights, such as a footer, totals or units: 2 ('IATA IATA hhmm hhmm'), 5 ("
        in found.account.notes[0]
    )
