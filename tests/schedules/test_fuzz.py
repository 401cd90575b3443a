"""Any bytes give an instance or a clear error."""

import io
import tempfile
import zipfile
from pathlib import Path

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from atrah import InputError
from atrah.network.build import build_network
from atrah.schedules.legs.settings import ImportSettings
from atrah.stages.instance import Source
from tests.io.formats.test_saved_forms import TABLES, book
from tests.schedules.samples import ROUND_TRIP
from tests.weeks import write_week

PIECES = [
    b"",
    b"\n",
    b",",
    b";",
    b'"',
    b" ",
    b"0",
    b"9",
    b"-",
    b".",
    b"1e999",
    b"00XXX00",
    b"2400",
    b"\xff",
    b"\0",
    b"9" * 30,
]
LOCAL = "date,flight,origin,destination,departure,arrival,seats\n"
LOCAL += "2026-01-12,1,CDG,NCE,8:00,9:30,90\n12/01/26,2,NCE,CDG,1100,1230+0,\n"


def damaged(original):
    def apply(edits):
        data = bytearray(original)
        for at, length, piece in edits:
            data[at : at + (len(piece) if length is None else length)] = piece
        return bytes(data)

    piece = st.sampled_from(PIECES) | st.binary(max_size=3) | st.text(max_size=2).map(str.encode)
    edit = st.tuples(
        st.randoms().map(lambda random: random.randrange(len(original))),
        st.none() | st.integers(0, 9),
        piece,
    )
    return st.lists(edit, min_size=1, max_size=3).map(apply) | st.binary(max_size=200)


def assert_instance_or_clear_error(path, importing=None):
    try:
        week, _ = Source.at(path, importing).read()
    except InputError as error:
        message = str(error)
    else:
        message = f"{path.parent}: an instance"
        assert build_network(week).tasks.flights.sum() == len(week.flights) > 0
    assert message.startswith((str(path.parent), "flights", "options", "connections"))


@pytest.mark.slow
@pytest.mark.parametrize("table", TABLES)
@settings(max_examples=150)
@given(st.data())
def test_tables(table, data):
    with tempfile.TemporaryDirectory() as scratch:
        folder = write_week(Path(scratch, "week"), **TABLES)
        (folder / f"{table}.csv").write_bytes(data.draw(damaged(TABLES[table].encode())))
        assert_instance_or_clear_error(folder)


@pytest.mark.slow
@pytest.mark.parametrize("original", [ROUND_TRIP, LOCAL], ids=["SSIM", "local times"])
@settings(max_examples=400)
@given(st.data(), st.sampled_from([None, "2026-01-12"]))
def test_schedules(original, data, week):
    with tempfile.TemporaryDirectory() as scratch:
        (file := Path(scratch, "schedule.txt")).write_bytes(data.draw(damaged(original.encode())))
        assert_instance_or_clear_error(file, ImportSettings(week=week, date_order="dmy"))


@settings(max_examples=100)
@given(st.data())
def test_parquet(data):
    with tempfile.TemporaryDirectory() as scratch:
        folder = write_week(Path(scratch, "week"), **TABLES | {"options": None})
        original = pd.read_csv(io.StringIO(TABLES["options"]), dtype=str).to_parquet()
        (folder / "options.parquet").write_bytes(data.draw(damaged(original)))
        assert_instance_or_clear_error(folder)


@pytest.mark.slow
@settings(max_examples=150)
@given(st.data())
def test_workbooks(data):
    with tempfile.TemporaryDirectory() as scratch:
        with zipfile.ZipFile(book(Path(scratch, "good.xlsx"))) as good:
            members = {name: good.read(name) for name in good.namelist()}
        name = data.draw(
            st.sampled_from(sorted(name for name in members if name.startswith("xl/")))
        )
        with zipfile.ZipFile(file := Path(scratch, "week.xlsx"), "w") as archive:
            for member, content in (members | {name: data.draw(damaged(members[name]))}).items():
                archive.writestr(member, content)
        assert_instance_or_clear_error(file)
