"""Work as a maintenance system exports it: overlapping, and for tails that the period lacks."""

import pandas as pd
import pytest

import atrah as library
from atrah.io.tables.instance import read_instance
from atrah.io.tables.instance_tables import instance_tables
from atrah.model.errors import AssumptionWarning, InputError
from atrah.schedules.folder import import_into
from atrah.schedules.legs.settings import ImportSettings
from atrah.stages.instance import Source
from tests.weeks import DATED

PROGRAMME = {
    "programme": "fleet,check,check_minutes,check_interval_days\nBIG,A,600,90\nBIG,W,300,8\n",
    "bases": "fleet,station,check\nBIG,HUB,\nSMALL,HUB,\nBIG,HUB,A\nBIG,HUB,W\n",
}
REQUEST = "table,column\nwork,unknown tails\n"


def work(*pieces):
    """Each piece has its tail, station, two times in June such as `08 12`, and a kind or None."""
    rows = [
        f"{tail},{station},2026-06-{starts}:00,2026-06-{ends}:00,{kind is not None},{kind or ''}\n"
        for tail, station, starts, ends, kind in pieces
    ]
    return "tail,station,starts,ends,is_check,check_kind\n" + "".join(rows)


WITH_STRANGERS = work(
    ("X7", "FAR", "08 12", "08 14", "C"),
    ("N1", "HUB", "08 12", "08 14", None),
    ("X7", "HUB", "08 13", "08 12", None),
    ("X5", "HUB", "08 12", "08 14", None),
)


def as_read(week, *pieces):
    instance = read_instance(week(**DATED | PROGRAMME | {"work": work(*pieces)}))
    columns = instance_tables(instance)["work"]
    kinds = columns.get("check_kind", [""] * len(columns["tail"]))
    rows = zip(columns["starts"], columns["ends"], columns["is_check"], kinds, strict=True)
    return [
        (starts[8:13], ends[8:13], kind if check else None) for starts, ends, check, kind in rows
    ]


def test_overlapping_work_is_joined_and_counts_as_its_longest_kind(week):
    with pytest.warns(
        AssumptionWarning, match="4 of its rows into 1, the first being rows 2 and 3"
    ):
        joined = as_read(
            week,
            ("N1", "HUB", "08 19", "08 22", "W"),
            ("N1", "HUB", "08 12", "08 20", None),
            ("N1", "HUB", "08 13", "08 14", "A"),
            ("N1", "HUB", "08 15", "08 16", ""),
        )
    assert joined == [("08 12", "08 22", "A")]


def test_work_that_is_joined_with_a_check_is_a_check(week):
    pieces = ("N1", "HUB", "08 12", "08 20", None), ("N1", "HUB", "08 13", "08 14", "")
    assert as_read(week, *pieces) == [("08 12", "08 20", "")]


def test_work_that_only_touches_or_is_of_another_tail_stays_apart(week):
    pieces = [("N1", "HUB", "08 12", "08 14", ""), ("N1", "HUB", "08 14", "08 16", None)]
    assert len(as_read(week, *pieces, ("N2", "HUB", "08 13", "08 15", None))) == 3


def test_a_check_that_is_too_late_to_bind_does_not_make_binding_work_a_check(week):
    pieces = ("N1", "HUB", "10 12", "12 00", None), ("N1", "HUB", "11 00", "13 00", "A")
    assert as_read(week, *pieces) == [("10 12", "12 00", None), ("11 00", "13 00", "A")]


def test_work_at_two_stations_at_once_is_a_fault_even_behind_a_shorter_piece(week):
    pieces = ("N1", "HUB", "08 12", "08 20", None), ("N1", "HUB", "08 13", "08 14", None)
    with pytest.raises(InputError, match=r"row 4, column starts: .* in row 2, which is at another"):
        as_read(week, *pieces, ("N1", "OUT", "08 15", "08 16", None))


def test_unknown_tails_are_named_with_the_way_to_pass_them_over(week):
    with pytest.raises(InputError) as raised:
        read_instance(week(**DATED, work=WITH_STRANGERS))
    summary, first_row, *_ = str(raised.value).splitlines()
    assert "(3 of its rows): X5, X7;" in summary
    assert summary.endswith("the row work,unknown tails")
    assert "work.csv, row 2, column tail: 'X7' is an unknown tail" in first_row


@pytest.mark.parametrize("form", ["folder", "frames", "workbook"])
def test_on_request_their_work_is_passed_over_with_a_note(week, tmp_path, form):
    instance = week(**DATED, work=WITH_STRANGERS, ignored=REQUEST)
    frames = {file.stem: pd.read_csv(file, dtype=str) for file in instance.iterdir()}
    if form == "frames":
        instance = frames
    if form == "workbook":
        instance = tmp_path / "all.xlsx"
        with pd.ExcelWriter(instance, engine="xlsxwriter") as book:
            for name, frame in frames.items():
                frame.to_excel(book, sheet_name=name, index=False)
    plan = pd.DataFrame({"flight": list("ABCD"), "tail": "N1", "check_before": False})
    with pytest.warns(AssumptionWarning, match=r"passed over the work of unknown .*: X5, X7"):
        assert library.check(instance, plan).valid


def test_a_slip_in_a_known_name_is_never_passed_over(week):
    folder = week(**DATED, work=work(("n-1", "HUB", "08 12", "08 14", None)), ignored=REQUEST)
    with pytest.raises(InputError, match="row 2, column tail: 'n-1' is an unknown tail"):
        read_instance(folder)


def test_the_request_is_part_of_what_identifies_an_instance_and_other_rows_are_not(week):
    def digests(ignored):
        return Source.at(week(**DATED, work=WITH_STRANGERS, ignored=ignored)).digests

    assert digests(REQUEST) == digests(f"{REQUEST}flights,remarks\n")
    assert digests(REQUEST) != digests("table,column\nflights,remarks\n")


@pytest.mark.parametrize("place", ["source", "out"])
def test_an_import_heeds_the_request_in_its_source_and_in_its_folder(week, tmp_path, place):
    source = week(**DATED)
    out = tmp_path / "out"
    out.mkdir()
    folder = source if place == "source" else out
    (folder / "work.csv").write_text(WITH_STRANGERS)
    (folder / "ignored.csv").write_text(REQUEST)
    import_into(source, out, ImportSettings())
    assert len(read_instance(out).period.work) == 1
