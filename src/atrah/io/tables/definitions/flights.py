"""The table `flights`: the legs to fly, and the choices that each offers."""

import datetime
from dataclasses import replace

import numpy as np

from atrah.io.formats import cells
from atrah.io.formats.write import Columns, without_defaults
from atrah.io.limits import MOST_DAYS, MOST_FLIGHTS, MOST_MINUTES
from atrah.io.sheets.header import Layout, plain
from atrah.io.sheets.sheet import Sheet
from atrah.io.tables.economics import FLIGHT_COLUMNS
from atrah.io.tables.moments import flight_dates
from atrah.model.clock import DAY, SHIFT_STEP, WEEK, WIDEST_WINDOW, day_of_week, time_of_day
from atrah.model.errors import Fault
from atrah.model.instance import Flights, Instance, Stations
from atrah.model.period import Tails
from atrah.model.table import NONE, Ints, at_rows, positions

_CHOICES = ("earlier_minutes", "later_minutes", "shift_cost", "drop_cost", "odd_fleet_cost")
LAYOUT = Layout(
    required=("flight", "origin", "destination", "day", "departure", "block_minutes"),
    optional=("series", "extra_turn_minutes", *_CHOICES, *FLIGHT_COLUMNS),
    numeric=("block_minutes", "demand", "demand_cv", "fare", "distance_km", *_CHOICES),
    most_rows=MOST_FLIGHTS,
)
DATED_LAYOUT = replace(
    LAYOUT,
    required=("flight", "origin", "destination", "departure", "block_minutes"),
    optional=("date", "day", "fixed_tail", "must_move", *LAYOUT.optional),
)
_DEFAULTS = {
    "series": "",
    "earlier_minutes": 0,
    "later_minutes": 0,
    "shift_cost": 0,
    "drop_cost": np.inf,
    "odd_fleet_cost": 0,
    "planned_fleet": "",
    "fixed_tail": "",
    "extra_turn_minutes": 0,
    "must_move": False,
}
_STAND_IN_FIRST_DAY = datetime.date(2000, 1, 1).toordinal()
"""Lets the other tables be searched for faults even if no flight has a date that can be read."""


def weekly_departures(sheet: Sheet) -> Ints:
    """Read when each flight of a week leaves, in minutes since Monday 00:00."""
    unused = set(map(plain, sheet.unused))
    has_dates_for_days = "date" in unused and not all(sheet.texts("day"))
    if has_dates_for_days or plain("fixed_tail") in unused:
        cause = (
            "a week has days and no tails; "
            "for dates and fixed tails, add a table tails and drop the column 'day'"
        )
        sheet.faults.append(Fault(sheet.file, cause))
    day = sheet.parse("day", cells.weekday, np.int64)
    return np.asarray((day * DAY + sheet.times("departure")) % WEEK)


def dated_departures(sheet: Sheet) -> tuple[int, Ints]:
    """Read the ordinal of a period's first date, and the departures in minutes since it began."""
    day = flight_dates(sheet)
    minute = day * DAY + sheet.times("departure")
    sheet.fault_where(
        sheet.is_filled("day"),
        "day",
        "with a tails table, flights have a date and no day; give the date, and drop this column",
    )
    has_date = day != NONE
    first_day = int(minute[has_date].min() // DAY) if has_date.any() else _STAND_IN_FIRST_DAY
    first_date = datetime.date.fromordinal(first_day)
    sheet.fault_where(
        minute // DAY >= first_day + MOST_DAYS,
        "date",
        f"the period begins on {first_date}, and may have {MOST_DAYS} days at most; "
        "plan it in parts",
    )
    return first_day, np.where(has_date, minute - first_day * DAY, 0)


def read(sheet: Sheet, stations: Stations, departure: Ints, tails: Tails | None = None) -> Flights:
    """Read the flights, whose departures have been read before. A week has no `tails`."""
    tail_names = () if tails is None else tails.name
    fixed_tail = sheet.references("fixed_tail", tail_names, "tail", empty=NONE)
    sheet.require_unique("flight")
    earlier, later = _windows(sheet)
    flights = Flights(
        name=sheet.names("flight"),
        block=sheet.block_times("block_minutes"),
        origin=positions(sheet.names("origin"), stations.name),
        destination=positions(sheet.names("destination"), stations.name),
        departure=departure,
        earlier=earlier,
        later=later,
        shift_cost=sheet.amounts("shift_cost", empty=0.0, low=0),
        drop_cost=sheet.amounts("drop_cost", empty=np.inf, low=0),
        series=sheet.names("series", empty=""),
        odd_fleet_cost=sheet.amounts("odd_fleet_cost", empty=0.0, low=0),
        # Beside a table of options it only informs. Without one, `economics` finds its faults.
        planned_fleet=sheet.muted().names("planned_fleet", empty=""),
        fixed_tail=fixed_tail,
        extra_turn=sheet.wholes("extra_turn_minutes", 0, MOST_MINUTES, empty=0),
    )
    lacks_series = (flights.odd_fleet_cost > 0) & (flights.series == "")
    sheet.fault_where(lacks_series, "series", "a flight with an odd_fleet_cost needs a series")
    return flights


def _windows(sheet: Sheet) -> tuple[Ints, Ints]:
    """Read how far each flight may leave earlier, and how far later.

    A negative side makes a flight move the other way. That takes `must_move` too, since a window
    "from -30 to 30" would otherwise be misread.
    """
    faults_before = len(sheet.faults)
    lowest = -WIDEST_WINDOW if "must_move" in sheet.cells else 0
    earlier = sheet.wholes("earlier_minutes", lowest, WIDEST_WINDOW, empty=0)
    later = sheet.wholes("later_minutes", lowest, WIDEST_WINDOW, empty=0)
    must_move = sheet.parse("must_move", cells.truth, bool, empty=False)
    if len(sheet.faults) == faults_before:
        sheet.fault_where(
            must_move != ((earlier < 0) | (later < 0)),
            "must_move",
            "it is true just where earlier_minutes or later_minutes is negative; correct the row",
        )
        sheet.fault_where(
            earlier // SHIFT_STEP + later // SHIFT_STEP < 0,
            "later_minutes",
            f"the window holds no multiple of {SHIFT_STEP} minutes; widen it",
        )
    return earlier, later


def write(instance: Instance) -> Columns:
    """Return the flights, with those of the optional columns that some flight uses."""
    flights = instance.flights
    columns = {
        **flights_table(instance),
        "series": flights.series,
        "earlier_minutes": flights.earlier,
        "later_minutes": flights.later,
        "shift_cost": flights.shift_cost,
        "drop_cost": flights.drop_cost,
        "odd_fleet_cost": flights.odd_fleet_cost,
        "planned_fleet": flights.planned_fleet,
        "extra_turn_minutes": flights.extra_turn,
    }
    if instance.period:
        columns["fixed_tail"] = at_rows(instance.period.tails.name, flights.fixed_tail, "")
        columns["must_move"] = (flights.earlier < 0) | (flights.later < 0)
    return without_defaults(columns, _DEFAULTS)


def flights_table(instance: Instance) -> Columns:
    """Return the columns that every table of flights has: where and when each one flies."""
    flights = instance.flights
    departures = flights.departure.tolist()
    days: Columns
    if instance.period:
        days = {"date": list(map(instance.period.date, departures))}
    else:
        days = {"day": list(map(day_of_week, departures))}
    return {
        "flight": flights.name,
        "origin": instance.stations.name[flights.origin],
        "destination": instance.stations.name[flights.destination],
        **days,
        "departure": list(map(time_of_day, departures)),
        "block_minutes": flights.block,
    }
