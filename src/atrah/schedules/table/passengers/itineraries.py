"""Make one itinerary of each row for each of its days."""

import datetime
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass, field
from functools import cache, partial
from typing import NamedTuple

from atrah.io.formats.write import Columns
from atrah.io.limits import MOST_ITINERARIES
from atrah.io.sheets.sheet import Sheet
from atrah.io.tables.definitions.itineraries import LEG_COLUMNS
from atrah.model.errors import Fault, InputError, TooLargeError
from atrah.schedules.legs.legs import Schedule, made_unique
from atrah.schedules.legs.settings import ImportSettings
from atrah.schedules.legs.timetable import Designator, Timetable
from atrah.schedules.table.passengers.days import days_by_row, names_days
from atrah.schedules.table.passengers.paths import (
    NOT_THAT_DAY,
    Path,
    as_scheduled,
    flights_on,
    numbers_in,
)
from atrah.schedules.table.passengers.tally import Tally, UnmatchedError
from atrah.schedules.table.rows import NOT_GIVEN

OTHER_DAYS = "the row is for none of the days that were taken"
_NO_FLIGHT = ("", "-", *NOT_GIVEN)


class Row(NamedTuple):
    """One row of the user's table."""

    number: int
    """Its number in the file."""
    name: str
    """It is empty if the table gives no names."""
    flights: list[str]
    origin: str
    destination: str
    fare: float
    demand: float
    days: tuple[datetime.date, ...]


class Match(NamedTuple):
    """A row on one day, with the names of its flights."""

    row: Row
    day: datetime.date
    path: Path
    flights: tuple[str, ...]


@dataclass
class Matched:
    """The itineraries that were found, and an account of the others."""

    rows: list[Row]
    own_carrier: str
    """The carrier of the table's flight numbers, if they have only one."""
    matches: list[Match] = field(default_factory=list)
    names: list[str] = field(default_factory=list)
    """For each match, its name in the instance."""
    misses: Tally = field(default_factory=Tally)
    missed_demand: float = 0.0

    def table(self) -> Columns:
        """Make the instance's table `itineraries`."""
        flights = {
            column: [
                match.flights[leg] if leg < len(match.flights) else "" for match in self.matches
            ]
            for leg, column in enumerate(LEG_COLUMNS)
        }
        return {
            "itinerary": self.names,
            **flights,
            "fare": [match.row.fare for match in self.matches],
            "demand": [match.row.demand for match in self.matches],
        }


def match_itineraries(
    sheet: Sheet,
    schedule: Schedule,
    timetable: Timetable,
    kept: Collection[str],
    settings: ImportSettings,
) -> Matched:
    """Find the flights of each row on each of its days. Only flights that are `kept` will do."""
    rows = _rows(sheet, schedule, settings)
    _require_distinct_rows(sheet, rows)
    matched = Matched(rows, _only_carrier(rows))
    # The fares of a path are rows of their own, and share its flights.
    find = cache(partial(flights_on, timetable))
    for row in rows:
        causes = Counter[str]()
        try:
            numbers = as_scheduled(timetable, row.flights, matched.own_carrier)
        except UnmatchedError as error:
            _count_misses(matched, row, Counter({str(error): len(row.days)}))
            continue
        path = Path(numbers, timetable.station(row.origin), timetable.station(row.destination))
        for day in row.days:
            try:
                matched.matches.append(Match(row, day, path, _if_kept(find(path, day), kept)))
            except UnmatchedError as error:
                causes[str(error)] += 1
        if not names_days(sheet) and causes[NOT_THAT_DAY] < len(row.days):
            del causes[NOT_THAT_DAY]  # such a row is only for the days on which it flies
        _count_misses(matched, row, causes)
        _require_few(sheet, len(matched.matches))
    matched.names = made_unique(_name(match, settings) for match in matched.matches)
    return matched


def _rows(sheet: Sheet, schedule: Schedule, settings: ImportSettings) -> list[Row]:
    names = sheet.names("itinerary") if "itinerary" in sheet.cells else sheet.texts("itinerary")
    columns = (
        sheet.rows,
        names,
        _flight_numbers(sheet),
        sheet.names("origin", empty=""),
        sheet.names("destination", empty=""),
        sheet.amounts("fare", low=0).tolist(),
        sheet.amounts("demand", low=0).tolist(),
    )
    days = days_by_row(sheet, schedule, settings)
    return [Row(*cells) for cells in zip(*columns, days, strict=True)]


def _flight_numbers(sheet: Sheet) -> list[list[str]]:
    """List each row's flight numbers. Bare ones get the row's carrier, if it names one."""
    first, *later = LEG_COLUMNS
    columns = [sheet.names(first), *(sheet.names(column, empty="") for column in later)]
    by_row = []
    for row, (carrier, *cells) in enumerate(zip(sheet.texts("carrier"), *columns, strict=True)):
        is_filled = [cell.upper() not in _NO_FLIGHT for cell in cells]
        leg_count = sum(is_filled)
        numbers = [number for cell in cells[:leg_count] for number in numbers_in(cell)]
        if not all(is_filled[:leg_count]):
            cause = "it is empty before a later flight; fill the columns from the first on"
            sheet.fault(row, LEG_COLUMNS[is_filled.index(False)], cause)
        elif cells[0] and not numbers:
            sheet.fault(row, first, "a flight number is needed")
        by_row.append([_with_carrier(number, carrier) for number in numbers])
    return by_row


def _with_carrier(number: str, carrier: str) -> str:
    return carrier + number if carrier and not Designator.of(number).carrier else number


def _only_carrier(rows: list[Row]) -> str:
    numbers = {number for row in rows for number in row.flights}
    carriers = {Designator.of(number).carrier for number in numbers}
    return carriers.pop() if len(carriers) == 1 else ""


def _require_distinct_rows(sheet: Sheet, rows: list[Row]) -> None:
    """A name may come again for other days. A row with no name may not come again at all."""
    earlier_rows: dict[object, list[Row]] = {}
    for position, row in enumerate(rows):
        key = row.name or (*row.flights, row.origin, row.destination, row.fare, row.demand)
        earlier = earlier_rows.setdefault(key, [])
        twin = next((other for other in earlier if set(other.days) & set(row.days)), None)
        if twin:
            what = repr(row.name) if row.name else "this itinerary"
            cause = f"{what} is repeated from row {twin.number} for the same day"
            sheet.fault(position, None, f"{cause}; keep one of the two, or name them apart")
        elif row.days:
            earlier.append(row)
    if sheet.faults:
        raise InputError(*sheet.faults)


def _if_kept(flights: tuple[str, ...], kept: Collection[str]) -> tuple[str, ...]:
    if not all(flight in kept for flight in flights):
        raise UnmatchedError("a flight was left out, as for balance")
    return flights


def _count_misses(matched: Matched, row: Row, causes: Counter[str]) -> None:
    if not row.days:
        matched.misses.add(OTHER_DAYS, row.number)
        return
    for cause, count in causes.items():
        matched.misses.add(cause, row.number, count)
    matched.missed_demand += causes.total() * row.demand


def _require_few(sheet: Sheet, count: int) -> None:
    if count > MOST_ITINERARIES:
        cause = f"its rows and days make more than the limit of {MOST_ITINERARIES:,} itineraries"
        raise TooLargeError(Fault(sheet.file, cause))


def _name(match: Match, settings: ImportSettings) -> str:
    """Name an itinerary as flights are named: with its day at the end."""
    stem = match.row.name or "+".join(match.path.numbers)
    if settings.is_dated:
        return f"{stem}-{match.day:%m%d}"
    return f"{stem}-{match.day.isoweekday()}"
