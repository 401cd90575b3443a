"""The multi-commodity arc-flow model.

Rows: one for each task (flown once), fleet (aircraft), hangar and night (checks), the side rows, and one for each node
(flow is kept). Columns: flight arcs, ground arcs, the side rows' own, and one for leaving each task uncovered.

A *layered* fleet has a network for each route start day, joined by a cyclic line of checked aircraft at each base.
A *flat* fleet has one cyclic network and no maintenance: a relaxation. Limits on hours and cycles are left to pricing.
A fleet has a line at each station for each of the network's days, and then the *weekly* one that belongs to no layer.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from atrah.engine.lp.flight_arcs import FlightArcs, flight_arcs
from atrah.engine.lp.program import Conditioning, Program, columns
from atrah.engine.lp.side_rows import (
    FLIGHT_MINUTES,
    SideRows,
    capped_fleets,
    priced_fleets,
    side_rows,
)
from atrah.model.clock import WEEK
from atrah.model.table import NONE, Flags, Floats, Ints, least, totals
from atrah.network.network import Network
from atrah.network.timelines import Timelines


@dataclass(frozen=True)
class FlowModel:
    network: Network
    layered: Flags
    arcs: FlightArcs
    timelines: Timelines
    program: Program

    @property
    def first_node_row(self) -> int:
        return len(self.program.limit) - len(self.timelines.node_timeline)

    @property
    def first_side_row(self) -> int:
        return len(self.network.tasks) + len(self.network.fleets) + len(self.network.slots)

    @property
    def ground_columns(self) -> slice:
        return slice(len(self.arcs), len(self.arcs) + len(self.timelines.ground_source))

    @property
    def side_columns(self) -> Ints:
        return np.arange(self.ground_columns.stop, self.uncovered_columns.start)

    @property
    def aircraft_columns(self) -> Ints:
        """How many are used, of each fleet whose aircraft cost."""
        return self.side_columns[: len(priced_fleets(self.network))]

    @property
    def uncovered_columns(self) -> slice:
        return slice(len(self.program.cost) - len(self.network.tasks), None)

    @cached_property
    def column_task(self) -> Ints:
        """NONE for a ground arc or a side column."""
        task = np.full(len(self.program.cost), NONE)
        task[: len(self.arcs)] = self.network.options.task[self.arcs.option]
        task[self.uncovered_columns] = np.arange(len(self.network.tasks))
        return task

    @property
    def column_fleet(self) -> Ints:
        """NONE for all but arcs."""
        flying, waiting = (
            self.network.options.fleet[self.arcs.option],
            _node_fleet(self.network, self.timelines),
        )
        others = np.full(len(self.program.cost) - self.ground_columns.stop, NONE)
        return np.concatenate([flying, waiting[self.timelines.ground_source], others])

    @cached_property
    def choice_columns(self) -> Ints:
        """The ways to deal with a task: its arcs, and leaving it uncovered."""
        return np.flatnonzero(self.column_task != NONE)

    @property
    def integer_columns(self) -> Flags:
        """The side columns would be whole anyway, but are the best to branch on."""
        column = np.arange(len(self.program.cost))
        return np.asarray((column < len(self.arcs)) | np.isin(column, self.side_columns))

    def missing(self, values: Floats) -> float:
        """How much of the tasks that must be flown is not."""
        return float(values[self.uncovered_columns][self.network.needed].sum())

    @property
    def unlayered_nodes(self) -> Flags:
        """The nodes that belong to no layer."""
        return np.asarray(
            self.timelines.node_timeline == weekly_line(self.network, self.timelines.node_timeline)
        )

    @property
    def node_layer(self) -> Ints:
        place, day = np.divmod(self.timelines.node_timeline, self.network.days + 1)
        return np.where(
            self.unlayered_nodes,
            NONE,
            place // self.network.station_count * self.network.days + day,
        )

    def option_values(self, values: Floats) -> Floats:
        return totals(self.arcs.option, values[: len(self.arcs)], len(self.network.options))

    def option_reduced_costs(self, duals: Floats) -> Floats:
        reduced = self.program.reduced_costs(duals)[: len(self.arcs)]
        return least(self.arcs.option, reduced, len(self.network.options))


def weekly_line(network: Network, line: Ints) -> Ints:
    """Of the same fleet and station."""
    return line - line % (network.days + 1) + network.days


def flow_model(network: Network, layered: Flags, penalty: Floats | None) -> FlowModel:
    """Build the model. `penalty` is the cost of leaving each needed task uncovered; with None, those must be flown."""
    (arcs, lines), side = flight_arcs(network, layered), side_rows(network)
    options, tasks, fleets = (
        network.options.take(arcs.option),
        len(network.tasks),
        len(network.fleets),
    )
    first_side, nodes = tasks + fleets + len(network.slots), len(lines.node_timeline)
    first_node = first_side + len(side.limit)
    rows, ground_fleet = first_node + nodes, _node_fleet(network, lines)[lines.ground_source]
    flying = (options.task, 1), (tasks + options.fleet, arcs.weeks)
    checking = np.where(arcs.slot == NONE, NONE, tasks + fleets + arcs.slot), 1
    waiting = (tasks + ground_fleet, lines.ground_weeks)
    priced = priced_fleets(network)
    paying = np.pad(tasks + priced, (0, len(side.cost) - len(priced)), constant_values=NONE), -1
    blocks = [
        columns(
            rows, *flying, checking, (first_node + arcs.source, -1), (first_node + arcs.target, 1)
        ),
        columns(
            rows,
            waiting,
            (first_node + lines.ground_source, -1),
            (first_node + lines.ground_target, 1),
        ),
        columns(rows, paying),
        columns(rows, (np.arange(tasks), 1)),
    ]
    if len(side.limit):
        of_options, of_own = side.matrices(len(network.options))
        in_place = sparse.eye_array(rows, len(side.limit), k=-first_side, format="csc")
        blocks[0], blocks[2] = (
            blocks[0] + in_place @ of_options[:, arcs.option],
            blocks[2] + in_place @ of_own,
        )
    # No moment holds more aircraft than a fleet has. One more keeps that bound from taking a share of their dual.
    most_waiting, aircraft = network.fleets.aircraft[ground_fleet] + 1, network.fleets.aircraft
    side_upper = np.pad(aircraft[priced], (0, len(side.cost) - len(priced)), constant_values=1)
    left_out = np.where(network.needed, 0 if penalty is None else penalty, network.tasks.drop_cost)
    costs = (
        options.cost + options.check_cost * arcs.checks,
        np.zeros(len(ground_fleet)),
        side.cost,
        left_out,
    )
    limits = (
        np.ones(tasks),
        aircraft * (network.fleets.aircraft_cost == 0),
        network.slots.free,
        side.limit,
    )
    program = Program(
        np.concatenate(costs),
        np.concatenate(
            [np.ones(len(arcs)), most_waiting, side_upper, ~network.needed | (penalty is not None)]
        ),
        sparse.hstack(blocks, format="csc"),
        np.concatenate([*limits, np.zeros(nodes)]),
        np.concatenate(
            [np.arange(first_side) >= tasks, ~side.is_choice, np.zeros(nodes, dtype=bool)]
        ),
        _conditioning(network, arcs, lines, side),
    )
    return FlowModel(network, layered, arcs, lines, program)


def flat_model(network: Network, penalty: Floats | None) -> FlowModel:
    return flow_model(network, np.zeros(len(network.fleets), dtype=bool), penalty)


def layered_model(network: Network, penalty: Floats | None) -> FlowModel:
    return flow_model(network, np.ones(len(network.fleets), dtype=bool), penalty)


def _node_fleet(network: Network, lines: Timelines) -> Ints:
    return lines.node_timeline // ((network.days + 1) * network.station_count)


def _conditioning(
    network: Network, arcs: FlightArcs, lines: Timelines, side: SideRows
) -> Conditioning:
    """Count aircraft by the time that each arc takes, not at one moment of the week.

    The price of an aircraft then reaches all arcs at once, and need not creep round the week from node to node.
    """
    tasks, fleets, nodes = len(network.tasks), len(network.fleets), len(lines.node_timeline)
    rows = tasks + fleets + len(network.slots) + len(side.limit) + nodes
    node_fleet = _node_fleet(network, lines)
    mix = sparse.csr_array(
        (
            lines.node_time / network.minutes % 1,
            (tasks + node_fleet, np.arange(rows - nodes, rows)),
        ),
        (rows, rows),
    )
    hours, aircraft = len(capped_fleets(network)), len(priced_fleets(network))
    row_counts = [tasks, fleets, len(network.slots), hours, len(side.limit) - hours + nodes]
    column_counts = [
        len(arcs),
        len(lines.ground_source),
        aircraft,
        len(side.cost) - aircraft,
        tasks,
    ]
    return Conditioning(
        mix,
        np.repeat([1.0, 20.0, 1.0, 20.0 * FLIGHT_MINUTES / WEEK, 1.0], row_counts),
        np.repeat([1.0, 3.0, 10.0, 1.0, 0.3], column_counts),
    )
