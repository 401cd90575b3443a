"""Points from which the first-order method starts on a flow model."""

import numpy as np

from atrah.engine.lp.first_order import Iterate
from atrah.engine.lp.flow_model import FlowModel
from atrah.engine.time_space import unlayered_timeline
from atrah.model.table import Floats, at_rows, least
from atrah.network.reduce import same_options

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
    potentials = _by_node(earlier, point.duals[earlier.first_node_row :], model)
    duals = np.append(point.duals[: earlier.first_node_row], potentials)
    return Iterate(values, duals, point.weight)


def on_other_options(earlier: FlowModel, point: Iterate, model: FlowModel) -> Iterate:
    """Carry a point of a flat model over to one with the same tasks, and fewer or more options.

    A term keeps its values and duals if it has as many as before.
    """
    values = np.zeros(len(model.program.cost))
    duals = np.zeros(len(model.program.limit))
    same_option = same_options(model.network, earlier.network)
    by_option = at_rows(earlier.option_values(point.values), same_option, 0)
    # An option's first arc is the one without a check.
    option, first_arc = np.unique(model.arcs.option, return_index=True)
    values[first_arc] = by_option[option]
    waiting = np.zeros(len(earlier.timelines.node_timeline))
    waiting[earlier.timelines.ground_source] = point.values[earlier.ground_columns]
    values[model.ground_columns] = _by_node(earlier, waiting, model)[model.timelines.ground_source]
    values[model.uncovered_columns] = point.values[earlier.uncovered_columns]

    task_rows = slice(len(model.network.tasks))
    duals[task_rows] = point.duals[task_rows]
    duals[model.first_node_row :] = _by_node(earlier, point.duals[earlier.first_node_row :], model)
    for term, span in model.spans.items():
        if term not in earlier.spans:
            continue
        old_values = point.values[earlier.spans[term].columns]
        old_duals = point.duals[earlier.spans[term].rows]
        if (len(old_values), len(old_duals)) == (len(values[span.columns]), len(duals[span.rows])):
            values[span.columns] = old_values
            duals[span.rows] = old_duals
    return Iterate(values, duals, point.weight)


def _by_node(earlier: FlowModel, numbers: Floats, model: FlowModel) -> Floats:
    """Give each node the number of the earlier model's last node at its place up to its time.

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
    return np.where(first < end, numbers[node], 0)
