"""From an on-time record to an instance's tables of delays."""

import re
from collections import Counter, defaultdict
from pathlib import Path

import numpy as np

from atrah.io.formats.atomic import write_text
from atrah.io.formats.write import Columns, csv_text
from atrah.io.limits import MOST_CELLS, MOST_ROWS
from atrah.io.tables.instance import read_instance
from atrah.io.tables.sources import table_files
from atrah.model.clock import DAY
from atrah.model.errors import Fault, InputError
from atrah.model.instance import Instance
from atrah.model.table import NONE, Floats, Ints
from atrah.schedules.history.record import Flown, own_delays, read_history
from atrah.schedules.legs.settings import ImportSettings

_FARTHEST = 90
"""Minutes by which a flight of the record may have left at another time, or twice that under the same number."""
_HELD_BACK = 0.2


def write_delays(
    history_path: Path, folder: Path, settings: ImportSettings, hold_back: int | None
) -> list[str]:
    """Write `delays.csv`, and `later_delays.csv` for the last days. Tells how much was matched."""
    files = table_files(folder)
    if taken := [
        file for table, file in files.items() if table in ("workbook", "delays", "later_delays")
    ]:
        cause = (
            "is a workbook, and the delays need a folder of tables"
            if "workbook" in files
            else "is there already; move it away first"
        )
        raise InputError(Fault(str(taken[0]), cause))
    instance = read_instance(folder)
    history, bad_rows = read_history(history_path, settings)
    turns = dict(
        zip(
            instance.stations.name,
            np.average(instance.turn_times(), 0, instance.fleets.aircraft + 1e-9),
            strict=True,
        )
    )
    own = np.append(
        own_delays(history, lambda station: turns.get(station, instance.fleets.turn.mean())), np.nan
    )
    dates, match = _matches(instance, history)
    hold_back = round(_HELD_BACK * len(dates)) if hold_back is None else hold_back
    if (match == NONE).all():
        raise InputError(
            Fault(
                str(history_path),
                f"none of its flights has the stations and the time of one in {folder}",
            )
        )
    if not 0 <= hold_back < len(dates):
        raise InputError(f"--hold-back must leave some of the {len(dates)} days of {history_path}")
    known, later = np.split(own[match], [len(dates) - hold_back], axis=1)
    notes = [f"Skipped bad rows: {bad_rows:,}."] if bad_rows else []
    for name, days in (("later_delays", later), ("delays", known)):
        if days.size:
            notes += _write_scenarios(folder / f"{name}.csv", instance, days)
    held = (
        f", and {hold_back} from {dates[-hold_back]} on into later_delays.csv, to score plans on"
        * bool(hold_back)
    )
    put = f"Put {known.shape[1]} days from {dates[0]} on into delays.csv{held}."
    return [*_account(instance, history, match), put, *notes]


def _write_scenarios(file: Path, instance: Instance, days: Floats) -> list[str]:
    """A scenario for each day, or with a note as many as the readers take, evenly spread."""
    day_count = days.shape[1]
    matched = int(np.count_nonzero(~np.isnan(days).all(axis=1)))
    room = min(MOST_ROWS // max(matched, 1), MOST_CELLS // len(instance.flights))
    first_days = np.linspace(0, day_count - 1, min(day_count, room)).round().astype(np.int64)
    write_text(file, csv_text(_scenarios(instance, days, first_days)))
    if len(first_days) == day_count:
        return []
    return [
        f"In {file.name}, only {len(first_days):,} of the {day_count:,} days begin a scenario,"
        " evenly spread, since a larger table could not be read."
    ]


def _matches(instance: Instance, history: list[Flown]) -> tuple[list[str], Ints]:
    """The dates of the record and, by flight and date, the nearest flight of the record between the same stations."""
    flights, names, pairs = (
        instance.flights,
        instance.stations.name,
        defaultdict[tuple[str, str], list[int]](list),
    )
    dates, day = np.unique([flown.leg.date.isoformat() for flown in history], return_inverse=True)
    minute = np.array([flown.leg.utc_minute for flown in history])
    for at, flown in enumerate(history):
        pairs[flown.leg.origin, flown.leg.destination].append(at)
    like = [
        np.array(pairs.get(ends, []), dtype=np.int64)
        for ends in zip(names[flights.origin], names[flights.destination], strict=True)
    ]
    # The schedule clock is the one by which most flights leave at the same minute. It may change from day to day.
    votes = np.zeros((len(dates), DAY), dtype=np.int64)
    for flight, rows in enumerate(like):
        np.add.at(votes, (day[rows], (flights.departure[flight] - minute[rows]) % DAY), 1)
    minute += 15 * votes[:, ::15].argmax(axis=1)[day]
    number = np.array([_number(flown.leg.flight_number) for flown in history])
    match = np.full((len(flights), len(dates)), NONE)
    for flight, rows in enumerate(like):
        apart = abs((minute[rows] - flights.departure[flight] + DAY // 2) % DAY - DAY // 2)
        apart -= _FARTHEST * (number[rows] == _number(flights.name[flight]))
        near = rows[np.argsort(apart, kind="stable")[: (apart <= _FARTHEST).sum()]]
        days, nearest = np.unique(day[near], return_index=True)
        match[flight, days] = near[nearest]
    return dates.tolist(), match


def _number(name: str) -> int:
    """That of a flight such as AS198-ANC-1 or B6724, without its carrier."""
    found = re.match(r"(?:[A-Z]\d|\d[A-Z]|[A-Z]{2,3})?[ -]?(\d{1,4})", name)
    return int(found[1]) if found else NONE


def _scenarios(instance: Instance, days: Floats, first_days: Ints) -> Columns:
    """Each begins on a first day, and runs on. A day with no figure has the flight's median."""
    flight, count = np.flatnonzero(~np.isnan(days).all(axis=1)), days.shape[1]
    days = np.where(
        np.isnan(days[flight]), np.nanmedian(days[flight], axis=1, keepdims=True), days[flight]
    )
    day = (first_days + instance.flights.departure[flight, None] // DAY) % count
    return {
        "flight": np.tile(instance.flights.name[flight], len(first_days)),
        "scenario": np.repeat(np.arange(len(first_days)), len(flight)),
        "minutes": np.take_along_axis(days, day, axis=1).T.ravel().round().astype(np.int64),
    }


def _account(instance: Instance, history: list[Flown], match: Ints) -> list[str]:
    flight, _ = np.nonzero(match != NONE)
    numbers, found = [_number(name) for name in instance.flights.name], (match != NONE).any(axis=1)
    counts = Counter[str]()
    for at, flown in zip(
        flight.tolist(), (history[row] for row in match[match != NONE].tolist()), strict=True
    ):
        counts["had another number"] += numbers[at] != _number(flown.leg.flight_number)
        counts["were cancelled or diverted"] += bool(np.isnan(flown.arrival_delay))
        counts["had no tail"] += not flown.leg.tail and not np.isnan(flown.arrival_delay)
    shares = ", ".join(f"{count / len(flight):.1%} {what}" for what, count in counts.items())
    matched = f"Matched {found.sum():,} of {len(found):,} flights ({found.mean():.1%})"
    return [
        f"{matched}, on {len(flight) / match[found].size:.1%} of the days. Of those matches, {shares}.",
        "A day with no figure has the flight's median, and a flight with no match has no delay.",
    ]
