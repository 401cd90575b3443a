"""The week's annealing loop, and the moves that it proposes.

Every state is a set of rotations within the fleets' aircraft. Routes that break a limit, and
hangars that are too full, cost a penalty. A move swaps the successors of two arrivals at a station,
changes a check, moves a long one, or cuts a loop of flights out of a route.
"""

import numpy as np

from atrah.engine.annealing import Records, metropolis_threshold, random_below
from atrah.engine.routing.week.check_moves import (
    free_level,
    present_level,
    random_level,
    try_other_check,
    try_relocation,
)
from atrah.engine.routing.week.parameters import MOVES, Penalties
from atrah.engine.routing.week.records import Room
from atrah.engine.routing.week.relink import set_links, shortest_link, try_links
from atrah.engine.routing.week.routes import find_violations, last_of_route
from atrah.kernel import inner_kernel, kernel
from atrah.model.clock import WEEK
from atrah.model.table import NONE, Floats, Ints


@kernel
def anneal(tasks: Records, room: Room, temperatures: Floats, penalties: Penalties) -> int:
    """Sweep at each temperature until no route is left to work on, and count the moves tried."""
    tried = 0
    for temperature in temperatures:
        violations = find_violations(tasks, room.checks)
        focus = np.flatnonzero(violations.broken | violations.unchecked | penalties.everywhere)
        if len(focus) == 0:
            break
        wanted_moves = max(MOVES.moves_per_infeasible_task * len(focus), MOVES.fewest_moves)
        for _ in range(min(wanted_moves, len(violations.broken))):
            one = focus[random_below(len(focus))]
            while np.random.random() < MOVES.wander_chance:
                one = _task_nearby(tasks, one)
            _try_move(tasks, room, one, metropolis_threshold(temperature), penalties)
            tried += 1
    return tried


@inner_kernel
def _try_move(tasks: Records, room: Room, one: int, threshold: float, penalties: Penalties) -> None:
    """Draw a kind of move, and try it on the stay after a task."""
    draw = np.random.random()
    if draw > 1 - MOVES.relocation_share and tasks[one].above != NONE:
        try_relocation(tasks, room, one, threshold, penalties)
    elif draw < MOVES.toggle_share:
        try_other_check(tasks, room, one, threshold, penalties)
    elif draw < MOVES.toggle_share + MOVES.drop_share and penalties.dropped_flight:
        _try_drop(tasks, room, one, threshold, penalties)
    else:
        other = _partner(tasks, one)
        # Dropped loops stay apart, so that each can be taken back by itself.
        are_both_dropped = penalties.dropped_flight > 0 and not (
            last_of_route(tasks, one).check or last_of_route(tasks, other).check
        )
        if other != one and not are_both_dropped:
            _try_swap(tasks, room, one, other, threshold, penalties)


@inner_kernel
def _try_swap(
    tasks: Records, room: Room, one: int, other: int, threshold: float, penalties: Penalties
) -> None:
    """Try to swap the successors of two arrivals.

    Checks are made wherever they are free. The others are kept, exchanged or added by chance.
    """
    first = tasks[one]
    second = tasks[other]
    draw = np.random.random()
    exchanges = draw < MOVES.exchange_checks_below
    first_level = present_level(tasks, other if exchanges else one)
    second_level = present_level(tasks, one if exchanges else other)
    if draw > MOVES.first_adds_check_above:
        first_level = max(first_level, random_level(tasks, one))
    if MOVES.second_adds_check_above < draw < MOVES.second_adds_check_below:
        second_level = max(second_level, random_level(tasks, other))
    first_level = max(first_level, free_level(tasks, one, penalties))
    second_level = max(second_level, free_level(tasks, other, penalties))
    first_link = shortest_link(tasks, one, np.int64(second.next), first_level)
    second_link = shortest_link(tasks, other, np.int64(first.next), second_level)
    try_links(tasks, room, first_link, second_link, threshold, penalties)


@inner_kernel
def _try_drop(tasks: Records, room: Room, one: int, threshold: float, penalties: Penalties) -> None:
    """Try to cut out the flights from a task to one of the aircraft's returns to that station."""
    loop_start = np.int64(tasks[one].next)
    loop_end = loop_start
    while loop_end != one:
        is_back = tasks[loop_end].first_arrival == tasks[one].first_arrival
        if is_back and np.random.random() >= MOVES.longer_loop_chance:
            wants_check = np.random.random() < MOVES.check_after_drop_chance
            level = random_level(tasks, one) if wants_check else NONE
            shortcut = shortest_link(tasks, one, np.int64(tasks[loop_end].next), level)
            closing = shortest_link(tasks, loop_end, loop_start, NONE)
            try_links(tasks, room, shortcut, closing, threshold, penalties)
            return
        if tasks[loop_end].check:
            return
        loop_end = np.int64(tasks[loop_end].next)


@inner_kernel
def _partner(tasks: Records, one: int) -> int:
    """Draw another arrival at a task's destination, from shortly before it or during its stay."""
    task = tasks[one]
    last_in_stay = tasks[task.next].last_ready
    stays_for_days = task.until - task.lands > WEEK // 2
    draw = np.random.random()
    # A squared draw favours the nearest arrivals.
    if np.random.random() < 0.5:
        position = one - 1 - int(MOVES.reach * draw**2)
    elif stays_for_days and draw < 0.5:
        position = last_in_stay - int(MOVES.reach * (2 * draw) ** 2)
    else:
        position = one + 1 + int(draw * ((last_in_stay - one) % task.arrivals))
    return int(task.first_arrival + (position - task.first_arrival) % task.arrivals)


@inner_kernel
def _task_nearby(tasks: Records, one: int) -> int:
    """Draw a task of an aircraft that meets this one, from before or after they meet."""
    nearby = _partner(tasks, one)
    steps = random_below(2 * MOVES.wander_tasks) - MOVES.wander_tasks
    for _ in range(abs(steps)):
        nearby = tasks[nearby].next if steps > 0 else tasks[nearby].previous
    return nearby


@inner_kernel
def link_preferred(tasks: Records, room: Room, numbers: Ints, preferred: Ints) -> None:
    """Swap some tasks' preferred successors in, unless that takes aircraft which the fleet lacks.

    The tasks must have no checks yet. The routes' counters and the higher levels stay as they were.
    """
    for _ in range(MOVES.warm_start_passes):
        for position, one in enumerate(numbers):
            following = preferred[position]
            other = np.int64(tasks[following].previous)
            first = shortest_link(tasks, one, following, NONE)
            second = shortest_link(tasks, other, np.int64(tasks[one].next), NONE)
            added_minutes = first.until + second.until - tasks[one].until - tasks[other].until
            fleet = tasks[one].fleet
            if added_minutes <= max(room.minutes[fleet], 0):
                room.minutes[fleet] -= added_minutes
                set_links(tasks, room.checks, first, second)
