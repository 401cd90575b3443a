"""Points from which the first-order method starts on a flow model."""

import numpy as np

from atrah.engine.lp.first_order import Iterate
from atrah.engine.lp.flow_model import FlowModel
from atrah.engine.time_space import unlayered_timeline
from atrah.model.table import Floats, least

_COLD_WEIGHT = 0.3
"""The first size of dual steps against primal ones, in flights' worth."""
_LONGER_THAN_ANY_TIMELINE = 2**24
"""Minutes. It makes one sorted number of a timeline and a time."""


def cold_start(model: FlowModel, cost_scale: float) -> Iterate:
    """Start with no flow, and with each task priced at its cheapest option."""
    network = model.network
    cheapest = least(network.options.task, network.options.cost, len(network.tasks))
    duals = np.zeros(len(model.program.limit))
    duals[: len(network.tasks)] = np.where(np.isfinite(cheapest), cheapest, 0)
    return Iterate(np.zeros(len(model.program.cost)), duals, _COLD_WEIGHT * cost_scale)


def carried_over(earlier: FlowModel, point: Iterate, model: FlowModel) -> Iterate:
    """Carry a point of an earlier model over to one in which other fleets have layers.

    The fleets that have not changed keep their flows, and the others start with none.
    """
    unchanged = np.flatnonzero(earlier.layered == model.layered)
    kept_flows = point.values[np.isin(earlier.column_fleet, unchanged)]
    values = np.zeros(len(model.program.cost))
    values[np.isin(model.column_fleet, unchanged)] = kept_flows
    values[model.side_columns] = point.values[earlier.side_columns]
    potentials = _potentials(earlier, point.duals[earlier.first_node_row :], model)
    duals = np.append(point.duals[: earlier.first_node_row], potentials)
    return Iterate(values, duals, point.weight)


def _potentials(earlier: FlowModel, potentials: Floats, model: FlowModel) -> Floats:
    """Give each node the dual of the earlier model's last node at its place up to its time.

    A node of a new layer looks on the unlayered timeline. With no earlier node there, it gets 0.
    """
    old = earlier.timelines
    new = model.timelines
    if not len(old.node_timeline):
        return np.zeros(len(new.node_timeline))
    existed = np.isin(new.node_timeline, old.node_timeline)
    unlayered = unlayered_timeline(model.network, new.node_timeline)
    timeline = np.where(existed, new.node_timeline, unlayered)
    is_on_same = timeline == new.node_timeline
    time = np.where(is_on_same, new.node_time, new.node_time % model.network.minutes)

    old_moments = old.node_timeline * _LONGER_THAN_ANY_TIMELINE + old.node_time
    moments = timeline * _LONGER_THAN_ANY_TIMELINE + time
    latest_before = np.searchsorted(old_moments, moments, side="right") - 1
    first = np.searchsorted(old.node_timeline, timeline, side="left")
    end = np.searchsorted(old.node_timeline, timeline, side="right")
    node = np.minimum(np.maximum(latest_before, first), end - 1)
    return np.where(first < end, potentials[node], 0)
