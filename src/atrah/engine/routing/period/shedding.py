"""Leave out tasks, or whole tails, where no swap makes a line feasible."""

import numpy as np

from atrah.engine.annealing import Index
from atrah.engine.routing.period.parameters import MOVES, Penalties
from atrah.engine.routing.period.pricing import keep_line, price_line, release_check
from atrah.engine.routing.period.records import State
from atrah.kernel import kernel
from atrah.model.table import NONE


@kernel
def cut(state: State, line: int, penalties: Penalties) -> bool:
    """Leave out the loop or the end of a line that helps it most for what those tasks are worth.

    Tells whether any cut helps.
    """
    tasks = state.tasks
    scratch = state.first_scratch
    old_cost = price_line(state, line, scratch, penalties).cost
    best_before = best_after = NONE
    best_gain = -np.inf
    before = state.tails[line].start
    while tasks[before].next != NONE:
        first = tasks[before].next
        last = first
        loss = 0.0
        while last != NONE:
            loss += tasks[last].worth
            after = tasks[last].next
            if after == NONE or tasks[last].station == tasks[before].station:
                tasks[before].next = after
                relief = old_cost - price_line(state, line, scratch, penalties).cost
                tasks[before].next = first
                gain = relief / (max(loss, 0) + 1)
                if relief > MOVES.least_relief * penalties.violation and gain > best_gain:
                    best_before = before
                    best_after = after
                    best_gain = gain
            last = after
        before = first
    if best_before == NONE:
        return False
    _leave_out(state, tasks[best_before].next, best_after)
    tasks[best_before].next = best_after
    keep_line(state, line, scratch, price_line(state, line, scratch, penalties))
    return True


@kernel
def give_up(state: State, line: int) -> None:
    """Leave out a tail with its whole line."""
    tail = state.tails[line]
    _leave_out(state, tail.start, NONE)
    tail.start = NONE
    tail.violations = 0


@kernel
def _leave_out(state: State, first: Index, end: Index) -> None:
    """Take the tasks from `first` to the one before `end` off their line."""
    current = first
    while current != end:
        task = state.tasks[current]
        release_check(state, current)
        current = task.next
        task.next = NONE
        task.tail = NONE
