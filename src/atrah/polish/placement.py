"""Place the checks of a whole line of flights anew, at the least cost.

It is a shortest path with resources. A label is one way to check the line so far. It has a cost
and, for each kind, the *reach* of its present route: the last position that the route may fly.
"""

import numpy as np

from atrah.kernel import kernel
from atrah.model.check_kinds import OWN
from atrah.model.table import NONE, Floats, Ints
from atrah.polish.checks import ends_away_from_base, set_check
from atrah.polish.parameters import PARAMETERS
from atrah.polish.records import State


def place_checks(state: State, line: Ints) -> bool:
    """Check a line whose stays have no checks, and tell whether its limits and the hangars hold.

    Routes of all kinds begin with its first row, and the stay after its last is left as it is. If
    it fails, the caller must restore the state.
    """
    if not state.flights["levels"][line[0]]:
        return True
    booked = state.flights["booked"][line].astype(np.int64)
    levels = cheapest_checks(_reaches(state, line), _prices(state, line), booked)
    return len(levels) == len(line) and _make_checks(state, line, levels)


@kernel
def take_checks_away(state: State, rows: Ints) -> None:
    """Drop the checks after some flights."""
    for number in rows:
        set_check(state.flights[number], state.kinds, number, np.int64(NONE), state.free_checks)


@kernel
def _make_checks(state: State, line: Ints, levels: Ints) -> bool:
    """Make checks, and tell whether there is room: two of them may have counted on one place."""
    for position in range(len(line) - 1):
        number = line[position]
        level = levels[position]
        if level != NONE:
            set_check(state.flights[number], state.kinds, number, level, state.free_checks)
            room_of_kind = state.free_checks[state.kinds[number, level].slot]
            if min(state.free_checks[state.flights[number].slot], room_of_kind) < 0:
                return False
    return True


def _reaches(state: State, line: Ints) -> Ints:
    """By position and level, the reach of a route that begins there."""
    flights = state.flights[line]
    kinds = state.kinds[line, : flights["levels"][0]]
    leaves = np.append(0, np.cumsum(flights["until"][:-1], dtype=np.int64))
    flown = np.searchsorted(leaves + flights["lands"], leaves[:, None] + kinds["due"], "right")
    for counter, limit in (("block", "max_block"), ("cycles", "max_cycles")):
        used = np.cumsum(flights[counter], dtype=np.int64)
        most = (used - flights[counter])[:, None] + kinds[limit]
        flown = np.minimum(flown, np.searchsorted(used, most, "right"))
    if ends_away_from_base(flights[-1]):
        has_no_day_left = flights["departure"] + kinds["due"][:, OWN] < state.last_due
        flown[has_no_day_left & (flown[:, OWN] == len(line)), OWN] -= 1
    return np.ascontiguousarray(flown - 1, dtype=np.int64)


def _prices(state: State, line: Ints) -> Floats:
    """By position and level, what a check after that flight counts. Infinite if it cannot be."""
    flights = state.flights[line, None]
    kinds = state.kinds[line, : flights["levels"][0, 0]]
    fits = (kinds["checked"] != NONE) & (kinds["checked"] <= flights["until"])
    has_room = (state.free_checks[flights["slot"]] > 0) & (state.free_checks[kinds["slot"]] > 0)
    is_preferred = flights["preferred_check"] == np.arange(kinds.shape[1])
    surcharge = np.where(is_preferred, PARAMETERS.preferred_surcharge, PARAMETERS.other_surcharge)
    price = np.where(kinds["is_free"], 0, kinds["cost"] + surcharge)
    return np.ascontiguousarray(np.where(fits & has_room & ~flights["is_tied"], price, np.inf))


@kernel
def cheapest_checks(reaches: Ints, prices: Floats, booked: Ints) -> Ints:
    """By position, the level of the check after it, or NONE. It is empty if no checks will do."""
    count, levels = reaches.shape
    steps = np.zeros((count, PARAMETERS.most_labels), np.int32)
    reach = reaches[:1].copy()
    cost = np.zeros(1)
    if reach.min() < 0:
        return np.zeros(0, np.int64)
    for position in range(count - 1):
        reach, cost = _extended(
            reach, cost, reaches[position + 1], prices[position], booked[position]
        )
        kept = _undominated(reach, cost, position + 1)
        if not len(kept):
            return np.zeros(0, np.int64)
        for label, step in enumerate(kept):
            steps[position, label] = step
        reach = reach[kept]
        cost = cost[kept]

    checks = np.full(count, NONE, np.int64)
    label = int(np.argmin(cost))
    for position in range(count - 2, -1, -1):
        label, choice = divmod(int(steps[position, label]), levels + 1)
        checks[position] = choice - 1
    return checks


@kernel
def _extended(
    reach: Ints, cost: Floats, fresh_reach: Ints, price: Floats, booked: int
) -> tuple[Ints, Floats]:
    """Take each label through a stay in every way: first with no check, then with each level."""
    levels = len(price)
    new_reach = np.empty((len(cost) * (levels + 1), levels), np.int64)
    new_cost = np.empty(len(new_reach))
    for step in range(len(new_cost)):
        label, choice = divmod(step, levels + 1)
        check = choice - 1
        new_cost[step] = cost[label] if check == NONE else cost[label] + price[check]
        for level in range(levels):
            is_renewed = level <= max(check, booked)
            new_reach[step, level] = fresh_reach[level] if is_renewed else reach[label, level]
    return new_reach, new_cost


@kernel
def _undominated(reach: Ints, cost: Floats, position: int) -> Ints:
    """Pick the labels that reach a position, and further in some kind than any cheaper one.

    They are picked cheapest first, until there are enough.
    """
    left = cost.copy()
    for label in range(len(left)):
        for level in range(reach.shape[1]):
            if reach[label, level] < position:
                left[label] = np.inf
    kept = np.empty(PARAMETERS.most_labels, np.int64)
    count = 0
    while count < len(kept):
        best = _cheapest(reach, left)
        if best == NONE:
            break
        kept[count] = best
        count += 1
        for label in range(len(left)):
            if left[label] < np.inf and _reaches_as_far(reach, best, label):
                left[label] = np.inf
    return kept[:count]


@kernel
def _cheapest(reach: Ints, cost: Floats) -> int:
    """Find the label of the least finite cost, or NONE. Among equals, a further reach wins."""
    best = NONE
    least = np.inf
    for label in range(len(cost)):
        is_tie = best != NONE and cost[label] == least
        if cost[label] < least or (is_tie and _reaches_as_far(reach, label, best)):
            best = label
            least = cost[label]
    return best


@kernel
def _reaches_as_far(reach: Ints, one: int, other: int) -> bool:
    level = 0
    while level < reach.shape[1] and reach[one, level] >= reach[other, level]:
        level += 1
    return bool(level == reach.shape[1])
