from collections import Counter

import pytest

import atrah as library
from atrah import InputError
from atrah.model.errors import AssumptionWarning
from atrah.schedules.folder import import_into
from atrah.schedules.legs.settings import ImportSettings
from tests.schedules.samples import ROUND_TRIP, carrier, converted, imported, leg, ssim
from tests.weeks import atrah, outside

OUT = "CDG-LHR", "0800+0100 0815+0000"


def week(folder, *records, **settings):
    return imported(folder, ssim(*records), **{"week": "2026-01-14", "clock": "UTC"} | settings)


def test_each_carrier_block_has_its_own_time_mode(tmp_path):
    records = carrier("L"), leg(1, *OUT), "5 9W", "", carrier("U", "U2"), leg(7, *OUT, code="U2")
    flights, _ = week(tmp_path, *records, carriers=["9W", "U2"])
    assert flights == [("9W1-CDG-1", 1, "07:00", 75), ("U27-CDG-1", 1, "08:00", 15)]


@pytest.mark.parametrize(
    ("details", "days"),
    [
        ({"period": "13JAN2616JAN26", "days": "1234567"}, [2, 3, 4, 5]),
        ({"period": "05JAN2600XXX00", "days": "27"}, [2, 7]),
        ({"period": "00XXX0014JAN26", "days": "27"}, [2]),
        ({"period": "29DEC2528FEB26", "days": "13", "rate": "2"}, [1, 3]),
        ({"period": "05JAN2628FEB26", "days": "13", "rate": "2"}, []),
    ],
)
def test_periods_and_days(tmp_path, details, days):
    flights, _ = week(tmp_path, carrier(), leg(1, *OUT, **details), leg(2, *OUT))
    assert [day for name, day, *_ in flights if name.startswith("9W1")] == days


@pytest.mark.parametrize(
    ("times", "variation", "expected"),
    [
        ("2300+0000 0100+0000", "  ", (1, "23:00", 120)),
        ("2300+0000 0100+0000", "01", (1, "23:00", 120)),
        ("2200+0000 2400+0000", "00", (1, "22:00", 120)),
        ("2400+0000 0130+0000", "  ", (2, "00:00", 90)),
        ("2230-0800 0830+1100", "02", (2, "06:30", 900)),
        ("0030+0900 1230-1000", "0A", (7, "15:30", 420)),
        ("0030+0900 1230-1000", "  ", (7, "15:30", 420)),
    ],
)
def test_midnight_and_the_date_line(tmp_path, times, variation, expected):
    assert (
        week(tmp_path, carrier(), leg(1, "AAA-BBB", times, variation=variation))[0][0][1:]
        == expected
    )


@pytest.mark.parametrize(
    "second",
    [
        {"days": "1", "period": "06JAN2601FEB26", "variation": "11"},
        {"days": "7", "variation": "11"},
        {"days": "7"},
    ],
)
def test_a_later_leg_after_sunday_midnight_is_forced_to_connect(tmp_path, second):
    legs = (
        leg(1, "AAA-BBB", "2200+0000 2330+0000", days="7"),
        leg(1, "BBB-CCC", "0030+0000 0200+0000", sequence=2, **second),
    )
    flights = [("9W1-BBB-1", 1, "00:30", 90), ("9W1-AAA-7", 7, "22:00", 90)]
    assert week(tmp_path, carrier(), *legs) == (flights, [("9W1-AAA-7", "9W1-BBB-1")])
    assert week(tmp_path, carrier(), *legs, connections=False) == (flights, [])


def test_free_text_repeats_and_missing_line_ends_change_nothing(tmp_path):
    clean, lines = imported(tmp_path, ROUND_TRIP, week="2026-01-12"), ROUND_TRIP.splitlines()
    noisy = "\r\n".join(["3 copies were sent", "2nd issue", *lines[:4], "", *lines[3:]])
    for text in (noisy, "".join(line.ljust(200) for line in lines)):
        assert imported(tmp_path, text, week="2026-01-12") == clean


@pytest.mark.parametrize(
    ("records", "settings", "message"),
    [
        (
            [carrier(), leg(1, *OUT)],
            {"week": None},
            "runs from 2026-01-05 to 2026-01-31; choose a week",
        ),
        ([carrier(), leg(1, *OUT)], {"week": "2027-01-01"}, "no flight leaves in the week"),
        (
            [carrier(), leg(1, *OUT, period="31FEB2631MAR26")],
            {},
            "row 4: '31FEB26' in positions 15 to 21 is not a date",
        ),
        ([carrier(), leg(1, *OUT)[:50]], {}, "row 4: .* is not an offset from UTC"),
        (
            [carrier(), leg(1, *OUT), leg(1, *OUT, fleet="321")],
            {},
            "row 5: 9W1 leaves CDG at the same time in row 4",
        ),
        ([leg(1, *OUT)], {}, "row 3: a leg stands before any carrier record"),
        ([carrier(), leg(1, *OUT)], {"clock": "Paris"}, "'Paris' is not a time zone"),
    ],
)
def test_faults(tmp_path, records, settings, message):
    with pytest.raises(InputError, match=message):
        week(tmp_path, *records, **settings)


@pytest.mark.slow
def test_from_the_published_sample_to_a_plan_in_two_commands(tmp_path):
    tables, out = tmp_path / "week", tmp_path / "out"
    assert (
        "Assumed"
        in atrah(
            "import", outside("raw/ssim/sample.ssim"), "--week", "2005-05-23", "--out", tables
        ).stdout
    )
    assert atrah("solve", tables, "--out", out).returncode == 0
    assert library.check(tables, out / "plan.csv").valid
    types = Counter(
        row.rpartition(",")[2] for row in (tables / "flights.csv").read_text().splitlines()[1:]
    )
    cabins = {"733-W18Y112": 31, "733-Y133": 6, "735-W18Y97": 9, "735-Y118": 22}
    assert types == cabins | {"AT7": 28, "772": 16}


def test_a_file_that_was_cut_short_is_read_with_a_warning(tmp_path):
    with pytest.warns(AssumptionWarning, match="cut short"):
        assert (
            len(imported(tmp_path, ROUND_TRIP.partition("3 9W    2")[0], week="2026-01-12")[0]) == 3
        )


def test_a_through_value_takes_the_place_of_forced_connections(tmp_path):
    legs = (
        leg(1, "CDG-NCE", "0800+0100 0930+0100"),
        leg(1, "NCE-CDG", "1030+0100 1200+0100", sequence=2),
    )
    tables = converted(
        tmp_path, ssim(carrier(), *legs), "it.ssim", week="2026-01-12", through_value=600
    ).tables
    assert "connections" not in tables
    assert [list(column) for column in tables["throughs"].values()] == [
        ["9W1-CDG-1"],
        ["9W1-NCE-1"],
        [600],
    ]


def test_a_ferry_brings_back_the_aircraft_of_a_flight_with_no_return(tmp_path):
    (tmp_path / "it.ssim").write_text(ssim(carrier(), leg(1, "CDG-NCE", "0800+0100 0930+0100")))
    import_into(
        tmp_path / "it.ssim", tmp_path / "week", ImportSettings(week="2026-01-12", ferries=True)
    )
    result = library.solve(tmp_path / "week", gap=0)
    assert (result.status, sorted(result.plan.origin), result.summary["dropped_flights"]) == (
        "optimal",
        ["CDG", "NCE"],
        1,
    )
