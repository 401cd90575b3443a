"""What the week's annealer keeps up move by move equals what plain Python computes afresh."""

from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from atrah.engine.budget import Budget
from atrah.engine.routing.week.annealer import RotationAnnealer
from atrah.engine.routing.week.moves import anneal
from atrah.engine.routing.week.parameters import Penalties
from atrah.engine.routing.week.relink import are_independent, present_link, shortest_link, try_links
from atrah.engine.routing.week.routes import find_violations, penalty_across
from atrah.model.clock import DAY, WEEK
from atrah.model.table import NONE
from atrah.network.build import build_network
from tests.annealing import plain, planted_options, week_with_check_costs

PENALTIES = {
    "mending": Penalties(),
    "economising": Penalties(slot=7.0, check_cost=1.0, everywhere=True),
    "shedding": Penalties(dropped_flight=500.0),
}
LINK_FIELDS = ("next", "until", "check", "kind")
MARGIN = 1e-6


def started(seed):
    """Return a network with a spare aircraft in each fleet and small hangars, and its state."""
    instance, plan = week_with_check_costs(seed)
    network = build_network(instance)
    network = replace(
        network,
        fleets=replace(network.fleets, aircraft=network.fleets.aircraft + 1),
        slots=replace(network.slots, free=np.minimum(network.slots.free, 1)),
    )
    chosen = planted_options(instance, network, plan)
    annealer = RotationAnnealer(network, chosen, Budget(), np.random.default_rng(seed))
    return network, annealer._records, annealer._room


def routes_of(tasks):
    """Return the routes, and then the rotations without a check, each from its lowest task."""
    rows = plain(tasks)
    unseen = set(range(len(rows)))
    routes = []
    for start in [row.next for row in rows if row.check] + list(range(len(rows))):
        if start in unseen:
            route = [rows[start]]
            while not route[-1].check and route[-1].next != start:
                route.append(rows[route[-1].next])
            unseen -= {row.number for row in route}
            routes.append(route)
    return routes


def is_dropped(route, tasks, penalties):
    """Tell whether a route is a rotation with no check of any kind, and such are not flown."""
    has_check = tasks["check"][[row.own_record for row in route]].any()
    return penalties.dropped_flight > 0 and not has_check


def route_penalty(route, tasks, penalties):
    first = route[0]
    cycles = sum(row.cycles for row in route)
    if route[-1].check:
        lands = first.departure % DAY + sum(row.until for row in route[:-1]) + route[-1].lands
        late = lands - first.interval
    elif is_dropped(route, tasks, penalties):
        return penalties.dropped_flight * cycles if first.level == 0 else 0
    else:
        late = sum(row.until for row in route)
    excess = (
        penalties.late_minute * max(late, 0)
        + penalties.block_minute * max(sum(row.block for row in route) - first.max_block, 0)
        + penalties.cycle * max(cycles - first.max_cycles, 0)
    )
    return first.weight * (penalties.violation + first.leniency * excess) if excess else 0


def checks_made(tasks):
    return tasks[tasks["kind"][tasks["check"] & (tasks["level"] == 0)]]


def slots_taken(tasks):
    slots = np.append(checks_made(tasks)["slot"], checks_made(tasks)["kind_slot"])
    return slots[slots != NONE]


def free_checks(network, tasks):
    return network.slots.free - np.bincount(slots_taken(tasks), minlength=len(network.slots))


def spare_minutes(network, tasks, penalties):
    spare = network.fleets.aircraft * WEEK
    for route in routes_of(tasks):
        if route[0].level == 0 and not is_dropped(route, tasks, penalties):
            spare[route[0].fleet] -= sum(row.until for row in route)
    return spare


def objective(network, tasks, penalties):
    return (
        sum(route_penalty(route, tasks, penalties) for route in routes_of(tasks))
        + penalties.slot * len(slots_taken(tasks))
        + penalties.overflow * np.maximum(-free_checks(network, tasks), 0).sum()
        + penalties.check_cost * checks_made(tasks)["check_cost"].sum()
    )


def assert_is_up_to_date(network, tasks, room, penalties):
    assert room.checks[:-1].tolist() == free_checks(network, tasks).tolist()
    assert room.minutes.tolist() == spare_minutes(network, tasks, penalties).tolist()
    assert tasks["previous"][tasks["next"]].tolist() == list(range(len(tasks)))
    for route in routes_of(tasks):
        assert route[0].route_end == route[-1].number
        leaves = route[0].departure % DAY
        block = cycles = 0
        for row in route:
            block += row.block
            cycles += row.cycles
            assert (row.route_start, row.leaves) == (route[0].number, leaves)
            assert (row.block_so_far, row.cycles_so_far) == (block, cycles)
            leaves += row.until


def random_links(tasks, rng):
    """Draw a swap of successors with any checks, or else one link with any check."""
    one = int(rng.integers(np.count_nonzero(tasks["level"] == 0)))
    other = int(tasks["first_arrival"][one] + rng.integers(tasks["arrivals"][one]))
    first_level, second_level = rng.integers(NONE, tasks["level"].max() + 2, size=2).tolist()
    first = shortest_link(tasks, one, int(tasks["next"][other]), first_level)
    if one == other:
        return first, first
    return first, shortest_link(tasks, other, int(tasks["next"][one]), second_level)


def relinked(tasks, links):
    after = tasks.copy()
    for task, following, until, kind in links:
        made_level = NONE if kind == NONE else tasks["level"][kind]
        records = np.flatnonzero(tasks["own_record"] == task)
        after["next"][records] = np.flatnonzero(tasks["own_record"] == following)
        after["until"][records] = until
        after["kind"][records] = kind
        after["check"][records] = tasks["level"][records] <= made_level
    return after


@pytest.mark.slow
@pytest.mark.parametrize("phase", PENALTIES)
def test_a_move_is_accepted_exactly_if_its_true_change_is_within_the_threshold(phase):
    penalties = PENALTIES[phase]
    outcomes = Counter()
    for seed in range(6):
        network, tasks, room = started(seed)
        room.minutes[:] = spare_minutes(network, tasks, penalties)
        rng = np.random.default_rng(seed)
        for _ in range(100):
            links = random_links(tasks, rng)
            before = tasks.copy()
            after = relinked(tasks, links)
            change = objective(network, after, penalties) - objective(network, before, penalties)
            try_links(tasks, room, *links, change - MARGIN, penalties)
            for field in LINK_FIELDS:
                assert (tasks[field] == before[field]).all()
            try_links(tasks, room, *links, change + MARGIN, penalties)
            fits = (spare_minutes(network, after, penalties) >= 0).all()
            expected = after if fits else before
            for field in LINK_FIELDS:
                assert (tasks[field] == expected[field]).all()
            assert_is_up_to_date(network, tasks, room, penalties)
            outcomes[np.sign(round(change, 6)) if fits else "too few aircraft"] += 1
    assert min(outcomes[outcome] for outcome in (-1, 1, "too few aircraft")) > 10


def test_the_figure_that_refuses_a_move_early_is_the_penalty_of_its_new_routes():
    penalties = Penalties()
    positive = 0
    for seed in range(3):
        _, tasks, _ = started(seed)
        rng = np.random.default_rng(seed)
        for _ in range(200):
            links = random_links(tasks, rng)
            if are_independent(tasks, *(present_link(tasks, link.task) for link in links)):
                ends = {task for link in links for task in (link.task, link.next)}
                afresh = sum(
                    route_penalty(route, tasks, penalties)
                    for route in routes_of(relinked(tasks, links))
                    if any(row.number in ends for row in route)
                )
                predicted = sum(penalty_across(tasks, link, penalties) for link in links)
                assert predicted == pytest.approx(afresh)
                positive += afresh > 0
    assert positive > 100


@pytest.mark.parametrize("phase", PENALTIES)
@pytest.mark.parametrize("seed", range(3))
def test_sweeps_of_the_annealers_own_moves_leave_the_state_up_to_date(phase, seed):
    penalties = PENALTIES[phase]._replace(everywhere=True)
    network, tasks, room = started(seed)
    room.minutes[:] = spare_minutes(network, tasks, penalties)
    first_links = tasks["next"].copy()
    for temperature in (3000.0, 300.0, 30.0):
        anneal(tasks, room, np.full(20, temperature), penalties)
        assert_is_up_to_date(network, tasks, room, penalties)
        assert (room.minutes >= 0).all()
        broken, unchecked = find_violations(tasks, room.checks)
        free = free_checks(network, tasks)
        is_broken = np.zeros(len(broken), dtype=bool)
        has_check = np.zeros(len(broken), dtype=bool)
        for route in routes_of(tasks):
            members = [row.own_record for row in route]
            if route[-1].check:
                has_check[members] = True
                made = tasks[route[-1].kind]
                slots = [slot for slot in (made["slot"], made["kind_slot"]) if slot != NONE]
                is_overfull = (free[slots] < 0).any()
                is_broken[members] |= bool(route_penalty(route, tasks, penalties) or is_overfull)
            else:
                is_broken[members] |= tasks["check"][members].any()
        assert broken.tolist() == is_broken.tolist()
        assert unchecked.tolist() == (~has_check).tolist()
    assert (tasks["next"] != first_links).any()
