"""Make the most of inexact duals."""

import numpy as np

from atrah.engine.lp.flow_model import FlowModel
from atrah.kernel import kernel
from atrah.model.table import Floats, Ints, least


def mended_duals(model: FlowModel, duals: Floats, *, tasks_too: bool = True) -> Floats:
    """Duals close to the given ones under which no column has a negative reduced cost, for a tighter bound."""
    program, lines, tasks = model.program, model.timelines, len(model.network.tasks)
    duals = np.where(program.at_most, np.minimum(duals, 0), duals)
    potential = duals[model.first_node_row :]
    _mend_series(model, duals)
    length = (
        program.reduced_costs(duals)[model.ground_columns]
        + potential[lines.ground_target]
        - potential[lines.ground_source]
    )
    lowered, raised = potential.copy(), -potential
    _relax(lines.ground_source, lines.ground_target, length, lowered)
    _relax(
        lines.ground_target[::-1].copy(),
        lines.ground_source[::-1].copy(),
        length[::-1].copy(),
        raised,
    )
    potential[:] = (lowered - raised) / 2
    if not tasks_too:
        return duals
    slack = least(model.network.options.task, model.option_reduced_costs(duals), tasks)
    uncovered = np.where(program.upper[-tasks:] > 0, program.cost[-tasks:] - duals[:tasks], np.inf)
    slack = np.minimum(slack, uncovered)
    duals[:tasks] += np.where(np.isfinite(slack), slack, 0)
    return duals


def _mend_series(model: FlowModel, duals: Floats) -> None:
    """No row is worth more than paying for an odd fleet, and a series' choice costs what its cheapest column does."""
    program, own = model.program, np.setdiff1d(model.side_columns, model.aircraft_columns)
    if len(own):
        entries = program.matrix[:, own].tocoo()
        row = entries.row
        column = own[entries.col]
        pays = (np.bincount(entries.col) == 1)[entries.col] & (entries.data < 0)
        duals[row[pays]] = np.maximum(duals[row[pays]], -program.cost[column[pays]])
        chooses = entries.data > 0
        slack = least(row[chooses], program.reduced_costs(duals)[column[chooses]], len(duals))
        duals += np.where(np.isfinite(slack), slack, 0)


@kernel
def _relax(tail: Ints, head: Ints, length: Floats, potential: Floats) -> None:
    """Shortest paths along time lines. The second pass carries them over the end of the week."""
    for _ in range(2):
        for arc in range(len(tail)):
            potential[head[arc]] = min(potential[head[arc]], potential[tail[arc]] + length[arc])
