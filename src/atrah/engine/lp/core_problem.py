"""The core problem: the part of a flow model's LP that is still in question at a point.

Most choices are too dear to be used. Most tasks then have one choice left, and most nodes no
flight arc whose flow could change. Iterating on the rest is several times quicker, and takes fewer
iterations. A core problem is drawn and undone in four steps:

1. *Keep* the choices that are in use or nearly the cheapest of their task, and drop the others.
2. *Settle* each task that has one choice left. That choice is fixed at 1, and the task's row goes.
3. *Merge* each run of ground arcs that only settled arcs interrupt into one column, a *stretch*.
   The rows of the nodes inside it go.
4. After iterating, *restore* values and duals for all that was dropped, settled or merged.

The next core problem prices the dropped choices again, so none is lost for good.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from atrah.engine.lp.first_order import Iterate
from atrah.engine.lp.flow_model import FlowModel
from atrah.engine.lp.program import Program
from atrah.model.table import NONE, Flags, Floats, Ints, least, totals


@dataclass(frozen=True)
class CoreProblemParameters:
    """What a core problem keeps whatever its margin, and how it restores duals."""

    least_used_value: float = 1e-4
    """A choice with a value above this is kept. More shrinks the core, but moves its start."""
    least_coverage: float = 0.9
    """A task whose choices sum to less keeps them all. Less shrinks the core, but risks that it
    has no solution."""
    least_claim: float = 1e-9
    """What each of a stretch's emptiest arcs claims of its reduced cost, besides what it had. It
    only serves to share evenly among arcs that had none."""


_PARAMETERS = CoreProblemParameters()


@dataclass(frozen=True)
class _Stretches:
    """The ground arcs of the timelines in use, cut into runs at the nodes that keep their rows.

    The flows along a stretch differ only by what settled arcs bring and take, so one number tells
    them all: the flow on its emptiest arc.
    """

    ground_arc: Ints
    """The ground arcs, stretch after stretch, as the model's timelines number them."""
    column: Ints
    """The column of each of those arcs in the whole program."""
    stretch: Ints
    """The stretch of each of those arcs."""
    start: Ints
    """By stretch: where it starts among those arcs."""
    keeps_row: Flags
    """By node of the model."""

    def minima(self, by_arc: Floats | Ints) -> Floats:
        """Return the least of the arcs' numbers in each stretch."""
        return np.asarray(np.minimum.reduceat(by_arc, self.start))

    def total_around(self, by_arc: Floats) -> Floats:
        """Return for each arc the sum of the arcs' numbers over its stretch."""
        return totals(self.stretch, by_arc, len(self.start))[self.stretch]


class CoreProblem:
    """A small `program` that stands in for a flow model's near a point, and that point, `start`.

    Its columns are the kept choices of the unsettled tasks, the model's side columns, and the
    stretches. Its rows are the whole program's, without those of the settled tasks, of the nodes
    inside stretches, and of the timelines that no kept arc touches.
    """

    def __init__(self, model: FlowModel, whole: Program, point: Iterate, margin: float) -> None:
        """Draw the core of `whole`, which is the model's program with any costs and upper bounds.

        A choice counts as nearly the cheapest if its reduced cost at `point` is within `margin`,
        an amount of money, of the least of its task.
        """
        self._model = model
        self._whole = whole
        self._drawn_at = point
        self._reduced_costs_when_drawn = whole.reduced_costs(point.duals)

        self._open_choices = model.choice_columns[whole.upper[model.choice_columns] > 0]
        self._kept_choices = self._choices_in_question(margin)

        task = model.column_task[self._kept_choices]
        is_only_choice = np.bincount(task)[task] == 1
        self._settled_choices = self._kept_choices[is_only_choice]
        unsettled_choices = self._kept_choices[~is_only_choice]

        self._stretches = _stretches(model, unsettled_choices, self._settled_choices)
        self._fixed_values = self._values_from_settled_choices()

        unmerged_columns = np.append(unsettled_choices, model.side_columns)
        self._rows = self._kept_rows()
        self._expansion = self._expansion_matrix(unmerged_columns)
        self.program = self._core_program(unmerged_columns)
        self.start = self._core_point(point, unmerged_columns)

    def whole_point(self, point: Iterate) -> Iterate:
        """Restore a point of the core problem to the whole program's columns and rows."""
        values = self._fixed_values + self._expansion @ point.values
        duals = self._drawn_at.duals.copy()
        duals[self._rows] = point.duals
        self._restore_node_duals(duals)
        self._restore_task_duals(duals)
        return replace(point, values=values, duals=duals)

    def misjudged_share(self, point: Iterate) -> float:
        """Return the share of tasks whose cheapest choice at a restored point had been dropped."""
        reduced_costs = self._whole.reduced_costs(point.duals)
        cheapest = self._least_by_task(reduced_costs, self._open_choices)
        cheapest_kept = self._least_by_task(reduced_costs, self._kept_choices)
        return float((cheapest < cheapest_kept).mean())

    def _least_by_task(self, by_column: Floats, choices: Ints) -> Floats:
        task_count = len(self._model.network.tasks)
        return least(self._model.column_task[choices], by_column[choices], task_count)

    def _choices_in_question(self, margin: float) -> Ints:
        choices = self._open_choices
        task = self._model.column_task[choices]
        value = self._drawn_at.values[choices]
        reduced_costs = self._reduced_costs_when_drawn
        cheapest = self._least_by_task(reduced_costs, choices)
        coverage = totals(task, value, len(self._model.network.tasks))

        is_nearly_cheapest = reduced_costs[choices] <= cheapest[task] + margin
        is_used = value > _PARAMETERS.least_used_value
        task_lacks_cover = coverage[task] < _PARAMETERS.least_coverage
        return choices[is_nearly_cheapest | is_used | task_lacks_cover]

    def _values_from_settled_choices(self) -> Floats:
        """Return the values of the whole program's columns when all those of the core are 0."""
        timelines = self._model.timelines
        stretches = self._stretches
        node_count = len(timelines.node_timeline)
        settled_arcs = _flight_arcs_among(self._model, self._settled_choices)
        arrivals = np.bincount(self._model.arcs.target[settled_arcs], minlength=node_count)
        departures = np.bincount(self._model.arcs.source[settled_arcs], minlength=node_count)
        # Within a stretch, this running count is the aircraft on the ground plus a constant.
        on_ground = np.cumsum(
            (arrivals - departures)[timelines.ground_source[stretches.ground_arc]]
        )

        values = np.zeros(len(self._whole.cost))
        values[self._settled_choices] = 1
        values[stretches.column] = on_ground - stretches.minima(on_ground)[stretches.stretch]
        return values

    def _kept_rows(self) -> Ints:
        # The first rows are the tasks', in their order.
        keeps_row = np.ones(self._model.first_node_row, dtype=bool)
        keeps_row[self._model.column_task[self._settled_choices]] = False
        return np.flatnonzero(np.append(keeps_row, self._stretches.keeps_row))

    def _expansion_matrix(self, unmerged_columns: Ints) -> sparse.csc_array:
        """Return a matrix of ones that marks the whole program's columns in each core column."""
        members = np.append(unmerged_columns, self._stretches.column)
        unmerged_count = len(unmerged_columns)
        first_member = np.append(np.arange(unmerged_count), unmerged_count + self._stretches.start)
        return sparse.csc_array(
            (np.ones(len(members)), members, np.append(first_member, len(members))),
            shape=(len(self._whole.cost), len(first_member)),
        )

    def _core_program(self, unmerged_columns: Ints) -> Program:
        whole = self._whole
        # A stretch has the upper bound and the scale of its first arc.
        first_members = np.append(unmerged_columns, self._stretches.column[self._stretches.start])
        return Program(
            cost=self._expansion.T @ whole.cost,
            upper=whole.upper[first_members],
            matrix=(whole.matrix @ self._expansion)[self._rows],
            limit=(whole.limit - whole.matrix @ self._fixed_values)[self._rows],
            at_most=whole.at_most[self._rows],
            conditioning=whole.conditioning.take(self._rows, first_members),
        )

    def _core_point(self, point: Iterate, unmerged_columns: Ints) -> Iterate:
        stretch_values = self._stretches.minima(point.values[self._stretches.column])
        values = np.append(point.values[unmerged_columns], stretch_values)
        return replace(point, values=values, duals=point.duals[self._rows])

    def _restore_node_duals(self, duals: Floats) -> None:
        """Set, in place, the duals of the nodes inside stretches.

        A stretch's reduced cost goes to its emptiest arcs, shared among them as when the core was
        drawn, and its other arcs get none. That keeps the prices that made dropped arcs too dear.
        """
        stretches = self._stretches
        is_emptiest = self._fixed_values[stretches.column] == 0
        earlier = np.maximum(self._reduced_costs_when_drawn[stretches.column], 0)
        claim = np.where(is_emptiest, earlier + _PARAMETERS.least_claim, 0.0)
        share = claim / stretches.total_around(claim)

        current = self._whole.reduced_costs(duals)[stretches.column]
        wanted = share * stretches.total_around(current)
        # Raising a node's dual passes reduced cost from the arc into it to the arc out of it. The
        # running sum is back at 0 at the end of each stretch, so the core's nodes keep their duals.
        targets = self._model.timelines.ground_target[stretches.ground_arc]
        duals[self._model.first_node_row + targets] += np.cumsum(current - wanted)

    def _restore_task_duals(self, duals: Floats) -> None:
        """Set, in place, each settled task's dual so that its choice has no reduced cost."""
        tasks = self._model.column_task[self._settled_choices]
        duals[tasks] += self._whole.reduced_costs(duals)[self._settled_choices]


def _stretches(model: FlowModel, unsettled_choices: Ints, settled_choices: Ints) -> _Stretches:
    """Cut the timelines in use at their ends, and wherever an unsettled arc touches them."""
    timelines = model.timelines
    is_first = np.diff(timelines.node_timeline, prepend=NONE) != 0
    is_dead_end = np.ones(len(is_first), dtype=bool)
    is_dead_end[timelines.ground_source] = False
    has_unsettled_arc = _touched_nodes(model, unsettled_choices)
    has_kept_arc = has_unsettled_arc | _touched_nodes(model, settled_choices)

    timeline_rank = np.cumsum(is_first) - 1
    timeline_in_use = np.zeros(is_first.sum(), dtype=bool)
    timeline_in_use[timeline_rank[has_kept_arc]] = True
    on_timeline_in_use = timeline_in_use[timeline_rank]

    keeps_row = on_timeline_in_use & (has_unsettled_arc | is_first | is_dead_end)
    ground_arc = np.flatnonzero(on_timeline_in_use[timelines.ground_source])
    starts_stretch = keeps_row[timelines.ground_source[ground_arc]]
    return _Stretches(
        ground_arc=ground_arc,
        column=len(model.arcs) + ground_arc,
        stretch=np.cumsum(starts_stretch) - 1,
        start=np.flatnonzero(starts_stretch),
        keeps_row=keeps_row,
    )


def _touched_nodes(model: FlowModel, choices: Ints) -> Flags:
    arcs = _flight_arcs_among(model, choices)
    is_touched = np.zeros(len(model.timelines.node_timeline), dtype=bool)
    is_touched[model.arcs.source[arcs]] = True
    is_touched[model.arcs.target[arcs]] = True
    return is_touched


def _flight_arcs_among(model: FlowModel, choices: Ints) -> Ints:
    """Return the choices that fly their task. Flight arcs are the model's first columns."""
    return choices[choices < len(model.arcs)]
