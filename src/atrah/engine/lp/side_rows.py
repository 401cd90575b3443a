"""The rows and columns of a flow model that no flow of aircraft gives: hours, aircraft that cost, and series.

A series has a column for each shift and each main fleet, and a row for either kind that makes it choose one. A task's
options of one shift need that shift; those of one fleet need that fleet to be the main one, or pay.
"""

from dataclasses import dataclass, field

import numpy as np
from scipy import sparse

from atrah.model.table import NONE, Flags, Floats, Ints, totals
from atrah.network.costs import odd_costs, series_inside
from atrah.network.network import NO_LIMIT, Network

FLIGHT_MINUTES = 200
"""The unit of the rows of hours, in which they are about as exact as the others."""


@dataclass
class SideRows:
    """Rows and columns are numbered from 0. The hours come first, and the aircraft."""

    limit: Floats = field(default_factory=lambda: np.zeros(0))
    is_choice: Flags = field(default_factory=lambda: np.zeros(0, dtype=bool))
    """Such a row is an equation, and the others are upper limits."""
    cost: Floats = field(default_factory=lambda: np.zeros(0))
    _of_options: list[tuple[Ints, Ints, Floats]] = field(default_factory=list)
    _of_columns: list[tuple[Ints, Ints, Floats]] = field(default_factory=list)

    def rows(self, limit: Floats, *, is_choice: bool = False) -> Ints:
        self.limit = np.append(self.limit, limit)
        self.is_choice = np.append(self.is_choice, np.full(len(limit), is_choice))
        return np.arange(len(self.limit) - len(limit), len(self.limit))

    def columns(self, cost: Floats) -> Ints:
        self.cost = np.append(self.cost, cost)
        return np.arange(len(self.cost) - len(cost), len(self.cost))

    def put_options(self, rows: Ints, options: Ints, values: Floats | float) -> None:
        self._of_options.append((rows, options, np.broadcast_to(values, len(rows))))

    def put_columns(self, rows: Ints, columns: Ints, value: float) -> None:
        self._of_columns.append((rows, columns, np.full(len(rows), value)))

    def matrices(self, options: int) -> tuple[sparse.csc_array, sparse.csc_array]:
        """The coefficients of the options, and those of the own columns."""
        return self._matrix(self._of_options, options), self._matrix(
            self._of_columns, len(self.cost)
        )

    def _matrix(self, entries: list[tuple[Ints, Ints, Floats]], width: int) -> sparse.csc_array:
        if not entries:
            return sparse.csc_array((len(self.limit), width))
        rows, columns, values = map(np.concatenate, zip(*entries, strict=True))
        return sparse.csc_array((values, (rows, columns)), (len(self.limit), width))


def capped_fleets(network: Network) -> Ints:
    return np.flatnonzero(network.fleets.weekly_block < NO_LIMIT)


def priced_fleets(network: Network) -> Ints:
    return np.flatnonzero(network.fleets.aircraft_cost)


def side_rows(network: Network) -> SideRows:
    side, options, capped = SideRows(), network.options, capped_fleets(network)
    hours = side.rows(network.fleets.weekly_block[capped] / FLIGHT_MINUTES)
    own = np.flatnonzero(np.isin(options.fleet, capped))
    side.put_options(
        hours[np.searchsorted(capped, options.fleet[own])], own, options.block[own] / FLIGHT_MINUTES
    )
    side.columns(network.fleets.aircraft_cost[priced_fleets(network)])
    members = network.members
    if (linked := (members.series != NONE) & (members.task != NONE)).any():
        # A series with a frozen flight has only that flight's shift left.
        _alike_shifts(
            side,
            network,
            linked & ~np.isin(members.series, members.series[members.copy_id != NONE]),
        )
        _main_fleets(side, network, linked & (members.odd_cost > 0))
    return side


class _Links:
    """Each pair of a task and a series that some flights join, with each option of that task."""

    def __init__(self, network: Network, flights: Flags) -> None:
        members, options = network.members, network.options
        pairs, pair = np.unique(
            np.stack([members.task, members.series])[:, flights], axis=1, return_inverse=True
        )
        self.series, self.odd_cost = (
            pairs[1],
            totals(pair.ravel(), members.odd_cost[flights], pairs.shape[1]),
        )
        first, count = np.searchsorted(options.task, pairs[0]), network.options_per_task()[pairs[0]]
        self._pair = np.repeat(np.arange(len(count)), count)
        self.option = np.arange(len(self._pair)) + (first - np.cumsum(count) + count)[self._pair]

    def by(self, kind: Ints) -> tuple[Ints, Ints, Ints]:
        """The distinct (pair, kind) among its options, as two arrays, and the place of each option among them."""
        found, place = np.unique(
            np.stack([self._pair, kind[self.option]]), axis=1, return_inverse=True
        )
        return found[0], found[1], place.ravel()


def _alike_shifts(side: SideRows, network: Network, flights: Flags) -> None:
    links = _Links(network, flights)
    pair, shift, place = links.by(network.shift)
    chosen, column = np.unique(np.stack([links.series[pair], shift]), axis=1, return_inverse=True)
    series, choice, shifts = np.unique(chosen[0], return_inverse=True, return_counts=True)
    is_open = (shifts > 1)[choice]
    columns = np.full(len(is_open), NONE)
    columns[is_open] = side.columns(np.zeros(is_open.sum()))
    choices = side.rows(np.ones((shifts > 1).sum()), is_choice=True)
    side.put_columns(
        choices[np.searchsorted(series[shifts > 1], chosen[0, is_open])], columns[is_open], 1
    )
    binds, rows = is_open[column.ravel()], np.full(len(pair), NONE)
    rows[binds] = side.rows(np.zeros(binds.sum()))
    side.put_columns(rows[binds], columns[column.ravel()[binds]], -1)
    side.put_options(rows[place[binds[place]]], links.option[binds[place]], 1)


def _main_fleets(side: SideRows, network: Network, flights: Flags) -> None:
    members, fleets = network.members, len(network.fleets)
    series = np.intersect1d(series_inside(network), members.series[members.odd_cost > 0])
    mains = side.columns(odd_costs(network, members.fleet_outside)[series].ravel())
    side.put_columns(np.repeat(side.rows(np.ones(len(series)), is_choice=True), fleets), mains, 1)
    links = _Links(network, flights)
    pair, fleet, place = links.by(network.options.fleet)
    rows = side.rows(np.zeros(len(pair)))
    side.put_options(rows[place], links.option, 1)
    side.put_columns(rows, mains[np.searchsorted(series, links.series[pair]) * fleets + fleet], -1)
    side.put_columns(rows, side.columns(links.odd_cost[pair]), -1)
