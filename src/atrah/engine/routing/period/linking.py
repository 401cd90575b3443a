"""Link tasks into lines in one pass over the departures. Checks are not looked at."""

from typing import NamedTuple

import numpy as np

from atrah.engine.annealing import UNLIMITED, Index, Records
from atrah.engine.routing.period.pricing import release_check
from atrah.engine.routing.period.records import State
from atrah.kernel import kernel
from atrah.model.table import NONE, Flags, Ints


class Reservations(NamedTuple):
    """The parts of lines that lead tails to their appointments, and that linking must keep."""

    is_reserved: Flags
    """By task, whether it must follow the task that wishes for it."""
    free_from: Ints
    """By task, when its tail may leave again: after its turn, and after any work in that stay."""


@kernel
def no_reservations(tasks: Records) -> Reservations:
    return Reservations(np.zeros(len(tasks), np.bool_), tasks["ready"].astype(np.int64))


@kernel
def link_lines(state: State, by_departure: Ints, wish: Ints, reservations: Reservations) -> None:
    """Give each task, in the order of departures, to a tail that is ready for it, if any is.

    `wish` has, by task, the successor that it should get if it can, or NONE. The lines are left
    unpriced.
    """
    tasks = state.tasks
    for number, task in enumerate(tasks):
        if task.paid != NONE:
            release_check(state, number)
        task.next = NONE
        task.tail = NONE
    line_ends = state.tails["start"].astype(np.int64)
    for line, start in enumerate(line_ends):
        if start != NONE:
            tasks[start].tail = line

    wished_by = predecessors(wish)
    for number in by_departure:
        arrival = wished_by[number]
        is_contested = tasks[number].fixed_tail != NONE
        if is_contested or not _is_available(tasks, arrival, number, wish, reservations):
            arrival = _strongest_claimant(tasks, line_ends, number, wish, reservations)
        if arrival != NONE:
            line = tasks[arrival].tail
            tasks[arrival].next = number
            tasks[number].tail = line
            line_ends[line] = number


@kernel
def predecessors(successor: Ints) -> Ints:
    """Find, for each task, the one that has it for its successor, or NONE."""
    predecessor = np.full(len(successor), NONE)
    for task, following in enumerate(successor):
        if following != NONE:
            predecessor[following] = task
    return predecessor


@kernel
def leaves_again(tasks: Records, arrival: Index) -> int:
    """Return when the stay after a task ends, which is never for the last one of a line."""
    following = tasks[arrival].next
    return UNLIMITED if following == NONE else int(tasks[following].departure)


@kernel
def _is_available(
    tasks: Records, arrival: Index, number: Index, wish: Ints, reservations: Reservations
) -> bool:
    """Tell whether an arrival ends a line so far, and its tail is free to fly a task."""
    if arrival == NONE or tasks[arrival].lands_at != tasks[number].leaves_from:
        return False
    ends_a_line = tasks[arrival].tail != NONE and tasks[arrival].next == NONE
    wanted = wish[arrival]
    is_promised = wanted not in (NONE, number) and reservations.is_reserved[wanted]
    is_free = reservations.free_from[arrival] <= tasks[number].departure
    return bool(ends_a_line and is_free and not is_promised)


@kernel
def _strongest_claimant(
    tasks: Records, line_ends: Ints, number: Index, wish: Ints, reservations: Reservations
) -> Index:
    """Find the end of a line with the best claim to a task. Among equals, the last in is first."""
    claimant = np.int64(NONE)
    strongest = -1
    for arrival in line_ends:
        if _is_available(tasks, arrival, number, wish, reservations):
            claim = _rank(tasks, arrival, number, wish) * UNLIMITED + tasks[arrival].ready
            if claim > strongest:
                claimant = arrival
                strongest = claim
    return claimant


@kernel
def _rank(tasks: Records, arrival: Index, number: Index, wish: Ints) -> int:
    """Rank an arrival's claim to a task. One that waits for a later task has the weakest."""
    wanted = wish[arrival]
    if tasks[number].fixed_tail == tasks[arrival].tail:
        return 3
    if wanted == number:
        return 2
    waits = wanted != NONE and tasks[wanted].departure >= tasks[number].departure
    return 0 if waits else 1
