"""Leave out the flights that keep stations from balancing."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from atrah.io.formats.cells import time_of_day
from atrah.io.formats.write import Columns
from atrah.model.clock import DAY, DAYS, WEEK
from atrah.model.table import Flags, Floats, Ints, totals
from atrah.network.timelines import timelines

USUAL_TURN = 30
_FLIGHT, _AIRCRAFT = 1e6, 1e3
"""Weights: the fewest flights go; of those, the ones that leave least need for aircraft; of those, whole series."""
_FLIGHT_KEYS = ("flight", "from_flight", "to_flight")


def unbalanced_flights(flights: Columns) -> list[str]:
    """Each planned type is made to balance by itself where that costs no more flights."""
    groupings = dict.fromkeys(
        name if name in flights else "" for name in ("planned_fleet", "service_kind")
    )
    groups = (
        _codes(flights[name]) if name else np.zeros(len(flights["flight"]), np.int64)
        for name in groupings
    )
    dropped = min((_best_to_drop(flights, group) for group in groups), key=np.count_nonzero)
    return sorted(np.asarray(flights["flight"])[dropped].tolist())


def without_flights(
    tables: Mapping[str, Columns], names: list[str]
) -> dict[str, dict[str, list[Any]]]:
    dropped, kept = set(names), {}
    for table, columns in tables.items():
        keys = [columns[key] for key in _FLIGHT_KEYS if key in columns]
        gone = {row for column in keys for row, name in enumerate(column) if name in dropped}
        kept[table] = {name: _without(column, gone) for name, column in columns.items()}
    return kept


def _without(column: Any, rows: set[int]) -> Any:
    if isinstance(column, np.ndarray):
        return np.delete(column, sorted(rows))
    return [value for row, value in enumerate(column) if row not in rows]


def _codes(names: Any) -> Ints:
    return np.asarray(np.unique(np.asarray(names, dtype=str), return_inverse=True)[1])


def _best_to_drop(flights: Columns, group: Ints) -> Flags:
    """The cheapest circulation of aircraft through the week, in which each flight that is flown earns its weight."""
    stations = _codes([*flights["origin"], *flights["destination"]])
    origin, destination = np.split(np.tile(group, 2) * (stations.max() + 1) + stations, 2)
    if np.array_equal(np.sort(origin), np.sort(destination)):
        return np.zeros(len(origin), dtype=bool)
    from scipy import optimize, sparse  # only a week that does not balance need wait for these

    departure = (np.asarray(flights["day"]) - 1) * DAY + np.array(
        list(map(time_of_day, flights["departure"]))
    )
    ready = departure + np.asarray(flights["block_minutes"]) + USUAL_TURN
    lines = timelines(
        destination, ready, origin, departure, lambda line: np.ones(len(line), dtype=bool), WEEK
    )
    tail, head = (
        np.append(lines.departure_node, lines.ground_source),
        np.append(lines.arrival_node, lines.ground_target),
    )
    arcs, count = np.arange(len(tail)), len(origin)
    ends = np.append(tail, head), np.tile(arcs, 2)
    matrix = sparse.csr_array(
        (np.repeat([-1, 1], len(arcs)), ends), shape=(len(lines.node_timeline), len(arcs))
    )
    cost = _AIRCRAFT * np.append(lines.arrival_week - lines.departure_week, lines.ground_weeks)
    cost[:count] -= _FLIGHT + _worth_keeping(origin, destination, departure, ready)
    bounds = np.stack([np.zeros(len(arcs)), np.where(arcs < count, 1, np.inf)], axis=1)
    flown = optimize.linprog(
        cost, A_eq=matrix, b_eq=np.zeros(matrix.shape[0]), bounds=bounds, method="highs-ds"
    ).x
    return np.asarray(flown[:count] < 0.5)


def _worth_keeping(origin: Ints, destination: Ints, departure: Ints, ready: Ints) -> Floats:
    """From 0 to 1, and the same on each day of a series. Rare flights go first, and then those with no quick return."""
    series = np.unique(
        np.stack([origin, destination, departure % DAY]), axis=1, return_inverse=True
    )[1].ravel()
    leaving = np.sort(
        np.append(origin * 2 * WEEK + departure, origin * 2 * WEEK + departure + WEEK)
    )
    lands = destination * 2 * WEEK + ready % WEEK
    wait = np.minimum(np.append(leaving, np.inf)[np.searchsorted(leaving, lands)] - lands, WEEK)
    days = np.bincount(series)
    order = np.lexsort((-totals(series, wait, 0) / days, np.minimum(days, DAYS)))
    return np.asarray(np.argsort(order)[series] / len(order))
