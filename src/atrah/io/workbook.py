"""Excel workbooks.

Calamine reads the values. It gives error cells and formulas that were never calculated as empty, and knows nothing of
how numbers are shown, so the sheet's XML is searched for those cells: an empty limit or a lost zero would be a silent
misread.
"""

import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from atrah.io.cells import BROKEN_CELL, Scientific
from atrah.io.limits import MOST_CELLS, MOST_UNPACKED_BYTES
from atrah.io.text import read_bytes
from atrah.model.errors import Fault, InputError

WORKBOOKS = (".xlsx", ".xlsm")
_SCIENTIFIC = {"11": "0.00E+00", "48": "##0.0E+0"}
_CELL = rb'<(?:\w+:)?c r="([A-Z]+)(\d+)"'
_BROKEN = re.compile(
    _CELL + rb'(?:[^>]* t="e"|(?![^>]*t="str")[^>]*><f(?:[^>]*/>|[^>]*>[^<]*</f>)(?:<v ?/>|<v></v>)?</c>)'
)


class Workbook:
    def __init__(self, path: Path) -> None:
        from python_calamine import CalamineWorkbook

        self.path, data = path, read_bytes(path)
        with self._reading():
            self._archive = zipfile.ZipFile(io.BytesIO(data))
            if sum(member.file_size for member in self._archive.infolist()) > MOST_UNPACKED_BYTES:
                raise ValueError(f"unpacked, it is larger than the limit of {MOST_UNPACKED_BYTES >> 20} MB")
            targets = {link.get("Id"): link.attrib["Target"] for link in self._xml("xl/_rels/workbook.xml.rels")}
            self._members = {
                sheet.attrib["name"]: posixpath.join("xl", targets[link]).lstrip("/")
                for sheet in self._xml("xl/workbook.xml").iterfind(".//{*}sheet")
                for key, link in sheet.items()
                if key.endswith("}id")
            }
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        self.sheets = list(self._members)

    def rows(self, name: str) -> list[list[Any]]:
        with self._reading():
            xml = self._archive.read(self._members[name])
            columns = max(map(_column, set(re.findall(rb'c r="([A-Z]+)\d+"[^>/]*>', xml))), default=0) + 1
            if columns * max(map(int, re.findall(rb'row r="(\d+)"[^>/]*>', xml)), default=0) > MOST_CELLS:
                raise ValueError(f"the sheet {name} spans more than the limit of {MOST_CELLS:,} cells")
            rows: list[list[Any]] = self._book.get_sheet_by_name(name).to_python(skip_empty_area=False)
            if b't="e"' in xml or b"<f" in xml:
                for column, row in _BROKEN.findall(xml):
                    _put(rows, int(row) - 1, _column(column), BROKEN_CELL)
            for style, form in self._disguising_styles().items():
                for column, row in re.findall(_CELL + rb' s="%d"(?: t="n")?>' % style, xml):
                    if isinstance(value := rows[int(row) - 1][_column(column)], int | float) and value % 1 == 0:
                        shown = Scientific(f"{value:.0f}") if "E" in form else f"{value:0{len(form)}.0f}"
                        rows[int(row) - 1][_column(column)] = shown
            return rows

    def _disguising_styles(self) -> dict[int, str]:
        """Those that show 12 as 0012, and those that Excel gives a name such as 1E3 when it takes it for a number."""
        if "xl/styles.xml" not in self._archive.namelist():
            return {}
        styles = self._xml("xl/styles.xml")
        forms = _SCIENTIFIC | {form.get("numFmtId"): form.get("formatCode") for form in styles.iterfind(".//{*}numFmt")}
        used = [forms.get(style.get("numFmtId")) or "" for style in styles.iterfind("{*}cellXfs/{*}xf")]
        return {style: form for style, form in enumerate(used) if re.fullmatch(r"00+|[#0.]+E\+0+", form)}

    def _xml(self, member: str) -> ElementTree.Element:
        return ElementTree.fromstring(self._archive.read(member))

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            yield
        except (KeyboardInterrupt, SystemExit):
            raise
        except BaseException as error:  # a damaged file fails in many ways, among them a panic in calamine
            raise InputError(Fault(str(self.path), f"cannot be read as an Excel workbook: {error}")) from None


def _column(letters: bytes) -> int:
    number = 0
    for letter in letters:
        number = 26 * number + letter - ord("A") + 1
    return number - 1


def _put(rows: list[list[Any]], row: int, column: int, value: str) -> None:
    rows += [[] for _ in range(row + 1 - len(rows))]
    rows[row] += [""] * (column + 1 - len(rows[row]))
    rows[row][column] = value
