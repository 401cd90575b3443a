"""Follow each tail of a dated period through an LP's flow, as a start for the router."""

import numpy as np

from atrah.engine.lp.flow_model import FlowModel
from atrah.engine.routing.links import Links
from atrah.kernel import kernel
from atrah.model.table import NONE, Floats, Ints

_TRICKLE = 1e-3


def traced_links(model: FlowModel, values: Floats) -> Links:
    """Tails with a flow of their own go first, since few paths lead them to their work."""
    network, arcs, lines, flow = (
        model.network,
        model.arcs,
        model.timelines,
        values[: model.ground_columns.stop],
    )
    tail, head = (
        np.append(arcs.source, lines.ground_source),
        np.append(arcs.target, lines.ground_target),
    )
    used = np.flatnonzero(flow > _TRICKLE)
    used = used[np.argsort(tail[used], kind="stable")]
    options = network.options.take(arcs.option)
    starts = np.flatnonzero(
        (options.origin == network.dated.depot) & (flow[: len(arcs)] > _TRICKLE)
    )
    starts = starts[np.lexsort((-flow[starts], options.destination[starts] <= network.dated.depot))]
    head[: len(arcs)][options.destination == network.dated.depot] = NONE
    first_out = np.searchsorted(tail[used], np.arange(len(lines.node_timeline) + 1))
    following = _walk(
        starts, used, first_out, head, model.column_task, flow.copy(), len(network.tasks)
    )
    return Links(following, np.zeros(len(following), dtype=bool))


@kernel
def _walk(
    starts: Ints, out: Ints, first_out: Ints, head: Ints, task: Ints, flow: Floats, tasks: int
) -> Ints:
    """Always along the arc with the most flow left, and to no task that is taken."""
    following, taken = np.full(tasks, NONE), np.zeros(tasks, np.bool_)
    for arc in starts:
        last = NONE
        while arc != NONE and not (task[arc] != NONE and taken[task[arc]]):
            flow[arc] -= 1
            if task[arc] != NONE:
                if last != NONE:
                    following[last] = task[arc]
                last, taken[task[arc]] = task[arc], True
            node, arc = head[arc], NONE
            for other in out[first_out[node] : first_out[node + 1]] if node != NONE else out[:0]:
                if (task[other] == NONE or not taken[task[other]]) and (
                    arc == NONE or flow[other] > flow[arc]
                ):
                    arc = other
    return following
