"""The optimum of a tiny week or period with any kinds of check, by trying every plan.

A plan is made of *chains*: the rotations of a week, or the lines of a period's tails. Each chain
gets its checks by itself, and the verifier judges the chain and then the whole plan. Only plans
that cannot be cheaper than another, or that plainly break a rule, are passed over. Passengers,
lonely flights and spacing are priced without the verifier.
"""

import math
from collections import Counter
from functools import cache
from itertools import product
from typing import NamedTuple

import numpy as np

from atrah.model.clock import DAY, DAYS, NOON, SHIFT_STEP, WEEK
from atrah.model.plan import Plan
from atrah.model.table import NONE
from atrah.model.verify import verify
from atrah.model.verify.checks import (
    Route,
    base_rows,
    kinds_by_fleet,
    longest_open,
    route_limits,
)
from tests.tiny_commerce_costs import Commerce, without_commerce

_RULES_THAT_LATER_FLIGHTS_MEND = (4, 13, 15)


class _Flown(NamedTuple):
    """A flight with its option and its shift."""

    flight: int
    shift: int
    leaves: int
    lands: int
    free: int
    """The minute at which the aircraft has turned."""
    cost: float
    """That of the option and the shift."""


class _Chain(NamedTuple):
    fleet: int
    tail: int
    """NONE for a rotation."""
    flown: tuple[_Flown, ...]


class _Stay(NamedTuple):
    """A way to spend the stay after a flight of a week, or before one of a period."""

    level: int
    """That of its check, or NONE."""
    ground: int
    cost: float
    takes: tuple
    """The hangar slots that its check takes, and the through value that it gives up."""


def best_cost(instance):
    """The least cost of a valid plan, or infinity."""
    return _optimum(instance)[0]


def best_plan(instance):
    """A valid plan of the least cost, or None."""
    return _optimum(instance)[1]


def _optimum(instance):
    commerce = Commerce(instance)
    plain = without_commerce(instance)
    search = _PeriodSearch(plain) if plain.period else _WeekSearch(plain)
    best = None
    least = math.inf
    covers = [(search.bound(chains) + commerce.cost(chains), chains) for chains in search.covers()]
    for bound, chains in sorted(covers):
        if bound >= least:
            break
        if not all(search.placements(chain) for chain in chains):
            continue
        for placements in product(*map(search.placements, chains)):
            if bound + sum(stay.cost for stays in placements for stay in stays) < least:
                plan = search.plan(chains, placements)
                verdict = verify(plain, plan)
                if verdict.valid and (cost := verdict.cost + commerce.cost(chains)) < least:
                    best = plan
                    least = float(cost)
    return least, best


class _Search:
    """What the two searches share."""

    def __init__(self, instance):
        self.instance = instance
        self.flights = instance.flights
        self.kinds = kinds_by_fleet(instance)
        self.base_of = base_rows(instance)
        self.forced = set(instance.connections.first.tolist())
        throughs = instance.throughs
        pairs = zip(throughs.first.tolist(), throughs.second.tolist(), strict=True)
        self.through_value = dict(zip(pairs, throughs.value.tolist(), strict=True))
        self.flown_by_fleet = [list(self._flown(fleet)) for fleet in range(len(instance.fleets))]
        self.placements = cache(self._placements)
        self.least_cost = cache(self._least_cost)

    def _flown(self, fleet):
        flights = self.flights
        options = self.instance.options.take(self.instance.options.fleet == fleet)
        turns = self.instance.turns_after(options.flight, options.fleet)
        for row, flight in enumerate(options.flight.tolist()):
            earliest = -(flights.earlier[flight] // SHIFT_STEP) * SHIFT_STEP
            for shift in range(earliest, flights.later[flight] + 1, SHIFT_STEP):
                leaves = int(flights.departure[flight]) + shift
                lands = leaves + int(options.block[row])
                cost = options.cost[row] - options.revenue[row]
                cost += abs(shift) * flights.shift_cost[flight]
                yield _Flown(flight, shift, leaves, lands, lands + int(turns[row]), float(cost))

    def bound(self, chains):
        """The cost with every through value earned, and without checks, aircraft or odd fleets."""
        flown = {each.flight for chain in chains for each in chain.flown}
        drop_costs = enumerate(self.flights.drop_cost.tolist())
        dropped = sum(cost for flight, cost in drop_costs if flight not in flown)
        return dropped + sum(map(self.least_cost, chains))

    def _least_cost(self, chain):
        flights = [each.flight for each in chain.flown]
        pairs = zip(flights, flights[1:] + flights[:1], strict=True)
        earned = sum(self.through_value.get(pair, 0) for pair in pairs)
        return sum(each.cost for each in chain.flown) - earned

    def _placements(self, chain):
        """The valid ways to check a chain, but for those that cost and take more than another."""
        found = {}
        candidates = product(*self.stays(chain))
        for stays in sorted(candidates, key=lambda stays: sum(stay.cost for stay in stays)):
            takes = Counter(taken for stay in stays for taken in stay.takes)
            takes["minutes"] = sum(stay.ground for stay in stays)
            if not any(other <= takes for other in found.values()) and self.holds(chain, stays):
                found[stays] = takes
        return list(found)

    def checks(self, fleet, station, *, free, grounds, since, through):
        """Each kind of check that a stay can hold, in the shortest of some lengths that does."""
        bases = self.instance.bases
        night = (since - NOON) // DAY
        night = night if self.instance.period else night % DAYS
        for level, kind in enumerate(self.kinds[fleet]):
            base = self.base_of.get((fleet, kind.name, station))
            if base is None:
                continue
            takes = [through] if through in self.through_value else []
            if station in self.instance.hangars.station:
                takes += [(station, name, night) for name in sorted({"", kind.name})]
            for ground in grounds:
                open_for = longest_open(free, since + ground, bases.opens[base], bases.closes[base])
                if open_for >= kind.minutes:
                    yield _Stay(level, ground, float(bases.check_cost[base]), tuple(takes))
                    break

    def columns(self, chains, placements):
        """By row of a plan, its chain, flight and stay. Then the columns that every plan has."""
        rows = [
            (chain, flown, stay)
            for chain, stays in zip(chains, placements, strict=True)
            for flown, stay in zip(chain.flown, stays, strict=False)
        ]
        kinds = [self.kinds[chain.fleet][max(stay.level, 0)].name for chain, _, stay in rows]
        return rows, {
            "flight": self.flights.name[[flown.flight for _, flown, _ in rows]],
            "fleet": self.instance.fleets.name[[chain.fleet for chain, _, _ in rows]],
            "shift_minutes": np.array([flown.shift for _, flown, _ in rows], dtype=np.int64),
            "check_kind": np.array(kinds, dtype=object),
        }


class _WeekSearch(_Search):
    def covers(self):
        """Each set of rotations that share no flight."""
        covers = [((), frozenset())]
        for fleet, candidates in enumerate(self.flown_by_fleet):
            for first in candidates:
                for cycle in self._cycles((first,), candidates):
                    flights = {each.flight for each in cycle}
                    covers += [
                        ((*chains, _Chain(fleet, NONE, cycle)), flown | flights)
                        for chains, flown in covers
                        if not flown & flights
                    ]
        return [chains for chains, _ in covers]

    def _cycles(self, path, candidates):
        """The cycles that begin with a path, and have no lower flight than its first."""
        station = self.flights.destination[path[-1].flight]
        if station == self.flights.origin[path[0].flight]:
            yield path
        for following in candidates:
            is_new = all(following.flight != each.flight for each in path)
            is_there = self.flights.origin[following.flight] == station
            if is_new and is_there and following.flight > path[0].flight:
                yield from self._cycles((*path, following), candidates)

    def stays(self, chain):
        """A stay that is too short for its check lasts a week longer. Two weeks never help."""
        for flown, following in zip(chain.flown, chain.flown[1:] + chain.flown[:1], strict=True):
            turn = 0 if flown.flight in self.forced else flown.free - flown.lands
            ground = turn + (following.leaves - flown.lands - turn) % WEEK
            checks = self.checks(
                chain.fleet,
                int(self.flights.destination[flown.flight]),
                since=flown.lands,
                free=flown.free,
                grounds=(ground, ground + WEEK),
                through=(flown.flight, following.flight),
            )
            yield [_Stay(NONE, ground, 0.0, ()), *checks]

    def holds(self, chain, stays):
        """The verifier has the last word, but is too slow to be asked about every placement."""
        minutes = sum(each.lands - each.leaves for each in chain.flown)
        minutes += sum(stay.ground for stay in stays)
        if minutes > WEEK * self.instance.fleets.aircraft[chain.fleet]:
            return False
        levels = reversed(range(len(self.kinds[chain.fleet])))
        if not all(self._keeps_limits(chain, stays, level) for level in levels):
            return False
        return verify(self.instance, self.plan([chain], [stays]), partial=True).valid

    def _keeps_limits(self, chain, stays, level):
        kind = self.kinds[chain.fleet][level]
        ends = [number for number, stay in enumerate(stays) if stay.level >= level]
        if not ends:
            return kind.interval_days == math.inf
        route = None
        for number in range(ends[-1] + 1 - len(stays), ends[-1] + 1):
            flown = chain.flown[number]
            if route is None:
                now = flown.leaves
                route = Route((now // DAY + kind.interval_days) * DAY, block=0, cycles=0)
            block = flown.lands - flown.leaves
            route = Route(route.due, route.block + block, route.cycles + 1)
            if any(route_limits(kind, route, now + block, name="")):
                return False
            now += block + stays[number].ground
            if stays[number].level >= level:
                route = None
        return True

    def plan(self, chains, placements):
        rows, columns = self.columns(chains, placements)
        following = [each.flight for chain in chains for each in chain.flown[1:] + chain.flown[:1]]
        return Plan(
            next_flight=self.flights.name[following],
            ground_minutes=np.array([stay.ground for _, _, stay in rows], dtype=np.int64),
            check_after=np.array([stay.level != NONE for _, _, stay in rows], dtype=bool),
            **columns,
        )


class _PeriodSearch(_Search):
    def __init__(self, instance):
        super().__init__(instance)
        self.tails = instance.period.tails
        self.broken_rules = cache(self._broken_rules)

    def covers(self):
        """Each choice of a line for every tail, in which no flight is flown twice."""
        covers = [((), frozenset(), {})]
        for tail, fleet in enumerate(self.tails.fleet.tolist()):
            wider = []
            for line in self._lines((), fleet, self.tails.station[tail], self.tails.ready[tail]):
                chain = _Chain(fleet, tail, line)
                flights = {each.flight for each in line}
                shifts = self._shifts_of_series(line)
                wider += [
                    ((*chains, chain), flown | flights, others | shifts)
                    for chains, flown, others in covers
                    if not flown & flights and others | shifts == shifts | others
                ]
            covers = wider
        return [chains for chains, _, _ in covers]

    def _shifts_of_series(self, line):
        series = self.flights.series
        return {series[each.flight]: each.shift for each in line if series[each.flight]}

    def _lines(self, line, fleet, station, free):
        yield line
        shifts = self._shifts_of_series(line)
        for each in self.flown_by_fleet[fleet]:
            flight = each.flight
            is_there = self.flights.origin[flight] == station and each.leaves >= free
            moves_alike = shifts.get(self.flights.series[flight], each.shift) == each.shift
            if is_there and moves_alike and all(flight != other.flight for other in line):
                turned = each.lands if flight in self.forced else each.free
                yield from self._lines(
                    (*line, each), fleet, self.flights.destination[flight], turned
                )

    def stays(self, chain):
        ready = int(self.tails.ready[chain.tail])
        start = _Flown(NONE, 0, ready, ready, ready, 0.0)
        for flown, following in zip((start, *chain.flown), chain.flown, strict=False):
            ground = following.leaves - flown.lands
            checks = self.checks(
                chain.fleet,
                int(self.flights.origin[following.flight]),
                since=flown.lands,
                free=flown.free,
                grounds=(ground,),
                through=(flown.flight, following.flight),
            )
            yield [_Stay(NONE, ground, 0.0, ()), *checks]

    def holds(self, chain, stays):
        """Lines share their beginnings, so one verdict on a beginning rules many of them out."""
        broken = set()
        for count in range(1, len(stays) + 1):
            broken = self.broken_rules(chain._replace(flown=chain.flown[:count]), stays[:count])
            if broken.difference(_RULES_THAT_LATER_FLIGHTS_MEND):
                return False
        return not broken

    def _broken_rules(self, chain, stays):
        verdict = verify(self.instance, self.plan([chain], [stays]), partial=True)
        return {breach.rule for breach in verdict.breaches}

    def plan(self, chains, placements):
        rows, columns = self.columns(chains, placements)
        return Plan.dated(
            tail=self.tails.name[[chain.tail for chain, _, _ in rows]],
            check_before=np.array([stay.level != NONE for _, _, stay in rows], dtype=bool),
            **columns,
        )
