"""On which dates each row of a schedule is flown."""

import calendar
import datetime
import re
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from atrah.io.sheets import dates
from atrah.io.sheets.header import plain
from atrah.io.sheets.sheet import Sheet
from atrah.model.clock import DAYS
from atrah.model.errors import Fault, InputError
from atrah.model.table import NONE, Flags, Ints, Table
from atrah.schedules.legs.account import Account
from atrah.schedules.legs.settings import ImportSettings
from atrah.schedules.table.columns import DATE_PARTS, HINT, WEEKDAY_COLUMNS

DATE_COLUMNS = ("date", "arrival_date", "valid_from", "valid_to")
_EVER, _FOR_EVER = datetime.date.min.toordinal(), datetime.date.max.toordinal()
_EVERY_DAY = 2**DAYS - 1
_BTS_DATES = ("fldate", "flightdate")


@dataclass(frozen=True, eq=False)
class OperatingDays(Table):
    first: Ints
    """The ordinal of a date, as is `last`."""
    last: Ints
    weekdays: Ints
    """Bit 0 is Monday."""

    def on(self, day: datetime.date) -> Flags:
        within = (self.first <= day.toordinal()) & (day.toordinal() <= self.last)
        return np.asarray(within & (self.weekdays >> day.weekday() & 1 == 1))

    def span(self) -> tuple[datetime.date, datetime.date]:
        first, last = int(self.first.min(initial=_FOR_EVER)), int(self.last.max(initial=_EVER))
        return datetime.date.fromordinal(min(first, last)), datetime.date.fromordinal(last)


def with_date_columns(sheet: Sheet, settings: ImportSettings, account: Account) -> Sheet:
    """Dates that stand in the cells of times, or in three columns, go to `date` and `arrival_date`."""
    cells, headers = dict(sheet.cells), dict(sheet.headers)
    if "day_of_month" in cells:
        if "year" not in cells:
            if not settings.week:
                raise InputError(Fault(sheet.file, "its dates have no year; --week gives one"))
            cells["year"] = [str(settings.week.year)] * len(sheet.rows)
            account.notes.append("Assumed the year of --week, as the dates have none.")
        parts = list(zip(*(cells[name] for name in DATE_PARTS), strict=True))
        joined = {own: dates.joined(*own) for own in set(parts)}
        cells["date"], headers["date"] = [joined[own] for own in parts], headers["day_of_month"]
    for time, date in (("departure", "date"), ("arrival", "arrival_date")):
        split = {text: dates.date_and_time(text) for text in set(sheet.texts(time))}
        if any(day for day, _ in split.values()):
            given = zip(cells[time], cells.get(date, [""] * len(sheet.rows)), strict=True)
            cells[date], headers[date] = (
                [split[text][0] or day for text, day in given],
                headers[time],
            )
            cells[time] = [split[text][1] for text in cells[time]]
    return replace(sheet, cells=cells, headers=headers)


def date_order(sheet: Sheet, settings: ImportSettings, account: Account) -> str | None:
    texts = {text for column in DATE_COLUMNS for text in sheet.cells.get(column, ())}
    if not (telling := dates.orders_that_fit(texts)) and settings.date_order:
        raise InputError(
            Fault(sheet.file, "--date-order has no effect, since no date is such as 01/02/2026")
        )
    if not telling or settings.date_order:
        return settings.date_order
    if (
        len(telling) > 1
        and plain(sheet.headers.get("date", "")) in _BTS_DATES
        and any("AM" in text for text in texts)
    ):
        telling = ["mdy"]
    if len(telling) == 1:
        account.notes.append(
            f"Read dates with the {'day' if telling == ['dmy'] else 'month'} first."
        )
    return telling[0] if len(telling) == 1 else None


def ordinals(sheet: Sheet, column: str, order: str | None, **empty: int) -> Ints:
    return sheet.parse(column, lambda text: dates.date(text, order).toordinal(), np.int64, **empty)


def operating_days(
    sheet: Sheet, order: str | None, settings: ImportSettings, account: Account
) -> OperatingDays:
    """A row is flown where its date, its period and its days of the week all allow it."""
    first, last = (
        ordinals(sheet, "valid_from", order, empty=_EVER),
        ordinals(sheet, "valid_to", order, empty=_FOR_EVER),
    )
    for row in np.flatnonzero((last < first) & (last != NONE)).tolist():
        sheet.fault(row, "valid_to", "the period ends before it begins")
    weekdays = np.full(len(first), _EVERY_DAY)
    if "date" in sheet.cells:
        day = ordinals(sheet, "date", order)
        if is_month := _dates_are_months(sheet, day):
            weekdays = _weekdays(sheet, settings)
        elif "days" in settings.columns:
            for row in np.flatnonzero(
                (day != NONE) & (_weekdays(sheet) >> (day - 1) % DAYS & 1 == 0)
            ).tolist():
                sheet.fault(row, "days", "the row's date is on another day of the week")
        elif "days" in sheet.cells:
            account.unused_columns.append(account.columns.pop("days"))
        ends = {
            each: each + is_month * (_days_in_month(each) - 1) for each in np.unique(day).tolist()
        }
        first, last = (
            np.maximum(first, day),
            np.minimum(last, [ends[each] for each in day.tolist()]),
        )
    elif _has_weekdays(sheet):
        weekdays = _weekdays(sheet, settings)
    elif not settings.daily or sheet.cells.keys() & set(DATE_COLUMNS):
        remedy = f"{HINT}, and --daily repeats a schedule of one day"
        raise InputError(Fault(sheet.file, f"it needs a column 'date' or 'days'; {remedy}"))
    else:
        weekdays[:] = 1
    return OperatingDays(np.maximum(first, _EVER), np.maximum(last, _EVER), weekdays)


def _has_weekdays(sheet: Sheet) -> bool:
    return "days" in sheet.cells or WEEKDAY_COLUMNS[0] in sheet.cells


def _dates_are_months(sheet: Sheet, day: Ints) -> bool:
    """Beside days such as 1.3.5.., a date cannot be that of one flight. Cirium gives the month so."""
    if not (_has_weekdays(sheet) and _several_days(sheet)) and not any(
        map(dates.is_month, set(sheet.texts("date")))
    ):
        return False
    if _has_weekdays(sheet) and all(
        datetime.date.fromordinal(each).day == 1 for each in set(day.tolist()) - {NONE}
    ):
        return True
    cause = f"{sheet.headers['date']!r} does not give the day of each flight; map it with --column valid_from=HEADER"
    raise InputError(
        Fault(sheet.file, f"{cause}, or dismiss it or the days of the week with --ignore-column")
    )


def _several_days(sheet: Sheet) -> bool:
    """Whether any row has them. A number of two digits may be the day of the month."""
    if "days" in sheet.cells and all(len(text) < 3 for text in set(sheet.texts("days"))):
        return False
    return bool((np.bitwise_count(_weekdays(replace(sheet, faults=[]))) > 1).any())


def _days_in_month(ordinal: int) -> int:
    day = datetime.date.fromordinal(max(ordinal, _EVER))
    return calendar.monthrange(day.year, day.month)[1]


def _weekdays(sheet: Sheet, settings: ImportSettings | None = None) -> Ints:
    """With `settings`, a column that may hold something else is refused."""
    if "days" not in sheet.cells:
        marks = (
            sheet.parse(name, partial(_is_marked, day), bool, empty=False)
            for day, name in enumerate(WEEKDAY_COLUMNS)
        )
        return np.asarray(sum(marked.astype(np.int64) << day for day, marked in enumerate(marks)))
    if settings and "days" not in settings.columns:
        _require_days_of_the_week(sheet)
    return sheet.parse(
        "days", lambda text: sum(1 << day for day in dates.weekdays(text)), np.int64
    ).clip(0)


def _require_days_of_the_week(sheet: Sheet) -> None:
    header, texts = sheet.headers["days"], set(sheet.texts("days")) - {""}
    longest = max(map(len, texts), default=0) if all(map(str.isdigit, texts)) else None
    if (plain(header), longest) in (("day", 2), ("frequency", 1)) and not all(
        text[0] == "0" for text in texts
    ):
        other = (
            "the day of the month, which needs a column 'month'"
            if longest == 2
            else "a count of flights"
        )
        remedy = f'if it has days of the week, say so with --column "days={header}"'
        raise InputError(Fault(sheet.file, f"the column {header!r} may be {other}; {remedy}"))


def _is_marked(day: int, text: str) -> bool:
    if re.fullmatch(r"0|[-._]|n|no|false", text, re.IGNORECASE):
        return False
    if text.lower() in (
        "1",
        str(day + 1),
        "x",
        "y",
        "yes",
        "true",
        "\u2713",
        WEEKDAY_COLUMNS[day][0],
    ):
        return True
    raise ValueError("does not say whether the flight is flown on this day; write 1 or 0")
