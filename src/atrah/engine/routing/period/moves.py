"""The compiled loops of a dated period's router: annealing over swaps of what two tails fly after they meet.

A move prices both lines anew, each with the cheapest checks that it can have. Broken limits and commitments cost a
penalty.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from atrah.kernel import kernel
from atrah.model.clock import DAY
from atrah.model.table import NONE, Flags, Floats, Ints

_OPTION = [
    "departure",
    "lands",
    "ready",
    "checked",
    "due",
    "block",
    "cycles",
    "slot",
    "fee",
    "to_base",
    "worth",
]
_PLACE = ["leaves_from", "lands_at", "station", "station_first", "station_size", "last_before"]
"""Tasks are sorted by `lands_at`, a fleet's station, and time. `last_before` is the last one ready for this one."""
_RULES = ["owner", "first_through", "last_through"]
_LINKS = ["next", "tail", "check", "wished"]
TASK = np.dtype([(name, np.int32) for name in _OPTION + _PLACE + _RULES + _LINKS])
_LIMITS = ["start", "max_block", "max_cycles", "end_station", "first_work", "last_work", "bans"]
TAIL = np.dtype(
    [(name, np.int32) for name in _LIMITS] + [("cost", np.float64), ("faults", np.int32)]
)
_STAY = np.dtype(
    [
        (name, np.int32)
        for name in ("task", "lands", "due", "block", "cycles", "before", "faults", "kind")
    ]
    + [("cost", np.float64)],
    align=True,
)
"""One that can end a route: what the line has used by then, and the cheapest way to a check there."""
Records = NDArray[Any]

NO_CHECK, PAID, BOOKED = range(3)
_FOR_EVER = 2**30
_WANDERING = 0.5
"""The chance that a move leaves a faulty line for one that it meets."""


class Penalties(NamedTuple):
    """A check of the usual cost counts 100."""

    breach: float = 250.0
    """For a route that breaks a limit at all. The next three are for how far it does."""
    late_minute: float = 0.05
    block_minute: float = 0.3
    cycle: float = 30.0
    overflow: float = 400.0
    commitment: float = 600.0
    everywhere: bool = False
    """Whether sound lines are moved as much as faulty ones."""

    def times(self, factor: float) -> "Penalties":
        return Penalties._make([*(factor * weight for weight in self[:-1]), self.everywhere])


class State(NamedTuple):
    tasks: Records
    tails: Records
    work: Ints
    """Rows of station, start, end and whether it is a check."""
    throughs: Ints
    """Rows of second task and value."""
    barred: Flags
    """By a tail's `bans` and task."""
    free_checks: Ints
    """By slot. The last entry stands for all places with no limit."""
    last_due: int
    inertia: int
    """What a link is worth if it is the one wished."""
    stays: Records
    """Room for those of two lines."""


def room_for_stays(tasks: int) -> Records:
    return np.zeros((2, tasks + 2), _STAY)


@kernel
def _close_route(stays: Records, at: int, first: int, tail: Any, penalties: Penalties) -> None:
    """Find the best stay, from `first` on, for the check before this one."""
    stay, best = stays[at], np.inf
    for before in range(at - 1, first - 1, -1):
        other = stays[before]
        excess = penalties.late_minute * max(stay.lands - other.due, 0)
        excess += penalties.block_minute * max(stay.block - other.block - tail.max_block, 0)
        excess += penalties.cycle * max(stay.cycles - other.cycles - tail.max_cycles, 0)
        cost = other.cost + excess + (penalties.breach if excess else 0.0)
        if cost < best:
            best, stay.before = cost, before
            stay.faults = excess > 0
        if excess > 2 * penalties.breach:
            break
    stay.cost += best


@kernel
def _through_value(state: State, task: Any, until: int) -> int:
    if until - task.lands < DAY:
        for row in range(task.first_through, task.last_through):
            if state.throughs[row, 0] == task.next:
                return int(state.throughs[row, 1])
    return 0


@kernel
def _price(state: State, line: int, stays: Records, penalties: Penalties) -> tuple[float, int, int]:
    """A line's cost, the commitments that it misses, and its last stay."""
    tasks, tail, work = state.tasks, state.tails[line], state.work
    at, booked, count, first, missed, earned, block, cycles = (
        tail.start,
        tail.first_work,
        0,
        0,
        0,
        0,
        0,
        0,
    )
    stays[0].cost, stays[0].due, stays[0].block, stays[0].cycles = 0.0, tasks[at].due, 0, 0
    while True:
        task = tasks[at]
        block, cycles, is_last = block + task.block, cycles + task.cycles, task.next == NONE
        until = _FOR_EVER if is_last else tasks[task.next].departure
        missed += (task.owner != NONE and task.owner != line) or (
            tail.bans != NONE and state.barred[tail.bans, at]
        )
        is_fresh = False
        while booked < tail.last_work and work[booked, 1] < until:
            is_held = (
                work[booked, 0] == task.station
                and task.lands <= work[booked, 1]
                and work[booked, 2] <= until
            )
            missed, is_fresh, booked = (
                missed + (not is_held),
                is_fresh or (is_held and work[booked, 3] > 0),
                booked + 1,
            )
        value = 0 if is_fresh else _through_value(state, task, until)
        earned += value + state.inertia * (task.next == task.wished)
        if is_last or is_fresh or NONE < task.checked <= until:
            count += 1
            stay = stays[count]
            stay.task, stay.lands, stay.block, stay.cycles, stay.cost = (
                at,
                task.lands,
                block,
                cycles,
                0.0,
            )
            stay.kind = BOOKED if is_fresh else NO_CHECK if is_last else PAID
            if stay.kind == PAID:
                is_full = state.free_checks[task.slot] + (task.check == PAID) <= 0
                stay.cost = task.fee + value + penalties.overflow * is_full
            elif not (is_fresh or task.to_base or at == tail.start):
                stay.lands = max(task.lands, state.last_due)
            _close_route(stays, count, first, tail, penalties)
            if is_last:
                missed += tail.end_station != NONE and tail.end_station != task.station
                return stay.cost - earned + penalties.commitment * missed, missed, count
            stay.due, first = tasks[task.next].due, count if is_fresh else first
        at = task.next


@kernel
def _keep(state: State, line: int, stays: Records, priced: tuple[float, int, int]) -> None:
    """Note a line's tail, checks and cost."""
    tasks, tail, free = state.tasks, state.tails[line], state.free_checks
    tail.cost, tail.faults, last = priced
    at = tail.start
    while at != NONE:
        free[tasks[at].slot] += tasks[at].check == PAID
        tasks[at].tail, tasks[at].check = line, NO_CHECK
        at = tasks[at].next
    while last:
        task = tasks[stays[last].task]
        task.check = stays[last].kind
        free[task.slot] -= task.check == PAID
        tail.faults += stays[last].faults + (task.check == PAID and free[task.slot] < 0)
        last = stays[last].before


@kernel
def reprice(state: State, penalties: Penalties) -> None:
    """What a check costs depends on the room that the other lines leave."""
    for line in range(len(state.tails)):
        if state.tails[line].start != NONE:
            _keep(state, line, state.stays[0], _price(state, line, state.stays[0], penalties))


@kernel
def begin(state: State, by_departure: Ints, seed: int) -> None:
    """Give each task to the tail that wishes it next, or else to the last that came and has no wish."""
    np.random.seed(seed)  # Numba keeps a generator of its own for each thread
    tasks, latest = state.tasks, state.tails["start"].copy()
    for at in by_departure:
        task, best, best_rank = tasks[at], NONE, -1
        for line, last in enumerate(latest):
            if (
                last != NONE
                and tasks[last].lands_at == task.leaves_from
                and tasks[last].ready <= task.departure
            ):
                wished = tasks[last].wished
                waits = wished != NONE and tasks[wished].departure >= task.departure
                rank = tasks[last].ready + _FOR_EVER * (2 if wished == at else 0 if waits else 1)
                if rank > best_rank:
                    best, best_rank = line, rank
        if best != NONE:
            tasks[latest[best]].next = at
            latest[best] = at


@kernel
def _partner(tasks: Records, one: int) -> int:
    """Another arrival at the station: one from during this one's stay, or one from before."""
    task, draw = tasks[one], np.random.random()
    last = (
        task.station_first + task.station_size - 1
        if task.next == NONE
        else tasks[task.next].last_before
    )
    if last > one and np.random.random() < 0.5:
        return one + 1 + int(draw * (last - one))
    return int(
        max(
            one
            - int((one - task.station_first + 1) ** (draw * draw))
            - int(3 * np.random.random()),
            task.station_first,
        )
    )


@kernel
def _meet(tasks: Records, one: Any, other: Any) -> bool:
    if one.tail == NONE or other.tail == NONE or one.tail == other.tail or one.next == other.next:
        return False
    in_time = one.next == NONE or other.ready <= tasks[one.next].departure
    return bool(in_time and (other.next == NONE or one.ready <= tasks[other.next].departure))


@kernel
def _try_swap(state: State, one: Any, other: Any, tolerated: float, penalties: Penalties) -> None:
    first, second, stays = one.tail, other.tail, state.stays
    one.next, other.next = other.next, one.next
    priced = _price(state, first, stays[0], penalties), _price(state, second, stays[1], penalties)
    if (
        priced[0][0] + priced[1][0]
        <= state.tails[first].cost + state.tails[second].cost + tolerated
    ):
        _keep(state, first, stays[0], priced[0])
        _keep(state, second, stays[1], priced[1])
    else:
        one.next, other.next = other.next, one.next


@kernel
def anneal(state: State, temperatures: Floats, penalties: Penalties) -> int:
    """A sweep at each temperature, over the tasks of the faulty lines or of all. Counts the swaps that were priced."""
    tasks, priced = state.tasks, 0
    for temperature in temperatures:
        reprice(state, penalties)
        flown = np.flatnonzero(tasks["tail"] != NONE)
        troubled = (
            flown
            if penalties.everywhere
            else flown[state.tails["faults"][tasks["tail"][flown]] > 0]
        )
        if len(troubled) == 0:
            break
        for _ in range(min(20 * len(troubled), len(flown))):
            one = troubled[int(np.random.random() * len(troubled))]
            while not penalties.everywhere and np.random.random() < _WANDERING:
                one = _partner(tasks, one)
                for _ in range(int(6 * np.random.random())):
                    one = one if tasks[one].next == NONE else tasks[one].next
            other = _partner(tasks, one)
            if _meet(tasks, tasks[one], tasks[other]):
                _try_swap(
                    state,
                    tasks[one],
                    tasks[other],
                    -temperature * np.log(1.0 - np.random.random()),
                    penalties,
                )
                priced += 1
    reprice(state, penalties)
    return priced


@kernel
def _leave_out(state: State, first: int, end: int | np.int64) -> None:
    while first != end:
        task = state.tasks[first]
        state.free_checks[task.slot] += task.check == PAID
        first = task.next
        task.next, task.tail, task.check = NONE, NONE, NO_CHECK


@kernel
def cut(state: State, line: int, penalties: Penalties) -> bool:
    """Leave out the loop, or the end of the line, that helps most for what it is worth. Tells if any does."""
    tasks, stays, best, best_gain = (
        state.tasks,
        state.stays[0],
        (np.int64(NONE), np.int64(NONE)),
        -np.inf,
    )
    before, at = _price(state, line, stays, penalties)[0], np.int64(state.tails[line].start)
    while tasks[at].next != NONE:
        last, loss = np.int64(tasks[at].next), 0.0
        first = last
        while last != NONE:
            loss, following = loss + tasks[last].worth, np.int64(tasks[last].next)
            if following == NONE or tasks[last].station == tasks[at].station:
                tasks[at].next = following
                relief = before - _price(state, line, stays, penalties)[0]
                if relief > 0.01 * penalties.breach and relief / (max(loss, 0) + 1) > best_gain:
                    best, best_gain = (at, following), relief / (max(loss, 0) + 1)
                tasks[at].next = first
            last = following
        at = first
    if best[0] != NONE:
        _leave_out(state, tasks[best[0]].next, best[1])
        tasks[best[0]].next = best[1]
        _keep(state, line, stays, _price(state, line, stays, penalties))
    return bool(best[0] != NONE)


@kernel
def give_up(state: State, line: int) -> None:
    _leave_out(state, state.tails[line].start, NONE)
    state.tails[line].start, state.tails[line].faults = NONE, 0
