import datetime
import shutil

import pandas as pd
import pytest
import rustyssim

import atrah as library
from atrah import InputError
from atrah.schedules.export.export import export
from atrah.schedules.folder import import_into
from atrah.schedules.legs.settings import ImportSettings
from tests.schedules.samples import carrier, leg, ssim
from tests.weeks import atrah, outside

WEEK = datetime.date(2026, 1, 12)
FLEETS = "fleet,aircraft,turn_minutes,check_minutes,check_interval_days,seats,hourly_cost\n"
SOURCE = ssim(
    carrier(),
    leg(1, "CDG-LHR", "0800+0100 0815+0000", days="135").replace("320      ", "320JCYM  "),
    "4 9W    10101J              AB010CDGLHRXX 9001".ljust(200),
    leg(2, "LHR-CDG", "0915+0000 1130+0100", days="135"),
    leg(3, "CDG-NCE", "2200+0100 2330+0100", days="7", fleet="321"),
    leg(
        3,
        "NCE-CDG",
        "0030+0100 0200+0100",
        sequence=2,
        period="06JAN2601FEB26",
        variation="11",
        fleet="321",
    ),
    leg(8, "CDG-ORY", "1200+0100 1300+0100", fleet="BUS"),
    leg(9, "CDG-LHR", "1800+0100 1815+0000", period="19JAN2631JAN26"),
)


@pytest.fixture
def planned(tmp_path):
    """The 321 is the cheaper, so every flight gets it."""
    (tmp_path / "it.ssim").write_text(SOURCE)
    (tmp_path / "own.csv").write_text(f"{FLEETS}320,1,30,300,7,150,5000\n321,1,30,300,7,200,4000\n")
    import_into(
        tmp_path / "it.ssim",
        tmp_path / "week",
        ImportSettings(week=WEEK, fleets=tmp_path / "own.csv"),
    )
    return library.solve(tmp_path / "week", tmp_path / "plan", gap=0)


def fleets_on_import(source, folder, week):
    import_into(source, folder, ImportSettings(week=week))
    return dict(
        pd.read_csv(folder / "flights.csv", dtype=str)[["flight", "planned_fleet"]]
        .to_numpy()
        .tolist()
    )


def test_the_summary_and_the_page_tell_what_changed_type(planned, tmp_path):
    between = [{"from": "320", "to": "321", "flights": 6, "gain": 7500}]
    assert planned.summary["type_changes"] == {
        "planned": 8,
        "changed": 6,
        "gain": 7500,
        "unpriced": 0,
        "between": between,
    }
    words = "6 of 8 flights changed type, for a gain of +7,500"
    assert words in planned.headline()
    assert words in (tmp_path / "plan/report.html").read_text()


def test_another_parser_reads_the_types_and_onward_flights(planned, tmp_path):
    done = atrah("export", "plan/plan.csv", "--like", "it.ssim", "--out", "new.ssim", cwd=tmp_path)
    assert "the week from Monday 2026-01-12, with 8 flights, 6 of them on a new type" in done.stdout
    _, legs, segments = rustyssim.split_ssim_to_dataframes(str(tmp_path / "new.ssim"))
    columns = "flight_number", "period_of_operation_from", "days_of_operation", "aircraft_type"
    assert [
        tuple(cell.strip() for cell in row) for row in legs.select(*columns, "onward_flight").rows()
    ] == [
        ("1", "12JAN26", "1 3 5", "321", "9W    2"),
        ("2", "12JAN26", "1 3", "321", "9W    11"),  # flight 1, after one whole day
        ("2", "16JAN26", "5", "321", "9W    32"),
        ("3", "11JAN26", "7", "321", "9W    3"),
        ("3", "12JAN26", "1", "321", "9W    1"),
        ("3", "18JAN26", "7", "321", "9W    3"),
        ("3", "19JAN26", "1", "321", "9W    1"),
        ("8", "12JAN26", "1", "BUS", ""),
    ]
    assert [text.strip() for text in segments["data"]] == ["XX 9001"]
    assert fleets_on_import(tmp_path / "new.ssim", tmp_path / "again", WEEK) == dict.fromkeys(
        planned.plan.flight, "321"
    )


def test_nothing_else_in_a_record_is_lost(planned, tmp_path):
    def rest(text):
        legs = (line for line in text.splitlines() if line.startswith("3") and line[5:9] != "   9")
        return {
            line[:9] + line[11:14] + line[35:72] + line[75:137] + line[146:194] for line in legs
        }

    export(tmp_path / "plan", tmp_path / "it.ssim", out := tmp_path / "new.ssim", None, {})
    lines = out.read_text().splitlines()
    assert rest(out.read_text()) == rest(SOURCE)
    assert ({len(line) for line in lines}, len(lines) % 5) == ({200}, 0)
    serials = [int(line[194:]) for line in lines if line[0] != "0"]
    assert serials == list(range(1, len(serials) + 1))


def test_what_does_not_fit_is_refused(planned, tmp_path):
    source, out = tmp_path / "it.ssim", tmp_path / "new.ssim"
    bare = shutil.copy(tmp_path / "plan/plan.csv", tmp_path / "bare.csv")
    with pytest.raises(InputError, match=r"it fits 2 weeks .* --week"):
        export(bare, source, out, None, {})
    with pytest.raises(InputError, match="is the source or the plan itself"):
        export(bare, source, source, WEEK, {})
    bare.write_text(bare.read_text().replace(",321,", ",neo,"))
    with pytest.raises(InputError, match="--type neo=CODE"):
        export(bare, source, out, WEEK, {})
    source.write_text(SOURCE.replace("09150915", "09200920"))
    with pytest.raises(InputError, match="3 of its flights leave at other times, such as 9W2-LHR-"):
        export(bare, source, out, WEEK, {"neo": "32Q"})
    assert not out.exists()


@pytest.mark.parametrize("week", ["2005-05-23", "2005-06-06"])
def test_the_published_sample_goes_there_and_back(tmp_path, week):
    import_into(
        source := outside("raw/ssim/sample.ssim"),
        tmp_path / "week",
        ImportSettings(week=week, drop_unbalanced=True),
    )
    plan = library.solve(tmp_path / "week", tmp_path / "plan").plan
    export(tmp_path / "plan", source, tmp_path / "new.ssim", None, {})
    again = fleets_on_import(tmp_path / "new.ssim", tmp_path / "again", week)
    assert [again[name] for name in plan.flight] == plan.fleet.tolist()


def test_new_times_and_dropped_flights_go_back(planned, tmp_path):
    """With a turn of 75 minutes, flight 2 must leave later."""
    what_if = {
        "turn_minutes": 75,
        "later_minutes": {"9W2-LHR": 15},
        "drop_cost": {"9W3-CDG": 0, "9W3-NCE": 0},
    }
    library.solve(tmp_path / "week", tmp_path / "moved", gap=0, settings={"what_if.set": what_if})
    told = export(tmp_path / "moved", tmp_path / "it.ssim", tmp_path / "new.ssim", None, {})
    assert {"3 flights leave at a new time.", "2 flights that the plan leaves out are gone."} < set(
        told
    )
    import_into(
        tmp_path / "new.ssim", tmp_path / "again", ImportSettings(week=WEEK, clock="Europe/Paris")
    )
    again = pd.read_csv(tmp_path / "again/flights.csv")
    assert set(zip(again.series, again.departure, again.block_minutes, strict=True)) == {
        ("9W1-CDG", "08:00", 75),
        ("9W2-LHR", "10:30", 75),
    }
