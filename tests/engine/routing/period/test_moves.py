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
    warm_start = Links(following, np.full(len(following), NONE), True)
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
    return list(zip(work.station, work.starts, work.ends, work.check_level, strict=True))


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


def booked_level(network, tail, row):
    levels = [work[3] for work in work_of(network, tail) if holds(row, *work[:3])]
    return max(levels, default=NONE)


def route_penalties(network, state, tail, line):
    """Return the penalty of each route of each kind, between the checks that the line has."""
    penalties = []
    renewing = [max(row.paid, booked_level(network, tail, row)) for row in line]
    for level, kind in enumerate(plain(state.kinds[tail])):
        due, block, cycles = kind.first_due, kind.first_block, kind.first_cycles
        for row, renewed in zip(line, renewing, strict=True):
            block -= row.block
            cycles -= row.cycles
            if renewed < level and row.next != NONE:
                continue
            is_stranded = level == 0 and renewed == NONE and not row.to_base and len(line) > 1
            lands = max(row.lands, state.last_due) if is_stranded else row.lands
            excess = (
                PENALTIES.late_minute * max(lands - due, 0)
                + PENALTIES.block_minute * max(-block, 0)
                + PENALTIES.cycle * max(-cycles, 0)
            )
            penalties.append(kind.weight * (PENALTIES.violation + excess) if excess else 0)
            due, block, cycles = (
                row.until // DAY * DAY + kind.interval if row.next != NONE else None,
                kind.max_block,
                kind.max_cycles,
            )
    return penalties


def line_cost(network, state, tail, line, before):
    """Return what a line costs with its checks, in the hangars' room of the state `before`."""
    cost = sum(route_penalties(network, state, tail, line))
    cost += PENALTIES.commitment * missed_commitments(network, state, tail, line)
    for row in line:
        if row.paid != NONE:
            choice = state.choices[row.number, row.paid]
            paid_before = before.tasks["paid"][row.number]
            shared_room = before.free_checks[choice["slot"]] + (paid_before != NONE)
            room_of_kind = before.free_checks[choice["kind_slot"]] + (paid_before == row.paid)
            cost += choice["cost"]
            if min(shared_room, room_of_kind) <= 0:
                cost += state.kinds["weight"][tail, row.paid] * PENALTIES.overflow
        if row.paid == NONE and not row.is_booked and row.until - row.lands < DAY:
            throughs = state.throughs[row.first_through : row.end_through].tolist()
            cost -= dict(throughs).get(row.next, 0)
        if row.next == row.preferred:
            cost -= state.inertia
    return cost


def assert_is_up_to_date(network, state):
    tasks = state.tasks
    checked = np.flatnonzero(tasks["paid"] != NONE)
    made = state.choices[checked, tasks["paid"][checked]]
    slots = np.append(made["slot"], made["kind_slot"])
    free = network.slots.free - np.bincount(slots[slots != NONE], minlength=len(network.slots))
    assert state.free_checks[:-1].tolist() == free.tolist()
    tail_of = np.full(len(tasks), NONE)
    for tail in range(len(state.tails)):
        for row in line_of(state, tail):
            tail_of[row.number] = tail
            assert row.ready <= row.until
            assert row.is_booked == (booked_level(network, tail, row) != NONE)
            assert row.paid == NONE or has_time(state, row, row.paid)
    assert tasks["tail"].tolist() == tail_of.tolist()


def has_time(state, row, level):
    return NONE < state.choices["checked"][row.number, level] <= row.until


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
def test_no_other_check_in_one_stay_makes_a_line_cheaper_within_its_limits(seed):
    network, annealer = started(seed)
    state = annealer.state._replace(free_checks=annealer.state.free_checks + 100)
    anneal(state, np.linspace(50, 5, 50), PENALTIES)
    compared = 0
    for tail in range(len(state.tails)):
        line = line_of(state, tail)
        for row in line[:-1]:
            paid = row.paid
            for level in range(NONE, network.levels):
                if level != paid and (level == NONE or has_time(state, row, level)):
                    row.paid = level
                    if not any(route_penalties(network, state, tail, line)):
                        cost = line_cost(network, state, tail, line, state)
                        assert cost >= state.tails["cost"][tail] - MARGIN
                        compared += 1
            row.paid = paid
    assert compared > 0


@pytest.mark.parametrize("seed", range(3))
def test_annealing_and_shedding_leave_the_state_up_to_date(seed):
    network, annealer = started(seed)
    state = annealer.state
    assert annealer.faulty.any()
    annealer.route(effort=0.2)
    assert_is_up_to_date(network, state)
    annealer.shed()
    state = annealer.state
    assert_is_up_to_date(network, state)
    assert (state.free_checks >= 0).all()
    for tail in np.flatnonzero(state.tails["start"] != NONE):
        line = line_of(state, tail)
        assert not any(route_penalties(network, state, tail, line))
        assert missed_commitments(network, state, tail, line) == 0
