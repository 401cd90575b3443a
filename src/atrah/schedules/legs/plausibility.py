"""Hold an imported week against the world."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping

from atrah.io.airports import distance_km
from atrah.model.clock import DAY, DAY_NAMES
from atrah.model.errors import Fault, InputError
from atrah.model.instance import Instance
from atrah.model.money import SURFACE
from atrah.schedules.legs.account import counted, some_of
from atrah.schedules.legs.clock import Columns
from atrah.schedules.legs.legs import Schedule
from atrah.schedules.legs.settings import ImportSettings

_FASTEST = 1200
"""Kilometres an hour from gate to gate, which no timetable expects even of the jet stream."""
_SLOWEST_SHORT, _SHORT_KM, _SLOWEST_LONG, _LONGEST_TAXI = 200, 1500, 500, 150
"""A helicopter's speed as far as it can fly, a turboprop's beyond that, and minutes on top."""
_A_MISREADING = 0.05
"""With this share of the rows in doubt, the clock is likelier to be wrong than the rows."""
_FEWEST_HOURS, _SMALL_FLEET = 4.0, 5
"""Block hours that an aircraft flies in a day, and the aircraft up to which fewer are no surprise."""
_MOST_SHOWN = 3
_MOST_STATIONS_NAMED = 50


def impossible_blocks(schedule: Schedule) -> dict[int, str]:
    """By row."""
    found = {}
    for leg, row in schedule.legs.items():
        if leg.kind != SURFACE and (km := distance_km(leg.origin, leg.destination)) > 0:
            slowest = min(km, _SHORT_KM) / _SLOWEST_SHORT + max(km - _SHORT_KM, 0) / _SLOWEST_LONG
            if not 60 * km / _FASTEST <= leg.block <= 60 * slowest + _LONGEST_TAXI:
                route = f"the {km:,.0f} km from {leg.origin} to {leg.destination}"
                found[row] = f"{leg.flight_number} cannot take {leg.block:,} minutes for {route}"
    return found


def doubt_times(schedule: Schedule, doubts: Mapping[int, str], *, may_refuse: bool) -> None:
    """A few rows in doubt get a note. Many are a fault, unless the clock was not a guess."""
    shown = sorted(doubts.items())[:_MOST_SHOWN]
    count = f"{len(doubts):,} of {(rows := len(set(schedule.legs.values()))):,} rows have times that cannot be right"
    if may_refuse and len(doubts) >= math.ceil(_A_MISREADING * rows) > 0:
        remedy = "If they are in one zone, say which: --times-in UTC. --times-in local takes them as they are."
        faults = (Fault(schedule.file, cause, row) for row, cause in shown)
        raise InputError(*faults, f"Read in {schedule.account.times_in}, {count}. {remedy}")
    if doubts:
        schedule.account.notes.append(
            f"Check this: {count}. " + " ".join(f"Row {row}: {cause}." for row, cause in shown)
        )


def one_way_stations(flights: Columns, settings: ImportSettings) -> list[str]:
    """A note that names the stations which only receive or only send, if there are any."""
    arrivals = Counter(flights["destination"])
    departures = Counter(flights["origin"])
    found = [
        f"{station} has {counted(count, kind)} and no {missing}"
        for own, others, kind, missing in (
            (arrivals, departures, "arrival", "departure"),
            (departures, arrivals, "departure", "arrival"),
        )
        for station, count in own.most_common()
        if station not in others
    ]
    if not found:
        return []
    stations = some_of(found, _MOST_STATIONS_NAMED)
    if settings.ferries:
        return [f"Without ferries, {stations}."]
    advice = "--ferries offers empty flights for the legs that may be missing"
    if not settings.from_date:
        advice += ", and --drop-unbalanced leaves out the flights with no return"
    return [f"Check this: {stations}. {advice}."]


def oddities(instance: Instance, weekdays: set[int] | None) -> Iterator[str]:
    """Notes. `weekdays` are those of the schedule's own dates, if the instance came from one."""
    if period := instance.period:
        if idle := [
            period.date(day * DAY)
            for day in sorted(
                set(range(period.days)) - set((instance.flights.departure // DAY).tolist())
            )
        ]:
            yield f"Check this: no flight leaves on {', '.join(idle)}."
        return
    flown = weekdays or set((instance.flights.departure // DAY + 1).tolist())
    if len(flown) == 1:
        yield f"Check this: all flights are on {DAY_NAMES[min(flown) - 1]}. --daily repeats a schedule of one day."
    elif idle := [name for day, name in enumerate(DAY_NAMES, 1) if day not in flown]:
        yield f"Check this: no flight leaves on {', '.join(idle)}."
    aircraft = int(instance.fleets.aircraft.sum())
    days_flown = len(flown)
    hours = instance.flights.block.sum() / 60 / days_flown / max(aircraft, 1)
    if aircraft > _SMALL_FLEET and hours < _FEWEST_HOURS:
        size = f"{aircraft:,} aircraft are far more than the flying needs, at {hours:.1f} hours a day each"
        yield f"Check this: {size}. Flights may be missing, or have no return: see --drop-unbalanced."
