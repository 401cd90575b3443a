"""What the period's annealer keeps up move by move equals what plain Python computes afresh."""

from collections import Counter
from copy import deepcopy
from dataclasses import replace

import numpy as np
import pytest

from atrah.engine.budget import Budget
from atrah.engine.routing.links import Links
from atrah.engine.routing.period.annealer import LineAnnealer
from atrah.engine.routing.period.moves import anneal, can_swap, try_swap
from atrah.engine.routing.period.parameters import Penalties
from atrah.engine.routing.period.pricing import reprice
from atrah.engine.routing.period.records import BOOKED, NO_CHECK, PAID
from atrah.model.clock import DAY
from atrah.model.table import NONE
from atrah.network.build import build_network
from tests.annealing import period_with_throughs, plain, planted_options, with_commitments

PENALTIES = Penalties()
MARGIN = 1e-6


def started(seed):
    """Return a network with commitments and small hangars, and an annealer with a warm start."""
    rng = np.random.default_rng(seed)
    instance, plan = period_with_throughs(seed)
    network = build_network(with_commitments(instance, rng))
    network = replace(network, slots=replace(network.slots, free=np.minimum(network.slots.free, 1)))
    chosen = planted_options(instance, network, plan)
    following = LineAnnealer(network, chosen, Budget(), rng).following()
    warm_start = Links(following, following == NONE, True)
    return network, LineAnnealer(network, chosen, Budget(), rng, warm_start)


def line_of(state, tail):
    rows = plain(state.tasks)
    line = []
    task = state.tails["start"][tail]
    while task != NONE:
        line.append(rows[task])
        task = rows[task].next
    for row in line:
        row.until = np.inf if row.next == NONE else rows[row.next].departure
    return line


def work_of(network, tail):
    work = network.dated.work.take(network.dated.work.tail == tail)
    return list(zip(work.station, work.starts, work.ends, work.is_check, strict=True))


def holds(row, station, starts, ends):
    return row.station == station and row.lands <= starts < row.until and ends <= row.until


def missed_commitments(network, state, tail, line):
    limits = plain(state.tails)[tail]
    missed = sum(
        not any(holds(row, station, starts, ends) for row in line)
        for station, starts, ends, _ in work_of(network, tail)
    )
    for row in line:
        is_barred = limits.bans != NONE and state.barred[limits.bans, row.number]
        missed += row.fixed_tail not in (NONE, tail) or is_barred
    return missed + (limits.end_station not in (NONE, line[-1].station))


def route_penalties(state, tail, line):
    """Return the penalty of each route between the checks that the line has."""
    limits = plain(state.tails)[tail]
    penalties = []
    route = []
    for row in line:
        route.append(row)
        if row.check == NO_CHECK and row.next != NONE:
            continue
        is_stranded = row.check == NO_CHECK and not row.to_base and len(line) > 1
        lands = max(row.lands, state.last_due) if is_stranded else row.lands
        excess = (
            PENALTIES.late_minute * max(lands - route[0].due, 0)
            + PENALTIES.block_minute * max(sum(row.block for row in route) - limits.max_block, 0)
            + PENALTIES.cycle * max(sum(row.cycles for row in route) - limits.max_cycles, 0)
        )
        penalties.append(PENALTIES.violation + excess if excess else 0)
        route = []
    return penalties


def line_cost(network, state, tail, line, before):
    """Return what a line costs with its checks, in the hangars' room of the state `before`."""
    cost = sum(route_penalties(state, tail, line))
    cost += PENALTIES.commitment * missed_commitments(network, state, tail, line)
    for row in line:
        if row.check == PAID:
            had_room = (
                before.free_checks[row.slot] + (before.tasks["check"][row.number] == PAID) > 0
            )
            cost += row.check_cost if had_room else row.check_cost + PENALTIES.overflow
        if row.check == NO_CHECK and row.until - row.lands < DAY:
            throughs = state.throughs[row.first_through : row.end_through].tolist()
            cost -= dict(throughs).get(row.next, 0)
        if row.next == row.preferred:
            cost -= state.inertia
    return cost


def assert_is_up_to_date(network, state):
    tasks = state.tasks
    slots = tasks["slot"][(tasks["check"] == PAID) & (tasks["slot"] != NONE)]
    free = network.slots.free - np.bincount(slots, minlength=len(network.slots))
    assert state.free_checks[:-1].tolist() == free.tolist()
    tail_of = np.full(len(tasks), NONE)
    for tail in range(len(state.tails)):
        booked = [work[:3] for work in work_of(network, tail) if work[3]]
        for row in line_of(state, tail):
            tail_of[row.number] = tail
            assert row.ready <= row.until
            assert (row.check == BOOKED) == any(holds(row, *work) for work in booked)
            assert row.check != PAID or NONE < row.checked <= row.until
    assert tasks["tail"].tolist() == tail_of.tolist()


def random_meeting(tasks, rng):
    while True:
        one = int(rng.integers(len(tasks)))
        other = int(tasks["first_arrival"][one] + rng.integers(tasks["arrivals"][one]))
        if can_swap(tasks, tasks[one], tasks[other]):
            return one, other


def swapped(state, one, other, threshold):
    state = deepcopy(state)
    try_swap(state, state.tasks[one], state.tasks[other], threshold, PENALTIES)
    return state


def test_a_swap_is_accepted_exactly_if_its_true_change_is_within_the_threshold():
    signs = Counter()
    for seed in range(3):
        network, annealer = started(seed)
        state = annealer.state
        reprice(state, PENALTIES)
        rng = np.random.default_rng(seed)
        for step in range(100):
            one, other = random_meeting(state.tasks, rng)
            after = swapped(state, one, other, np.inf)
            change = 0
            for tail in state.tasks["tail"][[one, other]]:
                cost = line_cost(network, after, tail, line_of(after, tail), state)
                assert after.tails["cost"][tail] == pytest.approx(cost)
                change += cost - state.tails["cost"][tail]
            assert (swapped(state, one, other, change - MARGIN).tasks == state.tasks).all()
            assert (swapped(state, one, other, change + MARGIN).tasks == after.tasks).all()
            signs[np.sign(round(change, 6))] += 1
            state = after
            if step % 10 == 0:
                assert_is_up_to_date(network, state)
    assert min(signs[-1], signs[1]) > 50


@pytest.mark.parametrize("seed", range(3))
def test_no_check_more_or_less_makes_a_line_cheaper_within_its_limits(seed):
    network, annealer = started(seed)
    state = annealer.state._replace(free_checks=annealer.state.free_checks + 100)
    anneal(state, np.linspace(50, 5, 50), PENALTIES)
    compared = 0
    for tail in range(len(state.tails)):
        line = line_of(state, tail)
        for row in line[:-1]:
            check = row.check
            if check != BOOKED and NONE < row.checked <= row.until:
                row.check = NO_CHECK if check == PAID else PAID
                if not any(route_penalties(state, tail, line)):
                    cost = line_cost(network, state, tail, line, state)
                    assert cost >= state.tails["cost"][tail] - MARGIN
                    compared += 1
                row.check = check
    assert compared > 0


@pytest.mark.parametrize("seed", range(3))
def test_annealing_and_shedding_leave_the_state_up_to_date(seed):
    network, annealer = started(seed)
    state = annealer.state
    assert annealer.faulty.any()
    annealer.route(effort=0.2)
    assert_is_up_to_date(network, state)
    annealer.shed()
    assert_is_up_to_date(network, state)
    assert (state.free_checks >= 0).all()
    for tail in np.flatnonzero(state.tails["start"] != NONE):
        line = line_of(state, tail)
        assert not any(route_penalties(state, tail, line))
        assert missed_commitments(network, state, tail, line) == 0
