"""Make one recapture rate of each row for each day on which both its itineraries fly."""

import datetime
from collections import defaultdict

from atrah.io.sheets.header import plain
from atrah.io.sheets.sheet import Sheet
from atrah.io.tables.definitions.recapture import rates
from atrah.model.errors import InputError
from atrah.schedules.legs.flight_table import ListColumns, append_row
from atrah.schedules.legs.legs import Schedule
from atrah.schedules.legs.settings import ImportSettings
from atrah.schedules.legs.timetable import Timetable
from atrah.schedules.table.passengers.days import days_by_row, names_days
from atrah.schedules.table.passengers.itineraries import OTHER_DAYS, Matched
from atrah.schedules.table.passengers.paths import as_scheduled, numbers_in
from atrah.schedules.table.passengers.tally import Tally, UnmatchedError

_ENDS = ("from_itinerary", "to_itinerary")
_NOT_BOTH = "the two itineraries were not both matched on one day"
_ByDay = dict[datetime.date, list[str]]


class _Finder:
    """Finds the itineraries that a cell means: by their name, or by their flight numbers."""

    def __init__(self, sheet: Sheet, itineraries: Matched, timetable: Timetable) -> None:
        self._timetable = timetable
        self._own_carrier = itineraries.own_carrier
        self._given_names = {row.name for row in itineraries.rows} - {""}
        # One way holds for the whole table, lest a mistyped name pass for a flight number.
        says_flight = "flight" in plain(sheet.headers[_ENDS[0]])
        cells = {cell for end in _ENDS for cell in sheet.texts(end)}
        self._is_by_name = not says_flight and not self._given_names.isdisjoint(cells)
        self._found = defaultdict[object, _ByDay](dict)
        for match, name in zip(itineraries.matches, itineraries.names, strict=True):
            key = match.row.name if self._is_by_name else match.path.numbers
            self._found[key].setdefault(match.day, []).append(name)

    def by_day(self, cell: str) -> _ByDay:
        """Give the itineraries of a cell on each day, or raise an UnmatchedError."""
        if not self._is_by_name:
            return self._found[as_scheduled(self._timetable, numbers_in(cell), self._own_carrier)]
        if cell not in self._given_names:
            raise UnmatchedError("an itinerary is not in the table of itineraries")
        return self._found[cell]


def match_recapture(
    sheet: Sheet,
    itineraries: Matched,
    schedule: Schedule,
    timetable: Timetable,
    settings: ImportSettings,
) -> tuple[ListColumns, Tally]:
    """Make the instance's table `recapture`, and count the rows' days that have no match."""
    finder = _Finder(sheet, itineraries, timetable)
    cells = zip(*map(sheet.names, _ENDS), rates(sheet).tolist(), strict=True)
    all_days = days_by_row(sheet, schedule, settings)
    table: ListColumns = {column: [] for column in (*_ENDS, "rate")}
    misses = Tally()
    first_rows: dict[tuple[str, str], int] = {}
    for row, (source, target, rate) in enumerate(cells):
        pairs, causes = _pairs(finder, source, target, all_days[row])
        if not names_days(sheet):  # such a row is only for the days on which both fly
            causes = [cause for cause in causes if cause != _NOT_BOTH or not pairs][:1]
        for cause in causes:
            misses.add(cause, sheet.rows[row])
        for pair in pairs:
            _require_new_pair(sheet, row, pair, first_rows)
            append_row(table, dict(zip(table, (*pair, rate), strict=True)))
    if sheet.faults:
        raise InputError(*sheet.faults)
    return table, misses


def _pairs(
    finder: _Finder, source: str, target: str, days: tuple[datetime.date, ...]
) -> tuple[list[tuple[str, str]], list[str]]:
    """Give a row's pairs of itineraries, and a cause for each day that has none."""
    if not days:
        return [], [OTHER_DAYS]
    try:
        sources = finder.by_day(source)
        targets = finder.by_day(target)
    except UnmatchedError as error:
        return [], [str(error)] * len(days)
    pairs = []
    causes = []
    for day in days:
        if day not in sources or day not in targets:
            causes.append(_NOT_BOTH)
        elif len(sources[day]) > 1 or len(targets[day]) > 1:
            causes.append("several itineraries have these flights; name the one that is meant")
        else:
            pairs.append((sources[day][0], targets[day][0]))
    return pairs, causes


def _require_new_pair(
    sheet: Sheet, row: int, pair: tuple[str, str], first_rows: dict[tuple[str, str], int]
) -> None:
    source, target = pair
    first = first_rows.setdefault(pair, sheet.rows[row])
    if source == target:
        sheet.fault(row, _ENDS[1], "it is the same itinerary; drop this row")
    elif first != sheet.rows[row]:
        cause = f"this pair is repeated from row {first} for the same day; keep one of the two"
        sheet.fault(row, _ENDS[0], cause)
