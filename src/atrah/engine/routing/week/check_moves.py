"""The moves of the week's annealer that change checks, and leave each task its successor."""

import numpy as np

from atrah.engine.annealing import Index, Records, random_below
from atrah.engine.routing.week.parameters import Penalties
from atrah.engine.routing.week.records import Link, Room
from atrah.engine.routing.week.relink import (
    copy_upwards,
    longest_check,
    present_link,
    set_links,
    shortest_link,
    try_links,
)
from atrah.engine.routing.week.routes import retrace_all
from atrah.kernel import inner_kernel, kernel
from atrah.model.check_kinds import OWN
from atrah.model.clock import WEEK
from atrah.model.table import NONE, Ints

_ONLY_IF_BETTER = -1.0
"""The threshold of a move that must lower the objective."""
_KEEPING_LIMITS = Penalties(violation=1e12, overflow=1e12, slot=1e-3, check_cost=1.0)


@inner_kernel
def present_level(tasks: Records, number: Index) -> int:
    """Return the level of the check after a task, or NONE."""
    kind = tasks[number].kind
    return NONE if kind == NONE else int(tasks[kind].level)


@inner_kernel
def random_level(tasks: Records, number: Index) -> int:
    """Draw one of the levels that a task's fleet has."""
    levels = 1
    record = tasks[number].above
    while record != NONE:
        levels += 1
        record = tasks[record].above
    return OWN if levels == 1 else random_below(levels)


@inner_kernel
def free_level(tasks: Records, number: Index, penalties: Penalties) -> int:
    """Find the level up to which checks after a task take no slot and cost nothing that counts."""
    level = NONE
    record = np.int64(number)
    while record != NONE:
        kind = tasks[record]
        takes_slot = kind.slot != NONE or kind.kind_slot != NONE
        if takes_slot or kind.check_cost * penalties.check_cost > 0:
            break
        level = kind.level
        record = np.int64(kind.above)
    return level


@inner_kernel
def _record_at(tasks: Records, number: Index, level: int) -> Index:
    record = np.int64(number)
    for _ in range(level):
        record = np.int64(tasks[record].above)
    return record


@inner_kernel
def _with_kind(tasks: Records, number: Index, kind: Index) -> Link:
    """Link a task to its successor across a check of some record's kind, however long it takes."""
    link = shortest_link(tasks, number, np.int64(tasks[number].next), NONE)
    until = link.until
    while until < tasks[kind].checked:
        until += WEEK
    return Link(number, link.next, until, kind)


@inner_kernel
def try_other_check(
    tasks: Records, room: Room, one: int, threshold: float, penalties: Penalties
) -> None:
    """Try to add, change or drop a check. With a spare aircraft, a stay may last a week more."""
    task = tasks[one]
    level = random_level(tasks, one)
    kind = _record_at(tasks, one, level)
    if tasks[kind].checked == NONE:
        return
    if kind != task.kind:
        link = _with_kind(tasks, one, kind)
    else:
        lower_level = NONE if level == OWN else random_below(level + 1) - 1
        link = shortest_link(tasks, one, np.int64(task.next), lower_level)
    is_shortened = link.kind < task.kind and link.until == task.until
    if is_shortened and present_level(tasks, one) <= free_level(tasks, one, penalties):
        return  # that would gain nothing
    if link.until > task.until:
        threshold = _ONLY_IF_BETTER
    try_links(tasks, room, link, link, threshold, penalties)


@inner_kernel
def try_relocation(
    tasks: Records, room: Room, one: int, threshold: float, penalties: Penalties
) -> None:
    """Try to make a long check after a task, in place of the one before or after it."""
    level = max(random_level(tasks, one), OWN + 1)
    kind = _record_at(tasks, one, level)
    if not NONE < tasks[kind].checked <= tasks[one].until:
        return
    start = tasks[tasks[kind].route_start]
    checked = tasks[start.previous if np.random.random() < 0.5 else start.route_end]
    other = np.int64(checked.own_record)
    if checked.check and other != one:
        shortened = shortest_link(tasks, other, np.int64(tasks[other].next), level - 1)
        try_links(tasks, room, _with_kind(tasks, one, kind), shortened, threshold, penalties)


@inner_kernel
def drop_needless_checks(tasks: Records, room: Room, numbers: Ints) -> None:
    """Give each of some tasks in turn the shortest check that keeps all limits, or none."""
    for number in numbers:
        present = present_link(tasks, number)
        for level in range(NONE, present_level(tasks, number)):
            kind = np.int64(NONE) if level == NONE else _record_at(tasks, number, level)
            if kind == NONE or NONE < tasks[kind].checked <= present.until:
                link = Link(number, present.next, present.until, kind)
                try_links(tasks, room, link, link, 0.0, _KEEPING_LIMITS)
                if tasks[number].kind == kind:
                    break


@kernel
def make_checks(tasks: Records, room: Room, wanted_level: Ints) -> None:
    """Make the longest wanted check that each stay has time for, and link the higher levels."""
    for number, level in enumerate(wanted_level):
        present = present_link(tasks, number)
        kind = longest_check(tasks, number, present.until, level)
        link = Link(number, present.next, present.until, kind)
        set_links(tasks, room.checks, link, link)
        copy_upwards(tasks, link)
    retrace_all(tasks)
