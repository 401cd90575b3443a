"""The table `ignored`, in which a user dismisses tables, columns, or unknown tails' work."""

from collections.abc import Callable, Collection
from pathlib import Path

from atrah.io.formats.grids import Dialect, Grid
from atrah.io.sheets.header import Layout, plain, read_sheet
from atrah.model.errors import InputError

IGNORED = "ignored"
UNKNOWN_TAILS = ("work", "unknown tails")
"""The one row that changes what is read. All others only end a warning."""

Dismissals = Collection[tuple[str, str]]
"""Tables and columns, in their plain spellings. An empty column stands for its whole table."""

_LAYOUT = Layout(required=("table",), optional=("column",))


def dismissals_in(grid: Callable[[], Grid]) -> Dismissals | None:
    """Read the rows of a table `ignored`, or give None if it only shares that name."""
    try:
        sheet = read_sheet(grid(), _LAYOUT, Dialect(), faults=[])
    except InputError:
        return None
    if sheet.faults:
        return None
    rows = zip(sheet.texts("table"), sheet.texts("column"), strict=True)
    return {(_spelling(table), _spelling(column)) for table, column in rows}


def is_dismissed(table: str, column: str, dismissed: Dismissals) -> bool:
    """Tell whether a column is listed. Its table may be named with or without a suffix."""
    names = (table, f"{table}.csv", Path(table).stem)
    return any((_spelling(name), _spelling(column)) in dismissed for name in names)


def dismisses_unknown_tails(grid: Callable[[], Grid]) -> bool:
    """Tell whether a table `ignored` asks to pass over the work of unknown tails."""
    return is_dismissed(*UNKNOWN_TAILS, dismissals_in(grid) or ())


def _spelling(name: str) -> str:
    return plain(name) or name
