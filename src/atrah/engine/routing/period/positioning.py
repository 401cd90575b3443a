"""Bring tails to their appointments, each by a shortest path through the flow of its fleet.

A tail that must be somewhere days ahead may need several swaps to get there. None of them helps by
itself, so annealing seldom finds them. But the lines together are a flow, and what is left of a
flow without one path is a flow again: the other tails can always be linked round that path.

The appointments are taken in order of time. A line is reserved up to the last appointment that it
keeps, and later paths leave that part alone. Checks are left to the annealing that follows.
"""

from typing import NamedTuple

import numpy as np

from atrah.engine.annealing import Index, Records
from atrah.engine.routing.period.linking import (
    Reservations,
    leaves_again,
    link_lines,
    no_reservations,
    predecessors,
)
from atrah.engine.routing.period.parameters import Penalties
from atrah.engine.routing.period.pricing import reprice
from atrah.engine.routing.period.records import Appointment, State, Task
from atrah.kernel import kernel
from atrah.model.table import NONE, Flags, Floats, Ints


class PathCosts(NamedTuple):
    """What a path pays for leaving the present lines, in the units of the penalties."""

    at_check: float = 1.0
    """For each end of a new link at which there is a check now. That seldom breaks a limit."""
    between_checks: float = 4.0
    """For each other end of a new link."""
    diversion: float = 8.0
    """For taking a task from a tail with an appointment ahead, which then needs a path too."""
    lost_task: float = 1000.0
    """On top of its worth, for each task that the path leaves without an aircraft."""


COSTS = PathCosts()


class Outcome(NamedTuple):
    """How a round of positioning went."""

    missed: Flags
    """By appointment, whether no path was found."""
    searches: int


class _Labels(NamedTuple):
    """The cheapest ways that the search has found for the tail."""

    cost: Floats
    """By task, of flying it."""
    previous: Ints
    """By task, the one before it on that way."""
    waiting_cost: Floats
    """By place, of standing there off the present lines, ready for any departure."""
    waiting_after: Ints
    """By place, the arrival with which that way ends."""
    last_to_leave: Ints
    """By place, the turn in which the last of the unreserved aircraft there leaves."""
    turn: Ints
    """By task, its place in the order of departures. The last entry, for NONE, comes after all."""


@kernel
def keep_appointments(
    state: State, appointments: Records, by_departure: Ints, penalties: Penalties, may_lose: bool
) -> Outcome:
    """Change the lines to keep the appointments, of which the earlier in the list go first.

    If it `may_lose` tasks, a tail stays for its work even where no other aircraft can relieve it.
    """
    tasks = state.tasks
    reservations = no_reservations(tasks)
    reserved_up_to = state.tails["start"].astype(np.int64)
    missed = np.zeros(len(appointments), np.bool_)
    searches = 0
    for row, appointment in enumerate(appointments):
        origin = reserved_up_to[appointment.tail]
        if origin == NONE:
            continue
        goal = _arrival_that_keeps(tasks, origin, appointment)
        wish = tasks["next"].astype(np.int64)
        needs_path = goal == NONE
        if needs_path:
            searches += 1
            # A fixed flight can be left out itself, which costs no more than another would.
            is_worth_a_loss = may_lose and appointment.task == NONE
            goal, previous = _shortest_path(
                state, appointment, origin, by_departure, reservations, is_worth_a_loss
            )
            if goal == NONE:
                missed[row] = True
                continue
            _wish_for_path(wish, origin, goal, previous)

        _reserve(reservations, wish, origin, goal, appointment.ends)
        reserved_up_to[appointment.tail] = goal
        if needs_path:
            link_lines(state, by_departure, wish, reservations)
            reprice(state, penalties)
    return Outcome(missed, searches)


def with_missed_first(appointments: Records, missed: Flags) -> Records:
    """Move the missed appointments to the front, with the earlier ones of their tails."""
    tail = appointments["tail"]
    last_missed = np.full(tail.max() + 1, NONE)
    np.maximum.at(last_missed, tail[missed], np.flatnonzero(missed))
    may_wait = np.arange(len(tail)) > last_missed[tail]
    return appointments[np.argsort(may_wait, kind="stable")]


@kernel
def _arrival_that_keeps(tasks: Records, origin: Index, appointment: Appointment) -> Index:
    """Find the task of the line from `origin` on with which it keeps an appointment, or NONE."""
    arrival = origin
    while tasks[arrival].next != NONE and tasks[tasks[arrival].next].lands <= appointment.starts:
        arrival = np.int64(tasks[arrival].next)
    if appointment.task != NONE:
        is_kept = arrival == appointment.task
    else:
        is_there = tasks[arrival].station == appointment.station
        is_kept = is_there and leaves_again(tasks, arrival) >= appointment.ends
    return arrival if is_kept else np.int64(NONE)


@kernel
def has_appointment_ahead(tails: Records, arrival: Task) -> bool:
    """Tell whether the tail that flies a task must be somewhere after it."""
    return bool(tails[arrival.tail].last_appointment >= arrival.lands)


@kernel
def _wish_for_path(wish: Ints, origin: Index, goal: Index, previous: Ints) -> None:
    """Let each task of a path wish for the next, and let no other task wish for that."""
    wished_by = predecessors(wish)
    task = goal
    while task != origin:
        rival = wished_by[task]
        if rival != NONE and wish[rival] == task:
            wish[rival] = NONE
        wish[previous[task]] = task
        task = previous[task]


@kernel
def _reserve(
    reservations: Reservations, wish: Ints, origin: Index, goal: Index, until: int
) -> None:
    """Reserve the wished-for path from `origin` to `goal`, and the stay after it until a minute."""
    task = origin
    while task != goal:
        task = wish[task]
        reservations.is_reserved[task] = True
    reservations.free_from[goal] = max(reservations.free_from[goal], until)


@kernel
def _shortest_path(
    state: State,
    appointment: Appointment,
    origin: Index,
    by_departure: Ints,
    reservations: Reservations,
    may_lose: bool,
) -> tuple[Index, Ints]:
    """Label the tasks in the order of time. Return the path's last, or NONE, and each one's way."""
    tasks = state.tasks
    labels = _first_labels(tasks, origin, by_departure)
    in_line_after = predecessors(tasks["next"].astype(np.int64))
    arrivals = np.argsort(reservations.free_from, kind="mergesort")
    admitted = 0
    for number in by_departure:
        departure = tasks[number].departure
        if departure >= appointment.ends:
            break
        while admitted < len(arrivals) and reservations.free_from[arrivals[admitted]] <= departure:
            _admit(tasks, labels, arrivals[admitted], reservations)
            admitted += 1
        if reservations.is_reserved[number]:
            continue
        if _may_fly(state, appointment, number):
            _label(state, labels, number, in_line_after[number], may_lose)
        _wait_through(tasks, labels, number, may_lose)

    if appointment.task != NONE:
        is_reached = labels.cost[appointment.task] < np.inf
        return np.int64(appointment.task if is_reached else NONE), labels.previous
    for arrival in arrivals[admitted:]:
        _admit(tasks, labels, arrival, reservations)
    place = tasks[origin].lands_at - tasks[origin].station + appointment.station
    is_reached = place < len(labels.waiting_cost) and labels.waiting_cost[place] < np.inf
    return np.int64(labels.waiting_after[place] if is_reached else NONE), labels.previous


@kernel
def _first_labels(tasks: Records, origin: Index, by_departure: Ints) -> _Labels:
    place_count = max(tasks["lands_at"].max(), tasks["leaves_from"].max()) + 1
    labels = _Labels(
        cost=np.full(len(tasks), np.inf),
        previous=np.full(len(tasks), NONE),
        waiting_cost=np.full(place_count, np.inf),
        waiting_after=np.full(place_count, NONE),
        last_to_leave=np.full(place_count, NONE),
        turn=np.full(len(tasks) + 1, len(tasks)),
    )
    labels.turn[by_departure] = np.arange(len(by_departure))
    labels.cost[origin] = 0
    return labels


@kernel
def _admit(tasks: Records, labels: _Labels, arrival: Index, reservations: Reservations) -> None:
    """Note that the aircraft of an arrival is now on the ground, and free to leave."""
    task = tasks[arrival]
    if task.next != NONE and reservations.is_reserved[task.next]:
        return
    place = task.lands_at
    if task.tail != NONE:
        labels.last_to_leave[place] = max(labels.last_to_leave[place], labels.turn[task.next])
    cost = labels.cost[arrival] + _cost_of_relinking(tasks, arrival)
    if cost <= labels.waiting_cost[place]:
        labels.waiting_cost[place] = cost
        labels.waiting_after[place] = arrival


@kernel
def _may_fly(state: State, appointment: Appointment, number: Index) -> bool:
    task = state.tasks[number]
    bans = state.tails[appointment.tail].bans
    is_barred = bans != NONE and state.barred[bans, number]
    is_another_tails = task.fixed_tail != NONE and task.fixed_tail != appointment.tail
    return bool(task.lands <= appointment.starts and not (is_barred or is_another_tails))


@kernel
def _label(state: State, labels: _Labels, number: Index, before: Index, may_lose: bool) -> None:
    """Find the cheaper way to fly a task: along its line from `before`, or from the ground."""
    tasks = state.tasks
    place = tasks[number].leaves_from
    if before == NONE:  # no line has it, so its aircraft will be missed by some later task
        from_ground = labels.waiting_cost[place] + (COSTS.lost_task if may_lose else np.inf)
        along_line = np.inf
    else:
        from_ground = labels.waiting_cost[place] + _cost_of_relinking(tasks, before)
        if has_appointment_ahead(state.tails, tasks[before]):
            from_ground += COSTS.diversion
        along_line = labels.cost[before]
    labels.cost[number] = min(along_line, from_ground)
    labels.previous[number] = before if along_line <= from_ground else labels.waiting_after[place]


@kernel
def _wait_through(tasks: Records, labels: _Labels, number: Index, may_lose: bool) -> None:
    """Make the tail pay for staying while a task leaves with the last unreserved aircraft."""
    task = tasks[number]
    if task.tail != NONE and labels.last_to_leave[task.leaves_from] <= labels.turn[number]:
        loss = COSTS.lost_task + max(task.worth, 0)
        labels.waiting_cost[task.leaves_from] += loss if may_lose else np.inf


@kernel
def _cost_of_relinking(tasks: Records, arrival: Index) -> float:
    has_check = tasks[arrival].paid != NONE or tasks[arrival].is_booked
    return COSTS.at_check if has_check else COSTS.between_checks
