"""Workbooks of every form, packed tables and folders of parts."""

import gzip
import shutil
import zipfile

import pandas as pd
import pytest
import xlwt
from odf.opendocument import OpenDocumentSpreadsheet
from odf.table import CoveredTableCell, Table, TableCell, TableRow
from odf.text import P

from atrah import InputError
from atrah.io.tables.instance import read_instance
from atrah.io.tables.sources import table_digests
from tests.weeks import CASES, FLEETS, SHUTTLE, SMALL

HEADER = [*FLEETS.split(","), "max_cycles"]
ROWS = [["BIG", 1, 30, 240, 2], ["SMALL", 1, 30, 240, 2]]


def with_case(folder, name):
    shutil.copytree(SMALL[3], folder, dirs_exist_ok=True)
    for file in (CASES / name).iterdir():
        (folder / f"{file.stem}.csv").unlink(missing_ok=True)
    return shutil.copytree(CASES / name, folder, dirs_exist_ok=True)


def test_formulas_that_were_never_calculated_are_not_zeros(tmp_path):
    with pytest.raises(
        InputError, match=r"row 2, column cost: the cell is an error, or a formula that was never"
    ):
        read_instance(with_case(tmp_path, "formulas-not-calculated"))


def test_a_merged_cell_holds_for_all_that_it_covers(tmp_path):
    assert read_instance(with_case(tmp_path, "merged-cells")).fleets.max_cycles.tolist() == [
        8,
        8,
        8,
    ]


def write_xls(path, *, broken):
    sheet = (book := xlwt.Workbook()).add_sheet("Fleets")
    book.add_sheet("Sheet2")
    for row, cells in enumerate([HEADER, *ROWS]):
        for column, cell in enumerate(cells):
            sheet.write(row, column, cell)
    if broken:
        sheet.row(1).set_cell_error(5, "#DIV/0!")
    else:
        sheet.write_merge(1, 2, 5, 5, 8)
    book.save(path)


def write_ods(path, *, broken):
    def cell(value, **attributes):
        typed = (
            {"valuetype": "string"}
            if isinstance(value, str)
            else {"valuetype": "float", "value": value}
        )
        (made := TableCell(**typed, **attributes)).addElement(P(text=str(value)))
        return made

    limit = TableCell(formula="of:=4*2") if broken else cell(8, numberrowsspanned=2)
    table, book = Table(name="Fleets"), OpenDocumentSpreadsheet()
    for cells, more in zip([HEADER, *ROWS], [[], [limit], [CoveredTableCell()]], strict=True):
        table.addElement(row := TableRow())
        for each in [*map(cell, cells), *more]:
            row.addElement(each)
    book.spreadsheet.addElement(table)
    book.save(str(path))


@pytest.mark.parametrize(("suffix", "write"), [("xls", write_xls), ("ods", write_ods)])
def test_other_workbooks_are_read_with_the_same_care(week, suffix, write):
    write((folder := week(fleets=None)) / f"fleets.{suffix}", broken=False)
    assert read_instance(folder).fleets.max_cycles.tolist() == [8, 8]
    write(folder / f"fleets.{suffix}", broken=True)
    with pytest.raises(InputError, match="row 2, column max_cycles: the cell is an error"):
        read_instance(folder)
    assert read_instance(week()).fleets.max_cycles.tolist() == [float("inf")] * 2


def test_packed_tables(week):
    folder = week(fleets=None, bases=None)
    (folder / "fleets.csv.gz").write_bytes(packed := gzip.compress(SHUTTLE["fleets"].encode()))
    with zipfile.ZipFile(folder / "bases.zip", "w") as archive:
        archive.writestr("export.txt", SHUTTLE["bases"])
    assert (len(read_instance(folder).fleets), len(read_instance(folder).bases)) == (2, 2)
    (folder / "fleets.csv.gz").write_bytes(packed[:-9])
    with pytest.raises(InputError, match=r"fleets.csv.gz: cannot be unpacked"):
        read_instance(folder)


def test_a_folder_of_parquet_parts_is_read(tmp_path):
    assert len(read_instance(with_case(tmp_path, "parquet-folder")).hangars) == 1


def test_a_column_that_parts_the_folder_is_not_lost(week):
    folder = week()
    pd.DataFrame({"station": ["HUB", "OUT"], "checks_per_night": [2, 3]}).to_parquet(
        folder / "hangars", partition_cols=["station"]
    )
    (folder / "hangars/_SUCCESS").touch()
    before, hangars = table_digests(folder), read_instance(folder).hangars
    assert (hangars.station.tolist(), hangars.checks_per_night.tolist()) == ([0, 1], [2, 3])
    shutil.rmtree(folder / "hangars/station=OUT")
    assert table_digests(folder) != before
