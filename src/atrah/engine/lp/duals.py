"""Make the most of inexact duals.

Any duals give a true bound, but each negative reduced cost lowers it. Small changes remove most.
"""

import numpy as np

from atrah.engine.lp.flow_model import FlowModel
from atrah.kernel import kernel
from atrah.model.table import Floats, Ints, least


def mended_duals(model: FlowModel, duals: Floats, *, tasks_too: bool = True) -> Floats:
    """Find duals close to the given ones under which few columns have a negative reduced cost.

    Without `tasks_too`, the duals of the tasks stay as they are, for a caller that prices routes.
    """
    program = model.program
    duals = np.where(program.at_most, np.minimum(duals, 0), duals)
    for term, (rows, columns) in model.spans.items():
        if columns.start < columns.stop:
            matrix = program.matrix[rows, columns]
            duals[rows] = term.mend_duals(matrix, program.cost[columns], duals[rows])
    duals[model.first_node_row :] = _mended_potentials(model, duals)
    if tasks_too:
        duals[: len(model.network.tasks)] += _task_slacks(model, duals)
    return duals


def _mended_potentials(model: FlowModel, duals: Floats) -> Floats:
    """Find duals of the nodes under which no ground arc has a negative reduced cost.

    Lowering targets achieves that, and so does raising sources. Their mean disturbs the flight arcs
    less than either.
    """
    source = model.timelines.ground_source
    target = model.timelines.ground_target
    potential = duals[model.first_node_row :]
    reduced = model.program.reduced_costs(duals)[model.ground_columns]
    length = reduced + potential[target] - potential[source]
    lowered = _shortest_paths(source, target, length, potential)
    raised = -_shortest_paths(
        target[::-1].copy(), source[::-1].copy(), length[::-1].copy(), -potential
    )
    return (lowered + raised) / 2


def _task_slacks(model: FlowModel, duals: Floats) -> Floats:
    """Find, by task, the reduced cost of its cheapest open choice, or 0 if it has none."""
    program = model.program
    task_count = len(model.network.tasks)
    flown = least(model.network.options.task, model.option_reduced_costs(duals), task_count)
    uncovered = program.cost[model.uncovered_columns] - duals[:task_count]
    may_stay_uncovered = program.upper[model.uncovered_columns] > 0
    slack = np.minimum(flown, np.where(may_stay_uncovered, uncovered, np.inf))
    return np.where(np.isfinite(slack), slack, 0)


@kernel
def _shortest_paths(source: Ints, target: Ints, length: Floats, start: Floats) -> Floats:
    """Lower each node's distance from `start` along timelines, whose arcs come in order."""
    distance = start.copy()
    for _ in range(2):  # the second pass carries them over the end of the week
        for arc in range(len(source)):
            distance[target[arc]] = min(distance[target[arc]], distance[source[arc]] + length[arc])
    return distance
