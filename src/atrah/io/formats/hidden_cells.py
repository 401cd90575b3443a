"""What calamine does not tell of a workbook's cells, though an empty limit or a lost zero would be a silent misread.

It gives error cells as empty and formulas that were never calculated as empty or 0, and knows nothing of how numbers
are shown. There is a class for each form of workbook, which looks before calamine does and refuses what is too large.
"""

import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from xml.etree import ElementTree

from atrah.io.limits import MOST_BYTES, MOST_CELLS

Cell = tuple[int, int]
"""Row and column, from 0."""

_SCIENTIFIC = {"11": "0.00E+00", "48": "##0.0E+0"}
_DISGUISE = re.compile(r"00+|[#0.]+E\+0+")
"""Forms that show 12 as 0012, and those that Excel gives a name such as 1E3 when it takes it for a number."""
_CELL = rb'<(?:\w+:)?c r="([A-Z]+)(\d+)"'
_FORMULA = rb"[^>]*><(?:\w+:)?f(?:[^>]*/>|[^>]*>[^<]*</(?:\w+:)?f>)"
_BROKEN = re.compile(
    _CELL + rb'(?:[^>]* t="e"|(?![^>]*t="str")' + _FORMULA + rb"(?:<v ?/>|<v></v>)?</c>)"
)
_PLACEHOLDER = re.compile(_CELL + _FORMULA + rb"<(?:\w+:)?v>0<")


@dataclass
class Hidden:
    """Of one sheet."""

    broken: list[Cell] = field(default_factory=list)
    forms: dict[Cell, str] = field(default_factory=dict)
    """Of the numbers that are shown in disguise."""
    merged: list[tuple[Cell, Cell]] = field(default_factory=list)
    """First and last cells."""


class Xlsx:
    def __init__(self, data: bytes) -> None:
        self._archive = _archive(data)
        targets = {
            link.get("Id"): link.attrib["Target"]
            for link in self._xml("xl/_rels/workbook.xml.rels")
        }
        book = self._xml("xl/workbook.xml")
        self._members = {
            sheet.attrib["name"]: posixpath.join("xl", targets[link]).lstrip("/")
            for sheet in book.iterfind(".//{*}sheet")
            for key, link in sheet.items()
            if key.endswith("}id")
        }
        # Libraries that write formulas store 0 for their results, and ask Excel to calculate them on opening.
        self._uncalculated = any(
            own.get("fullCalcOnLoad") in ("1", "true") for own in book.iterfind("{*}calcPr")
        )

    def hidden(self, sheet: str) -> Hidden:
        xml, found = self._archive.read(self._members[sheet]), Hidden()
        columns = (
            max(map(_column, set(re.findall(rb'c r="([A-Z]+)\d+"[^>/]*>', xml))), default=0) + 1
        )
        _require_size(
            sheet, columns * max(map(int, re.findall(rb'row r="(\d+)"[^>/]*>', xml)), default=0)
        )
        if b't="e"' in xml or re.search(rb"[<:]f[ >]", xml):
            patterns = [_BROKEN, *[_PLACEHOLDER] * self._uncalculated]
            found.broken = [_cell(*place) for pattern in patterns for place in pattern.findall(xml)]
        for style, form in self._disguising_styles().items():
            found.forms |= {
                _cell(*place): form
                for place in re.findall(_CELL + rb' s="%d"(?: t="n")?>' % style, xml)
            }
        ranges = re.findall(rb'mergeCell ref="([A-Z]+)(\d+):([A-Z]+)(\d+)"', xml)
        found.merged = [(_cell(*corners[:2]), _cell(*corners[2:])) for corners in ranges]
        return found

    def _disguising_styles(self) -> dict[int, str]:
        if "xl/styles.xml" not in self._archive.namelist():
            return {}
        styles = self._xml("xl/styles.xml")
        forms = _SCIENTIFIC | {
            form.get("numFmtId"): form.get("formatCode") for form in styles.iterfind(".//{*}numFmt")
        }
        used = [
            forms.get(style.get("numFmtId")) or "" for style in styles.iterfind("{*}cellXfs/{*}xf")
        ]
        return {style: form for style, form in enumerate(used) if _DISGUISE.fullmatch(form)}

    def _xml(self, member: str) -> ElementTree.Element:
        return ElementTree.fromstring(self._archive.read(member))


class Xls:
    def __init__(self, data: bytes) -> None:
        import xlrd

        self._book = xlrd.open_workbook(
            file_contents=data, formatting_info=True, logfile=io.StringIO()
        )
        self._error = xlrd.XL_CELL_ERROR

    def hidden(self, sheet: str) -> Hidden:
        book, own = self._book, self._book.sheet_by_name(sheet)
        forms = [book.format_map[style.format_key].format_str or "" for style in book.xf_list]
        disguises = {style: form for style, form in enumerate(forms) if _DISGUISE.fullmatch(form)}
        cells = [(row, column) for row in range(own.nrows) for column in range(own.ncols)]
        return Hidden(
            [cell for cell in cells if own.cell_type(*cell) == self._error],
            {
                cell: disguises[style]
                for cell in cells
                if (style := own.cell_xf_index(*cell)) in disguises
            },
            [
                ((top, left), (bottom - 1, right - 1))
                for top, bottom, left, right in own.merged_cells
            ],
        )


class Ods:
    def __init__(self, data: bytes) -> None:
        tables = ElementTree.fromstring(_archive(data).read("content.xml")).iterfind(".//{*}table")
        self._hidden = {_attributes(table)["name"]: self._look_at(table) for table in tables}

    def hidden(self, sheet: str) -> Hidden:
        return self._hidden[sheet]

    def _look_at(self, table: ElementTree.Element) -> Hidden:
        found = Hidden()
        for (row, column), element in self._cells(table):
            own, shown = _attributes(element), "".join(element.itertext()).strip()
            if own.get("value-type") == "error" or ("formula" in own and "value-type" not in own):
                found.broken.append((row, column))
            elif re.fullmatch(r"0\d+|[\d.,]+E\+\d+", shown):
                found.forms[row, column] = "0" * len(shown) if shown.isdigit() else "0E+0"
            rows, columns = (
                int(own.get(f"number-{side}-spanned", 1)) for side in ("rows", "columns")
            )
            if rows * columns > 1:
                found.merged.append(((row, column), (row + rows - 1, column + columns - 1)))
        return found

    def _cells(self, table: ElementTree.Element) -> Iterator[tuple[Cell, ElementTree.Element]]:
        """Those that are not empty. Runs of equal rows and cells are stored once."""
        top = widest = 0
        for line in table.iterfind(".//{*}table-row"):
            rows, left = (
                range(top, top := top + int(_attributes(line).get("number-rows-repeated", 1))),
                0,
            )
            for element in line:
                own = _attributes(element)
                columns = range(left, left := left + int(own.get("number-columns-repeated", 1)))
                if "value-type" in own or "formula" in own:
                    _require_size(_attributes(table)["name"], top * (widest := max(widest, left)))
                    yield from (((row, column), element) for row in rows for column in columns)


def _attributes(element: ElementTree.Element) -> dict[str, str]:
    """Without their namespaces."""
    return {key.rpartition("}")[2]: value for key, value in element.items()}


def _archive(data: bytes) -> zipfile.ZipFile:
    archive = zipfile.ZipFile(io.BytesIO(data))
    if sum(member.file_size for member in archive.infolist()) > MOST_BYTES:
        raise ValueError(f"unpacked, it is larger than the limit of {MOST_BYTES >> 20} MB")
    return archive


def _require_size(sheet: str, cells: int) -> None:
    if cells > MOST_CELLS:
        raise ValueError(f"the sheet {sheet} spans more than the limit of {MOST_CELLS:,} cells")


def _cell(letters: bytes, digits: bytes) -> Cell:
    return int(digits) - 1, _column(letters)


def _column(letters: bytes) -> int:
    number = 0
    for letter in letters:
        number = 26 * number + letter - ord("A") + 1
    return number - 1
