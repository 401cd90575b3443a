"""From dated legs to the tables of a week, or of a dated period, on one clock."""

import datetime
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import replace
from typing import Any
from zoneinfo import ZoneInfo

from atrah.io.airports import time_zone, zone_of
from atrah.model.clock import DAY, DAY_NAMES, DAYS, WEEK, day_of_week, time_of_day
from atrah.model.errors import Fault, InputError
from atrah.model.money import PASSENGER, SERVICE_KINDS
from atrah.schedules.legs.account import Account
from atrah.schedules.legs.legs import (
    MONDAY_OF_NO_DATE,
    ONE_DAY,
    Leg,
    Schedule,
    days_from,
    leg_names,
)
from atrah.schedules.legs.settings import ImportSettings

Columns = dict[str, list[Any]]


def on_one_clock(schedule: Schedule, settings: ImportSettings) -> dict[str, Columns]:
    """The flights and connections tables. A leg that the clock moves out of the week comes in at its other end.

    Some columns of the flights are for the import alone: `seats`, `tail`, and the schedule's `row`.
    """
    _require_legs(schedule)
    clock = _clock(schedule, settings)
    if settings.week and not schedule.account.week:
        _require_other_time_zones(schedule, clock)
    rows = _every_day(schedule, clock) if settings.daily else schedule.legs
    local, is_dated = _on_the_clock(rows, clock, schedule.account), bool(settings.from_date)
    days = {leg: time.toordinal() if is_dated else time.weekday() for leg, time in local.items()}
    minute = {leg: days[leg] * DAY + 60 * time.hour + time.minute for leg, time in local.items()}
    legs = sorted(rows, key=lambda leg: (minute[leg], leg.flight_number, leg.origin))
    names = leg_names(rows, dated=is_dated)
    flights: Columns = {"flight": [names[leg] for leg in legs]}
    flights |= {
        column: [getattr(leg, column) for leg in legs] for column in ("origin", "destination")
    }
    if is_dated:
        flights |= {
            "date": [local[leg].date().isoformat() for leg in legs],
            "tail": [leg.tail for leg in legs],
        }
    else:
        flights["day"] = [day_of_week(minute[leg]) for leg in legs]
    flights["departure"] = [time_of_day(minute[leg]) for leg in legs]
    flights |= _details(legs) | {"row": [rows[leg] for leg in legs]}
    return {"flights": flights} | _pair_table(schedule, settings, minute, names)


def _details(legs: list[Leg]) -> Columns:
    """An optional column is there only if some leg has a value for it."""
    columns: Columns = {"block_minutes": [leg.block for leg in legs]}
    columns["series"] = [f"{leg.flight_number}-{leg.origin}" for leg in legs]
    for column in ("planned_fleet", "demand", "fare", "distance_km"):
        values = ["" if (value := getattr(leg, column)) != value else value for leg in legs]
        if any(value != "" for value in values):
            columns[column] = values
    if any(leg.kind != PASSENGER for leg in legs):
        columns["service_kind"] = [SERVICE_KINDS[leg.kind] for leg in legs]
    return columns | {"seats": [leg.seats for leg in legs]}


def _pair_table(
    schedule: Schedule, settings: ImportSettings, minute: dict[Leg, int], names: dict[Leg, str]
) -> dict[str, Columns]:
    """The successive legs of one flight, as forced connections or as through pairs."""
    value, pairs = settings.through_value, []
    if settings.connections or value is not None:
        pairs = _through_legs(minute, any_order=value is not None, repeats=not settings.from_date)
    if value is None:
        pairs = _on_one_type(pairs, schedule.account.notes)
    elif not pairs:
        raise InputError(
            Fault(schedule.file, "--through-value has no effect, since no flight has several legs")
        )
    ends: Columns = {
        "from_flight": [names[one] for one, _ in pairs],
        "to_flight": [names[then] for _, then in pairs],
    }
    return (
        {"connections": ends}
        if value is None
        else {"throughs": ends | {"value": [value] * len(pairs)}}
    )


def _on_the_clock(
    legs: Iterable[Leg], clock: ZoneInfo, account: Account
) -> dict[Leg, datetime.datetime]:
    local = {leg: leg.departure.astimezone(clock) for leg in legs}
    if len({time.utcoffset() for time in local.values()}) == 1:
        return local
    if not account.period:
        account.notes.append(
            "The clock changes in this week. Times follow its dial, so stays over the change are an hour off."
        )
        return local
    at_first = datetime.timezone(
        local[min(local, key=lambda leg: leg.departure)].utcoffset() or datetime.timedelta()
    )
    account.notes.append(
        f"The clock changes in this period. All times stay at {at_first}, so that every stay is true."
    )
    return {leg: leg.departure.astimezone(at_first) for leg in local}


def _require_legs(schedule: Schedule) -> None:
    if not schedule.legs:
        left_out = schedule.account.left_out_in_words()
        when = (
            f"from {period}"
            if (period := schedule.account.period)
            else f"in the week from Monday {schedule.days[0]}"
        )
        cause = f"no flight leaves {when}"
        raise InputError(Fault(schedule.file, cause + f"; left out: {left_out}" * bool(left_out)))


def _clock(schedule: Schedule, settings: ImportSettings) -> ZoneInfo:
    if unknown := settings.zones.keys() - schedule.stations:
        cause = f"--zone {min(unknown)}: the schedule has no such station"
        raise InputError(
            Fault(
                schedule.file, f"{cause}; if all its times are in one zone, --times-in says which"
            )
        )
    name = settings.clock
    if not name:
        ((busiest, _),) = Counter(leg.origin for leg in schedule.legs).most_common(1)
        name = settings.zones.get(busiest) or zone_of(busiest) or "UTC"
        schedule.account.notes.append(
            f"Assumed that clock, as {busiest} is the busiest station. --clock sets another."
        )
    schedule.account.clock = name
    return time_zone(name)


def _require_other_time_zones(schedule: Schedule, clock: ZoneInfo) -> None:
    """With no dates, all that a week can decide is how far the clocks are apart."""

    def hours_apart(monday: datetime.date) -> list[datetime.timedelta]:
        start = datetime.datetime.combine(monday, datetime.time(), clock).astimezone(datetime.UTC)
        noons = (
            datetime.datetime.combine(day, datetime.time(12), zone)
            for day in days_from(monday)
            for zone in (clock, *schedule.zones)
        )
        return [noon - start for noon in noons]

    if hours_apart(schedule.days[0]) == hours_apart(MONDAY_OF_NO_DATE):
        cause = "--week has no effect, since no column was taken for dates; leave it out, or name them with --column"
        raise InputError(Fault(schedule.file, cause))


def _every_day(schedule: Schedule, clock: ZoneInfo) -> dict[Leg, int]:
    if len(days := sorted({leg.weekday for leg in schedule.legs if leg.sequence == 1})) > 1:
        named = ", ".join(DAY_NAMES[day - 1] for day in days)
        raise InputError(
            Fault(schedule.file, f"--daily repeats a single day, and this has flights on {named}")
        )
    schedule.account.notes.append("Repeated the schedule's one day on every day of the week.")
    return {
        replace(leg, weekday=day, departure=moved.astimezone(datetime.UTC)): row
        for leg, row in schedule.legs.items()
        for day in range(1, DAYS + 1)
        for moved in [leg.departure.astimezone(clock) + (day - leg.weekday) * ONE_DAY]
    }


def _through_legs(
    minute: dict[Leg, int], *, any_order: bool, repeats: bool
) -> list[tuple[Leg, Leg]]:
    """Each leg, with the next leg of its flight that leaves within a day.

    A table does not number the legs. With `any_order`, one of the same flight number that does not turn back will do.
    """
    waiting, is_numbered = (
        defaultdict(list),
        not any_order or any(leg.sequence > 1 for leg in minute),
    )
    for leg in minute:
        waiting[leg.flight_number, leg.sequence, leg.origin].append(leg)
    pairs = []
    for leg in sorted(minute, key=minute.__getitem__):
        onward = waiting.get((leg.flight_number, leg.sequence + is_numbered, leg.destination), [])
        likely = (other for other in onward[:100] if is_numbered or other.destination != leg.origin)
        waits = {
            other: (minute[other] - minute[leg] - leg.block) % (WEEK if repeats else 2**40)
            for other in likely
        }
        if waits and waits[following := min(waits, key=waits.__getitem__)] < DAY:
            onward.remove(following)
            pairs.append((leg, following))
    return pairs


def _on_one_type(pairs: list[tuple[Leg, Leg]], notes: list[str]) -> list[tuple[Leg, Leg]]:
    alike = [
        (one, other)
        for one, other in pairs
        if (one.planned_fleet, one.kind) == (other.planned_fleet, other.kind)
    ]
    if changes := len(pairs) - len(alike):
        notes.append(
            f"Legs of one flight on different types are not forced to connect; pairs: {changes:,}."
        )
    return alike
