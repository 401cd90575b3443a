"""Lay the tasks, tails and commitments of a dated period out as the annealer's records."""

import numpy as np

from atrah.engine.annealing import UNLIMITED, Arrivals, Records, build_records
from atrah.engine.problem import Problem
from atrah.engine.routing.period.parameters import PARAMETERS
from atrah.engine.routing.period.records import APPOINTMENT, STAY, TAIL, TASK, THROUGH, WORK, State
from atrah.model.instance import Throughs
from atrah.model.table import NONE, Flags, Floats, Ints
from atrah.network.commitments import PlainOptions
from atrah.network.network import Network


def unlinked_state(network: Network, task: Ints, options: PlainOptions, position: Ints) -> State:
    """Make a state in which no task has a successor yet.

    `task` has the network's tasks in the annealer's order, and `options` their plain options.
    `position` has, for each flight, where its task is in that order, or NONE.
    """
    throughs = _possible_throughs(network, task, options, position)
    unit = _price_unit(network, options, throughs)
    tasks = _task_records(network, task, options, unit)
    through_first = position[throughs.first]
    tasks["first_through"] = np.searchsorted(through_first, np.arange(len(task)), side="left")
    tasks["end_through"] = np.searchsorted(through_first, np.arange(len(task)), side="right")
    fixed = network.dated.fixed.take(position[network.dated.fixed.flight] != NONE)
    tasks["fixed_tail"][position[fixed.flight]] = fixed.tail
    banned_tails, barred = _bans(network, position, len(task))
    return State(
        tasks=tasks,
        tails=_tail_records(network, position, banned_tails, appointments_of(network, tasks)),
        work=_work_records(network),
        throughs=build_records(
            THROUGH,
            len(throughs),
            second=position[throughs.second],
            value=np.round(throughs.value / unit),
        ),
        barred=barred,
        free_checks=np.append(network.slots.free, len(task)),
        last_due=network.dated.last_due,
        inertia=0,
        stays=np.zeros((2, len(task) + 2), STAY),
    )


def appointments_of(network: Network, tasks: Records) -> Records:
    """List the tails' booked work, fixed tasks and end stations, the soonest first."""
    work = network.dated.work
    at_work = build_records(
        APPOINTMENT,
        len(work),
        tail=work.tail,
        task=NONE,
        station=work.station,
        starts=work.starts,
        ends=work.ends,
    )
    fixed = np.flatnonzero(tasks["fixed_tail"] != NONE)
    on_fixed_tasks = build_records(
        APPOINTMENT,
        len(fixed),
        tail=tasks["fixed_tail"][fixed],
        task=fixed,
        starts=tasks["lands"][fixed],
        ends=tasks["ready"][fixed],
    )
    end_station = network.dated.tails.end_station
    ending = np.flatnonzero(end_station != NONE)
    at_the_end = build_records(
        APPOINTMENT,
        len(ending),
        tail=ending,
        task=NONE,
        station=end_station[ending],
        starts=UNLIMITED,
        ends=UNLIMITED,
    )
    appointments = np.concatenate([on_fixed_tasks, at_work, at_the_end], dtype=APPOINTMENT)
    return appointments[np.argsort(appointments["starts"], kind="stable")]


def _possible_throughs(
    network: Network, task: Ints, options: PlainOptions, position: Ints
) -> Throughs:
    """Keep the throughs from the end of a task to the start of one, sorted by the first task."""
    throughs = network.dated.throughs
    ends_a_task = np.isin(throughs.first, network.tasks.last_flight[task])
    throughs = throughs.take(ends_a_task & np.isin(throughs.second, options.flight))
    return throughs.take(np.argsort(position[throughs.first], kind="stable"))


def _price_unit(network: Network, options: PlainOptions, throughs: Throughs) -> float:
    """Return the money that counts 1 in the annealer's objective."""
    prices = np.append(options.check_cost[options.checked != NONE], throughs.value)
    if prices.any():
        usual = float(prices[prices > 0].mean())
    else:
        usual = Problem(network).cost_scale / PARAMETERS.usual_prices_per_flight
    return usual / PARAMETERS.usual_price


def _worth(network: Network, task: Ints, options: PlainOptions) -> Floats:
    """Return the money that is lost if each task is left out."""
    most = PARAMETERS.most_soft_penalties * Problem(network).soft_penalty[task]
    drop_cost = np.minimum(network.tasks.drop_cost[task], most)
    return np.asarray(np.where(network.needed[task], np.abs(drop_cost), drop_cost) - options.cost)


def _task_records(network: Network, task: Ints, options: PlainOptions, unit: float) -> Records:
    destination = network.tasks.destination[task]
    leaves_from = options.fleet * network.station_count + network.tasks.origin[task]
    arrivals = Arrivals(options.fleet * network.station_count + destination, options.ready)
    return build_records(
        TASK,
        len(task),
        departure=options.departure,
        lands=options.lands,
        ready=options.ready,
        checked=options.checked,
        due=options.due,
        block=options.block,
        cycles=options.cycles,
        slot=options.slot,
        check_cost=np.round(options.check_cost / unit) + 1,
        to_base=options.to_base,
        worth=_worth(network, task, options) / unit,
        leaves_from=leaves_from,
        lands_at=arrivals.place,
        station=destination,
        first_arrival=arrivals.first_at_place(),
        arrivals=arrivals.count_at_place(),
        last_ready=arrivals.last_ready_for(leaves_from, options.departure, 2 * network.minutes),
        fixed_tail=NONE,
        preferred=NONE,
        next=NONE,
        tail=NONE,
    )


def _bans(network: Network, position: Ints, task_count: int) -> tuple[Ints, Flags]:
    """Return the tails that may not fly some task, and for each a row that marks those tasks."""
    pairs = network.dated.barred.take(position[network.dated.barred.flight] != NONE)
    banned_tails, row = np.unique(pairs.tail, return_inverse=True)
    barred = np.zeros((len(banned_tails), task_count), dtype=bool)
    barred[row, position[pairs.flight]] = True
    return banned_tails, barred


def _tail_records(
    network: Network, position: Ints, banned_tails: Ints, appointments: Records
) -> Records:
    tails = network.dated.tails
    limits = network.fleets.take(tails.fleet)
    every_tail = np.arange(len(tails))
    bans = np.full(len(tails), NONE)
    bans[banned_tails] = np.arange(len(banned_tails))
    last_appointment = np.full(len(tails), NONE)
    np.maximum.at(last_appointment, appointments["tail"], appointments["starts"])
    return build_records(
        TAIL,
        len(tails),
        start=position[tails.start],
        max_block=limits.max_block,
        max_cycles=limits.max_cycles,
        end_station=tails.end_station,
        first_work=np.searchsorted(network.dated.work.tail, every_tail, side="left"),
        end_work=np.searchsorted(network.dated.work.tail, every_tail, side="right"),
        last_appointment=last_appointment,
        bans=bans,
    )


def _work_records(network: Network) -> Records:
    work = network.dated.work
    return build_records(
        WORK,
        len(work),
        station=work.station,
        is_check=work.is_check,
        starts=work.starts,
        ends=work.ends,
    )
