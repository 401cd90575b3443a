"""The further kinds of check that may keep a partial plan from flying more. This proves nothing."""

import numpy as np

from atrah.diagnosis.kinds.due import check_in_words
from atrah.diagnosis.wording import first_few
from atrah.model.check_kinds import called
from atrah.model.clock import HOUR, ROUNDING
from atrah.model.instance import Instance, Options
from atrah.model.plan import Plan
from atrah.model.table import NONE, Flags
from atrah.model.verify.checks import Route
from atrah.model.verify.stays import Stay, lines_of


def unmet_by_tails(
    instance: Instance, plan: Plan, is_uncovered: Flags, has_no_line: Flags
) -> dict[str, str]:
    """By tail, the further checks that may keep it from an uncovered flight.

    It stands for such a check as the flight leaves, or would need one at the end of its line. For a
    tail with no line, they are all that it might need within the period.
    """
    tails = instance.dated.tails
    options = instance.options
    fixed_tail = instance.flights.fixed_tail[options.flight]
    unmet = {}
    for tail, stays in enumerate(lines_of(instance, plan).stays):
        is_wanted = (options.fleet == tails.fleet[tail]) & np.isin(fixed_tail, (NONE, tail))
        if not has_no_line[tail]:
            is_wanted &= is_uncovered[options.flight]
        routes = _routes_in_the_way(instance, tail, stays, options.take(is_wanted))
        checks = [check_in_words(instance, tail, level, routes[level]) for level in sorted(routes)]
        if checks:
            unmet[tails.name[tail]] = " and ".join(f"its {check}" for check in checks)
    return unmet


def _routes_in_the_way(
    instance: Instance, tail: int, stays: list[Stay], wanted: Options
) -> dict[int, Route]:
    """By level, the first of a tail's routes whose check may keep it from the wanted flights."""
    flights = instance.flights.take(wanted.flight)
    routes: dict[int, Route] = {}
    for stay in stays:
        leaves_meanwhile = (stay.free <= flights.departure) & (flights.departure < stay.until)
        if stay.check_kind and (leaves_meanwhile & (flights.origin == stay.station)).any():
            level = stay.renewed - 1
            routes.setdefault(level, stay.routes[level])
    last = stays[-1]
    after_line = wanted.take(flights.departure + flights.later >= last.free)
    for level in _levels_in_the_way(instance, tail, last, after_line):
        routes.setdefault(level, last.routes[level])
    return routes


def _levels_in_the_way(instance: Instance, tail: int, last: Stay, wanted: Options) -> list[int]:
    """Find the kinds whose limits a tail would break with one of some flights, or with them all."""
    if not len(wanted):
        return []
    kinds = instance.programme.of_fleet(instance.dated.tails.fleet[tail])
    last_landing = (instance.flights.departure[wanted.flight] + wanted.block).max()
    levels = []
    for level in range(max(last.renewed, 1), len(kinds)):
        route = last.routes[level]
        is_overdue = last_landing > route.due
        most_minutes = HOUR * kinds.max_block_hours[level] + ROUNDING
        lacks_hours = route.block + wanted.block.sum() > most_minutes
        lacks_cycles = route.cycles + len(wanted) > kinds.max_cycles[level]
        if is_overdue or lacks_hours or lacks_cycles:
            levels.append(level)
    return levels


def kinds_of_fleets(instance: Instance, fleet_names: list[str]) -> dict[str, str]:
    """For some fleets of a week, the further kinds that each rotation needs, and their bases."""
    bases = instance.bases
    needs = {}
    for name in fleet_names:
        fleet = instance.fleets.name.tolist().index(name)
        kinds = instance.programme.of_fleet(fleet)
        checks = []
        for kind, days in zip(kinds.name[1:], kinds.interval_days[1:], strict=True):
            stations = bases.station[(bases.fleet == fleet) & (bases.kind == kind)]
            places = first_few(instance.stations.name[stations].tolist())
            checks.append(f"its {called(kind)} (every {days:g} days, at {places})")
        if checks:
            needs[name] = " and ".join(checks)
    return needs
