"""The part of a flow model's LP that is still in question at a point.

Most arcs are too dear to be used, most tasks then have one arc left, and most nodes no arc that could change. Iterating
on the rest is several times quicker, and takes fewer iterations. The arcs that were left out are priced again when
the next core is drawn, so none is lost for good.
"""

from dataclasses import replace

import numpy as np
from scipy import sparse

from atrah.engine.lp.first_order import Iterate
from atrah.engine.lp.flow_model import FlowModel
from atrah.engine.lp.program import Conditioning, Program
from atrah.model.table import Flags, Floats, Ints, least, totals

_UNUSED, _COVERED = 1e-4, 0.9


class CoreProblem:
    """Its columns are the choices in question, the side columns, and *stretches*: runs of ground arcs between choices.

    The flows along a stretch differ only by what the settled arcs bring and take, so one column tells them all.
    """

    def __init__(self, model: FlowModel, whole: Program, point: Iterate, margin: float) -> None:
        """A choice is in question if it is used, or if its reduced cost is within `margin` of its task's best."""
        self._model, self._whole, self._before = model, whole, point
        self._reduced = whole.reduced_costs(point.duals)
        self._open = model.choice_columns[whole.upper[model.choice_columns] > 0]
        self._kept = self._in_question(margin)
        task = model.column_task[self._kept]
        alone = np.bincount(task)[task] == 1
        free, self._settled = self._kept[~alone], self._kept[alone]
        self._ground, self._starts, kept_nodes = self._stretches(free)
        free = np.append(free, model.side_columns)
        self._stretch = np.repeat(
            np.arange(len(self._starts)), np.diff(self._starts, append=len(self._ground))
        )
        self._floor = self._settled_flows()

        open_tasks = np.ones(model.first_node_row, dtype=bool)
        open_tasks[model.column_task[self._settled]] = False
        self._rows = np.flatnonzero(np.append(open_tasks, kept_nodes))
        members, first = (
            np.append(free, self._ground),
            np.append(np.arange(len(free)), len(free) + self._starts),
        )
        shape = len(whole.cost), len(first)
        self._members = sparse.csc_array(
            (np.ones(len(members)), members, np.append(first, len(members))), shape
        )
        self.program = self._program(leaders=members[first])
        waiting = np.minimum.reduceat(point.values[self._ground], self._starts)
        self.start = Iterate(
            np.append(point.values[free], waiting), point.duals[self._rows], point.weight
        )

    def whole_point(self, point: Iterate) -> Iterate:
        """A point of the core, told in the whole program's columns and rows."""
        model, duals = self._model, self._before.duals.copy()
        duals[self._rows] = point.duals
        heads = model.first_node_row + model.timelines.ground_target[self._ground - len(model.arcs)]
        duals[heads] += self._potential_changes(self._whole.reduced_costs(duals)[self._ground])
        duals[model.column_task[self._settled]] += self._whole.reduced_costs(duals)[self._settled]
        return replace(point, values=self._floor + self._members @ point.values, duals=duals)

    def misjudged(self, point: Iterate) -> float:
        """The share of the tasks whose best choice, at a later point of the whole program, is not in this core."""
        model, reduced, tasks = (
            self._model,
            self._whole.reduced_costs(point.duals),
            len(self._model.network.tasks),
        )
        best, best_kept = (
            least(model.column_task[some], reduced[some], tasks)
            for some in (self._open, self._kept)
        )
        return float((best < best_kept).mean())

    def _in_question(self, margin: float) -> Ints:
        """A task that is not yet covered keeps all its choices, or the core might have no solution."""
        column, tasks = self._open, len(self._model.network.tasks)
        task, reduced, value = (
            self._model.column_task[column],
            self._reduced[column],
            self._before.values[column],
        )
        cheap, short = (
            reduced <= least(task, reduced, tasks)[task] + margin,
            totals(task, value, tasks) < _COVERED,
        )
        return column[cheap | (value > _UNUSED) | short[task]]

    def _stretches(self, free: Ints) -> tuple[Ints, Ints, Flags]:
        """The ground columns of the lines in use, where each stretch starts among them, and the nodes between."""
        lines = self._model.timelines
        opens_line = np.diff(lines.node_timeline, prepend=-1) != 0
        line, has_no_ground_arc = np.cumsum(opens_line) - 1, np.ones(len(opens_line), dtype=bool)
        has_no_ground_arc[lines.ground_source] = False
        touched, line_in_use = np.zeros(len(line), dtype=bool), np.zeros(len(line), dtype=bool)
        touched[np.concatenate(self._ends(free))] = True
        line_in_use[line[np.concatenate([np.flatnonzero(touched), *self._ends(self._settled)])]] = (
            True
        )
        kept = (touched | opens_line | has_no_ground_arc) & line_in_use[line]
        ground = np.flatnonzero(line_in_use[line[lines.ground_source]])
        return (
            len(self._model.arcs) + ground,
            np.flatnonzero(kept[lines.ground_source[ground]]),
            kept,
        )

    def _ends(self, choices: Ints) -> tuple[Ints, Ints]:
        arcs = choices[choices < len(self._model.arcs)]
        return self._model.arcs.source[arcs], self._model.arcs.target[arcs]

    def _settled_flows(self) -> Floats:
        """The values of all columns when those of the core are 0."""
        model, (tails, heads) = self._model, self._ends(self._settled)
        nodes = len(model.timelines.node_timeline)
        brought = np.bincount(heads, minlength=nodes) - np.bincount(tails, minlength=nodes)
        level = np.cumsum(brought[model.timelines.ground_source[self._ground - len(model.arcs)]])
        flows = np.zeros(len(self._whole.cost))
        flows[self._settled] = 1
        flows[self._ground] = level - np.minimum.reduceat(level, self._starts)[self._stretch]
        return flows

    def _program(self, leaders: Ints) -> Program:
        """Each column has the bound and the scale of its first member."""
        whole, rows, conditioning = self._whole, self._rows, self._whole.conditioning
        return Program(
            self._members.T @ whole.cost,
            whole.upper[leaders],
            (whole.matrix @ self._members)[rows],
            (whole.limit - whole.matrix @ self._floor)[rows],
            whole.at_most[rows],
            Conditioning(
                conditioning.mix[rows][:, rows],
                conditioning.row_scale[rows],
                conditioning.column_scale[leaders],
            ),
        )

    def _potential_changes(self, reduced: Floats) -> Floats:
        """For the head of each ground arc. A stretch's reduced cost goes to its emptiest arcs, shared as it was.

        That keeps the prices that had made the arcs outside the core too dear.
        """
        stretch, count = self._stretch, len(self._starts)
        claim = (self._floor[self._ground] == 0) * (
            np.maximum(self._reduced[self._ground], 0) + 1e-9
        )
        share = claim / totals(stretch, claim, count)[stretch]
        return np.cumsum(reduced - share * totals(stretch, reduced, count)[stretch])
