"""The period's annealing loop, its first lines, and the cuts that make lines feasible.

A move swaps what two tails fly after they meet, and prices both lines anew. Broken limits and
commitments cost a penalty.
"""

import numpy as np

from atrah.engine.annealing import UNLIMITED, Index, Records, metropolis_threshold, random_below
from atrah.engine.routing.period.parameters import MOVES, Penalties
from atrah.engine.routing.period.pricing import keep_line, price_line, release_check, reprice
from atrah.engine.routing.period.records import State, Task
from atrah.kernel import kernel
from atrah.model.table import NONE, Floats, Ints


@kernel
def anneal(state: State, temperatures: Floats, penalties: Penalties) -> int:
    """Sweep at each temperature until no line is left to work on, and count the swaps priced."""
    tasks = state.tasks
    priced = 0
    for temperature in temperatures:
        reprice(state, penalties)
        flown = np.flatnonzero(tasks["tail"] != NONE)
        focus = flown
        if not penalties.everywhere:
            focus = flown[state.tails["violations"][tasks["tail"][flown]] > 0]
        if len(focus) == 0:
            break
        for _ in range(min(MOVES.moves_per_infeasible_task * len(focus), len(flown))):
            one = focus[random_below(len(focus))]
            while not penalties.everywhere and np.random.random() < MOVES.wander_chance:
                one = _task_nearby(tasks, one)
            other = _partner(tasks, one)
            if can_swap(tasks, tasks[one], tasks[other]):
                threshold = metropolis_threshold(temperature)
                try_swap(state, tasks[one], tasks[other], threshold, penalties)
                priced += 1
    reprice(state, penalties)
    return priced


@kernel
def _partner(tasks: Records, one: int) -> int:
    """Draw another arrival at a task's destination, from during its stay or from before it."""
    task = tasks[one]
    last_arrival = task.first_arrival + task.arrivals - 1
    last_in_stay = last_arrival if task.next == NONE else tasks[task.next].last_ready
    draw = np.random.random()
    if last_in_stay > one and np.random.random() < 0.5:
        return one + 1 + int(draw * (last_in_stay - one))
    # The power favours the nearest arrivals, and yet reaches a tail that has stood for days.
    steps_back = int((one - task.first_arrival + 1) ** (draw * draw))
    steps_back += random_below(MOVES.partner_jitter)
    return int(max(one - steps_back, task.first_arrival))


@kernel
def _task_nearby(tasks: Records, one: int) -> int:
    """Draw a task of a tail that meets this one, from their meeting or soon after it."""
    nearby = _partner(tasks, one)
    for _ in range(random_below(MOVES.wander_tasks)):
        if tasks[nearby].next != NONE:
            nearby = tasks[nearby].next
    return nearby


@kernel
def can_swap(tasks: Records, one: Task, other: Task) -> bool:
    """Tell whether two arrivals at a station are of two tails, each ready for the other's task."""
    if one.tail == NONE or other.tail == NONE or one.tail == other.tail or one.next == other.next:
        return False
    one_is_ready = other.next == NONE or one.ready <= tasks[other.next].departure
    other_is_ready = one.next == NONE or other.ready <= tasks[one.next].departure
    return bool(one_is_ready and other_is_ready)


@kernel
def try_swap(state: State, one: Task, other: Task, threshold: float, penalties: Penalties) -> None:
    """Swap the successors of two arrivals if the objective rises by `threshold` at most."""
    first_line = np.int64(one.tail)
    second_line = np.int64(other.tail)
    first_stays = state.stays[0]
    second_stays = state.stays[1]
    old_cost = state.tails[first_line].cost + state.tails[second_line].cost
    _swap_successors(one, other)
    first_price = price_line(state, first_line, first_stays, penalties)
    second_price = price_line(state, second_line, second_stays, penalties)
    if first_price.cost + second_price.cost <= old_cost + threshold:
        keep_line(state, first_line, first_stays, first_price)
        keep_line(state, second_line, second_stays, second_price)
    else:
        _swap_successors(one, other)


@kernel
def _swap_successors(one: Task, other: Task) -> None:
    successor = one.next
    one.next = other.next
    other.next = successor


@kernel
def link_first_lines(state: State, by_departure: Ints) -> None:
    """Give some tasks, in the order of their departures, to tails that are ready for them."""
    tasks = state.tasks
    line_ends = state.tails["start"].copy()
    for number in by_departure:
        task = tasks[number]
        best_line = NONE
        best_claim = -1
        for line, end in enumerate(line_ends):
            if end == NONE:
                continue
            if tasks[end].lands_at == task.leaves_from and tasks[end].ready <= task.departure:
                claim = _claim(tasks, tasks[end], number)
                if claim > best_claim:
                    best_line = line
                    best_claim = claim
        if best_line != NONE:
            tasks[line_ends[best_line]].next = number
            line_ends[best_line] = number


@kernel
def _claim(tasks: Records, arrival: Task, number: int) -> int:
    """Rank an arrival's claim to a departing task. Among equals, the last to come is first.

    One that prefers this task ranks highest, and one that waits for a later task lowest.
    """
    if arrival.preferred == number:
        return arrival.ready + 2 * UNLIMITED
    if arrival.preferred != NONE and tasks[arrival.preferred].departure >= tasks[number].departure:
        return arrival.ready
    return arrival.ready + UNLIMITED


@kernel
def cut(state: State, line: int, penalties: Penalties) -> bool:
    """Leave out the loop or the end of a line that helps it most for what those tasks are worth.

    Tells whether any cut helps.
    """
    tasks = state.tasks
    stays = state.stays[0]
    old_cost = price_line(state, line, stays, penalties).cost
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
                relief = old_cost - price_line(state, line, stays, penalties).cost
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
    keep_line(state, line, stays, price_line(state, line, stays, penalties))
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
        current = task.next
        release_check(task, state.free_checks)
        task.next = NONE
        task.tail = NONE
