"""Choose the cheapest checks of a line, of all kinds together, by labelling its stays.

A *label* is one way to get to a stay: what its checks have cost, and for each kind how far the line
may go on before the next such check. A check makes a new label, in which the kinds that it stands
for are fresh. A label is dropped when another costs no more and may go as far in every kind. For a
line that can keep its limits, the last label that is left has the cheapest checks that do so.

A label takes one row of the array for each level. Its first row also has the fields of the whole.
"""

import numpy as np

from atrah.engine.annealing import UNLIMITED, Index, Records
from atrah.engine.routing.period.parameters import Penalties
from atrah.engine.routing.period.records import CheckChoice, Kind, Label, Scratch, State, Stay, Task
from atrah.kernel import inner_kernel
from atrah.model.check_kinds import OWN
from atrah.model.clock import DAY
from atrah.model.table import NONE, Ints


@inner_kernel
def cheapest_label(
    state: State, line: Index, scratch: Scratch, stay_count: int, penalties: Penalties
) -> int:
    """Label the stays that pricing has noted in the `scratch`, and return the best at the end."""
    stays, labels, live = scratch
    kinds = state.kinds[line]
    levels = len(kinds)
    _begin(labels, kinds)
    live[0] = 0
    live_count = 1
    unused = levels
    for number in range(stay_count):
        stay = stays[number]
        live_count = _arrive(labels, live, live_count, stay, kinds, penalties)
        if number == stay_count - 1:
            break
        task = state.tasks[stay.task]
        if stay.booked != NONE:
            for position in range(live_count):
                _renew(labels, unused, live[position], stay, stay.booked, kinds, penalties)
                labels[unused].paid = NONE
                live[position] = unused
                unused += levels

        arrived = live_count
        # The longest kind comes first, so that there is always room for its label.
        for level in range(levels - 1, stay.booked, -1):
            choice = state.choices[stay.task, level]
            if not NONE < choice.checked <= stay.until:
                continue
            cost = _check_cost(task, choice, level, state.free_checks, penalties, kinds[level])
            for position in range(1 if level == levels - 1 else arrived):
                if live_count >= min(arrived + state.most_new_labels, len(live)):
                    break
                _renew(labels, unused, live[position], stay, level, kinds, penalties)
                labels[unused].cost += cost + stay.through_value  # which a check forfeits
                labels[unused].total += cost + stay.through_value
                if not _is_dominated(labels, unused, live, arrived, live_count, levels):
                    live[live_count] = unused
                    live_count += 1
                    unused += levels
    return int(live[0])


@inner_kernel
def _begin(labels: Records, kinds: Records) -> None:
    """Write the first label, with what the tail has left as the period begins."""
    for level, kind in enumerate(kinds):
        labels[level].due = kind.first_due
        labels[level].block = kind.first_block
        labels[level].cycles = kind.first_cycles
    labels[0].cost = 0.0
    labels[0].previous = NONE


@inner_kernel
def _arrive(
    labels: Records, live: Ints, count: int, stay: Stay, kinds: Records, penalties: Penalties
) -> int:
    """Price the live labels up to a stay, sort them, and count those that are not dominated.

    Among equals the younger comes first, since it may go further.
    """
    for position in range(count):
        label = live[position]
        total = labels[label].cost
        for level in range(len(kinds)):
            total += route_penalty(labels[label + level], stay, level, kinds[level], penalties)
        labels[label].total = total
        while position > 0 and labels[live[position - 1]].total >= total:
            live[position] = live[position - 1]
            position -= 1
        live[position] = label
    kept = 1
    for position in range(1, count):
        has_room = kept < len(live) // 2
        if has_room and not _is_dominated(labels, live[position], live, 0, kept, len(kinds)):
            live[kept] = live[position]
            kept += 1
    return kept


@inner_kernel
def route_penalty(limits: Label, stay: Stay, level: int, kind: Kind, penalties: Penalties) -> float:
    """Price how far a route of one kind, which ends in a stay, goes over its limits."""
    lands = stay.own_lands if level == OWN else stay.lands
    excess = (
        penalties.late_minute * max(lands - limits.due, 0)
        + penalties.block_minute * max(stay.block - limits.block, 0)
        + penalties.cycle * max(stay.cycles - limits.cycles, 0)
    )
    return kind.weight * (penalties.violation + excess) if excess else 0.0


@inner_kernel
def _renew(
    labels: Records,
    new: int,
    previous: Index,
    stay: Stay,
    top_level: int,
    kinds: Records,
    penalties: Penalties,
) -> None:
    """Write the label that follows another after a check at `top_level`, but for its cost."""
    label = labels[new]
    label.previous = previous
    label.stay = stay.number
    label.paid = top_level
    label.cost = labels[previous].cost
    label.total = labels[previous].total
    midnight = stay.until // DAY * DAY
    for level in range(len(kinds)):
        kind = kinds[level]
        old = labels[previous + level]
        limits = labels[new + level]
        if level > top_level:
            limits.due = old.due
            limits.block = old.block
            limits.cycles = old.cycles
            continue
        label.cost += route_penalty(old, stay, level, kind, penalties)
        limits.due = min(midnight + kind.interval, kind.last_due)
        limits.block = min(stay.block + kind.max_block, UNLIMITED)
        limits.cycles = min(stay.cycles + kind.max_cycles, UNLIMITED)


@inner_kernel
def _is_dominated(
    labels: Records, label: Index, live: Ints, first: int, end: int, levels: int
) -> bool:
    """Tell whether a live label from `first` up to `end` is as cheap, and may go as far."""
    for position in range(first, end):
        rival = np.int64(live[position])
        is_as_good = labels[rival].total <= labels[label].total
        level = 0
        while is_as_good and level < levels:
            own = labels[label + level]
            other = labels[rival + level]
            is_as_good = (
                other.due >= own.due and other.block >= own.block and other.cycles >= own.cycles
            )
            level += 1
        if is_as_good:
            return True
    return False


@inner_kernel
def _check_cost(
    task: Task, choice: CheckChoice, level: int, free_checks: Ints, penalties: Penalties, kind: Kind
) -> float:
    """Price a check after a task. The check that the task has now makes room for it."""
    shared_room = free_checks[choice.slot] + (1 if task.paid != NONE else 0)
    room_of_kind = free_checks[choice.kind_slot] + (1 if task.paid == level else 0)
    has_room = shared_room > 0 and room_of_kind > 0
    return choice.cost + (0.0 if has_room else kind.weight * penalties.overflow)
