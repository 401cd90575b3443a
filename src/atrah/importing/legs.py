"""Dated legs: what every schedule reader gives, and how they become a week on one clock."""

import datetime
import math
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from typing import Any
from zoneinfo import ZoneInfo

from atrah.importing.settings import ImportSettings
from atrah.io.airports import zone_of
from atrah.io.limits import MOST_FLIGHTS
from atrah.model.clock import DAY, DAYS, WEEK, day_of_week, time_of_day
from atrah.model.errors import Fault, InputError, TooLargeError

MINUTE, ONE_DAY = datetime.timedelta(minutes=1), datetime.timedelta(days=1)


@dataclass(frozen=True)
class Leg:
    flight_number: str
    weekday: int = field(compare=False)
    """Of its date in the schedule, 1 for Monday."""
    origin: str
    destination: str
    departure: datetime.datetime
    """In UTC."""
    block: int
    planned_fleet: str = ""
    sequence: int = 1
    """Its place among the legs of its flight."""
    seats: int | None = field(default=None, compare=False)
    demand: float = field(default=math.nan, compare=False)
    fare: float = field(default=math.nan, compare=False)
    distance_km: float = field(default=math.nan, compare=False)


@dataclass
class Schedule:
    """The legs of one week, and what the user should know of how they were read."""

    file: str
    monday: datetime.date
    legs: dict[Leg, int] = field(default_factory=dict)
    """With the row of each."""
    notes: list[str] = field(default_factory=list)
    repeats: int = 0

    @property
    def days(self) -> list[datetime.date]:
        return [self.monday + day * ONE_DAY for day in range(DAYS)]

    def add(self, leg: Leg, row: int) -> None:
        self.repeats += leg in self.legs
        self.legs.setdefault(leg, row)
        if len(self.legs) > MOST_FLIGHTS:
            raise TooLargeError(Fault(self.file, f"the week has more than the limit of {MOST_FLIGHTS:,} flights"))


def choose_monday(file: str, week: datetime.date | None, first: datetime.date, last: datetime.date) -> datetime.date:
    """Of the week asked for or, if none is, of the only one that the schedule spans."""
    if week is None and (last - first).days + first.weekday() >= DAYS:
        raise InputError(Fault(file, f"the schedule runs from {first} to {last}; choose a week with --week YYYY-MM-DD"))
    if not 1900 < (day := week or first).year < 2200:
        raise InputError(Fault(file, f"{day} is not a day that flights are planned for"))
    return day - day.weekday() * ONE_DAY


def time_zone(name: str) -> ZoneInfo:
    try:
        return ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        raise InputError(f"{name!r} is not a time zone; write one such as Europe/Paris or UTC") from None


def on_one_clock(schedule: Schedule, settings: ImportSettings) -> dict[str, dict[str, list[Any]]]:
    """The flights and connections tables. A leg that the clock moves out of the week comes in at its other end."""
    _require_legs(schedule)
    clock = _clock(schedule, settings)
    local = {leg: leg.departure.astimezone(clock) for leg in schedule.legs}
    minute = {leg: time.weekday() * DAY + 60 * time.hour + time.minute for leg, time in local.items()}
    if len({time.utcoffset() for time in local.values()}) > 1:
        schedule.notes.append(
            "The clock changes in this week. Times follow its dial, so stays over the change are an hour off."
        )
    legs, names, seen = sorted(minute, key=lambda leg: (minute[leg], leg.flight_number, leg.origin)), {}, Counter[str]()
    for leg in legs:
        seen[name := f"{leg.flight_number}-{leg.origin}-{leg.weekday}"] += 1
        names[leg] = name if seen[name] == 1 else f"{name}-{seen[name]}"
    flights: dict[str, list[Any]] = {"flight": list(names.values())}
    flights |= {column: [getattr(leg, column) for leg in legs] for column in ("origin", "destination")}
    flights["day"] = [day_of_week(minute[leg]) for leg in legs]
    flights["departure"] = [time_of_day(minute[leg]) for leg in legs]
    flights["block_minutes"] = [leg.block for leg in legs]
    for column in ("planned_fleet", "demand", "fare", "distance_km"):
        values = ["" if (value := getattr(leg, column)) != value else value for leg in legs]
        if any(value != "" for value in values):
            flights[column] = values
    pairs = _through_legs(schedule, minute) if settings.connections else []
    connections = {
        "from_flight": [names[first] for first, _ in pairs],
        "to_flight": [names[second] for _, second in pairs],
    }
    return {"flights": flights} | ({"connections": connections} if pairs else {})


def _require_legs(schedule: Schedule) -> None:
    if not schedule.legs:
        raise InputError(Fault(schedule.file, f"no flight leaves in the week from Monday {schedule.monday}"))
    if schedule.repeats:
        schedule.notes.append(f"Repeats of a leg were passed over: {schedule.repeats:,}.")
    first: dict[tuple[str, str, datetime.datetime], int] = {}
    clashes = [
        Fault(
            schedule.file,
            f"{leg.flight_number} leaves {leg.origin} at the same time in row {other}, with other details; keep one",
            row,
        )
        for leg, row in schedule.legs.items()
        if (other := first.setdefault((leg.flight_number, leg.origin, leg.departure), row)) != row
    ]
    if clashes:
        raise InputError(*dict.fromkeys(clashes))


def _clock(schedule: Schedule, settings: ImportSettings) -> ZoneInfo:
    if settings.clock:
        return time_zone(settings.clock)
    ((busiest, _),) = Counter(leg.origin for leg in schedule.legs).most_common(1)
    name = settings.zones.get(busiest) or zone_of(busiest) or "UTC"
    schedule.notes.append(
        f"Assumed the schedule clock {name}, as {busiest} is the busiest station. --clock sets another."
    )
    return time_zone(name)


def _through_legs(schedule: Schedule, minute: dict[Leg, int]) -> list[tuple[Leg, Leg]]:
    """Each leg, with the next leg of its flight that leaves within a day on the same type."""
    waiting = defaultdict(list)
    for leg in minute:
        waiting[leg.flight_number, leg.sequence, leg.origin].append(leg)
    pairs, changes = [], 0
    for leg in sorted(minute, key=minute.__getitem__):
        onward = waiting.get((leg.flight_number, leg.sequence + 1, leg.destination), [])[:100]
        waits = {other: (minute[other] - minute[leg] - leg.block) % WEEK for other in onward}
        if waits and waits[following := min(waits, key=waits.__getitem__)] < DAY:
            waiting[leg.flight_number, leg.sequence + 1, leg.destination].remove(following)
            changes += following.planned_fleet != leg.planned_fleet
            pairs += [(leg, following)] * (following.planned_fleet == leg.planned_fleet)
    if changes:
        schedule.notes.append(f"Legs of one flight on different types are not forced to connect; pairs: {changes:,}.")
    return pairs
