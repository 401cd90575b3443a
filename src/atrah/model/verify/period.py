"""The rules of a valid plan for a dated period."""

import math
from collections import Counter
from collections.abc import Iterator

from atrah.model.clock import DAY
from atrah.model.instance import Instance
from atrah.model.plan import Plan
from atrah.model.table import NONE
from atrah.model.verify.costs import cost_parts
from atrah.model.verify.legs import Legs
from atrah.model.verify.rules import forced_connections, longest_open
from atrah.model.verify.stays import Stay, lines_of
from atrah.model.verify.verdict import Breach, Verdict


def verify_period(instance: Instance, plan: Plan, *, partial: bool) -> Verdict:
    """A partial plan may also leave out tails, whose work and end stations then go unmet."""
    if breaches := list(_cover(instance, plan, partial)):
        return Verdict(breaches)
    (lines, legs), tails, bases = (
        lines_of(instance, plan),
        instance.dated.tails,
        instance.base_rows(),
    )
    for tail, line in enumerate(lines):
        if len(line) > 1 or not partial:
            rules = _Line(instance, tail, line, legs, bases[tails.fleet[tail]].tolist())
            breaches += [*rules.stays(), *rules.routes(), *rules.commitments()]
    breaches += [*forced_connections(instance, legs), *_hangars(instance, lines)]
    used = Counter(
        fleet for fleet, line in zip(tails.fleet.tolist(), lines, strict=True) if len(line) > 1
    )
    aircraft = {name: used[fleet] for fleet, name in enumerate(instance.fleets.name)}
    checks = (
        bases[tails.fleet[tail], stay.station]
        for tail, line in enumerate(lines)
        for stay in line
        if stay.checked
    )
    parts = cost_parts(instance, legs, aircraft)
    parts["checks"] = math.fsum(instance.bases.check_cost[base] for base in checks if base != NONE)
    return Verdict(breaches, math.fsum(parts.values()), aircraft, parts)


def _cover(instance: Instance, plan: Plan, partial: bool) -> Iterator[Breach]:
    flights, options, tails = instance.flights, instance.options, instance.dated.tails
    allowed = set(zip(flights.name[options.flight], options.fleet.tolist(), strict=True))
    known, flown, fleet_of = (
        set(flights.name),
        Counter(plan.flight),
        dict(zip(tails.name, tails.fleet, strict=True)),
    )
    for name, drop_cost in zip(flights.name, flights.drop_cost.tolist(), strict=True):
        if flown[name] > 1 or not (flown[name] or partial or drop_cost < math.inf):
            yield Breach(1, f"{name} is flown {flown[name]} times")
    for name, tail in zip(plan.flight, plan.tail, strict=True):
        if name not in known:
            yield Breach(1, f"{name} is not a flight of this period")
        elif tail not in fleet_of:
            yield Breach(12, f"{name} is flown by {tail!r}, and there is no such tail")
        elif (name, fleet_of[tail]) not in allowed:
            yield Breach(1, f"the fleet of {tail} is not an option for {name}")


class _Line:
    def __init__(
        self, instance: Instance, tail: int, stays: list[Stay], legs: Legs, bases: list[int]
    ) -> None:
        """`bases` has the row for each station, or NONE."""
        self._instance, self._period, self._tail = instance, instance.dated, tail
        self._stays, self._legs, self._bases = stays, legs, bases
        self._name, self._fleet = self._period.tails.name[tail], self._period.tails.fleet[tail]

    def stays(self) -> Iterator[Breach]:
        instance, bases = self._instance, self._instance.bases
        for stay in self._stays[:-1]:
            leg, rule = self._legs[stay.departure], 12 if stay.arrival == NONE else 2
            if leg.origin != stay.station:
                yield Breach(
                    rule,
                    f"{self._name} is at {instance.stations.name[stay.station]}, not where {leg.name} leaves",
                )
            if leg.departure < stay.since:
                yield Breach(rule, f"{self._name} is not there yet when {leg.name} leaves")
            elif leg.departure < stay.free and stay.arrival not in instance.connections.first:
                yield Breach(3, f"{self._name} has not turned when {leg.name} leaves")
            if stay.checked and (base := self._bases[stay.station]) == NONE:
                yield Breach(5, f"the check before {leg.name} is not at a base of its fleet")
            elif stay.checked:
                open_for = longest_open(
                    stay.free, leg.departure, bases.opens[base], bases.closes[base]
                )
                if open_for < instance.fleets.check[self._fleet]:
                    yield Breach(
                        5,
                        f"the stay before {leg.name} is too short for a check within opening hours",
                    )

    def routes(self) -> Iterator[Breach]:
        fleets = self._instance.fleets
        for stay in self._stays[1:]:
            if stay.is_fresh or stay.departure == NONE:
                route = f"the route of {self._name} up to {self._legs[stay.arrival].name}"
                if stay.since > stay.due:
                    yield Breach(6, f"{route} lands {stay.since - stay.due:.0f} minutes overdue")
                if stay.block > 60 * fleets.max_block_hours[self._fleet] + 1e-6:
                    yield Breach(8, f"{route} has {stay.block / 60:.2f} block hours")
                if stay.cycles > fleets.max_cycles[self._fleet]:
                    yield Breach(8, f"{route} has {stay.cycles} cycles")

    def commitments(self) -> Iterator[Breach]:
        period, stations, last = self._period, self._instance.stations.name, self._stays[-1]
        work, done = period.work, {at for stay in self._stays for at in stay.work}
        for at in sorted(set((work.tail == self._tail).nonzero()[0].tolist()) - done):
            times = f"from {period.moment(work.starts[at])} to {period.moment(work.ends[at])}"
            yield Breach(13, f"{self._name} is not at {stations[work.station[at]]} {times}")
        banned = set(period.bans.station[period.bans.tail == self._tail].tolist())
        for stay in self._stays[1:]:
            if stay.station in banned or self._instance.flights.fixed_tail[stay.arrival] not in (
                NONE,
                self._tail,
            ):
                yield Breach(14, f"{self._name} may not fly {self._legs[stay.arrival].name}")
        if (end := period.tails.end_station[self._tail]) not in (NONE, last.station):
            yield Breach(
                15, f"{self._name} ends at {stations[last.station]}, not at {stations[end]}"
            )
        is_safe = last.arrival == NONE or last.is_fresh or self._bases[last.station] != NONE
        if not is_safe and last.due < (period.days + 1) * DAY:
            yield Breach(
                15,
                f"{self._name} ends at {stations[last.station]}, with no day left to reach a base",
            )


def _hangars(instance: Instance, lines: list[list[Stay]]) -> Iterator[Breach]:
    room = dict(
        zip(
            instance.hangars.station.tolist(),
            instance.hangars.checks_per_night.tolist(),
            strict=True,
        )
    )
    checks = Counter(
        (stay.station, (stay.since - DAY // 2) // DAY)
        for line in lines
        for stay in line
        if stay.checked
    )
    for (station, night), count in checks.items():
        if count > room.get(station, count):
            place = f"{instance.stations.name[station]} in the night from {instance.dated.date(night * DAY)}"
            yield Breach(9, f"{count} checks at {place}, and room for {room[station]}")
