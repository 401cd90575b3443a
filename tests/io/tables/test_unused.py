"""Every unused table and column is named, unless atrah wrote it or the user dismissed it."""

import json
import shutil
import warnings

import pandas as pd
import pytest

import atrah as library
from atrah.schedules.folder import import_into
from atrah.schedules.legs.settings import ImportSettings
from atrah.stages.instance import Source
from tests.schedules.samples import ROUND_TRIP
from tests.weeks import CASES, DATED, EXAMPLE, SHUTTLE, atrah

CASE = CASES / "unused-table/in"
IN_CASE = {"flights": ["latest_departure"], "fleets": ["a_check_hours"]}
NAMES = ("curfews", "latest_departure", "a_check_hours")


def unused(folder, importing=None):
    found = Source.at(folder, importing).unused()
    return found.tables, found.columns


def with_columns(text, **columns):
    header, *rows = text.splitlines()
    lines = [",".join([header, *columns]), *(",".join([row, *columns.values()]) for row in rows)]
    return "\n".join(lines) + "\n"


def frames():
    return {file.stem: pd.read_csv(file) for file in CASE.iterdir()}


@pytest.mark.slow
def test_the_commands_and_the_result_name_them(tmp_path):
    for command in (["validate"], ["solve", "--quiet", "--out", tmp_path], ["check", tmp_path]):
        done = atrah(command[0], CASE, *command[1:])
        assert done.returncode == 0
        assert [done.stderr.count(name) for name in (*NAMES, "ignored.csv")] == [1, 1, 1, 1]
    summary = json.loads((tmp_path / "summary.json").read_text())
    assert summary["unused"] == {"tables": ["curfews.csv"], "columns": IN_CASE}
    assert "a_check_hours" in (tmp_path / "report.html").read_text()


def test_advance_names_what_it_loses(week, tmp_path):
    folder = week(**DATED, cabins="tail,seats\nN1,150\n")
    library.solve(folder, tmp_path / "out")
    done = atrah(
        "advance", folder, tmp_path / "out", "--to", "2026-06-09", "--out", tmp_path / "next"
    )
    assert "the table 'cabins.csv' is not used" in done.stderr
    assert unused(tmp_path / "next") == ([], {})


def test_python_warns_at_every_call():
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("default")
        library.solve(frames())
        result = library.solve(frames())
    assert sum("'curfews' is not used" in str(each.message) for each in caught) == 2
    assert result.summary["unused"] == {"tables": ["curfews"], "columns": IN_CASE}


def test_sheets_are_named_unless_blank_or_dismissed(tmp_path):
    ignored = pd.DataFrame({"table": ["My notes"]})
    sheets = frames() | {"Sheet2": pd.DataFrame(), "My notes": ignored, "Ignored": ignored}
    with pd.ExcelWriter(tmp_path / "week.xlsx") as writer:
        for name, frame in sheets.items():
            frame.to_excel(writer, sheet_name=name, index=False)
    (tmp_path / "slots.csv").write_text("station\nBGO\n")
    assert unused(tmp_path / "week.xlsx") == (["curfews"], IN_CASE)
    assert unused(tmp_path) == (["curfews", "slots.csv"], IN_CASE)


def test_tables_in_every_form_are_named(week):
    folder = week()
    names = ["flights.xls", "slots.csv.gz", "slots.json", "stands/part-0.parquet"]
    for name in (*names, "README.txt", "map.pdf", "~$lock.xlsx", "results/cache/a/b.parquet"):
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text("x")
    assert unused(folder) == ([name.partition("/")[0] for name in names], {})


def test_a_column_is_named_beside_the_fault_that_it_explains(week):
    done = atrah("validate", week(bases="fleet,station,bay\nBIG,HUB,1\nBIG,HUB,2\n"))
    assert done.returncode == 2
    assert "the column 'bay' of bases is not used" in done.stderr


def test_a_column_with_no_header_is_named_if_it_holds_something(week):
    folder = week(bases="fleet,station,,\nBIG,HUB,,\nSMALL,HUB,,closed on Sundays\n")
    assert unused(folder) == ([], {"bases": ["unnamed 4"]})


def test_dismissing_takes_only_what_is_listed(tmp_path):
    folder = shutil.copytree(CASE, tmp_path / "in")
    listed = (
        "table,column\ncurfews,\nflights.csv,Latest Departure\nfleets,\nflights,a_check_hours\n"
    )
    (folder / "ignored.csv").write_text(listed)
    assert unused(folder) == ([], {"fleets": ["a_check_hours"]})
    (folder / "ignored.csv").write_text("flight\nZZ9\n")
    assert unused(folder) == (["curfews.csv", "ignored.csv"], IN_CASE)


def test_what_atrah_wrote_or_reads_makes_no_noise(tmp_path):
    assert unused(EXAMPLE) == ([], {})
    (tmp_path / "summer.ssim").write_text(ROUND_TRIP)
    folder = tmp_path / "week"
    import_into(tmp_path / "summer.ssim", folder, ImportSettings(week="2026-01-12"))
    library.solve(folder, folder)
    shutil.copy(folder / "plan.csv", folder / "mine.csv")
    summary = library.solve(folder, folder, start=folder / "mine.csv").summary
    assert summary["unused"] == {"tables": [], "columns": {}}
    (folder / "mine.csv").rename(folder / "source_plan.csv")

    def edit(name):
        (folder / name).write_text((folder / name).read_text() + "\n")

    edit("fleets.csv")
    assert unused(folder) == ([], {})
    edit("options.csv")  # from here on, a change of seats would have no effect
    assert "seats" in unused(folder)[1]["fleets"]


def test_an_import_within_a_run_names_them(week, tmp_path):
    folder = week(curfews="station\nOUT\n", fleets=with_columns(SHUTTLE["fleets"], owner="x"))
    assert unused(folder, ImportSettings(decimal=".")) == (["curfews.csv"], {"fleets": ["owner"]})
    flights = with_columns(SHUTTLE["flights"], gate="1", remark="x")
    (tmp_path / "schedule.csv").write_text(flights)
    (tmp_path / "bases.csv").write_text("fleet,station,bays\nANY,HUB,2\n")
    settings = ImportSettings(
        times_in="UTC", bases=tmp_path / "bases.csv", ignored_columns=["remark"]
    )
    found = unused(tmp_path / "schedule.csv", settings)
    assert found == ([], {"bases": ["bays"], "schedule.csv": ["gate"]})


@pytest.mark.parametrize("table", ["work", "bans"])
def test_a_week_refuses_the_tables_of_a_period(week, table):
    with pytest.raises(library.InputError, match=f"the table {table} needs a table tails"):
        unused(week(**{table: "tail,station\nN1,HUB\n"}))
