"""Which column of a schedule is which."""

from collections.abc import Set
from dataclasses import replace

from atrah.io.formats.grids import Grid
from atrah.io.sheets.header import Header, Layout, find_header, plain, read_sheet
from atrah.io.sheets.sheet import Sheet
from atrah.model.errors import Fault, InputError, TooLargeError
from atrah.schedules.legs.settings import ImportSettings
from atrah.schedules.table.headers import DATE_PARTS, KNOWN_HEADERS, WEEKDAY_COLUMNS
from atrah.schedules.table.unused_columns import PLAIN_TIME_HEADER, doubts_about_unused

HINT = "--column NAME=HEADER says which column is which"
_REQUIRED = ("flight", "origin", "destination", "departure")
_AMOUNTS = ("demand", "fare", "distance_km")


def schedule_sheet(grid: Grid, settings: ImportSettings) -> Sheet:
    """Read the columns that are used, under our names for them. A doubt about one is a fault."""
    layout = _layout(settings)
    try:
        header = find_header(grid, layout)
        layout = _with_day_of_month(layout, header, settings)
        layout = _without_idle_columns(layout, header, settings)
        sheet = read_sheet(grid, layout, settings.dialect, [])
    except TooLargeError:
        raise
    except InputError as error:
        advice = f"This is read as a table, since it is not SSIM. {HINT}."
        raise InputError(*error.faults, advice) from None
    if not sheet.rows:
        raise InputError(Fault(sheet.file, "there are no flights"))
    causes = doubts_about_unused(grid, header, sheet, settings)
    if _has_actual_times(header, sheet, settings):
        doubt = f"beside delays, {sheet.headers['departure']!r} is likely the actual time"
        causes.append(f"{doubt}; if it is the scheduled one, {HINT}")
    if causes:
        raise InputError(*(Fault(grid.file, cause, header.row) for cause in causes))
    return sheet


def _layout(settings: ImportSettings) -> Layout:
    """Know each column by the header that the user gave it, or else by its usual headers."""
    if unknown := settings.columns.keys() - KNOWN_HEADERS.keys():
        raise InputError(f"--column: {min(unknown)!r} is none of {', '.join(KNOWN_HEADERS)}")
    spoken_for = set(map(plain, [*settings.columns.values(), *settings.ignored_columns]))
    aliases = {
        column: [header for header in headers if plain(header) not in spoken_for]
        for column, headers in KNOWN_HEADERS.items()
    }
    aliases |= {column: [header] for column, header in settings.columns.items()}
    required = list(dict.fromkeys([*_REQUIRED, *settings.columns]))
    optional = [column for column in aliases if column not in required]
    return Layout(required, optional, _AMOUNTS, aliases=aliases)


def _with_day_of_month(layout: Layout, header: Header, settings: ImportSettings) -> Layout:
    """Beside a month, the header `day` means the day of the month, and not that of the week."""
    aliases = dict(layout.aliases)
    has_month = "month" in layout.positions(header.cells)
    if not has_month or "day" not in aliases["days"] or "days" in settings.columns:
        return layout
    aliases["days"] = [name for name in aliases["days"] if name != "day"]
    aliases["day_of_month"] = [*aliases["day_of_month"], "day"]
    return replace(layout, aliases=aliases)


def _without_idle_columns(layout: Layout, header: Header, settings: ImportSettings) -> Layout:
    if "tail" in settings.columns and not settings.is_dated:
        raise InputError(
            "--column tail has no effect on a week; --from and --to make a dated period"
        )
    idle = _idle_columns(layout.positions(header.cells).keys(), settings)
    if mapped := idle & settings.columns.keys():
        reason = "another column tells the days, or one is missing"
        raise InputError(f"--column {min(mapped)} has no effect: {reason}")
    return replace(layout, optional=[column for column in layout.optional if column not in idle])


def _idle_columns(present: Set[str], settings: ImportSettings) -> set[str]:
    """Some columns mean something only together, and some only in the absence of others."""
    idle = set[str]()
    if "date" in present or not present >= {"month", "day_of_month"}:
        idle.update(DATE_PARTS)
    if "days" in present or not present >= set(WEEKDAY_COLUMNS):
        idle.update(WEEKDAY_COLUMNS)
    if not settings.is_dated:
        idle.add("tail")
    return idle


def _has_actual_times(header: Header, sheet: Sheet, settings: ImportSettings) -> bool:
    """In an on-time record, a header that does not say `scheduled` is that of the actual time."""
    if "departure" in settings.columns:
        return False
    has_delays = "depdelay" in map(plain, header.cells)
    return has_delays and bool(PLAIN_TIME_HEADER.fullmatch(plain(sheet.headers["departure"])))
