"""Rows that cannot be read are refused, or skipped and counted."""

import json

import pytest

from atrah import InputError
from tests.schedules.samples import SOUND_ROWS, TABLE_HEADER, converted, rows
from tests.weeks import atrah
from tests.workflow.sweeps import jobs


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
        converted(tmp_path, TABLE_HEADER + SOUND_ROWS + bad)
    found = converted(tmp_path, TABLE_HEADER + SOUND_ROWS + bad, skip_bad_rows=True)
    assert rows(found, "destination") == [("NCE",), ("CDG",)]
    assert (found.account.left_out_in_words(), found.account.bad_rows) == ("1 leg in bad rows", [4])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (SOUND_ROWS + "2026-06-08,ZZ3,Q9Q,CDG,09:00,60", "--zone Q9Q"),
        (SOUND_ROWS + "08/06/2026,ZZ3,NCE,CDG,09:00,60", "--date-order"),
        (
            SOUND_ROWS.replace(",90", ",-90") + "2026-06-08,ZZ3,NCE,CDG,09:00,60",
            "2 of 3 rows are bad",
        ),
    ],
)
def test_a_doubt_about_the_whole_file_is_not_skipped(tmp_path, text, cause):
    with pytest.raises(InputError, match=cause):
        converted(tmp_path, TABLE_HEADER + text, skip_bad_rows=True)


@pytest.mark.slow
def test_the_command_and_the_workflow_skip_bad_rows(tmp_path):
    (tmp_path / "it.csv").write_text(TABLE_HEADER + SOUND_ROWS + "2026-06-08,ZZ3,CDG,LYS,09:00,-12")
    told = atrah("import", "it.csv", "--skip-bad-rows", "--out", "in", cwd=tmp_path)
    assert "Left out 1 leg in bad rows." in told.stdout
    assert json.loads((tmp_path / "in/import.json").read_text())["bad_rows"] == [4]
    jobs(
        tmp_path, {"instances": [{"path": "it.csv", "skip_bad_rows": True}], "strategy": "compact"}
    )
    summary = json.loads((tmp_path / "results/default/it/compact/summary.json").read_text())
    assert "1 leg in bad rows" in summary["stages"]["instance"]["assumed"]
