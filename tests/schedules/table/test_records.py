"""Records of flown flights as they are published: with bad rows, seconds, and in parts."""

import datetime
import json

import pytest

from atrah import InputError
from atrah.io.tables.instance import read_instance
from atrah.schedules.convert import holds_tables
from atrah.schedules.folder import import_into
from atrah.schedules.history import delays
from atrah.schedules.legs.settings import ImportSettings
from tests.schedules.samples import case, converted, rows
from tests.weeks import CASES, atrah
from tests.workflow.sweeps import jobs

HEADER = "date,flight,origin,destination,departure,block_minutes\n"
SOUND = "2026-06-08,ZZ1,CDG,NCE,08:00,90\n2026-06-08,ZZ2,NCE,CDG,11:00,90\n"
(TWINS,) = (CASES / "bts-cancelled-twin").iterdir()
(SECONDS,) = (CASES / "seconds-in-times").iterdir()


@pytest.mark.parametrize("order", [(0, 1, 2, 3), (0, 2, 1, 3)])
def test_a_cancelled_twin_is_left_out(tmp_path, order):
    lines = TWINS.read_text().splitlines()
    found = converted(tmp_path, "\n".join(lines[line] for line in order), week="2008-03-17")
    assert rows(found, "origin", "destination") == [("SLC", "HLN"), ("HLN", "SLC")]
    assert "1 leg cancelled, beside a twin" in found.account.left_out_in_words()


@pytest.mark.parametrize(
    "bad",
    [
        "2026-06-08,ZZ3,CDG,LYS,09:00,-12",
        "2026-06-08,ZZ3,CDG,LYS,9 o'clock,60",
        "2026-06-31,ZZ3,CDG,LYS,09:00,60",
        "2026-06-08,ZZ3,CDG,,09:00,60",
        "2026-06-08,ZZ3,CDG,LYS,09:00,60,extra",
        "2026-06-08,ZZ1,CDG,LYS,08:00,60",
    ],
)
def test_a_bad_row_is_refused_or_skipped_and_counted(tmp_path, bad):
    with pytest.raises(InputError, match=r"(?s)row 4.*--skip-bad-rows"):
        converted(tmp_path, HEADER + SOUND + bad)
    found = converted(tmp_path, HEADER + SOUND + bad, skip_bad_rows=True)
    assert rows(found, "destination") == [("NCE",), ("CDG",)]
    assert (found.account.left_out_in_words(), found.account.bad_rows) == ("1 leg in bad rows", [4])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (SOUND + "2026-06-08,ZZ3,Q9Q,CDG,09:00,60", "--zone Q9Q"),
        (SOUND + "08/06/2026,ZZ3,NCE,CDG,09:00,60", "--date-order"),
        (SOUND.replace(",90", ",-90") + "2026-06-08,ZZ3,NCE,CDG,09:00,60", "2 of 3 rows are bad"),
    ],
)
def test_a_doubt_about_the_whole_file_is_not_skipped(tmp_path, text, cause):
    with pytest.raises(InputError, match=cause):
        converted(tmp_path, HEADER + text, skip_bad_rows=True)


def test_the_command_and_the_workflow_skip_bad_rows(tmp_path):
    (tmp_path / "it.csv").write_text(HEADER + SOUND + "2026-06-08,ZZ3,CDG,LYS,09:00,-12")
    told = atrah("import", "it.csv", "--skip-bad-rows", "--out", "in", cwd=tmp_path)
    assert "Left out 1 leg in bad rows." in told.stdout
    assert json.loads((tmp_path / "in/import.json").read_text())["bad_rows"] == [4]
    jobs(
        tmp_path, {"instances": [{"path": "it.csv", "skip_bad_rows": True}], "strategy": "compact"}
    )
    summary = json.loads((tmp_path / "results/default/it/compact/summary.json").read_text())
    assert "1 leg in bad rows" in summary["stages"]["instance"]["assumed"]


def test_seconds_are_rounded_with_a_note():
    day = "2019-06-13"
    found = case(SECONDS, from_date=day, to_date=day, times_in="UTC", clock="UTC")
    assert rows(found, "departure", "block_minutes") == [("06:00", 73), ("08:10", 64)]
    assert "Rounded times with seconds to the nearest minute." in found.account.notes


@pytest.mark.parametrize(
    ("leaves", "block", "expected"),
    [
        ("07:12:29", "1:29:30", (1, "07:12", 90)),
        ("07.12.30", "90", (1, "07:13", 90)),
        ("11:59:45 AM", "90", (1, "12:00", 90)),
        ("23:59:59.5", "90", (2, "00:00", 90)),
        ("05:12:41Z", "90", (1, "07:13", 90)),
        ("0.300475", "90", (1, "07:13", 90)),
        ("15.06.26 07.12.41", "90", (1, "07:13", 90)),
        ("15.06.26 07:12", "90", (1, "07:12", 90)),
    ],
)
def test_each_spelling_of_seconds(tmp_path, leaves, block, expected):
    found = converted(tmp_path, f"{HEADER}2026-06-15,ZZ1,CDG,NCE,{leaves},{block}\n")
    assert rows(found, "day", "departure", "block_minutes") == [expected]


def test_a_folder_of_parquet_parts_is_a_schedule():
    parts = CASES / "spark-folder/flights"
    assert len(rows(case(parts, week="2026-06-08"), "flight")) == 28
    assert holds_tables(parts.parent)


def test_the_delays_of_a_long_record_stay_within_the_limit_on_rows(tmp_path, monkeypatch):
    (tmp_path / "it.csv").write_text(HEADER + SOUND)
    import_into(tmp_path / "it.csv", tmp_path / "in", ImportSettings())
    record = "date,flight,tail,origin,destination,departure,block_minutes,arr_delay\n"
    for day in range(9):
        date = datetime.date(2026, 5, 1 + day)
        record += f"{date},ZZ1,T1,CDG,NCE,08:00,90,{day}\n{date},ZZ2,T1,NCE,CDG,11:00,90,0\n"
    (tmp_path / "record.csv").write_text(record)
    monkeypatch.setattr(delays, "MOST_ROWS", 7)
    told = delays.write_delays(tmp_path / "record.csv", tmp_path / "in", ImportSettings(), 0)
    assert "only 3 of the 9 days begin a scenario" in told[-1]
    assert read_instance(tmp_path / "in").delays.minutes.tolist() == [0, 0, 4, 0, 8, 0]
