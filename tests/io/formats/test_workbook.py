"""Workbooks of every form are read as their users see them."""

import pytest
import xlwt
from odf.opendocument import OpenDocumentSpreadsheet
from odf.table import CoveredTableCell, Table, TableCell, TableRow
from odf.text import P

from atrah import InputError
from atrah.io.tables.instance import read_instance
from tests.io.cases import with_case
from tests.weeks import FLEETS

HEADER = [*FLEETS.split(","), "max_cycles"]
ROWS = [["BIG", 1, 30, 240, 2], ["SMALL", 1, 30, 240, 2]]


def test_formulas_that_were_never_calculated_are_not_zeros(tmp_path):
    with pytest.raises(
        InputError, match=r"row 2, column cost: the cell is an error, or a formula that was never"
    ):
        read_instance(with_case(tmp_path, "formulas-not-calculated"))


def test_a_merged_cell_holds_for_all_that_it_covers(tmp_path):
    fleets = read_instance(with_case(tmp_path, "merged-cells")).fleets
    assert fleets.max_cycles.tolist() == [8, 8, 8]


def write_xls(path, *, broken):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Fleets")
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
        made = TableCell(**typed, **attributes)
        made.addElement(P(text=str(value)))
        return made

    limit = TableCell(formula="of:=4*2") if broken else cell(8, numberrowsspanned=2)
    table = Table(name="Fleets")
    book = OpenDocumentSpreadsheet()
    for cells, more in zip([HEADER, *ROWS], [[], [limit], [CoveredTableCell()]], strict=True):
        row = TableRow()
        table.addElement(row)
        for element in [*map(cell, cells), *more]:
            row.addElement(element)
    book.spreadsheet.addElement(table)
    book.save(str(path))


@pytest.mark.parametrize(("suffix", "write"), [("xls", write_xls), ("ods", write_ods)])
def test_other_workbooks_are_read_with_the_same_care(week, suffix, write):
    folder = week(fleets=None)
    write(folder / f"fleets.{suffix}", broken=False)
    assert read_instance(folder).fleets.max_cycles.tolist() == [8, 8]
    write(folder / f"fleets.{suffix}", broken=True)
    with pytest.raises(InputError, match="row 2, column max_cycles: the cell is an error"):
        read_instance(folder)
    assert read_instance(week()).fleets.max_cycles.tolist() == [float("inf")] * 2
