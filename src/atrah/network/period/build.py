"""From a dated period to its network.

Each tail is a task that leads from the depot to its station, on a route that is as old and as worn as the tail's. The
network's clock begins some days before the period, so that those routes have begun by then.
"""

from dataclasses import replace

import numpy as np

from atrah.model.clock import DAY, WEEK
from atrah.model.instance import Instance
from atrah.model.maintenance import hangar_slot, wait_for_check
from atrah.model.table import NONE, Flags, Ints
from atrah.network.chains import joined
from atrah.network.commitments import Commitments, PlainOptions, TailEnds, TaskTails
from atrah.network.flights import flight_network, forced_successors
from atrah.network.layers import prune
from atrah.network.network import NO_LIMIT, Members, Network, Slots, TaskOptions, Tasks
from atrah.network.period.equivalent_fleets import merged
from atrah.network.period.flows import Flows
from atrah.network.period.horizon import FirstRoutes, within_horizon
from atrah.network.throughs import with_throughs


def period_network(instance: Instance) -> Network:
    instance = _with_usable_options(merged(instance))
    first_routes = FirstRoutes.of(instance)
    period = instance.dated
    tails = period.tails
    needs_checks = np.isfinite(instance.fleets.interval_days)
    interval = np.where(needs_checks, instance.fleets.interval_days, 1).astype(np.int64)
    # A first route may be longer than the others, which then begin at an age above 0.
    longest = interval.copy()
    np.maximum.at(longest, tails.fleet, first_routes.days_left * needs_checks[tails.fleet])
    lead = int(longest.max()) + 2
    instance = _later(within_horizon(instance, first_routes), lead * DAY)
    network = flight_network(instance, _last_minute(instance) // DAY + 3)
    options, fleets = network.options, network.fleets
    from_base = options.from_base | _has_booked_checks(instance)[options.fleet, options.origin]
    options = replace(options, first_age=(longest - interval)[options.fleet], from_base=from_base)
    fleets = replace(fleets, interval_days=np.where(needs_checks, longest, fleets.interval_days))
    first_age = (longest[tails.fleet] - first_routes.days_left) * needs_checks[tails.fleet]
    network = replace(network, options=options, fleets=fleets)
    network = _with_starts(network, instance, (first_routes.day + lead) * DAY, first_age)
    network = joined(
        network, np.append(forced_successors(instance), np.full(len(tails), NONE)), turn=False
    )
    network, own = _commitments(network, instance, last_due=(lead + period.days + 1) * DAY)
    return with_throughs(prune(Flows(instance, network, own).network()), instance.throughs)


def _with_usable_options(instance: Instance) -> Instance:
    """Not those of another fleet than the fixed tail's, nor those that miss their forced connection."""
    options, flights, following = instance.options, instance.flights, forced_successors(instance)
    fixed, following = flights.fixed_tail[options.flight], following[options.flight]
    ground = flights.departure[following] - flights.departure[options.flight] - options.block
    connects = (following == NONE) | ((ground >= 0) & (ground < WEEK))
    may_fly = (fixed == NONE) | (instance.dated.tails.fleet[fixed] == options.fleet)
    return replace(instance, options=options.take(connects & may_fly))


def _last_minute(instance: Instance) -> int:
    """By which every flight has landed, and every aircraft could leave again, after a check or its work."""
    period, options, fleets = instance.dated, instance.options, instance.fleets
    landing = (instance.flights.departure[options.flight] + options.block).max(
        initial=instance.flights.departure.max()
    )
    last = (
        max(landing, period.tails.ready.max())
        + instance.turn_times().max()
        + fleets.check.max()
        + DAY
    )
    return int(max(last, period.work.ends.max(initial=0)))


def _later(instance: Instance, minutes: int) -> Instance:
    period, flights, work = instance.dated, instance.flights, instance.dated.work
    period = replace(
        period,
        tails=replace(period.tails, ready=period.tails.ready + minutes),
        work=replace(work, starts=work.starts + minutes, ends=work.ends + minutes),
    )
    return replace(
        instance, flights=replace(flights, departure=flights.departure + minutes), period=period
    )


def _has_booked_checks(instance: Instance) -> Flags:
    """By fleet and station."""
    work, found = (
        instance.dated.work,
        np.zeros((len(instance.fleets), len(instance.stations)), dtype=bool),
    )
    found[instance.dated.tails.fleet[work.tail[work.is_check]], work.station[work.is_check]] = True
    return found


def _with_starts(network: Network, instance: Instance, departure: Ints, first_age: Ints) -> Network:
    tails, fleets = instance.dated.tails, instance.fleets.take(instance.dated.tails.fleet)
    limits, needs_checks = network.fleets.take(tails.fleet), np.isfinite(fleets.interval_days)
    each, zero = len(network.tasks) + np.arange(len(tails)), np.zeros(len(tails), dtype=np.int64)
    depot = zero + len(instance.stations)
    wait = wait_for_check(instance, tails.fleet, tails.station, tails.ready)
    slot, slots = _first_slots(network, instance)
    ready = np.maximum(tails.ready - departure, 1)
    checked = np.where(
        wait == NONE, NONE, np.maximum(tails.ready + wait + fleets.check - departure, ready)
    )
    left = np.clip(
        60 * (fleets.max_block_hours - tails.block_hours_used) + 1e-6, 0, limits.max_block
    ).astype(np.int64)
    starts = TaskOptions(
        task=each,
        fleet=tails.fleet,
        copy_id=zero,
        origin=depot,
        destination=tails.station,
        departure=departure,
        cost=np.zeros(len(tails)),
        lands=zero,
        ready=ready,
        checked=np.where(needs_checks, checked, ready),
        slot=np.where(needs_checks, slot, NONE),
        check_cost=needs_checks * instance.check_costs()[tails.fleet, tails.station],
        block=np.where(limits.max_block == NO_LIMIT, 0, limits.max_block - left),
        cycles=np.minimum(tails.cycles_used, limits.max_cycles),
        from_base=zero == 0,
        ages=1 << first_age,
        first_age=first_age,
    )
    return replace(
        network,
        members=network.members.append(
            Members(each, zero + NONE, zero == 0, zero + NONE, np.zeros(len(tails)))
        ),
        tasks=network.tasks.append(
            Tasks(
                each, each, zero + 1, depot, tails.station, departure, np.full(len(tails), np.inf)
            )
        ),
        options=network.options.append(starts),
        slots=slots,
    )


def _first_slots(network: Network, instance: Instance) -> tuple[Ints, Slots]:
    """By tail, the slot of a check before its first flight; and the network's slots, with further ones.

    A tail may have been ready since before the network's clock begins. Such nights get slots of their own.
    """
    tails = instance.dated.tails
    slot = hangar_slot(instance, tails.station, tails.ready, network.days)
    night = (tails.ready - DAY // 2) // DAY
    early = np.flatnonzero((slot != NONE) & (night < 0))
    _, first, number = np.unique(
        np.stack([tails.station[early], night[early]]),
        axis=1,
        return_index=True,
        return_inverse=True,
    )
    further = network.slots.take(slot[early[first]])
    slot[early] = len(network.slots) + number.ravel()
    return slot, network.slots.append(further)


def _commitments(
    network: Network, instance: Instance, last_due: int
) -> tuple[Network, Commitments]:
    """The network loses the options of chains that are fixed to two tails."""
    period, flights, first = (
        instance.dated,
        instance.flights,
        network.tasks.first_flight[network.members.task],
    )
    fixed = np.flatnonzero(flights.fixed_tail != NONE)
    fixed_pairs = np.unique(np.stack([first[fixed], flights.fixed_tail[fixed]]), axis=1)
    torn = network.members.task[fixed_pairs[0, 1:][np.diff(fixed_pairs[0]) == 0]]
    options = network.options.take(~np.isin(network.options.task, torn))
    banned = [
        first[: len(flights)][flights.destination == station] for station in period.bans.station
    ]
    days = (
        options.departure // DAY - options.first_age + network.fleets.interval_days[options.fleet]
    )
    plain = PlainOptions(
        flight=network.tasks.first_flight[options.task],
        lands=options.departure + options.lands,
        ready=options.departure + options.ready,
        checked=np.where(
            (options.checked == NONE) | network.unchecked_fleets[options.fleet],
            NONE,
            options.departure + options.checked,
        ),
        due=days * DAY,
        to_base=instance.base_rows()[options.fleet, options.destination] != NONE,
        **{
            name: getattr(options, name)
            for name in ("fleet", "departure", "cost", "check_cost", "slot", "block", "cycles")
        },
    )
    return replace(network, options=options), Commitments(
        TailEnds(
            len(flights) + np.arange(len(period.tails)),
            period.tails.fleet,
            period.tails.end_station,
        ),
        period.work,
        TaskTails(
            np.concatenate([fixed[:0], *banned]),
            np.repeat(period.bans.tail, [len(own) for own in banned] or 0),
        ),
        TaskTails(*fixed_pairs),
        instance.throughs,
        plain,
        depot=len(instance.stations),
        last_due=last_due,
        are_in_flows=False,
    )
