"""The router's compiled loops: annealing over swaps of successors at a station, and over checks.

Every state is a set of rotations within the fleets' aircraft. Routes that break a limit, and hangars that are too
full, cost a penalty. A rotation with no check counts as one route, which starts at its lowest task.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from atrah.kernel import kernel
from atrah.model.clock import DAY, WEEK
from atrah.model.table import NONE, Flags, Floats, Ints

_OPTION = ["departure", "lands", "ready", "checked", "block", "cycles", "slot", "fee"]
_FLEET = ["fleet", "interval", "max_block", "max_cycles"]
_NEIGHBOURS = ["station_first", "station_size", "last_before"]
"""Tasks are sorted by fleet, destination and time. `last_before` is the last one ready for this one's departure."""
_LINKS = ["next", "previous", "until", "check"]
"""`until` is the minutes from a task's departure to the next one's."""
_ROUTE = ["start", "end", "leaves", "block_so_far", "cycles_so_far"]
"""`leaves` counts from the midnight before the route starts. Only a route's first task knows its `end`."""
TASK = np.dtype([(name, np.int32) for name in _OPTION + _FLEET + _NEIGHBOURS + _LINKS + _ROUTE])
Tasks = NDArray[Any]
_Int = int | np.int64
"""Numba wants the members of a tuple to be of one width."""
_Link = tuple[_Int, _Int, _Int, _Int]
"""A task, and its `next`, `until` and `check`."""


_REACH = 8
"""About how many arrivals away a partner for a swap may be."""
_MOVES_PER_FAULTY_TASK, _FEWEST_MOVES = 10, 200
_WANDERING = 0.4
"""The chance that a move leaves a faulty route for an aircraft that could make way for it."""


class Penalties(NamedTuple):
    breach: float = 30.0
    """For a route that breaks a limit at all. The next three are for how far it does."""
    late_minute: float = 0.15
    block_minute: float = 1.0
    cycle: float = 150.0
    slot: float = 100.0
    """For each check that takes room in a hangar, so that room is left where it is needed."""
    overflow: float = 2000.0
    dropped_flight: float = 0.0
    """Above 0, a rotation with no check is not flown, and needs no aircraft."""
    fee: float = 0.0
    """Times what the checks cost."""
    everywhere: bool = False
    """Whether sound routes are moved as much as faulty ones."""


class Room(NamedTuple):
    minutes: Ints
    """What each fleet's aircraft have to spare in a week."""
    checks: Ints
    """By slot. The last entry stands for all places with no limit."""


@kernel
def _retrace(tasks: Tasks, member: _Int) -> None:
    """Bring up to date what the tasks of a route know of it."""
    start = lowest = member
    while not tasks[tasks[start].previous].check:
        start = tasks[start].previous
        if start == member:
            start = lowest
            break
        lowest = min(lowest, start)
    at, leaves, block, cycles = start, tasks[start].departure % DAY, 0, 0
    while True:
        task = tasks[at]
        block, cycles = block + task.block, cycles + task.cycles
        task.start, task.leaves, task.block_so_far, task.cycles_so_far = (
            start,
            leaves,
            block,
            cycles,
        )
        if task.check or task.next == start:
            tasks[start].end = at
            return
        at, leaves = task.next, leaves + task.until


@kernel
def _last(tasks: Tasks, member: _Int) -> Any:
    return tasks[tasks[tasks[member].start].end]


@kernel
def _excess(limits: Any, lands: int, block: int, cycles: int, penalties: Penalties) -> float:
    excess = penalties.late_minute * max(lands - limits.interval, 0)
    excess += penalties.block_minute * max(block - limits.max_block, 0)
    excess += penalties.cycle * max(cycles - limits.max_cycles, 0)
    return float(penalties.breach + excess) if excess else 0.0


@kernel
def _route_cost(tasks: Tasks, start: int, penalties: Penalties) -> tuple[float, int]:
    """The penalty, and the minutes of aircraft that it frees by not being flown."""
    last = tasks[tasks[start].end]
    if last.check:
        return _excess(
            last, last.leaves + last.lands, last.block_so_far, last.cycles_so_far, penalties
        ), 0
    minutes = last.leaves + last.until - tasks[start].leaves
    if penalties.dropped_flight:
        return penalties.dropped_flight * last.cycles_so_far, minutes
    return _excess(
        last, last.interval + minutes, last.block_so_far, last.cycles_so_far, penalties
    ), 0


@kernel
def _starts(tasks: Tasks, one: _Link, other: _Link) -> tuple[int, int, int, int]:
    return tasks[one[0]].start, tasks[one[1]].start, tasks[other[0]].start, tasks[other[1]].start


@kernel
def _cost_around(tasks: Tasks, one: _Link, other: _Link, penalties: Penalties) -> tuple[float, int]:
    """Of the routes at both ends of two links."""
    a, b, c, d = _starts(tasks, one, other)
    total, freed = 0.0, 0
    for start, is_new in (
        (a, True),
        (b, b != a),
        (c, c != a and c != b),
        (d, d != a and d != b and d != c),
    ):
        if is_new:
            penalty, minutes = _route_cost(tasks, start, penalties)
            total, freed = total + penalty, freed + minutes
    return total, freed


@kernel
def _penalty_across(tasks: Tasks, link: _Link, penalties: Penalties) -> float:
    """Of what a link would make of the route up to its task and the route from its next task on."""
    task, following, until, check = tasks[link[0]], tasks[link[1]], link[2], link[3]
    last = _last(tasks, link[1])
    minutes = last.leaves + last.lands - following.leaves
    block = last.block_so_far - following.block_so_far + following.block
    cycles = last.cycles_so_far - following.cycles_so_far + following.cycles
    if check:
        before = _excess(
            task, task.leaves + task.lands, task.block_so_far, task.cycles_so_far, penalties
        )
        return before + _excess(task, following.departure % DAY + minutes, block, cycles, penalties)
    lands = task.leaves + until + minutes
    return _excess(task, lands, task.block_so_far + block, task.cycles_so_far + cycles, penalties)


@kernel
def _far_apart(tasks: Tasks, one: _Link, other: _Link) -> bool:
    """Whether no route passes through two of the present links, or twice through one."""
    a, b, c, d = _starts(tasks, one, other)
    if a in (c, d) or b in (c, d) or (one[3] and a == b) or (other[3] and c == d):
        return False
    return bool(_last(tasks, a).check and _last(tasks, c).check)


@kernel
def _link_of(tasks: Tasks, task: _Int) -> _Link:
    return (
        task,
        np.int64(tasks[task].next),
        np.int64(tasks[task].until),
        np.int64(tasks[task].check),
    )


@kernel
def _shortest_link(tasks: Tasks, task: _Int, following: _Int, check_wanted: bool) -> _Link:
    own = tasks[task]
    until = own.ready + (tasks[following].departure - own.departure - own.ready) % WEEK
    return task, following, until, np.int64(check_wanted and NONE < own.checked <= until)


@kernel
def _set_links(tasks: Tasks, free_checks: Ints, one: _Link, other: _Link) -> tuple[int, int, int]:
    """Returns how many more checks take room in a hangar, how many more find none, and how much more they cost."""
    taken = overflow = fees = 0
    for at, following, until, check in (one, other):
        task = tasks[at]
        taken += (check - task.check) * (task.slot != NONE)
        fees += (check - task.check) * task.fee
        overflow += min(free_checks[task.slot], 0)
        free_checks[task.slot] -= check - task.check
        overflow -= min(free_checks[task.slot], 0)
        task.next, task.until, task.check, tasks[following].previous = following, until, check, at
    return taken, overflow, fees


@kernel
def _retrace_around(tasks: Tasks, one: _Link, other: _Link) -> None:
    ends = one[0], one[1], other[0], other[1]
    for task in ends:
        tasks[task].start = NONE
    for task in ends:
        if tasks[task].start == NONE:
            _retrace(tasks, task)


@kernel
def _try_links(
    tasks: Tasks, room: Room, one: _Link, other: _Link, tolerated: float, penalties: Penalties
) -> None:
    """Keep two new links, which may be the same one, if the aircraft suffice and the penalty rises by little."""
    old_one, old_other, fleet = (
        _link_of(tasks, one[0]),
        _link_of(tasks, other[0]),
        tasks[one[0]].fleet,
    )
    longer = one[2] - old_one[2] + (other[2] - old_other[2] if other[0] != one[0] else 0)
    far_apart = _far_apart(tasks, old_one, old_other)
    if longer > room.minutes[fleet] and (far_apart or not penalties.dropped_flight):
        return
    before, freed_before = _cost_around(tasks, one, other, penalties)
    taken, overflow, fees = _set_links(tasks, room.checks, one, other)
    tolerated += (
        before - penalties.slot * taken - penalties.overflow * overflow - penalties.fee * fees
    )
    # Most bad moves show without a walk along their routes.
    if (
        far_apart
        and _penalty_across(tasks, one, penalties) + _penalty_across(tasks, other, penalties)
        > tolerated
    ):
        _set_links(tasks, room.checks, old_one, old_other)
        return
    _retrace_around(tasks, one, other)
    after, freed = _cost_around(tasks, one, other, penalties)
    longer -= freed - freed_before
    if after <= tolerated and longer <= room.minutes[fleet]:
        room.minutes[fleet] -= longer
    else:
        _set_links(tasks, room.checks, old_one, old_other)
        _retrace_around(tasks, one, other)


@kernel
def _is_free(task: Any, penalties: Penalties) -> bool:
    """Whether nothing speaks against a check after it."""
    return bool(task.slot == NONE and task.fee * penalties.fee == 0)


@kernel
def _try_swap(
    tasks: Tasks, room: Room, one: int, other: int, tolerated: float, penalties: Penalties
) -> None:
    """Checks are made wherever they are free. The others are kept, or change hands."""
    checks = tasks[one].check, tasks[other].check
    draw = np.random.random()
    if draw < 0.4:
        checks = checks[1], checks[0]
    one_next, other_next = np.int64(tasks[one].next), np.int64(tasks[other].next)
    first = _shortest_link(
        tasks, one, other_next, checks[0] or draw > 0.8 or _is_free(tasks[one], penalties)
    )
    second = _shortest_link(
        tasks, other, one_next, checks[1] or 0.7 < draw < 0.9 or _is_free(tasks[other], penalties)
    )
    _try_links(tasks, room, first, second, tolerated, penalties)


@kernel
def _try_toggle(tasks: Tasks, room: Room, at: int, tolerated: float, penalties: Penalties) -> None:
    """Add or drop a check. Where the stay is too short for one, a spare aircraft lets it last a week longer."""
    task = tasks[at]
    _, following, until, _ = _shortest_link(tasks, at, np.int64(task.next), False)
    if task.checked == NONE or (task.check and until == task.until and _is_free(task, penalties)):
        return
    while not task.check and until < task.checked:
        until += WEEK
    link = at, following, until, np.int64(1 - task.check)
    _try_links(tasks, room, link, link, -1.0 if until > task.until else tolerated, penalties)


@kernel
def _try_dropping(
    tasks: Tasks, room: Room, one: int, tolerated: float, penalties: Penalties
) -> None:
    """Cut out the flights from here to one of the aircraft's next returns to this station."""
    other = np.int64(tasks[one].next)
    while other != one and (
        tasks[other].station_first != tasks[one].station_first or np.random.random() < 0.3
    ):
        if tasks[other].check:
            return
        other = np.int64(tasks[other].next)
    if other != one:
        onward = _shortest_link(tasks, one, np.int64(tasks[other].next), np.random.random() < 0.8)
        _try_links(
            tasks,
            room,
            onward,
            _shortest_link(tasks, other, np.int64(tasks[one].next), False),
            tolerated,
            penalties,
        )


@kernel
def _partner(tasks: Tasks, one: int) -> int:
    """Another arrival at the station: one from shortly before, or one from during this one's stay."""
    task = tasks[one]
    draw, last = np.random.random(), tasks[task.next].last_before
    if np.random.random() < 0.5:
        place = one - 1 - int(_REACH * draw**2)
    elif task.until - task.lands > WEEK // 2 and draw < 0.5:
        place = last - int(_REACH * 4 * draw**2)
    else:
        place = one + 1 + int(draw * ((last - one) % task.station_size))
    return int(task.station_first + (place - task.station_first) % task.station_size)


@kernel
def _somewhere_near(tasks: Tasks, one: int) -> int:
    """A task of an aircraft that meets this one, up to some flights before or after they meet."""
    task, steps = _partner(tasks, one), int(32 * np.random.random()) - 16
    for _ in range(abs(steps)):
        task = tasks[task].next if steps > 0 else tasks[task].previous
    return task


@kernel
def _try_move(tasks: Tasks, room: Room, one: int, tolerated: float, penalties: Penalties) -> None:
    kind = np.random.random()
    if kind < 0.15:
        _try_toggle(tasks, room, one, tolerated, penalties)
    elif kind < 0.25 and penalties.dropped_flight:
        _try_dropping(tasks, room, one, tolerated, penalties)
    else:
        other = _partner(tasks, one)
        # Dropped loops stay apart, so that each can be taken back by itself.
        if other != one and (
            _last(tasks, one).check or _last(tasks, other).check or not penalties.dropped_flight
        ):
            _try_swap(tasks, room, one, other, tolerated, penalties)


@kernel
def faults(tasks: Tasks, free_checks: Ints) -> tuple[Flags, Flags]:
    """The tasks on a route that breaks a limit or ends in too full a hangar, and those on a rotation with no check."""
    broken, unchecked = np.empty(len(tasks), np.bool_), np.empty(len(tasks), np.bool_)
    for task in range(len(tasks)):
        last = _last(tasks, task)
        late = last.leaves + last.lands > last.interval
        worn = last.block_so_far > last.max_block or last.cycles_so_far > last.max_cycles
        broken[task], unchecked[task] = (
            last.check and (late or worn or free_checks[last.slot] < 0),
            not last.check,
        )
    return broken, unchecked


@kernel
def grant_wishes(tasks: Tasks, room: Room, wishing: Ints, wished: Ints) -> None:
    """Give tasks other successors, where that takes no aircraft that the fleet lacks."""
    for turn in range(3 * len(wishing)):  # a wish that is refused may fit once others are granted
        one, following = wishing[turn % len(wishing)], wished[turn % len(wishing)]
        other = np.int64(tasks[following].previous)
        first = _shortest_link(tasks, one, following, False)
        second = _shortest_link(tasks, other, np.int64(tasks[one].next), False)
        longer = first[2] + second[2] - tasks[one].until - tasks[other].until
        if longer <= max(room.minutes[tasks[one].fleet], 0):
            room.minutes[tasks[one].fleet] -= longer
            _set_links(tasks, room.checks, first, second)


@kernel
def begin(tasks: Tasks, seed: int) -> None:
    np.random.seed(seed)  # Numba keeps a generator of its own for each thread
    for task in tasks:
        task.start = NONE
    for member in range(len(tasks)):
        if tasks[member].start == NONE:
            _retrace(tasks, member)


@kernel
def anneal(tasks: Tasks, room: Room, temperatures: Floats, penalties: Penalties) -> int:
    """A sweep at each temperature, the longer the more tasks are faulty, until none is. Counts the moves tried."""
    tried = 0
    for temperature in temperatures:
        broken, unchecked = faults(tasks, room.checks)
        troubled = np.flatnonzero(broken | unchecked | penalties.everywhere)
        if len(troubled) == 0:
            break
        for _ in range(min(max(_MOVES_PER_FAULTY_TASK * len(troubled), _FEWEST_MOVES), len(tasks))):
            one = troubled[int(np.random.random() * len(troubled))]
            while np.random.random() < _WANDERING:
                one = _somewhere_near(tasks, one)
            _try_move(tasks, room, one, -temperature * np.log(1.0 - np.random.random()), penalties)
            tried += 1
    return tried
