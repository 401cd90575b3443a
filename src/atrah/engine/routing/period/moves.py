"""The period's annealing loop and its moves.

A move swaps what two tails fly after they meet, and prices both lines anew. If one of them has an
appointment ahead, they swap only until they meet again. Broken limits and commitments cost a
penalty.
"""

import numpy as np

from atrah.engine.annealing import Index, Records, metropolis_threshold, random_below
from atrah.engine.routing.period.linking import leaves_again
from atrah.engine.routing.period.parameters import MOVES, Penalties
from atrah.engine.routing.period.positioning import has_appointment_ahead
from atrah.engine.routing.period.pricing import keep_line, price_line, reprice
from atrah.engine.routing.period.records import State, Task
from atrah.kernel import inner_kernel, kernel
from atrah.model.table import NONE, Flags, Floats, Ints


@kernel
def anneal(state: State, temperatures: Floats, penalties: Penalties) -> int:
    """Sweep at each temperature until no line is left to work on, and count the swaps priced."""
    tasks = state.tasks
    priced = 0
    for temperature in temperatures:
        reprice(state, penalties)
        flown = np.flatnonzero(tasks["tail"] != NONE)
        focus = flown if penalties.everywhere else flown[_are_in_trouble(state, flown)]
        if len(focus) == 0:
            break
        for _ in range(min(MOVES.moves_per_infeasible_task * len(focus), len(flown))):
            one = focus[random_below(len(focus))]
            while not penalties.everywhere and np.random.random() < MOVES.wander_chance:
                one = _task_nearby(tasks, one)
            other = _partner(tasks, one)
            if can_swap(tasks, tasks[one], tasks[other]):
                priced += _try_move(state, one, other, temperature, penalties)
    reprice(state, penalties)
    return priced


@kernel
def _are_in_trouble(state: State, flown: Ints) -> Flags:
    """Tell which of some tasks have their stay at a time when their line has a violation."""
    is_in_trouble = np.zeros(len(flown), np.bool_)
    for position, number in enumerate(flown):
        tail = state.tails[state.tasks[number].tail]
        if tail.violations and state.tasks[number].departure <= tail.trouble_until:
            is_in_trouble[position] = leaves_again(state.tasks, number) >= tail.trouble_from
    return is_in_trouble


@inner_kernel
def _try_move(
    state: State, one: Index, other: Index, temperature: float, penalties: Penalties
) -> bool:
    """Try a swap at a meeting, for good or until the next. Tell whether any move was priced."""
    tasks = state.tasks
    threshold = metropolis_threshold(temperature)
    tails = state.tails
    must_return = has_appointment_ahead(tails, tasks[one]) or has_appointment_ahead(
        tails, tasks[other]
    )
    # A swap for good would also undo both tails' long checks.
    may_return = state.kinds.shape[1] > 1 and np.random.random() < MOVES.exchange_chance
    if must_return or may_return:
        one_again, other_again = _next_meeting(tasks, one, other)
        if one_again != NONE:
            _swap_successors(tasks[one_again], tasks[other_again])
            if not try_swap(state, tasks[one], tasks[other], threshold, penalties):
                _swap_successors(tasks[one_again], tasks[other_again])
            return True
        violations = tails[tasks[one].tail].violations + tails[tasks[other].tail].violations
        if must_return and not violations:
            return False  # a swap for good would only lose the appointment
    try_swap(state, tasks[one], tasks[other], threshold, penalties)
    return True


@inner_kernel
def _next_meeting(tasks: Records, one: Index, other: Index) -> tuple[Index, Index]:
    """Follow two lines on from a meeting to the arrivals at which they can swap back, or NONE."""
    first = np.int64(tasks[one].next)
    second = np.int64(tasks[other].next)
    for _ in range(MOVES.exchange_tasks):
        if first == NONE or second == NONE:
            break
        is_same_place = tasks[first].lands_at == tasks[second].lands_at
        if is_same_place and can_swap(tasks, tasks[first], tasks[second]):
            return first, second
        if leaves_again(tasks, first) < leaves_again(tasks, second):
            first = np.int64(tasks[first].next)
        else:
            second = np.int64(tasks[second].next)
    return np.int64(NONE), np.int64(NONE)


@inner_kernel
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


@inner_kernel
def _task_nearby(tasks: Records, one: int) -> int:
    """Draw a task of a tail that meets this one, from their meeting or soon after it."""
    nearby = _partner(tasks, one)
    for _ in range(random_below(MOVES.wander_tasks)):
        if tasks[nearby].next != NONE:
            nearby = tasks[nearby].next
    return nearby


@inner_kernel
def can_swap(tasks: Records, one: Task, other: Task) -> bool:
    """Tell whether two arrivals at a station are of two tails, each ready for the other's task."""
    if one.tail == NONE or other.tail == NONE or one.tail == other.tail or one.next == other.next:
        return False
    one_is_ready = other.next == NONE or one.ready <= tasks[other.next].departure
    other_is_ready = one.next == NONE or other.ready <= tasks[one.next].departure
    return bool(one_is_ready and other_is_ready)


@inner_kernel
def try_swap(state: State, one: Task, other: Task, threshold: float, penalties: Penalties) -> bool:
    """Swap the successors of two arrivals if the objective rises by `threshold` at most."""
    first_line = np.int64(one.tail)
    second_line = np.int64(other.tail)
    old_cost = state.tails[first_line].cost + state.tails[second_line].cost
    _swap_successors(one, other)
    first_price = price_line(state, first_line, state.first_scratch, penalties)
    second_price = price_line(state, second_line, state.second_scratch, penalties)
    if first_price.cost + second_price.cost <= old_cost + threshold:
        keep_line(state, first_line, state.first_scratch, first_price)
        keep_line(state, second_line, state.second_scratch, second_price)
        return True
    _swap_successors(one, other)
    return False


@inner_kernel
def _swap_successors(one: Task, other: Task) -> None:
    successor = one.next
    one.next = other.next
    other.next = successor
