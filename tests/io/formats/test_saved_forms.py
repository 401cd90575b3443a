"""Tables as people save them give the instance of the clean files."""

import datetime
import io
import zipfile

import pandas as pd
import pytest
import xlsxwriter

from atrah import InputError
from atrah.io.formats import hidden_cells
from atrah.io.formats.write import csv_text
from atrah.io.tables.instance import read_instance
from atrah.io.tables.instance_tables import instance_tables
from atrah.model.errors import AssumptionWarning
from tests.weeks import FLEETS, FLIGHTS, write_week

TABLES = {
    "flights": f"{FLIGHTS}\n0012,HUB,NAN,1,07:05,60\nNA,NAN,HUB,1,19:05,60\n"
    "1E3,HUB,NAN,3,00:00,60\nD,NAN,HUB,7,00:30,1100\n",
    "fleets": f"{FLEETS},max_block_hours\n74E,1,30,1440,7,40.5\n744,1,30,240,7,\n",
    "options": "flight,fleet,cost,revenue\n0012,74E,1234.5,2000\nNA,744,1.234,12000\n"
    "1E3,74E,5,\nD,744,-7,1234567\n",
    "bases": "fleet,station,opens,closes\n74E,HUB,22:00,00:00\n744,HUB,,\n",
}
NUMBERS = {"day", "block_minutes", "cost", "revenue", "max_block_hours", *FLEETS.split(",")[1:]}


def content(path):
    return [csv_text(table) for table in instance_tables(read_instance(path)).values()]


@pytest.fixture
def clean(tmp_path):
    return content(write_week(tmp_path / "clean", **TABLES))


def with_numbers(column):
    return pd.to_numeric(column) if column.name in NUMBERS else column


def frames():
    tables = {
        name: pd.read_csv(io.StringIO(text), dtype=str, keep_default_na=False)
        for name, text in TABLES.items()
    }
    return {name: table.apply(with_numbers) for name, table in tables.items()}


def replaced(*pairs):
    def change(text):
        for old, new in zip(pairs[::2], pairs[1::2], strict=True):
            text = text.replace(old, new)
        return text

    return change


def headers(change):
    return lambda text: change(text.partition("\n")[0]) + "\n" + text.partition("\n")[2]


FORMS = {
    "tabs": replaced(",", "\t"),
    "Windows line ends and padding": replaced("\n", " \r\n", ",", " , "),
    "semicolons and decimal commas": replaced(
        ",", ";", ".", ",", "1234,5", "1.234,5", "12000", "12.000", "1440", "1.440"
    ),
    "spaces between thousands": replaced(",", ";", ".", ",", "1234567", "1\xa0234\xa0567"),
    "commas between thousands": replaced(
        "1234.5", '"1,234.5"', "12000", '"12,000"', "1100", '"1,100"'
    ),
    "headers in words": headers(lambda header: header.title().replace("_", "  ")),
    "extra columns": lambda text: "".join(f"note,{line},\n" for line in text.splitlines()),
    "titles and empty rows": lambda text: (
        "sep=,\nSummer week, draft\n\n" + text.replace("\n", "\n,,\n\n")
    ),
    "names of days": replaced(
        ",1,07", ",Mon,07", ",1,19", ",lundi,19", ",3,", ",WEDNESDAY,", ",7,00", ",dim.,00"
    ),
    "compact times": replaced("07:05", "705", "19:05", "1905", "3,00:00", "2,2400", "00:30", "30"),
    "other times": replaced(
        "07:05", "7:05", "19:05", "7:05 PM", "00:30", "12:30 a.m.", "22:00,00:00", "22:00:00,24:00"
    ),
}


@pytest.mark.parametrize("form", FORMS)
def test_text_forms(week, clean, form):
    assert content(week(**{name: FORMS[form](text) for name, text in TABLES.items()})) == clean


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1251"]
)
def test_encodings(tmp_path, clean, encoding):
    for name, text in TABLES.items():
        (tmp_path / f"{name.upper()}.TSV").write_bytes(
            ("Week \u0416\n" + text.replace(",", "\t")).encode(encoding)
        )
    assert content(tmp_path) == clean


def test_names_in_a_code_page_are_read_only_if_they_look_western(week):
    def saved_with(station, encoding):
        (folder := week(**TABLES)).joinpath("flights.csv").write_bytes(
            TABLES["flights"].replace("NAN", station).encode(encoding)
        )
        return folder

    with pytest.warns(AssumptionWarning, match="Windows-1252"):
        assert "Zürich" in read_instance(saved_with("Zürich", "cp1252")).stations.name
    with pytest.raises(InputError, match=r"row 2, column destination: .* unknown code page"):
        read_instance(saved_with("Москва", "cp1251"))


def test_parquet(tmp_path, clean):
    for name, table in frames().items():
        table.to_parquet(tmp_path / f"{name}.parquet")
    assert content(tmp_path) == clean


def book(path, edit=lambda book, sheets: None):
    with xlsxwriter.Workbook(path) as saved:
        sheets = {}
        for name, table in frames().items():
            sheets[name] = sheet = saved.add_worksheet(name.title())
            sheet.write(0, 0, "A title")
            for row, values in enumerate(
                [list(table), *table.astype(object).where(table.notna(), None).to_numpy()]
            ):
                sheet.write_row(row + 2, 0, values)
        edit(saved, sheets)
    return path


def test_a_workbook_with_excels_own_times_and_numbers(tmp_path, clean):
    def edit(saved, sheets):
        sheets["flights"].write_datetime(
            "E4", datetime.time(7, 5), saved.add_format({"num_format": "hh:mm"})
        )
        sheets["flights"].write_number("E5", (19 * 60 + 5) / 1440)
        sheets["flights"].write_number("A4", 12, saved.add_format({"num_format": "0000"}))
        sheets["bases"].write_number("D4", 1, saved.add_format({"num_format": "[h]:mm"}))
        sheets["fleets"].write_number("A5", 744)
        sheets["options"].write_formula("D4", "=1000*2", None, 2000)

    assert content(book(tmp_path / "week.xlsx", edit)) == content(tmp_path) == clean


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (
            lambda saved, sheets: sheets["fleets"].write_formula("F4", "=1/0", None, "#DIV/0!"),
            "Fleets, row 4, column max_b",
        ),
        (
            lambda saved, sheets: sheets["fleets"].write_formula("F4", "=40", None, ""),
            "Fleets, row 4, column max_b",
        ),
        (
            lambda saved, sheets: sheets["flights"].write(
                "A6", 1000, saved.add_format({"num_format": 11})
            ),
            "as text",
        ),
        (
            lambda saved, sheets: sheets["flights"].write("XFD1048576", 1),
            "spans more than the limit",
        ),
    ],
)
def test_what_excel_has_spoilt_is_not_read_silently(tmp_path, edit, message):
    with pytest.raises(InputError, match=message):
        read_instance(book(tmp_path / "week.xlsx", edit))


def test_a_workbook_that_unpacks_past_the_limit_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(hidden_cells, "MOST_BYTES", 2**20)
    with zipfile.ZipFile(book(tmp_path / "week.xlsx"), "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/padding", bytes(2**20))
    with pytest.raises(InputError, match="larger than the limit of 1 MB"):
        read_instance(tmp_path / "week.xlsx")
