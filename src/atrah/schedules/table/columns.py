"""Which column of a schedule is which, and whether one that is left over may matter."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import islice

from atrah.io.formats.cells import DAY_WORDS
from atrah.io.formats.grids import Grid
from atrah.io.sheets.dates import is_date
from atrah.io.sheets.header import Header, Layout, filled_rows, find_header, plain, read_sheet
from atrah.io.sheets.sheet import Sheet
from atrah.model.clock import DAY_NAMES
from atrah.model.errors import Fault, InputError, TooLargeError
from atrah.schedules.legs.account import Account
from atrah.schedules.legs.settings import ImportSettings

HINT = "--column NAME=HEADER says which column is which"
WEEKDAY_COLUMNS = tuple(name.lower() for name in DAY_NAMES)
DATE_PARTS = ("year", "month", "day_of_month")
_PORTUGUESE_DAYS = ("segunda", "terça", "quarta", "quinta", "sexta", "sábado", "domingo")


def _times(short: str, word: str, scheduled: str) -> tuple[str, ...]:
    """Names that say `scheduled` come first: beside one of them, a plain name is that of the actual time."""
    forms = [f"{name}{end}" for name in (word, short) for end in ("", "_time")]
    marked = [
        scheduled,
        *(f"{mark}_{form}" for mark in ("crs", "sched", "scheduled", "planned") for form in forms),
    ]
    return tuple(
        f"{name}{clock}"
        for clock in ("", "_local", "_lt", "_utc", "_gmt")
        for name in (*marked, *forms)
    )


_OTHER_NAMES = {
    "flight": "flight_number flight_no flight_num flt flt_no flt_num fl_num mkt_carrier_fl_num op_carrier_fl_num"
    " flight_number_reporting_airline flight_number_marketing_airline flight_number_operating_airline",
    "origin": "from orig origin_airport origin_code departure_airport dep_airport adep",
    "destination": "dest to destination_airport destination_code arrival_airport arr_airport ades",
    "block_minutes": "block block_time block_mins blk_time crs_elapsed crs_elapsed_time",
    "arrival_days": "arr_flag arrival_day_offset day_change",
    "date": "flight_date fl_date departure_date dep_date",
    "arrival_date": "arr_date",
    "year": "",
    "month": "",
    "day_of_month": "",
    "days": "op_days days_of_operation operating_days days_of_week day_of_week weekday dow day frequency",
    "valid_from": "effective effective_from effective_date eff_date eff start_date period_from",
    "valid_to": "discontinued effective_to discontinued_date discontinue_date disc_date disc end_date period_to",
    "carrier": "unique_carrier reporting_airline mkt_al mkt_unique_carrier marketing_airline_network"
    " marketing_carrier mkt_airline_code airline_code carrier_code airline",
    "operator": "op_al op_unique_carrier op_carrier operating_airline operating_carrier op_airline_code operated_by",
    "planned_fleet": "fleet aircraft_type equipment equip ac_type acft_type type model",
    "service_type": "svc_type",
    "tail": "tail_num tail_number tail_no registration reg",
    "cancelled": "canceled",
    "stops": "",
    "seats": "",
    "demand": "",
    "fare": "",
    "distance_km": "",
}
_NAMES: dict[str, Sequence[str]] = {
    **{name: (name, *others.split()) for name, others in _OTHER_NAMES.items()},
    "departure": _times("dep", "departure", "std"),
    "arrival": _times("arr", "arrival", "sta"),
    **{
        name: (
            name,
            name[:2],
            *(word[:length] for word in [*words.split(), other] for length in (None, 3)),
        )
        for name, words, other in zip(WEEKDAY_COLUMNS, DAY_WORDS, _PORTUGUESE_DAYS, strict=True)
    },
}
_REQUIRED = ("flight", "origin", "destination", "departure")

_SAMPLE_ROWS = 200
_PLAIN_TIME = re.compile(r"(dep|departure|arr|arrival)(time)?")
_NO_SCHEDULE = re.compile(
    r"\b(act|actual|atd|ata|estimated|etd|eta|delay\w*|wheels|taxi|blk|div\w*|first dep|air time|time hour|elapsed"
    r"|tail|reg|registration|id|carrier|airline|created|updated|modified|quarter|distance|miles|seats|ops|flights)\b"
)
"""Words of the headers that tell of what happened on the day, of who flies, or of amounts."""
_LOOKS = {
    "a date or a period": (
        r"(?<!up)date|datum|fecha|\b(data|days?|dow|week(day)?s?|months?|years?|period|season|valid\w*|eff(ective)?"
        r"|disc(ontinu\w*)?|until|till|expir\w*|freq\w*|jours?|tage?|dias?|mon|tue|wed|thu|fri|sat|sun)\b",
        r"daily|(?=.*\d)[-1._ ][-2._ ][-3._ ][-4._ ][-5._ ][-6._ ][-7._ ]",
    ),
    "a scheduled time": (
        r"\b(std|sta|crs|sched\w*|utc|gmt|zulu)\b|(dep|arr)\w* ?time|time of (dep|arr)",
        r"\d\d?:\d\d(:00)?( ?[AP]M|Z)?",
    ),
    "an aircraft type": (
        r"equip|\b(eqp?|eqpt|a ?c|acft|aircraft|(sub ?)?fleet|model)\b",
        r"(A|B|Airbus A?|Boeing )?(3(19|2[01NQ]|3[0239]|4[036]|5[019]|8[08])|7[1-8][7HWLMPFX]|73[3-9G]|7[4-8][2-9])"
        r"([- ].*)?|E1?[79][05]|CR[J279K]\w*|AT[R457]\w*|DH[348]\w?",
    ),
}
"""For each, a pattern for the words of its header and one for its cells."""


def schedule_sheet(grid: Grid, settings: ImportSettings, account: Account) -> Sheet:
    """The columns that are used, under our names for them."""
    layout = _layout(settings)
    try:
        header = find_header(grid, layout)
        sheet = read_sheet(grid, layout := _in_use(layout, header, settings), settings.dialect, [])
    except TooLargeError:
        raise
    except InputError as error:
        raise InputError(
            *error.faults, f"This is read as a table, since it is not SSIM. {HINT}."
        ) from None
    if not sheet.rows:
        raise InputError(Fault(sheet.file, "there are no flights"))
    account.columns, account.unused_columns = dict(sheet.headers), list(sheet.unused)
    if causes := list(_doubts(grid, header, sheet, settings)):
        raise InputError(*(Fault(grid.file, cause, header.row) for cause in causes))
    return sheet


def _layout(settings: ImportSettings) -> Layout:
    if unknown := settings.columns.keys() - _NAMES.keys():
        raise InputError(f"--column: {min(unknown)!r} is none of {', '.join(_NAMES)}")
    spoken_for = set(map(plain, [*settings.columns.values(), *settings.ignored_columns]))
    aliases = {
        name: [other for other in others if plain(other) not in spoken_for]
        for name, others in _NAMES.items()
    }
    aliases |= {name: [header] for name, header in settings.columns.items()}
    required = list(dict.fromkeys([*_REQUIRED, *settings.columns]))
    optional = [name for name in aliases if name not in required]
    return Layout(required, optional, ("demand", "fare", "distance_km"), aliases=aliases)


def _in_use(layout: Layout, header: Header, settings: ImportSettings) -> Layout:
    """Some columns mean something only together, and some only in the absence of others."""
    aliases = layout.aliases
    if (
        "month" in layout.positions(header.cells)
        and "day" in aliases["days"]
        and "days" not in settings.columns
    ):
        days, day_of_month = (
            [name for name in aliases["days"] if name != "day"],
            [*aliases["day_of_month"], "day"],
        )
        layout = replace(layout, aliases={**aliases, "days": days, "day_of_month": day_of_month})
    found, idle = layout.positions(header.cells).keys(), set[str]()
    if "date" in found or not found >= {"month", "day_of_month"}:
        idle |= set(DATE_PARTS)
    if "days" in found or not found >= set(WEEKDAY_COLUMNS):
        idle |= set(WEEKDAY_COLUMNS)
    if not settings.from_date:
        if "tail" in settings.columns:
            raise InputError(
                "--column tail has no effect on a week; --from and --to make a dated period"
            )
        idle.add("tail")
    if mapped := idle & settings.columns.keys():
        raise InputError(
            f"--column {min(mapped)} has no effect: another column tells the days, or one is missing"
        )
    return replace(layout, optional=[name for name in layout.optional if name not in idle])


def _doubts(grid: Grid, header: Header, sheet: Sheet, settings: ImportSettings) -> Iterable[str]:
    spelled = set(map(plain, header.cells))
    for name in settings.ignored_columns:
        if plain(name) not in spelled:
            yield f"--ignore-column {name}: there is no such column"
    told = {*map(plain, [*sheet.headers.values(), *settings.ignored_columns]), ""}
    if "date" in sheet.cells or "day_of_month" in sheet.cells:
        told |= set(map(plain, (*DATE_PARTS, "day", "day_of_week", "weekday", "dow")))
    rows = (record for row, record in filled_rows(grid, header.delimiter) if row > header.row)
    sample = list(islice(rows, _SAMPLE_ROWS))
    for place, cell in enumerate(header.cells):
        cells = [record[place] for record in sample if place < len(record) and record[place]]
        if (
            plain(cell) not in told
            and not _PLAIN_TIME.fullmatch(plain(cell))
            and (look := _look(cell, cells))
        ):
            remedy = (
                f'map it with --column "NAME={cell}", or dismiss it with --ignore-column "{cell}"'
            )
            yield f"the column {cell!r} looks like {look}, and would not be used; {remedy}"
    departure = sheet.headers["departure"]
    if (
        _PLAIN_TIME.fullmatch(plain(departure))
        and "departure" not in settings.columns
        and "depdelay" in spelled
    ):
        yield f"beside delays, {departure!r} is likely the actual time; if it is the scheduled one, {HINT}"


def _look(header: str, cells: list[str]) -> str | None:
    words = " ".join(re.findall(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+", header)).lower()
    if _NO_SCHEDULE.search(words):
        return None
    for look, (in_words, in_cells) in _LOOKS.items():
        if re.search(in_words, words) or _most(
            re.fullmatch(in_cells, cell, re.IGNORECASE) for cell in cells
        ):
            return look
    return "a date or a period" if _most(map(is_date, cells)) else None


def _most(findings: Iterable[object]) -> bool:
    found = list(map(bool, findings))
    return sum(found) > 0.7 * len(found)
