"""Which commitment of a tail stands in the way: a booking for work, or its end station."""

from dataclasses import replace

import numpy as np

from atrah.model.check_kinds import CheckKinds
from atrah.model.clock import DAY
from atrah.model.instance import Instance
from atrah.model.passengers import Itineraries, Recapture
from atrah.model.period import Due, Period
from atrah.model.table import NONE
from atrah.network.build import build_network
from atrah.network.necessary import stranded_tasks


def commitments(instance: Instance, tail: int) -> list[str]:
    """Describe a tail's commitments, in the order in which they fall due."""
    period = instance.dated
    stations = instance.stations.name
    work = period.work.take(period.work.tail == tail)
    descriptions = [
        f"its work at {stations[station]} from {period.moment(starts)}"
        for station, starts in zip(work.station, work.starts.tolist(), strict=True)
    ]
    end_station = period.tails.end_station[tail]
    if end_station != NONE:
        descriptions.append(f"its end station {stations[end_station]}")
    return descriptions


def why_stranded(instance: Instance, tail: int) -> str:
    """Tell why a tail has no line even with all flights to itself.

    The first commitment that strands it is to blame: alone if it does so even without checks, and
    else together with them.
    """
    period = instance.dated
    name = period.tails.name[tail]
    descriptions = commitments(instance, tail)
    count = _commitments_that_strand(instance, tail, len(descriptions))
    to_blame = descriptions[count - 1]
    if _is_stranded(_without_checks(_alone(instance, tail, count))):
        return f"No flights that {name} may fly take it to {to_blame} in time"
    sentence = f"{name} cannot meet both {to_blame} and its checks"
    due_day = period.tails.check_due[tail]
    if not np.isnan(due_day):
        sentence += f", the first of which is due on {period.date(int(due_day) * DAY)}"
    return sentence


def _commitments_that_strand(instance: Instance, tail: int, all_commitments: int) -> int:
    """Return how many of its first commitments it takes to strand a tail. All of them do."""
    for count in range(1, all_commitments):
        if _is_stranded(_alone(instance, tail, count)):
            return count
    return all_commitments


def _alone(instance: Instance, tail: int, commitment_count: int) -> Instance:
    """Return the instance with one tail, its first commitments, and the options open to it."""
    flights = instance.flights
    options = instance.options
    is_its_fleet = options.fleet == instance.dated.tails.fleet[tail]
    is_free_for_it = np.isin(flights.fixed_tail[options.flight], (NONE, tail))
    return replace(
        instance,
        flights=replace(flights, fixed_tail=np.full(len(flights), NONE)),
        options=options.take(is_its_fleet & is_free_for_it),
        period=_period_of_one_tail(instance.dated, tail, commitment_count),
        # Passengers have no bearing on where a tail can go, and are slow to price.
        itineraries=Itineraries.without_rows(),
        recapture=Recapture.without_rows(),
    )


def _period_of_one_tail(period: Period, tail: int, commitment_count: int) -> Period:
    tails = period.tails.take(np.array([tail]))
    bans = period.bans.take(period.bans.tail == tail)
    due = period.due.take(period.due.tail == tail)
    bookings = np.flatnonzero(period.work.tail == tail)
    work = period.work.take(bookings[:commitment_count])
    if commitment_count <= len(bookings):  # the end station comes after all work
        tails = replace(tails, end_station=np.full(1, NONE))
    return replace(
        period,
        tails=tails,
        work=replace(work, tail=np.zeros_like(work.tail)),
        bans=replace(bans, tail=np.zeros_like(bans.tail)),
        due=replace(due, tail=np.zeros_like(due.tail)),
    )


def _without_checks(instance: Instance) -> Instance:
    no_interval = np.full(len(instance.fleets), np.inf)
    period = instance.dated
    work = replace(period.work, kind=np.full(len(period.work), "", dtype=object))
    return replace(
        instance,
        fleets=replace(instance.fleets, interval_days=no_interval),
        further_checks=CheckKinds.without_rows(),
        bases=instance.bases.take(instance.bases.kind == ""),
        hangars=instance.hangars.take(instance.hangars.kind == ""),
        period=replace(period, work=work, due=Due.without_rows()),
    )


def _is_stranded(alone: Instance) -> bool:
    network = build_network(alone)
    task_of_tail = network.members.task[-1]  # a network's members are its flights, then its tails
    return bool(stranded_tasks(network)[task_of_tail])
