"""Which commitment of a tail stands in the way."""

from dataclasses import replace

import numpy as np

from atrah.model.clock import DAY
from atrah.model.instance import Instance
from atrah.model.table import NONE
from atrah.network.build import build_network
from atrah.network.necessary import stranded_tasks


def commitments(instance: Instance, tail: int) -> list[str]:
    """In the order in which they fall due."""
    period, stations, work = instance.dated, instance.stations.name, instance.dated.work
    found = [
        f"its work at {stations[work.station[at]]} from {period.moment(int(work.starts[at]))}"
        for at in np.flatnonzero(work.tail == tail)
    ]
    end = period.tails.end_station[tail]
    return found + [f"its end station {stations[end]}"] * int(end != NONE)


def why_stranded(instance: Instance, tail: int) -> str:
    """For a tail that has no line even with all flights to itself."""
    told, name = commitments(instance, tail), instance.dated.tails.name[tail]
    count = next(
        (count for count in range(1, len(told)) if _is_stranded(_alone(instance, tail, count))),
        len(told),
    )
    alone = _alone(instance, tail, count)
    unlimited = replace(alone.fleets, interval_days=np.full(len(alone.fleets), np.inf))
    if _is_stranded(replace(alone, fleets=unlimited)):
        return f"No flights that {name} may fly take it to {told[count - 1]} in time"
    due = instance.dated.tails.check_due[tail]
    first = (
        ""
        if np.isnan(due)
        else f", the first of which is due on {instance.dated.date(int(due) * DAY)}"
    )
    return f"{name} cannot meet both {told[count - 1]} and its checks{first}"


def _alone(instance: Instance, tail: int, commitments: int) -> Instance:
    """With only the first of its commitments."""
    period, flights, options = instance.dated, instance.flights, instance.options
    work, bans = (own.take(own.tail == tail) for own in (period.work, period.bans))
    tails = period.tails.take(np.array([tail]))
    period = replace(
        period,
        tails=tails if commitments > len(work) else replace(tails, end_station=np.full(1, NONE)),
        work=replace(work, tail=0 * work.tail).take(np.arange(len(work)) < commitments),  # type: ignore[arg-type]
        bans=replace(bans, tail=0 * bans.tail),  # type: ignore[arg-type]
    )
    own = np.isin(flights.fixed_tail[options.flight], (NONE, tail)) & (
        options.fleet == tails.fleet[0]
    )
    flights = replace(flights, fixed_tail=np.full(len(flights), NONE))
    return replace(instance, flights=flights, options=options.take(own), period=period)


def _is_stranded(alone: Instance) -> bool:
    network = build_network(alone)
    return bool(stranded_tasks(network)[network.members.task[-1]])
