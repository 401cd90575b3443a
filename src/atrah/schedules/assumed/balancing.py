"""The flights that keep the stations of a week from balancing."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from atrah.io.formats.write import Columns
from atrah.io.tables.definitions.itineraries import LEG_COLUMNS
from atrah.model.clock import DAY, DAYS, WEEK
from atrah.model.errors import Fault, InputError
from atrah.model.table import Flags, Floats, Ints, totals
from atrah.network.timelines import timelines
from atrah.schedules.assumed.parameters import FLEET
from atrah.schedules.legs.account import Account, some_of
from atrah.schedules.legs.flight_table import ListColumns, departures_of

_COLUMNS_THAT_NAME_FLIGHTS = ("flight", "from_flight", "to_flight", *LEG_COLUMNS)
_COLUMNS_THAT_NAME_ITINERARIES = ("from_itinerary", "to_itinerary")
_TABLES_OF_KNOWN_STATIONS = ("crew_bases", "turns", "hangars")
"""A reader takes it for a slip if these name a station with no flight and no base."""
_MOST_NAMED = 50


@dataclass(frozen=True)
class _Weights:
    """Each aim outweighs the next. The last, to drop whole series, weighs less than 1 a flight."""

    flight: float = 1e6
    """The first aim is to drop the fewest flights."""
    aircraft: float = 1e3
    """The second is to need the fewest aircraft for the flights that stay."""


_WEIGHTS = _Weights()


class _Flights(NamedTuple):
    """By flight, the timelines that it joins and its minutes from the start of the week."""

    origin: Ints
    destination: Ints
    departure: Ints
    ready: Ints
    """When its aircraft can leave again."""


def unbalanced_flights(flights: Columns) -> list[str]:
    """Name the fewest flights without which the stations balance.

    Each planned type is made to balance by itself, where that costs no more flights.
    """
    candidates = [_best_to_drop(flights, group) for group in _groupings(flights)]
    is_dropped = min(candidates, key=np.count_nonzero)
    return sorted(np.asarray(flights["flight"])[is_dropped].tolist())


def without_unbalanced(
    tables: Mapping[str, Columns], account: Account, file: str
) -> dict[str, ListColumns]:
    """Leave the unbalanced flights out of every table, and tell the account of them."""
    dropped = unbalanced_flights(tables["flights"])
    if len(dropped) == len(tables["flights"]["flight"]):
        cause = "no flight has a way back, so --drop-unbalanced would leave none"
        raise InputError(Fault(file, cause))
    if dropped:
        account.left_out["with no return"] += len(dropped)
        account.unbalanced_flights += dropped
        names = some_of(dropped, _MOST_NAMED)
        if len(dropped) > _MOST_NAMED:
            names += " that import.json names"
        account.notes.append(f"Left out so that stations balance: {names}.")
    kept = _without_names(tables, _COLUMNS_THAT_NAME_FLIGHTS, set(dropped))
    if lost := _itineraries_in(tables) - _itineraries_in(kept):
        account.notes.append(f"Itineraries that were left out with those flights: {len(lost):,}.")
        kept = _without_names(kept, _COLUMNS_THAT_NAME_ITINERARIES, lost)
    by_station = {name: kept[name] for name in _TABLES_OF_KNOWN_STATIONS if name in kept}
    lost_stations = _stations_in(tables) - _stations_in(kept)
    return kept | _without_names(by_station, ("station",), lost_stations)


def _itineraries_in(tables: Mapping[str, Columns]) -> set[str]:
    return set(tables.get("itineraries", {}).get("itinerary", ()))


def _stations_in(tables: Mapping[str, Columns]) -> set[str]:
    flights = tables["flights"]
    bases = tables.get("bases", {})
    return {*flights["origin"], *flights["destination"], *bases.get("station", ())}


def _without_names(
    tables: Mapping[str, Columns], columns: Iterable[str], dropped: set[str]
) -> dict[str, ListColumns]:
    """Leave out the rows of each table that have a dropped name in one of some columns."""
    return {name: _table_without(table, columns, dropped) for name, table in tables.items()}


def _table_without(table: Columns, columns: Iterable[str], dropped: set[str]) -> ListColumns:
    rows = set[int]()
    for column in columns:
        rows.update(row for row, name in enumerate(table.get(column, ())) if name in dropped)
    return {name: _without_rows(column, rows) for name, column in table.items()}


def _without_rows(column: Any, rows: set[int]) -> Any:
    if isinstance(column, np.ndarray):
        return np.delete(column, sorted(rows))
    return [value for row, value in enumerate(column) if row not in rows]


def _groupings(flights: Columns) -> list[Ints]:
    """Number the groups that are to balance apart: by planned type, and by kind of service."""
    if "service_kind" in flights:
        by_service = _numbered(flights["service_kind"])
    else:
        by_service = np.zeros(len(flights["flight"]), dtype=np.int64)
    if "planned_fleet" in flights:
        return [_numbered(flights["planned_fleet"]), by_service]
    if "service_kind" in flights:
        return [np.zeros_like(by_service), by_service]
    return [by_service]


def _numbered(names: Iterable[str]) -> Ints:
    _, numbers = np.unique(np.asarray(names, dtype=str), return_inverse=True)
    return np.asarray(numbers)


def _best_to_drop(flights: Columns, group: Ints) -> Flags:
    """Mark the flights to drop so that each group balances by itself."""
    stations = _numbered([*flights["origin"], *flights["destination"]])
    origin_station, destination_station = np.split(stations, 2)
    first_timeline = group * (stations.max() + 1)  # each group has a timeline at each station
    origin = first_timeline + origin_station
    destination = first_timeline + destination_station
    is_balanced = np.array_equal(np.sort(origin), np.sort(destination))
    if is_balanced:
        return np.zeros(len(origin), dtype=bool)
    departure = np.array(departures_of(flights))
    ready = departure + np.asarray(flights["block_minutes"]) + FLEET.turn_minutes
    return ~_cheapest_circulation(_Flights(origin, destination, departure, ready))


def _cheapest_circulation(flights: _Flights) -> Flags:
    """Mark the flights in the best flow of aircraft through the week, where each earns its weight.

    The LP has a column for each flight and then each ground arc, and a balance row for each node.
    """
    from scipy import optimize, sparse  # only a week that does not balance need wait for these

    network = timelines(
        flights.destination, flights.ready, flights.origin, flights.departure, _all_repeat, WEEK
    )
    source = np.append(network.departure_node, network.ground_source)
    target = np.append(network.arrival_node, network.ground_target)
    arcs = np.arange(len(source))
    node_count = len(network.node_timeline)
    signs = np.repeat([-1, 1], len(arcs))
    entries = (np.append(source, target), np.tile(arcs, 2))
    balance = sparse.csr_array((signs, entries), shape=(node_count, len(arcs)))

    is_flight = arcs < len(flights.origin)
    aircraft = np.append(network.arrival_week - network.departure_week, network.ground_weeks)
    cost = _WEIGHTS.aircraft * aircraft
    cost[is_flight] -= _WEIGHTS.flight + _worth_keeping(flights)
    bounds = np.column_stack([np.zeros(len(arcs)), np.where(is_flight, 1, np.inf)])
    result = optimize.linprog(
        cost, A_eq=balance, b_eq=np.zeros(node_count), bounds=bounds, method="highs-ds"
    )
    return np.asarray(result.x[is_flight] >= 0.5)


def _all_repeat(timeline: Ints) -> Flags:
    return np.ones(len(timeline), dtype=bool)


def _worth_keeping(flights: _Flights) -> Floats:
    """Rank the series from 0 to 1, and give each flight the rank of its series.

    Series on few days rank lowest, and among equals those whose aircraft then waits longest.
    """
    keys = np.stack([flights.origin, flights.destination, flights.departure % DAY])
    _, series = np.unique(keys, axis=1, return_inverse=True)
    series = series.ravel()
    days_flown = np.bincount(series)
    mean_wait = totals(series, _waits_after(flights), len(days_flown)) / days_flown
    worst_first = np.lexsort((-mean_wait, np.minimum(days_flown, DAYS)))
    rank = np.argsort(worst_first)
    return np.asarray(rank[series] / len(rank))


def _waits_after(flights: _Flights) -> Floats:
    """Count the minutes from each flight to the next departure where it lands, a week at most."""
    # The timelines lie end to end on one axis, each with two weeks, so that a wait can wrap round.
    this_week = flights.origin * 2 * WEEK + flights.departure
    departures = np.sort(np.concatenate([this_week, this_week + WEEK, [np.inf]]))
    ready = flights.destination * 2 * WEEK + flights.ready % WEEK
    next_departure = departures[np.searchsorted(departures, ready)]
    return np.asarray(np.minimum(next_departure - ready, WEEK))
