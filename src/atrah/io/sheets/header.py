"""Find a table's header among its rows, and take the columns under it."""

import difflib
import unicodedata
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import islice, takewhile
from typing import NamedTuple

from atrah.io.formats.grids import Dialect, Grid, Rows
from atrah.io.limits import MOST_COLUMNS, MOST_ROWS
from atrah.io.sheets.sheet import Sheet
from atrah.model.errors import Fault, InputError, TooLargeError

_HEADER_WITHIN_ROWS = 50


@dataclass(frozen=True)
class Layout:
    required: Sequence[str]
    optional: Sequence[str] = ()
    numeric: Sequence[str] = ()
    most_rows: int = MOST_ROWS
    aliases: Mapping[str, Sequence[str]] = field(default_factory=dict)
    """The names to look for, best first, in place of a column's own."""

    def positions(self, header: Sequence[str]) -> dict[str, list[int]]:
        """Where each column that the header has stands."""
        spelled, found = [plain(cell) for cell in header[:MOST_COLUMNS]], {}
        for column in (*self.required, *self.optional):
            if name := next(
                (
                    name
                    for name in map(plain, self.aliases.get(column, [column]))
                    if name in spelled
                ),
                None,
            ):
                found[column] = [position for position, cell in enumerate(spelled) if cell == name]
        return found


class Header(NamedTuple):
    delimiter: str
    row: int
    cells: Sequence[str]


def plain(name: str) -> str:
    """Without case, spacing or punctuation."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKC", name[:200]).casefold()))


def lookalike(name: str, among: Sequence[str]) -> str | None:
    """What a name may be a slip for."""
    spelled = {plain(candidate): candidate for candidate in among}
    return next(
        (
            spelled[near]
            for near in difflib.get_close_matches(plain(name), spelled, n=1, cutoff=0.8)
        ),
        None,
    )


def read_sheet(grid: Grid, layout: Layout, dialect: Dialect, faults: list[Fault]) -> Sheet:
    """Raises an InputError if there is no table to read. Faults in single rows are added to `faults`."""
    delimiter, header_row, header = find_header(grid, layout)
    positions = layout.positions(header)
    causes = [
        f"the column {name!r} is missing from {', '.join(filter(None, header))[:200]!r}; add it, or correct its name"
        for name in layout.required
        if name not in positions
    ]
    causes += [
        f"the column {name!r} is repeated; keep one"
        for name, places in positions.items()
        if len(places) > 1
    ]
    causes += _misspelt_columns(header, layout, positions)
    if causes:
        raise InputError(*(Fault(grid.file, cause, header_row) for cause in causes))

    places, width = {column: at[0] for column, at in positions.items()}, len(header)
    sheet = Sheet(
        grid.file, faults, [], {}, layout.numeric, dialect.decimal, delimiter, grid.guessed_encoding
    )
    sheet.headers = {column: header[place] for column, place in places.items() if layout.aliases}
    sheet.unused = [
        cell for place, cell in enumerate(header) if cell and place not in places.values()
    ]
    above = takewhile(lambda each: each[0] < header_row, filled_rows(grid, delimiter))
    sheet.titles = [" ".join(filter(None, record)) for _, record in above]
    records, heading, tidy = (
        list[list[str]](),
        [header[place] for place in places.values()],
        grid.tidy,
    )
    for row, record in grid.splittings[delimiter]():
        cells = [tidy(record[place]) if place < len(record) else "" for place in places.values()]
        if row > header_row and cells != heading and (any(cells) or any(map(tidy, record))):
            if len(records) == layout.most_rows:
                raise TooLargeError(
                    Fault(grid.file, f"has more than the limit of {layout.most_rows:,} rows")
                )
            if len(record) > width and any(map(tidy, record[width:])):
                cause = f"{len(record)} cells stand under {width} column names; quote a cell that has a {delimiter!r}"
                faults.append(Fault(grid.file, cause, row))
            sheet.rows.append(row)
            records.append(cells)
    sheet.cells = dict(zip(places, zip(*records, strict=True), strict=False))
    if not layout.aliases:  # a published record may be too large to go through again
        sheet.unnamed = _unnamed_columns(grid, Header(delimiter, header_row, header))
    return sheet


def _unnamed_columns(grid: Grid, header: Header) -> list[str]:
    blank = {place for place, cell in enumerate(header.cells) if not cell}
    filled: set[int] = set()
    for row, record in grid.splittings[header.delimiter]():
        if filled == blank:
            break
        if row > header.row:
            filled |= blank & {place for place, cell in enumerate(record) if grid.tidy(cell)}
    return [f"unnamed {place + 1}" for place in sorted(filled)]


def find_header(grid: Grid, layout: Layout) -> Header:
    """The delimiter and the row that show the most of the table's columns."""
    candidates = []
    for delimiter in grid.splittings:
        with suppress(InputError):  # under the wrong delimiter, a file need not be CSV at all
            for row, record in islice(filled_rows(grid, delimiter), _HEADER_WITHIN_ROWS):
                found = layout.positions(record)
                if found.keys() >= set(layout.required):
                    return Header(delimiter, row, record)
                candidates.append((len(found), Header(delimiter, row, record)))
    if not candidates:
        raise InputError(
            Fault(
                grid.file, f"there is no table; it needs the columns {', '.join(layout.required)}"
            )
        )
    return max(candidates, key=lambda candidate: candidate[0])[1]


def filled_rows(grid: Grid, delimiter: str) -> Rows:
    tidied = ((row, list(map(grid.tidy, record))) for row, record in grid.splittings[delimiter]())
    return ((row, record) for row, record in tidied if any(record))


def _misspelt_columns(
    header: Sequence[str], layout: Layout, positions: Mapping[str, list[int]]
) -> list[str]:
    """Extra columns are passed over, so a slip in the name of a limit must not look like one."""
    absent, used = (
        [name for name in layout.optional if name not in positions],
        {at[0] for at in positions.values()},
    )
    extra = [
        cell
        for place, cell in enumerate(header[:MOST_COLUMNS])
        if place not in used and not layout.aliases
    ]
    causes = []
    for cell in extra:
        if meant := lookalike(cell, absent) or next(
            (name for name in absent if _stem_of(cell, name)), None
        ):
            causes.append(
                f"the column {cell!r} would be passed over; call it {meant!r}, or something quite different"
            )
    return causes


def _stem_of(cell: str, name: str) -> bool:
    """As `range` is of `range_km`, or `revenue (USD)` of `revenue`."""
    return (plain(cell) == "range" and name.startswith("range_")) or plain(
        cell.partition("(")[0]
    ) == plain(name)
