"""Points from which the first-order method starts on a flow model."""

import numpy as np

from atrah.engine.lp.first_order import Iterate
from atrah.engine.lp.flow_model import FlowModel, weekly_line
from atrah.model.table import Floats, least

_LONG = 2**24
"""Longer than any time line."""


def cold_start(model: FlowModel, cost_scale: float) -> Iterate:
    """No flow, and each task priced at its cheapest option."""
    network, program = model.network, model.program
    duals = np.zeros(len(program.limit))
    cheapest = least(network.options.task, network.options.cost, len(network.tasks))
    duals[: len(cheapest)] = np.where(np.isfinite(cheapest), cheapest, 0)
    return Iterate(np.zeros(len(program.cost)), duals, 0.3 * cost_scale)


def carried_over(earlier: FlowModel, point: Iterate, model: FlowModel) -> Iterate:
    """From a model that differs in which fleets have layers. The other fleets keep their flows."""
    values, unchanged = (
        np.zeros(len(model.program.cost)),
        np.flatnonzero(earlier.layered == model.layered),
    )
    values[np.isin(model.column_fleet, unchanged)] = point.values[
        np.isin(earlier.column_fleet, unchanged)
    ]
    values[model.side_columns] = point.values[earlier.side_columns]
    duals = np.append(
        point.duals[: earlier.first_node_row], _potentials(earlier, point.duals, model)
    )
    return Iterate(values, duals, point.weight)


def _potentials(earlier: FlowModel, duals: Floats, model: FlowModel) -> Floats:
    """A node takes the dual of the earlier node at its place and time."""
    old, new = earlier.timelines, model.timelines
    if not len(old.node_timeline):
        return np.zeros(len(new.node_timeline))
    line = np.where(
        np.isin(new.node_timeline, old.node_timeline),
        new.node_timeline,
        weekly_line(model.network, new.node_timeline),
    )
    time = np.where(line == new.node_timeline, new.node_time, new.node_time % model.network.minutes)
    first, last = (
        np.searchsorted(old.node_timeline, line, side=side) for side in ("left", "right")
    )
    before = (
        np.searchsorted(
            old.node_timeline * _LONG + old.node_time, line * _LONG + time, side="right"
        )
        - 1
    )
    node = np.minimum(np.maximum(before, first), last - 1)
    return np.where(first < last, duals[earlier.first_node_row + node], 0)
