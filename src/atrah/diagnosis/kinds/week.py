"""Proofs that a week's flights lie on no route between two checks of a further kind.

An aircraft of a week can wait for any flight, so only the map of a fleet's flights counts here.
"""

from collections import defaultdict

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from atrah.diagnosis.kinds.bases import usable_bases
from atrah.diagnosis.wording import first_few
from atrah.model.check_kinds import called
from atrah.model.clock import HOUR, ROUNDING
from atrah.model.instance import Instance, Options
from atrah.model.table import Flags, Floats, Ints, Names, least, totals


def week_findings(instance: Instance) -> list[str]:
    """Name the flights that must be flown, and that a further kind keeps from all their fleets."""
    options = instance.options.take(instance.fleets.aircraft[instance.options.fleet] > 0)
    obstacle = _obstacles(instance, options)
    flights = instance.flights
    open_options = totals(options.flight, obstacle == "", len(flights))
    is_stranded = np.isinf(flights.drop_cost) & (open_options == 0)
    names_by_cause = defaultdict(list)
    for option in np.flatnonzero(is_stranded[options.flight]).tolist():
        names_by_cause[obstacle[option]].append(flights.name[options.flight[option]])
    return [
        f"{cause}, and no other fleet can fly these: {first_few(names)}"
        for cause, names in names_by_cause.items()
    ]


def _obstacles(instance: Instance, options: Options) -> Names:
    """By option, why a further kind rules it out, in words. It is empty if none does."""
    programme = instance.programme
    obstacle = np.full(len(options), "", dtype=object)
    for level in range(1, programme.levels):
        is_base = usable_bases(instance, level)
        for fleet in np.flatnonzero(programme.kind_counts > level).tolist():
            rows = np.flatnonzero(options.fleet == fleet)
            causes = _causes(instance, options.take(rows), fleet, level, is_base[fleet])
            obstacle[rows] = np.where(causes == "", obstacle[rows], causes)
    return obstacle


def _causes(instance: Instance, options: Options, fleet: int, level: int, is_base: Flags) -> Names:
    """By option of one fleet, why the kind at a level rules it out. The simplest cause wins."""
    kinds = instance.programme.of_fleet(fleet)
    name = instance.fleets.name[fleet]
    check = called(kinds.name[level])
    if not is_base.any():
        cause = f"{name} has no base with the hours and a slot for its {check}"
        return np.full(len(options), cause, dtype=object)
    bases = np.flatnonzero(is_base)
    cycles = _shortest_routes(instance, options.flight, np.ones_like(options.block), bases)
    minutes = _shortest_routes(instance, options.flight, options.block, bases)
    causes = np.full(len(options), "", dtype=object)
    too_many_minutes = minutes > HOUR * kinds.max_block_hours[level] + ROUNDING
    causes[too_many_minutes] = f"{name} would have too many block hours between {check}s"
    causes[cycles > kinds.max_cycles[level]] = f"{name} would have too many cycles between {check}s"
    causes[np.isinf(cycles)] = f"{name} cannot get from a base for its {check} to these and back"
    return causes


def _shortest_routes(instance: Instance, flight: Ints, length: Ints, bases: Ints) -> Floats:
    """For each of some flights, the least length of those from a base, through it, to a base."""
    count = len(instance.stations)
    origin = instance.flights.origin[flight]
    destination = instance.flights.destination[flight]
    markets, market = np.unique(origin * count + destination, return_inverse=True)
    shortest = least(market, length.astype(np.float64), len(markets))
    ends = np.divmod(markets.astype(np.int32), count)
    graph = csr_array((shortest, ends), shape=(count, count))
    from_base = dijkstra(graph, indices=bases, min_only=True)
    to_base = dijkstra(graph.T, indices=bases, min_only=True)
    return np.asarray(from_base[origin] + length + to_base[destination])
