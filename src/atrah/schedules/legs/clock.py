"""The schedule clock: the one time zone in which an instance gives all its times."""

import datetime
from collections.abc import Iterable
from dataclasses import replace
from zoneinfo import ZoneInfo

from atrah.io.airports import time_zone, zone_of
from atrah.model.clock import DAY, DAY_NAMES, DAYS
from atrah.model.errors import Fault, InputError
from atrah.schedules.legs.account import Account
from atrah.schedules.legs.days import MONDAY_OF_NO_DATE, ONE_DAY, week_from
from atrah.schedules.legs.legs import Leg, Schedule, busiest_station
from atrah.schedules.legs.settings import ImportSettings

_NOON = datetime.time(12)


def choose_clock(schedule: Schedule, settings: ImportSettings) -> ZoneInfo:
    """Take the clock that the settings name, or else that of the busiest station."""
    _require_stations_of_zones(schedule, settings)
    account = schedule.account
    name = settings.clock
    if not name:
        busiest = busiest_station(leg.origin for leg in schedule.legs)
        name = settings.zones.get(busiest) or zone_of(busiest) or "UTC"
        account.notes.append(
            f"Assumed that clock, as {busiest} is the busiest station. --clock sets another."
        )
    account.clock = name
    clock = time_zone(name)
    # Beside itineraries, the week may be meant for their dates.
    if settings.week and not account.week and not settings.itineraries:
        _require_that_the_week_matters(schedule, clock)
    return clock


def departure_minutes(legs: Iterable[Leg], clock: ZoneInfo, account: Account) -> dict[Leg, int]:
    """Put each departure on the clock.

    In a week, minutes count from Monday, and a leg that the clock moves out of the week comes in
    at its other end. In a period, the days count as the ordinals of their dates.
    """
    minutes = {}
    for leg, time in _clock_times(legs, clock, account).items():
        day = time.toordinal() if account.period else time.weekday()
        minutes[leg] = day * DAY + 60 * time.hour + time.minute
    return minutes


def repeated_daily(schedule: Schedule, clock: ZoneInfo) -> dict[Leg, int]:
    """Repeat a schedule of one day through the week, at the same times on the clock.

    Each new leg comes with the row of the leg that it repeats.
    """
    weekdays = sorted({leg.weekday for leg in schedule.legs if leg.sequence == 1})
    if len(weekdays) > 1:
        named = ", ".join(DAY_NAMES[weekday - 1] for weekday in weekdays)
        cause = f"--daily repeats a single day, and this has flights on {named}"
        raise InputError(Fault(schedule.file, cause))
    schedule.account.notes.append("Repeated the schedule's one day on every day of the week.")
    legs = {}
    for leg, row in schedule.legs.items():
        for weekday in range(1, DAYS + 1):
            moved = leg.departure.astimezone(clock) + (weekday - leg.weekday) * ONE_DAY
            legs[replace(leg, weekday=weekday, departure=moved.astimezone(datetime.UTC))] = row
    return legs


def _clock_times(
    legs: Iterable[Leg], clock: ZoneInfo, account: Account
) -> dict[Leg, datetime.datetime]:
    """Where daylight saving changes the clock, a week follows it and a period does not."""
    times = {leg: leg.departure.astimezone(clock) for leg in legs}
    offsets = {time.utcoffset() for time in times.values()}
    if len(offsets) == 1:
        return times
    if not account.period:
        account.notes.append(
            "The clock changes in this week."
            " Times follow its dial, so stays over the change are an hour off."
        )
        return times
    first_leg = min(times, key=lambda leg: leg.departure)
    first_offset = datetime.timezone(times[first_leg].utcoffset() or datetime.timedelta())
    account.notes.append(
        "The clock changes in this period."
        f" All times stay at {first_offset}, so that every stay is true."
    )
    return {leg: leg.departure.astimezone(first_offset) for leg in times}


def _require_stations_of_zones(schedule: Schedule, settings: ImportSettings) -> None:
    if unknown := settings.zones.keys() - schedule.stations:
        cause = f"--zone {min(unknown)}: the schedule has no such station"
        remedy = "if all its times are in one zone, --times-in says which"
        raise InputError(Fault(schedule.file, f"{cause}; {remedy}"))


def _require_that_the_week_matters(schedule: Schedule, clock: ZoneInfo) -> None:
    """In a schedule with no dates, all that `--week` can decide is how far the zones are apart."""
    zones = [clock, *schedule.zones]
    in_chosen_week = _times_to_noon(schedule.days[0], clock, zones)
    if in_chosen_week == _times_to_noon(MONDAY_OF_NO_DATE, clock, zones):
        cause = "--week has no effect, since no column was taken for dates"
        remedy = "leave it out, or name them with --column"
        raise InputError(Fault(schedule.file, f"{cause}; {remedy}"))


def _times_to_noon(
    monday: datetime.date, clock: ZoneInfo, zones: list[ZoneInfo]
) -> list[datetime.timedelta]:
    """Measure from the start of a week on the clock to noon on each of its days in each zone."""
    start = datetime.datetime.combine(monday, datetime.time(), clock).astimezone(datetime.UTC)
    return [
        datetime.datetime.combine(day, _NOON, zone) - start
        for day in week_from(monday)
        for zone in zones
    ]
