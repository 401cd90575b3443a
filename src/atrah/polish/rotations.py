"""Join each fleet's rotations, so that every aircraft does all its work in turn."""

import numpy as np

from atrah.engine.annealing import Records, record_dtype
from atrah.engine.budget import Budget
from atrah.kernel import kernel
from atrah.model.table import NONE, Flags, Ints
from atrah.network.chains import chains
from atrah.polish.checks import checks_cost, make_free_checks
from atrah.polish.moves import anneal
from atrah.polish.parameters import MOVES, PARAMETERS
from atrah.polish.placement import place_checks, take_checks_away
from atrah.polish.propagation import spread_delays
from atrah.polish.records import State
from atrah.polish.swaps import added_minutes, force_swap, swap_cost, try_swap


class Join:
    """The fields of a swap that would join two rotations."""

    one: int
    """An arrival of the first rotation."""
    other: int
    """An arrival of the second, at the same station."""
    cost: float
    """What the swap does to the other aims, and to the spare aircraft."""


JOIN = record_dtype(Join)


def join_rotations(state: State, budget: Budget, rng: np.random.Generator) -> None:
    """Join rotations, stir those that limits keep apart, and try again. The fewest are kept."""
    fewest = np.inf
    best = state.snapshot()
    for _ in range(PARAMETERS.join_rounds):
        blocked = _join_all(state, budget, rng)
        count = len(np.unique(_rotation_numbers(state)))
        if count < fewest:
            fewest = count
            best = state.snapshot()
        if not len(blocked) or budget.spent:
            break
        heat = PARAMETERS.stirring_heat + state.connection_worth
        anneal(state, blocked, np.full(PARAMETERS.stirring_sweeps, heat), rng)
    state.restore(best)


def _rotation_numbers(state: State) -> Ints:
    rotation, _, _ = chains(state.flights["next"].astype(np.int64))
    return rotation


def _join_all(state: State, budget: Budget, rng: np.random.Generator) -> Ints:
    """Join rotations, the smallest first. Return the flights of those whose joins all failed."""
    is_stuck = np.zeros(len(state.flights), dtype=bool)
    blocked = np.zeros(0, dtype=np.int64)
    while not budget.spent:
        rotation = _rotation_numbers(state)
        smallest = _smallest_to_join(rotation, state.flights["fleet"], is_stuck)
        if smallest == NONE:
            break
        members = rng.permutation(np.flatnonzero(rotation == smallest))
        sample, rest = np.split(members, [PARAMETERS.first_join_flights])
        if _join(state, rotation, sample) or _join(state, rotation, rest):
            continue
        joins = possible_joins(state, rotation, members)
        if _join_with_new_checks(state, rng.permutation(joins), budget):
            continue
        is_stuck[members] = True
        if len(joins):
            blocked = np.append(blocked, members)
    return blocked


def _smallest_to_join(rotation: Ints, fleet: Ints, is_stuck: Flags) -> int:
    """Find the smallest rotation that is neither stuck nor its fleet's only one, or NONE."""
    _, first_flight, size = np.unique(rotation, return_index=True, return_counts=True)
    rotation_fleet = fleet[first_flight]
    has_sibling = np.bincount(rotation_fleet)[rotation_fleet] > 1
    may_join = has_sibling & np.isin(np.arange(len(size)), rotation[~is_stuck])
    return int(np.argmin(np.where(may_join, size, np.inf))) if may_join.any() else NONE


def _join(state: State, rotation: Ints, members: Ints) -> bool:
    """Make the cheapest feasible join from some flights of a rotation, and tell if there is one."""
    joins = possible_joins(state, rotation, members)
    joins = joins[np.lexsort((joins["other"], joins["one"], joins["cost"]))]
    pairs = zip(joins["one"].tolist(), joins["other"].tolist(), strict=True)
    return any(try_swap(state, one, other) for one, other in pairs)


def _join_with_new_checks(state: State, joins: Records, budget: Budget) -> bool:
    """Make one of some joins with checks in other stays, at no more cost, and tell if one can be.

    Two rotations that each use up a long interval seldom meet equally far from their checks.
    """
    if not len(joins) or not _has_checks_to_place(state, state.flights["fleet"][joins["one"][0]]):
        return False
    cost = checks_cost(state)
    before = state.snapshot()
    cheapest = np.argsort(joins["cost"], kind="stable")[: PARAMETERS.joins_with_new_checks]
    for one, other, _ in joins[cheapest].tolist():
        if budget.spent:
            break
        force_swap(state, one, other)
        if check_anew(state, one) and checks_cost(state) <= cost:
            make_free_checks(state)
            spread_delays(state)
            return True
        state.restore_links(before)
    return False


def _has_checks_to_place(state: State, fleet: int) -> bool:
    """Tell whether a fleet has checks that are not free. The free ones are all made already."""
    kinds = state.kinds[state.flights["fleet"] == fleet]
    return bool(((kinds["checked"] != NONE) & ~kinds["is_free"]).any())


def check_anew(state: State, member: int) -> bool:
    """Place the checks of a flight's rotation, but for one of the longest kind, which stays."""
    flights = state.flights
    rows = rotation_from(flights, member)
    longest = np.flatnonzero(flights["check"][rows] == flights["levels"][member] - 1)
    if not len(longest):
        return False
    line = np.roll(rows, -1 - longest[0])
    take_checks_away(state, line[:-1])
    return place_checks(state, line)


@kernel
def rotation_from(flights: Records, first: int) -> Ints:
    """List the flights of a rotation in their order."""
    rows = np.empty(len(flights), np.int64)
    rows[0] = first
    count = 1
    while flights[rows[count - 1]].next != first:
        rows[count] = flights[rows[count - 1]].next
        count += 1
    return rows[:count]


@kernel
def possible_joins(state: State, rotation: Ints, members: Ints) -> Records:
    """List the swaps of finite cost between some flights and those of other rotations."""
    joins = np.empty(state.flights["arrivals"][members].sum(), JOIN)
    count = 0
    for one in members:
        flight = state.flights[one]
        for other in range(flight.first_arrival, flight.first_arrival + flight.arrivals):
            if rotation[other] == rotation[one]:
                continue
            cost = swap_cost(state, one, other)
            if cost < np.inf:
                spare_minutes = max(added_minutes(state, flight, state.flights[other]), 0)
                join = joins[count]
                join.one = one
                join.other = other
                join.cost = cost + MOVES.spare_minute * spare_minutes
                count += 1
    return joins[:count]
