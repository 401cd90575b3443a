"""What calamine, the library that reads workbooks, does not tell of their cells.

It gives error cells as empty, gives formulas that were never calculated as empty or 0, and knows
nothing of how numbers are shown. An empty limit or a lost zero would be a silent misread. So a
class for each form of workbook looks before calamine does, and also refuses what is too large.
"""

import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import product
from typing import NamedTuple
from xml.etree.ElementTree import Element, fromstring

from atrah.io.limits import MOST_BYTES, MOST_CELLS

Cell = tuple[int, int]
"""A row and a column, both counted from 0."""

_BUILT_IN_SCIENTIFIC_FORMATS = {"11": "0.00E+00", "48": "##0.0E+0"}
_DISGUISING_FORMAT = re.compile(r"00+|[#0.]+E\+0+")
"""Shows 12 as 0012, or is what Excel gives a name such as 1E3 when it takes it for a number."""
_DISGUISED_NUMBER = re.compile(r"0\d+|[\d.,]+E\+\d+")

# The sheets of an .xlsx file are searched with patterns, since parsing their XML is much slower.
_CELL = rb'<(?:\w+:)?c r="([A-Z]+)(\d+)"'
_FORMULA = rb"[^>]*><(?:\w+:)?f(?:[^>]*/>|[^>]*>[^<]*</(?:\w+:)?f>)"
_ERROR = rb'[^>]* t="e"'
_FORMULA_WITHOUT_VALUE = rb'(?![^>]*t="str")' + _FORMULA + rb"(?:<v ?/>|<v></v>)?</c>"
_BROKEN_CELL = re.compile(_CELL + b"(?:" + _ERROR + b"|" + _FORMULA_WITHOUT_VALUE + b")")
_FORMULA_WITH_ZERO = re.compile(_CELL + _FORMULA + rb"<(?:\w+:)?v>0<")
_ANY_FORMULA = re.compile(rb"[<:]f[ >]")
_FILLED_COLUMN = re.compile(rb'c r="([A-Z]+)\d+"[^>/]*>')
_FILLED_ROW = re.compile(rb'row r="(\d+)"[^>/]*>')
_MERGED_CELLS = re.compile(rb'mergeCell ref="([A-Z]+)(\d+):([A-Z]+)(\d+)"')


class MergedRange(NamedTuple):
    """The first and last rows and columns of a merged cell, counted from 0."""

    top: int
    left: int
    bottom: int
    right: int


@dataclass
class Hidden:
    """What calamine does not tell of one sheet."""

    broken: list[Cell] = field(default_factory=list)
    """The errors, and the formulas that were never calculated."""
    number_formats: dict[Cell, str] = field(default_factory=dict)
    """The formats of the numbers that are shown with leading zeros or an exponent."""
    merged: list[MergedRange] = field(default_factory=list)


class Xlsx:
    """A workbook of Excel 2007 or later: a zip archive with an XML file for each sheet."""

    def __init__(self, data: bytes) -> None:
        self._archive = _open_archive(data)
        links = self._xml("xl/_rels/workbook.xml.rels")
        book = self._xml("xl/workbook.xml")
        self._sheet_files = _sheet_files(book, links)
        # Libraries that write formulas store 0 for their results, and ask Excel to calculate them
        # when it opens the file.
        self._is_uncalculated = any(
            settings.get("fullCalcOnLoad") in ("1", "true")
            for settings in book.iterfind("{*}calcPr")
        )

    def hidden(self, sheet: str) -> Hidden:
        """Find what calamine does not tell of a sheet."""
        xml = self._archive.read(self._sheet_files[sheet])
        rows = max(map(int, _FILLED_ROW.findall(xml)), default=0)
        last_column = max(map(_column_index, set(_FILLED_COLUMN.findall(xml))), default=0)
        _require_size(sheet, rows * (last_column + 1))
        merged = [
            MergedRange(int(top) - 1, _column_index(left), int(bottom) - 1, _column_index(right))
            for left, top, right, bottom in _MERGED_CELLS.findall(xml)
        ]
        return Hidden(self._broken_cells(xml), self._number_formats(xml), merged)

    def _broken_cells(self, xml: bytes) -> list[Cell]:
        if b't="e"' not in xml and not _ANY_FORMULA.search(xml):
            return []
        broken = _matching_cells(_BROKEN_CELL, xml)
        if self._is_uncalculated:
            broken += _matching_cells(_FORMULA_WITH_ZERO, xml)
        return broken

    def _number_formats(self, xml: bytes) -> dict[Cell, str]:
        formats = {}
        for style, number_format in _disguising_styles(self._formats_by_style()).items():
            number_in_style = re.compile(_CELL + rb' s="%d"(?: t="n")?>' % style)
            for cell in _matching_cells(number_in_style, xml):
                formats[cell] = number_format
        return formats

    def _formats_by_style(self) -> list[str]:
        if "xl/styles.xml" not in self._archive.namelist():
            return []
        styles = self._xml("xl/styles.xml")
        custom_formats = {
            element.get("numFmtId"): element.get("formatCode")
            for element in styles.iterfind(".//{*}numFmt")
        }
        formats = _BUILT_IN_SCIENTIFIC_FORMATS | custom_formats
        cell_styles = styles.iterfind("{*}cellXfs/{*}xf")
        return [formats.get(style.get("numFmtId")) or "" for style in cell_styles]

    def _xml(self, member: str) -> Element:
        return fromstring(self._archive.read(member))


class Xls:
    """A binary workbook of Excel 2003 or earlier, which xlrd looks into."""

    def __init__(self, data: bytes) -> None:
        import xlrd  # most runs have no use for it

        self._book = xlrd.open_workbook(
            file_contents=data, formatting_info=True, logfile=io.StringIO()
        )
        self._error_type = xlrd.XL_CELL_ERROR

    def hidden(self, sheet: str) -> Hidden:
        """Find what calamine does not tell of a sheet."""
        book = self._book
        cells = book.sheet_by_name(sheet)
        formats = [book.format_map[style.format_key].format_str or "" for style in book.xf_list]
        disguising = _disguising_styles(formats)
        hidden = Hidden()
        for row, column in product(range(cells.nrows), range(cells.ncols)):
            if cells.cell_type(row, column) == self._error_type:
                hidden.broken.append((row, column))
            style = cells.cell_xf_index(row, column)
            if style in disguising:
                hidden.number_formats[row, column] = disguising[style]
        for top, past_bottom, left, past_right in cells.merged_cells:
            hidden.merged.append(MergedRange(top, left, past_bottom - 1, past_right - 1))
        return hidden


class Ods:
    """An OpenDocument workbook: a zip archive with one XML file for all sheets."""

    def __init__(self, data: bytes) -> None:
        content = fromstring(_open_archive(data).read("content.xml"))
        self._sheets = {
            _attributes(table)["name"]: _hidden_in_ods(table)
            for table in content.iterfind(".//{*}table")
        }

    def hidden(self, sheet: str) -> Hidden:
        """Return what calamine does not tell of a sheet."""
        return self._sheets[sheet]


def _hidden_in_ods(table: Element) -> Hidden:
    hidden = Hidden()
    for (row, column), element in _filled_ods_cells(table):
        attributes = _attributes(element)
        shown = "".join(element.itertext()).strip()
        is_uncalculated = "formula" in attributes and "value-type" not in attributes
        if is_uncalculated or attributes.get("value-type") == "error":
            hidden.broken.append((row, column))
        elif _DISGUISED_NUMBER.fullmatch(shown):
            hidden.number_formats[row, column] = "0" * len(shown) if shown.isdigit() else "0E+0"
        height = int(attributes.get("number-rows-spanned", 1))
        width = int(attributes.get("number-columns-spanned", 1))
        if height * width > 1:
            hidden.merged.append(MergedRange(row, column, row + height - 1, column + width - 1))
    return hidden


def _filled_ods_cells(table: Element) -> Iterator[tuple[Cell, Element]]:
    """Yield each cell that is not empty. The file stores a run of equal rows or cells once."""
    next_row = 0
    width = 0
    for row_element in table.iterfind(".//{*}table-row"):
        rows = _repeated(next_row, _attributes(row_element).get("number-rows-repeated"))
        next_row = rows.stop
        next_column = 0
        for element in row_element:
            attributes = _attributes(element)
            columns = _repeated(next_column, attributes.get("number-columns-repeated"))
            next_column = columns.stop
            if "value-type" in attributes or "formula" in attributes:
                width = max(width, columns.stop)
                _require_size(_attributes(table)["name"], rows.stop * width)
                for cell in product(rows, columns):
                    yield cell, element


def _repeated(start: int, count: str | None) -> range:
    return range(start, start + int(count or 1))


def _attributes(element: Element) -> dict[str, str]:
    """Return an element's attributes, without the namespaces in their names."""
    return {name.split("}")[-1]: value for name, value in element.items()}


def _sheet_files(book: Element, links: Element) -> dict[str, str]:
    """Return the member of an .xlsx archive that holds each sheet."""
    targets = {link.get("Id"): link.attrib["Target"] for link in links}
    return {
        sheet.attrib["name"]: posixpath.join("xl", targets[link]).lstrip("/")
        for sheet in book.iterfind(".//{*}sheet")
        for attribute, link in sheet.items()
        if attribute.endswith("}id")
    }


def _disguising_styles(formats_by_style: list[str]) -> dict[int, str]:
    return {
        style: number_format
        for style, number_format in enumerate(formats_by_style)
        if _DISGUISING_FORMAT.fullmatch(number_format)
    }


def _open_archive(data: bytes) -> zipfile.ZipFile:
    archive = zipfile.ZipFile(io.BytesIO(data))
    if sum(member.file_size for member in archive.infolist()) > MOST_BYTES:
        raise ValueError(f"unpacked, it is larger than the limit of {MOST_BYTES // 2**20} MB")
    return archive


def _require_size(sheet: str, cells: int) -> None:
    if cells > MOST_CELLS:
        raise ValueError(f"the sheet {sheet} spans more than the limit of {MOST_CELLS:,} cells")


def _matching_cells(pattern: re.Pattern[bytes], xml: bytes) -> list[Cell]:
    return [(int(digits) - 1, _column_index(letters)) for letters, digits in pattern.findall(xml)]


def _column_index(letters: bytes) -> int:
    """Return 0 for the column A, and 26 for AA."""
    number = 0
    for letter in letters:
        number = 26 * number + letter - ord("A") + 1
    return number - 1
