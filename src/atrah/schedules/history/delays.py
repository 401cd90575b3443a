"""From an on-time record to an instance's tables of delays."""

import math
from dataclasses import replace
from pathlib import Path

import numpy as np

from atrah.io.formats.atomic import write_text
from atrah.io.formats.write import csv_text
from atrah.io.limits import MOST_CELLS, MOST_ROWS
from atrah.io.tables.instance import read_instance
from atrah.io.tables.sources import table_files
from atrah.model.clock import DAY
from atrah.model.errors import Fault, InputError
from atrah.model.instance import Instance
from atrah.model.table import NONE, Floats
from atrah.schedules.history.matching import Matches, match_flights, number_in
from atrah.schedules.history.record import RecordedFlight, primary_delays, read_history
from atrah.schedules.legs.settings import ImportSettings

_USUAL_SHARE_HELD_BACK = 0.2
"""The default of `--hold-back`, as a share of the record's days."""
_LEAST_WEIGHT = 1e-9
"""Lets fleets that have no aircraft at all still be averaged."""


def write_delays(
    history_path: Path, folder: Path, settings: ImportSettings, hold_back: int | None
) -> list[str]:
    """Write `delays.csv` into an instance's folder, and tell how much of it was matched.

    The last `hold_back` days of the record go into `later_delays.csv`, to score plans on.
    """
    _require_room_for_delays(folder)
    instance = read_instance(folder)
    history, bad_row_count = read_history(history_path, settings)
    matches = match_flights(instance, history)
    if (matches.recorded == NONE).all():
        cause = f"none of its flights has the stations and the time of one in {folder}"
        raise InputError(Fault(str(history_path), cause))
    dates = matches.dates
    if hold_back is None:
        hold_back = round(_USUAL_SHARE_HELD_BACK * len(dates))
    if not 0 <= hold_back < len(dates):
        raise InputError(f"--hold-back must leave some of the {len(dates)} days of {history_path}")

    delays = _delays_by_flight_and_date(instance, history, matches)
    known_days = len(dates) - hold_back
    written = f"Put {known_days} days from {dates[0]} on into delays.csv"
    notes = [f"Skipped bad rows: {bad_row_count:,}."] if bad_row_count else []
    if hold_back:
        notes += _write_scenarios(folder / "later_delays.csv", instance, delays[:, known_days:])
        written += (
            f", and {hold_back} from {dates[known_days]} on into later_delays.csv,"
            " to score plans on"
        )
    notes += _write_scenarios(folder / "delays.csv", instance, delays[:, :known_days])
    return [*_matches_in_words(instance, history, matches), f"{written}.", *notes]


def _require_room_for_delays(folder: Path) -> None:
    files = table_files(folder)
    if "workbook" in files:
        cause = "is a workbook, and the delays need a folder of tables"
        raise InputError(Fault(str(files["workbook"]), cause))
    for table, file in files.items():
        if table in ("delays", "later_delays"):
            raise InputError(Fault(str(file), "is there already; move it away first"))


def _delays_by_flight_and_date(
    instance: Instance, history: list[RecordedFlight], matches: Matches
) -> Floats:
    """Give the primary delay in minutes of each match, and NaN where there is no figure."""
    weights = instance.fleets.aircraft + _LEAST_WEIGHT
    mean_turns = np.average(instance.turn_times(), axis=0, weights=weights)
    turn_by_station = dict(zip(instance.stations.name, mean_turns, strict=True))
    usual_turn = instance.fleets.turn.mean()
    history = _with_extra_turns(instance, history, matches)
    primary = primary_delays(history, lambda station: turn_by_station.get(station, usual_turn))
    return np.where(matches.recorded == NONE, np.nan, primary[matches.recorded])


def _with_extra_turns(
    instance: Instance, history: list[RecordedFlight], matches: Matches
) -> list[RecordedFlight]:
    """Give each recorded flight the extra turn of the instance's flight that it is matched with."""
    history = list(history)
    extra_turn = instance.flights.extra_turn
    for flight in np.flatnonzero(extra_turn).tolist():
        for index in set(matches.recorded[flight].tolist()) - {NONE}:
            leg = replace(history[index].leg, extra_turn=int(extra_turn[flight]))
            history[index] = history[index]._replace(leg=leg)
    return history


def _write_scenarios(file: Path, instance: Instance, delays: Floats) -> list[str]:
    """Write a scenario that begins on each date and runs on from there, round to the first date.

    `delays` is by flight and date. If the table would be too large to read, fewer dates begin a
    scenario, and a note says so.
    """
    flights = np.flatnonzero(~np.isnan(delays).all(axis=1))
    delays = delays[flights]
    delays = np.where(np.isnan(delays), np.nanmedian(delays, axis=1, keepdims=True), delays)
    _, day_count = delays.shape
    most_scenarios = min(MOST_ROWS // max(len(flights), 1), MOST_CELLS // len(instance.flights))
    scenario_count = min(day_count, most_scenarios)
    first_days = np.linspace(0, day_count - 1, scenario_count).round().astype(np.int64)
    day_in_instance = instance.flights.departure[flights, None] // DAY
    minutes = np.take_along_axis(delays, (first_days + day_in_instance) % day_count, axis=1)
    columns = {
        "flight": np.tile(instance.flights.name[flights], scenario_count),
        "scenario": np.repeat(np.arange(scenario_count), len(flights)),
        "minutes": minutes.T.ravel().round().astype(np.int64),
    }
    write_text(file, csv_text(columns))
    if scenario_count == day_count:
        return []
    return [
        f"In {file.name}, only {scenario_count:,} of the {day_count:,} days begin a scenario,"
        " evenly spread, since a larger table could not be read."
    ]


def _matches_in_words(
    instance: Instance, history: list[RecordedFlight], matches: Matches
) -> list[str]:
    is_match = matches.recorded != NONE
    has_match = is_match.any(axis=1)
    flights, _ = np.nonzero(is_match)
    recorded = [history[index] for index in matches.recorded[is_match].tolist()]
    numbers = np.array([number_in(name) for name in instance.flights.name])
    is_renumbered = numbers[flights] != [number_in(match.leg.flight_number) for match in recorded]
    is_unflown = np.array([math.isnan(match.arrival_delay) for match in recorded])
    lacks_tail = ~is_unflown & [not match.leg.tail for match in recorded]
    return [
        f"Matched {np.count_nonzero(has_match):,} of {len(has_match):,} flights"
        f" ({has_match.mean():.1%}), on {is_match[has_match].mean():.1%} of the days."
        f" Of those matches, {is_renumbered.mean():.1%} had another number,"
        f" {is_unflown.mean():.1%} were cancelled or diverted,"
        f" {lacks_tail.mean():.1%} had no tail.",
        "A day with no figure has the flight's median, and a flight with no match has no delay.",
    ]
