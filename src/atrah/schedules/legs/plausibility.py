"""Whether an imported schedule could be flown in the real world."""

import math
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass

from atrah.io.airports import distance_km
from atrah.model.clock import DAY, DAY_NAMES
from atrah.model.errors import Fault, InputError
from atrah.model.instance import Instance
from atrah.model.money import SURFACE
from atrah.schedules.legs.account import counted, some_of
from atrah.schedules.legs.flight_table import ListColumns
from atrah.schedules.legs.legs import Leg, Schedule
from atrah.schedules.legs.settings import ImportSettings

_MOST_ROWS_SHOWN = 3
_MOST_STATIONS_NAMED = 50


@dataclass(frozen=True)
class _Plausibility:
    """Where doubt begins. Tighter limits catch more misread files, and doubt more true ones."""

    fastest_kmh: float = 1200
    """No timetable expects this speed from gate to gate, even of the jet stream."""
    slowest_short_kmh: float = 200
    """A helicopter's speed, which is allowed for the first `short_km`."""
    short_km: float = 1500
    """As far as a helicopter can fly."""
    slowest_long_kmh: float = 500
    """A turboprop's speed, which is allowed for the rest of the distance."""
    longest_taxi: int = 150
    """Minutes that are allowed on top of the slowest flight."""
    disagreement: int = 20
    """Minutes by which an arrival may differ from what the block time says."""
    misread_share: float = 0.05
    """With this share of the rows in doubt, the clock is likelier to be wrong than the rows."""
    fewest_daily_hours: float = 4.0
    """With fewer block hours a day for each aircraft, flights seem to be missing."""
    small_fleet: int = 5
    """Up to this many aircraft, few block hours are no surprise."""


_LIMITS = _Plausibility()


def impossible_blocks(schedule: Schedule) -> dict[int, str]:
    """Find the block times that the distance rules out, and give the cause for each such row."""
    causes = {}
    for leg, row in schedule.legs.items():
        if leg.service_kind == SURFACE:
            continue
        km = distance_km(leg.origin, leg.destination)
        if km > 0 and not _is_possible(leg.block, km):
            distance = f"the {km:,.0f} km from {leg.origin} to {leg.destination}"
            causes[row] = f"{leg.flight_number} cannot take {leg.block:,} minutes for {distance}"
    return causes


def _is_possible(block: int, km: float) -> bool:
    short_part = min(km, _LIMITS.short_km)
    long_part = km - short_part
    most_hours = short_part / _LIMITS.slowest_short_kmh + long_part / _LIMITS.slowest_long_kmh
    return 60 * km / _LIMITS.fastest_kmh <= block <= 60 * most_hours + _LIMITS.longest_taxi


def disagreement(leg: Leg, elapsed: int | None) -> str | None:
    """Tell if a leg's block time is far from the minutes between its departure and its arrival."""
    if not elapsed or abs(elapsed - leg.block) <= _LIMITS.disagreement:
        return None
    return f"{leg.flight_number} has a block time of {leg.block} minutes, and times {elapsed} apart"


def doubt_times(schedule: Schedule, doubts: Mapping[int, str], *, may_refuse: bool) -> None:
    """Note the rows whose times are in doubt. `doubts` has the cause for each.

    With `may_refuse`, the time zone was only a guess, and many such rows are a fault.
    """
    if not doubts:
        return
    shown = sorted(doubts.items())[:_MOST_ROWS_SHOWN]
    row_count = len(set(schedule.legs.values()))
    finding = f"{len(doubts):,} of {row_count:,} rows have times that cannot be right"
    seems_misread = row_count > 0 and len(doubts) >= math.ceil(_LIMITS.misread_share * row_count)
    if may_refuse and seems_misread:
        raise InputError(
            *(Fault(schedule.file, cause, row) for row, cause in shown),
            f"Read in {schedule.account.times_in}, {finding}. If they are in one zone, say which:"
            " --times-in UTC. --times-in local takes them as they are.",
        )
    examples = " ".join(f"Row {row}: {cause}." for row, cause in shown)
    schedule.account.notes.append(f"Check this: {finding}. {examples}")


def one_way_stations(flights: ListColumns, settings: ImportSettings) -> list[str]:
    """Give a note that names the stations which only receive or only send, if there are any."""
    arrivals = Counter(flights["destination"])
    departures = Counter(flights["origin"])
    only_receive = [
        f"{station} has {counted(count, 'arrival')} and no departure"
        for station, count in arrivals.most_common()
        if station not in departures
    ]
    only_send = [
        f"{station} has {counted(count, 'departure')} and no arrival"
        for station, count in departures.most_common()
        if station not in arrivals
    ]
    if not only_receive and not only_send:
        return []
    stations = some_of(only_receive + only_send, _MOST_STATIONS_NAMED)
    if settings.ferries:
        return [f"Without ferries, {stations}."]
    advice = "--ferries offers empty flights for the legs that may be missing"
    if not settings.is_dated:
        advice += ", and --drop-unbalanced leaves out the flights with no return"
    return [f"Check this: {stations}. {advice}."]


def oddities(instance: Instance, weekdays: set[int] | None) -> list[str]:
    """Give notes on days with no flights, and on aircraft with little to fly.

    `weekdays` are those of the schedule's own dates, from 1 for Monday. Without them, the days on
    the schedule clock are used.
    """
    days_flown = set((instance.flights.departure // DAY).tolist())
    if period := instance.period:
        idle_days = [day for day in range(period.days) if day not in days_flown]
        return _idle_days([period.date(day * DAY) for day in idle_days])
    weekdays = weekdays or {day + 1 for day in days_flown}
    return _idle_weekdays(weekdays) + _idle_aircraft(instance, len(weekdays))


def _idle_days(days: list[str]) -> list[str]:
    return [f"Check this: no flight leaves on {', '.join(days)}."] if days else []


def _idle_weekdays(flown: set[int]) -> list[str]:
    if len(flown) == 1:
        day = DAY_NAMES[min(flown) - 1]
        return [f"Check this: all flights are on {day}. --daily repeats a schedule of one day."]
    return _idle_days([name for day, name in enumerate(DAY_NAMES, 1) if day not in flown])


def _idle_aircraft(instance: Instance, days_flown: int) -> list[str]:
    aircraft = int(instance.fleets.aircraft.sum())
    if aircraft <= _LIMITS.small_fleet:
        return []
    daily_hours = instance.flights.block.sum() / 60 / days_flown / aircraft
    if daily_hours >= _LIMITS.fewest_daily_hours:
        return []
    return [
        f"Check this: {aircraft:,} aircraft are far more than the flying needs, at"
        f" {daily_hours:.1f} hours a day each. Flights may be missing, or have no return:"
        " see --drop-unbalanced."
    ]
