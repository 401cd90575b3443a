"""Read the tables of a dated period."""

import datetime
import warnings
from collections.abc import Mapping
from dataclasses import replace
from itertools import pairwise

import numpy as np

from atrah.io.formats import cells
from atrah.io.limits import FARTHEST_DUE_DAYS, MOST_DAYS, MOST_MINUTES, MOST_TAILS
from atrah.io.sheets.header import Layout
from atrah.io.sheets.sheet import Sheet
from atrah.io.tables.moments import Moments, flight_dates
from atrah.model.clock import DAY
from atrah.model.errors import AssumptionWarning
from atrah.model.instance import Fleets, Instance, Stations
from atrah.model.maintenance import grounded_tails, last_due_day
from atrah.model.period import Bans, LaterWork, Period, Tails, Work
from atrah.model.table import NONE, Ints

_COUNTERS = ("block_hours_used", "cycles_used")
PERIOD_LAYOUTS = {
    "tails": Layout(
        ("tail", "fleet", "station"),
        ("ready", "check_due", *_COUNTERS, "end_station"),
        _COUNTERS,
        MOST_TAILS,
    ),
    "work": Layout(("tail", "station", "starts", "ends"), ("is_check",)),
    "bans": Layout(("tail", "station")),
}


def dated_departures(sheet: Sheet) -> tuple[int, Ints]:
    """The ordinal of the first date, and the minutes from its midnight."""
    day = flight_dates(sheet)
    minute, is_sound = day * DAY + sheet.times("departure"), day != NONE
    for row in (row for row, text in enumerate(sheet.texts("day")) if text):
        sheet.fault(
            row,
            "day",
            "with a tails table, flights have a date and no day; give the date, and drop this column",
        )
    first = (
        int(minute[is_sound].min() // DAY)
        if is_sound.any()
        else datetime.date(2000, 1, 1).toordinal()
    )
    for row in np.flatnonzero(minute // DAY >= first + MOST_DAYS).tolist():
        began = datetime.date.fromordinal(max(first, 1))
        sheet.fault(
            row,
            "date",
            f"the period begins on {began}, and may have {MOST_DAYS} days at most; plan it in parts",
        )
    return first, np.where(is_sound, minute - first * DAY, 0)


def read_period(
    sheets: Mapping[str, Sheet], first_day: int, days: int, fleets: Fleets, stations: Stations
) -> Period:
    tails = _tails(sheets["tails"], first_day, days, fleets, stations)
    work, later_work = _work(sheets["work"], first_day, days, tails, stations)
    bans = Bans(
        sheets["bans"].references("tail", tails.name, "tail"),
        sheets["bans"].references("station", stations.name, "station"),
    )
    return Period(first_day, days, tails, work, bans, later_work)


def _tails(sheet: Sheet, first_day: int, days: int, fleets: Fleets, stations: Stations) -> Tails:
    sheet.require_unique("tail")
    moments = Moments(sheet, ("ready", "check_due"), first_day, days)
    return Tails(
        sheet.names("tail"),
        sheet.references("fleet", fleets.name, "fleet"),
        sheet.references("station", stations.name, "station"),
        moments.minutes("ready", empty=0),
        moments.days("check_due"),
        sheet.amounts("block_hours_used", empty=0.0, low=0),
        sheet.wholes("cycles_used", 0, MOST_MINUTES, empty=0),
        sheet.references("end_station", stations.name, "station", empty=NONE),
    )


def _work(
    sheet: Sheet, first_day: int, days: int, tails: Tails, stations: Stations
) -> tuple[Work, LaterWork]:
    """The work that binds a plan of the period, and the work that rule 13 passes over."""
    moments = Moments(sheet, ("starts", "ends"), first_day, days)
    rows = LaterWork(
        sheet.references("tail", tails.name, "tail"),
        sheet.names("station"),
        moments.minutes("starts"),
        moments.minutes("ends"),
        sheet.parse("is_check", cells.truth, bool, empty=False),
    )
    binds = rows.starts // DAY <= days
    binding = replace(sheet.take(binds), faults=sheet.faults)
    station = binding.references("station", stations.name, "station")
    work = Work(
        rows.tail[binds], station, rows.starts[binds], rows.ends[binds], rows.is_check[binds]
    )
    order = np.lexsort((work.starts, work.tail))
    if not sheet.faults:
        for row in np.flatnonzero(rows.ends <= rows.starts).tolist():
            sheet.fault(row, "ends", "the work must end after it starts")
        _refuse_overlaps(binding, work, order, tails)
        _note_later_work(sheet.take(~binds), datetime.date.fromordinal(first_day + days))
    return work.take(order), rows.take(~binds)


def _refuse_overlaps(sheet: Sheet, work: Work, order: Ints, tails: Tails) -> None:
    for before, row in pairwise(order.tolist()):
        if work.tail[before] == work.tail[row] and work.starts[row] < work.ends[before]:
            other = f"that of {tails.name[work.tail[row]]} in row {sheet.rows[before]}"
            sheet.fault(row, "starts", f"the work overlaps {other}; join or move them")


def _note_later_work(later: Sheet, last_date: datetime.date) -> None:
    if later.rows:
        rows = f"{len(later.rows):,} of its rows, the first being row {later.rows[0]}"
        note = f"{later.file}: passed over the work that begins after {last_date}, the day after the period ({rows})"
        warnings.warn(note, AssumptionWarning, stacklevel=1)


def require_sound_period(sheets: Mapping[str, Sheet], instance: Instance) -> None:
    """Faults between the tables, whose cells must be sound."""
    _refuse_what_only_weeks_have(sheets, instance)
    _require_sound_counters(sheets["tails"], instance)
    forced, flights = instance.connections, instance.flights
    for row in np.flatnonzero(
        flights.departure[forced.second] <= flights.departure[forced.first]
    ).tolist():
        sheets["connections"].fault(
            row, "to_flight", "the second flight leaves first; correct or drop this row"
        )
    given = sheets["fleets"].wholes("aircraft", 0, 10**9, empty=np.inf, dtype=np.float64)
    for row in np.flatnonzero(given < instance.fleets.aircraft).tolist():
        cause = f"the tails table has {instance.fleets.aircraft[row]} of this fleet; drop tails, or this column"
        sheets["fleets"].fault(row, "aircraft", cause)
    tails, served = instance.dated.tails, np.union1d(flights.origin, flights.destination)
    if len(away := tails.name[~np.isin(tails.station, served)]):
        warnings.warn(
            f"these tails are at a station with no flights: {', '.join(away)}",
            AssumptionWarning,
            stacklevel=1,
        )


def _refuse_what_only_weeks_have(sheets: Mapping[str, Sheet], instance: Instance) -> None:
    flights, fleets = instance.flights, instance.fleets
    refused = {
        ("flights", "earlier_minutes"): flights.earlier > 0,
        ("flights", "later_minutes"): flights.later > 0,
        ("flights", "odd_fleet_cost"): flights.odd_fleet_cost > 0,
        ("fleets", "aircraft_cost"): fleets.aircraft_cost > 0,
        ("fleets", "max_weekly_block_hours"): np.isfinite(fleets.max_weekly_block_hours),
    }
    for (table, column), is_given in refused.items():
        if is_given.any():
            sheets[table].fault(
                int(is_given.argmax()), column, "a dated period cannot keep this; drop the column"
            )


def _require_sound_counters(sheet: Sheet, instance: Instance) -> None:
    tails, fleets = instance.dated.tails, instance.fleets.take(instance.dated.tails.fleet)
    stuck = "it is past its limit, and the tail is not at a base of its fleet; book work there that counts as a check"
    binding_due = np.minimum(tails.check_due, last_due_day(instance))
    causes = [
        *((column, rows, stuck) for column, rows in grounded_tails(instance).items()),
        (
            "check_due",
            ~np.isnan(tails.check_due) & np.isinf(fleets.interval_days),
            "its fleet has no check_interval_days",
        ),
        (
            "check_due",
            binding_due > np.maximum(tails.ready // DAY, 0) + FARTHEST_DUE_DAYS,
            f"in so long a period it may be {FARTHEST_DUE_DAYS} days off at most; give an earlier date",
        ),
    ]
    for column, at_fault, cause in causes:
        for row in np.flatnonzero(at_fault).tolist():
            sheet.fault(row, column, cause)
