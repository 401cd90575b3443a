"""What is left of a tiny period fits its past, at any cut and with any plan."""

import datetime
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from atrah.io.tables.instance import read_instance
from atrah.model.advance import advanced
from atrah.model.check_kinds import CheckKinds
from atrah.model.clock import DAY, NOON, SHIFT_STEP
from atrah.model.errors import InputError
from atrah.model.instance import Hangars
from atrah.model.period import Due
from atrah.model.plan import Plan
from atrah.model.table import positions
from atrah.model.verify import verify
from atrah.model.verify.stays import lines_of
from tests.tiny_periods import tiny_period
from tests.weeks import saved

SEEDS = 25
MIXES = [("forced", "work"), ("ready", "due", "wear", "hours"), ("far ready", "far work", "ends")]


def texts(values):
    return np.array(list(values), dtype=object)


def with_kinds(instance, rng):
    """Give each fleet the kind A at its bases, and hangars that all kinds or A alone fill."""
    both = np.arange(2)
    kinds = CheckKinds(
        fleet=both,
        name=texts("AA"),
        minutes=np.full(2, 300),
        interval_days=instance.fleets.interval_days + 1,
        max_block_hours=rng.choice([6.5, np.inf], 2),
        max_cycles=rng.choice([3, np.inf], 2),
    )
    bases = instance.bases
    period = instance.period
    due = Due(both, texts("AA"), rng.choice([0, 1, np.nan], 2), np.full(2, 2.1), both)
    is_long = period.work.is_check & (rng.random(len(period.work)) < 0.5)
    work = replace(period.work, kind=texts(np.where(is_long, "A", "").tolist()))
    return replace(
        instance,
        further_checks=kinds,
        bases=bases.append(replace(bases, kind=texts("A" * len(bases)))),
        hangars=Hangars(
            np.zeros(2, dtype=int), np.array([rng.integers(1, 3), 1]), texts(["", "A"])
        ),
        period=replace(period, due=due.take(rng.random(2) < 0.6), work=work),
    )


def with_windows(instance, rng):
    count = len(instance.flights)
    flights = replace(
        instance.flights,
        earlier=rng.choice([0, 32, 60], count),
        later=rng.choice([0, 60, 180], count),
        series=texts(rng.choice(["", "", "S"], count).tolist()),
        drop_cost=np.zeros(count),
        extra_turn=rng.choice([0, 0, 45], count),
    )
    return replace(instance, flights=flights)


def random_plan(instance, rng):
    """Give most flights to a tail that can fly them next. Rules about the whole may be broken."""
    flights = instance.flights
    tails = instance.period.tails
    station = tails.station.copy()
    shift_of_most = SHIFT_STEP * rng.integers(-6, 13)
    plan = Plan.without_rows()
    for flight in flights.departure.argsort():
        there = np.flatnonzero(station == flights.origin[flight])
        for tail in rng.permutation(np.tile(there, 2)) if rng.random() < 0.9 else ():
            shift = rng.choice([shift_of_most, 0, -180, 180], p=[0.4, 0.4, 0.1, 0.1])
            longer = plan.append(leg(instance, flight, tail, shift, rng.choice(["no", "", "A"])))
            breaches = verify(instance, longer, partial=True).breaches
            if {breach.rule for breach in breaches} <= {4, 13, 15}:
                plan = longer
                station[tail] = flights.destination[flight]
                break
    return plan


def leg(instance, flight, tail, shift, check):
    """A plan of one flight, as near to a shift as its window allows."""
    flights = instance.flights.take([flight])
    steps = np.clip(shift // 5, -(flights.earlier // 5), flights.later // 5)
    return Plan.dated(
        flights.name,
        instance.period.tails.name[[tail]],
        check_before=np.array([check != "no"]),
        shift_minutes=5 * steps,
        check_kind=texts(["A" if check == "A" else ""]),
    )


def valid_plans(instance, rng, tries):
    plans = (random_plan(instance, rng) for _ in range(tries))
    return [plan for plan in plans if verify(instance, plan).valid]


def departures(instance, plan):
    """In minutes since the year 1, which two periods share."""
    scheduled = instance.flights.departure[positions(plan.flight, instance.flights.name)]
    return instance.period.first_day * DAY + scheduled + plan.shift_minutes


def moment(minute):
    return datetime.datetime.fromordinal(minute // DAY) + datetime.timedelta(minutes=minute % DAY)


def excused_rules(instance, whole, left, future):
    """The two rules that the manual says a later plan keeps in another sense."""
    tails = left.period.tails
    excused = set()
    if set(whole.tail) - set(future.tail):
        excused.add(15)  # a tail that does not fly again may stay where it is
    for tail, line in zip(instance.period.tails.name, lines_of(instance, whole).stays, strict=True):
        flies_on = [
            stay for stay in line[:-1] if instance.flights.name[stay.departure] in future.flight
        ]
        if flies_on and flies_on[0].checked:
            days_gone = left.period.first_day - instance.period.first_day
            ready = tails.ready[tails.name == tail].item() + days_gone * DAY
            if (ready - NOON) // DAY != (flies_on[0].since - NOON) // DAY:
                excused.add(9)  # a new check counts for the night in which its tail is ready
    return excused


def check_cut(instance, plan, cut, folder, rng, seen):
    try:
        left = read_instance(saved(advanced(instance, plan, moment(cut)), folder))
    except InputError as error:
        if "last day" not in str(error) and "not in the period" not in str(error):
            raise
        return
    is_past = departures(instance, plan) < cut
    assert verify(left, plan.take(~is_past)).breaches == [], folder
    seen["must move"] += bool((left.flights.earlier < 0).any())
    seen["slots used"] += len(left.period.slots_used)
    for future in valid_plans(left, rng, tries=3):
        assert (departures(left, future) >= cut).all(), folder
        whole = plan.take(is_past).append(future)
        broken = {breach.rule for breach in verify(instance, whole).breaches}
        assert broken <= excused_rules(instance, whole, left, future), folder
        seen["joined"] += not broken


@pytest.mark.slow
@pytest.mark.parametrize("rules", MIXES, ids=", ".join)
def test_the_rest_of_a_plan_stays_valid_and_any_other_rest_joins_the_past(rules, tmp_path):
    seen = Counter()
    for seed in range(SEEDS):
        rng = np.random.default_rng(seed)
        instance = with_windows(with_kinds(tiny_period(seed, rules), rng), rng)
        for plan in sorted(valid_plans(instance, rng, tries=8), key=len)[-1:]:
            leaves = departures(instance, plan).tolist()
            for cut in {minute + after for minute in leaves for after in (-3, 1)}:
                check_cut(instance, plan, cut, tmp_path / f"{seed}-{cut}", rng, seen)
    assert min(seen["must move"], seen["joined"]) > 0, seen
