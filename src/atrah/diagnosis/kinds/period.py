"""Proofs that a tail cannot get a further kind of check before it is needed.

A tail that is overdue may simply stand. So each proof also shows that it must fly: to its work or
its end station, or because flights that must be flown have no other tail.
"""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import maximum_bipartite_matching

from atrah.diagnosis.kinds.due import check_in_words, first_route
from atrah.diagnosis.kinds.reach import Arcs, Reach
from atrah.diagnosis.tails import commitments
from atrah.diagnosis.wording import MOST_NAMES, first_few
from atrah.model.instance import Instance
from atrah.model.table import NONE, Flags, Ints, least

_Obstacles = NDArray[np.int8]
"""By tail and flight, the level that keeps one from the other.

It is `_FREE` if none does, and NONE if the tail could not fly the flight even with no checks.
"""
_FREE = 0
_MOST_TAILS_TOLD = 3
"""In one sentence, so many tails are given with their checks, and the others by name."""


@dataclass(frozen=True)
class PeriodFindingParameters:
    """The findings come before every search, and must not keep it waiting."""

    busiest_moments: int = 50
    """At so many moments, the flights in the air are matched with tails. More find more proofs."""


_PARAMETERS = PeriodFindingParameters()


def period_findings(instance: Instance) -> list[str]:
    """Return a sentence for each proof, which names the tails and their kinds of check."""
    tail_count = len(instance.dated.tails)
    needed = np.flatnonzero(np.isinf(instance.flights.drop_cost))
    obstacles = np.full((tail_count, len(needed)), NONE, dtype=np.int8)
    reach = Reach(instance)
    sentences = []
    for tail in range(tail_count):
        if len(needed) or commitments(instance, tail):
            arcs, flown = reach.of_tail(tail)
            obstacles[tail] = _obstacles_by_flight(instance, arcs, flown)[needed]
            sentences += _missed_commitment(instance, tail, arcs, flown)
    if not (obstacles > _FREE).any():
        return sentences
    of_flights = _flights_with_no_tail(instance, needed, obstacles)
    return sentences + (of_flights or _too_few_tails(instance, needed, obstacles))


def _obstacles_by_flight(instance: Instance, arcs: Arcs, flown: Flags) -> Ints:
    reaches = np.zeros((len(flown), len(instance.flights)), dtype=bool)
    level, arc = np.nonzero(flown)
    reaches[level, arcs.flight[arc]] = True
    # This is the first level that does not reach the flight, and so `_FREE` if all do.
    first_to_fail = reaches.argmin(axis=0)
    return np.where(reaches[0], first_to_fail, NONE)


def _missed_commitment(instance: Instance, tail: int, arcs: Arcs, flown: Flags) -> list[str]:
    """Tell of the first commitment that a tail could get to, but for a further kind."""
    period = instance.dated
    work = period.work.take(period.work.tail == tail)
    places = list(zip(work.station, work.starts, work.ends, strict=True))
    if period.tails.end_station[tail] != NONE:
        places.append((period.tails.end_station[tail], np.inf, np.inf))
    is_at = period.tails.station[tail]
    until = -np.inf
    for commitment, place in zip(commitments(instance, tail), places, strict=True):
        station, starts, ends = place
        leads_there = (
            (arcs.destination == station) & (until <= arcs.leaves) & (arcs.lands <= starts)
        )
        gets_there = np.asarray(flown[:, leads_there].any(axis=1))
        if station != is_at and gets_there[0] and not gets_there.all():
            check = _first_check(instance, tail, int(gets_there.argmin()))
            return [f"{period.tails.name[tail]} cannot meet both {commitment} and its {check}"]
        is_at = station
        until = ends
    return []


def _flights_with_no_tail(instance: Instance, needed: Ints, obstacles: _Obstacles) -> list[str]:
    is_stranded = (obstacles > _FREE).any(axis=0) & ~(obstacles == _FREE).any(axis=0)
    columns_by_cause = defaultdict(list)
    for column in np.flatnonzero(is_stranded).tolist():
        columns_by_cause[obstacles[:, column].tobytes()].append(column)
    groups = list(columns_by_cause.values())
    sentences = []
    for columns in groups[:MOST_NAMES]:
        cause = _tails_in_words(instance, obstacles[:, columns[0]])
        names = first_few(instance.flights.name[needed[columns]].tolist())
        sentences.append(f"No tail can fly these, since {cause}: {names}")
    if others := [column for columns in groups[MOST_NAMES:] for column in columns]:
        names = first_few(instance.flights.name[needed[others]].tolist())
        sentences.append(f"Nor can any tail meet its checks and fly these: {names}")
    return sentences


def _too_few_tails(instance: Instance, needed: Ints, obstacles: _Obstacles) -> list[str]:
    """Flights that are in the air together need a tail each."""
    flights = instance.flights
    options = instance.options
    shortest_block = least(options.flight, options.block.astype(np.float64), len(flights))
    has_left = (flights.departure + flights.later)[needed]
    may_land = (flights.departure - flights.earlier + shortest_block)[needed]
    is_affected = (obstacles > _FREE).any(axis=0)
    for moment in _busiest(np.unique(has_left[is_affected]), has_left, may_land):
        in_the_air = obstacles[:, (has_left <= moment) & (moment < may_land)]
        is_matched = _matched_tails(in_the_air == _FREE)
        if is_matched.sum() < _matched_tails(in_the_air != NONE).sum():
            level = in_the_air.max(axis=1)
            if (level[~is_matched] > _FREE).any():
                level[is_matched] = _FREE
            return [
                f"{in_the_air.shape[1]:,} flights are in the air at "
                f"{instance.dated.moment(moment)}, and there are tails for {is_matched.sum():,}, "
                f"since {_tails_in_words(instance, level)}"
            ]
    return []


def _busiest(moments: Ints, has_left: Ints, may_land: NDArray[np.floating]) -> list[int]:
    """Choose the moments with the most flights in the air, and put them in order of time."""
    departures = np.searchsorted(np.sort(has_left), moments, side="right")
    landings = np.searchsorted(np.sort(may_land), moments, side="right")
    by_traffic = np.argsort(landings - departures, kind="stable")
    return sorted(moments[by_traffic[: _PARAMETERS.busiest_moments]].tolist())


def _matched_tails(can_fly: Flags) -> Flags:
    """Flag the tails of a largest matching. `can_fly` is by tail and flight."""
    return np.asarray(maximum_bipartite_matching(csr_array(can_fly), perm_type="column") != NONE)


def _tails_in_words(instance: Instance, level_by_tail: _Obstacles) -> str:
    tails = np.flatnonzero(level_by_tail > _FREE).tolist()
    parts = [
        f"{instance.dated.tails.name[tail]} cannot meet its "
        f"{_first_check(instance, tail, int(level_by_tail[tail]))}"
        for tail in tails[:_MOST_TAILS_TOLD]
    ]
    if others := instance.dated.tails.name[tails[_MOST_TAILS_TOLD:]].tolist():
        parts.append(f"the same goes for {first_few(others)}")
    return ", and ".join(parts)


def _first_check(instance: Instance, tail: int, level: int) -> str:
    return check_in_words(instance, tail, level, first_route(instance, tail, level))
