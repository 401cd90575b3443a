"""The airline's own assignment as a plan, with the checks that its record does not show."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from atrah.io.formats.write import Columns
from atrah.model.clock import DAY
from atrah.model.instance import Bases, Instance
from atrah.model.plan import Plan
from atrah.model.table import NONE, positions
from atrah.model.verify import verify
from atrah.model.verify.legs import option_rows
from atrah.model.verify.rules import longest_open
from atrah.model.verify.stays import Stay, lines_of
from atrah.schedules.legs.account import some_of

SOURCE_PLAN = "source_plan.csv"


def with_bases_for(instance: Instance, tail_of: Mapping[str, str], notes: list[str]) -> Instance:
    """The instance with the further bases that the recorded tails need for their checks."""
    checks = _Checks(instance, tail_of, may_add_bases=True)
    if not checks.new_bases:
        return instance
    fleet, station = np.array(sorted(checks.new_bases)).T
    always_open = np.zeros(len(fleet), dtype=np.int64)
    added = Bases(fleet, station, always_open, always_open).columns()
    columns = {name: np.append(old, added[name]) for name, old in instance.bases.columns().items()}
    names = ", ".join(instance.stations.name[np.unique(station)])
    notes.append(f"Assumed further bases, without which recorded tails would miss checks: {names}.")
    return replace(instance, bases=Bases(**columns))


def source_plan(instance: Instance, tail_of: Mapping[str, str], notes: list[str]) -> Columns:
    """The plan in which each flight has its recorded tail. A note says whether it is valid."""
    checked = _Checks(instance, tail_of, may_add_bases=False).checked
    departure = dict(zip(instance.flights.name, instance.flights.departure.tolist(), strict=True))
    names = sorted(_flyable(instance, tail_of), key=lambda name: (tail_of[name], departure[name]))
    plan = _plan(names, tail_of, checked)
    breaches = verify(instance, plan).breaches
    told = f"The airline's own assignment is in {SOURCE_PLAN}, with checks where they fit."
    if breaches:
        causes = some_of([breach.cause for breach in breaches], most=3)
        notes.append(f"{told} It is not valid as recorded, but `solve --start` takes it: {causes}.")
    else:
        notes.append(f"{told} It is valid.")
    if lacking := sorted((tail_of.keys() & departure.keys()) - set(names)):
        notes.append(
            "That plan lacks flights whose tail is not in tails.csv, or is of a fleet that may not"
            f" fly them: {some_of(lacking)}."
        )
    return _columns(instance, plan)


def _columns(instance: Instance, plan: Plan) -> Columns:
    """With the costs and next flights, by which plans are compared without their instance."""
    tails = instance.dated.tails
    fleet = tails.fleet[positions(plan.tail, tails.name)]
    option = option_rows(instance, positions(plan.flight, instance.flights.name), fleet)
    next_flight = np.full(len(plan), "", dtype=object)
    goes_on = np.flatnonzero(plan.tail[:-1] == plan.tail[1:])
    next_flight[goes_on] = plan.flight[goes_on + 1]
    return {
        "flight": plan.flight,
        "tail": plan.tail,
        "check_before": plan.check_before,
        "fleet": instance.fleets.name[fleet],
        "next_flight": next_flight,
        "cost": instance.options.cost[option],
        "revenue": instance.options.revenue[option],
    }


def _plan(flights: Sequence[str], tail_of: Mapping[str, str], checked: set[str]) -> Plan:
    return Plan.dated(
        np.array(flights, dtype=object),
        np.array([tail_of[name] for name in flights], dtype=object),
        np.array([name in checked for name in flights], dtype=bool),
    )


def _flyable(instance: Instance, tail_of: Mapping[str, str]) -> list[str]:
    """The flights whose recorded tail is in the instance, and of a fleet that may fly them."""
    tails = instance.dated.tails
    fleet_of = dict(zip(tails.name, tails.fleet.tolist(), strict=True))
    flights = instance.flights.name[instance.options.flight]
    options = zip(flights, instance.options.fleet, strict=True)
    return [name for name, fleet in options if fleet_of.get(tail_of.get(name)) == fleet]


class _Checks:
    """Each check goes into the last stay that can hold it before the route would break a limit."""

    def __init__(
        self,
        instance: Instance,
        tail_of: Mapping[str, str],
        *,
        may_add_bases: bool,
    ) -> None:
        self.checked: set[str] = set()
        """The flights with a check before them."""
        self.new_bases: set[tuple[int, int]] = set()
        """Each as a fleet and a station."""
        self._instance = instance
        self._may_add_bases = may_add_bases
        self._base_rows = instance.base_rows()
        self._departures = np.bincount(instance.flights.origin, minlength=len(instance.stations))
        hangars = instance.hangars
        self._room = dict(zip(hangars.station.tolist(), hangars.checks_per_night, strict=True))
        self._taken = Counter[tuple[int, int]]()
        lines = lines_of(instance, _plan(_flyable(instance, tail_of), tail_of, set()))
        self._legs = lines.legs
        for fleet, line in zip(instance.dated.tails.fleet.tolist(), lines.stays, strict=True):
            if len(line) > 1 and np.isfinite(instance.fleets.interval_days[fleet]):
                self._place(fleet, line)

    def _place(self, fleet: int, line: Sequence[Stay]) -> None:
        last_check = NONE
        while (too_late := self._first_breach(fleet, line, last_check)) is not None:
            in_time = range(too_late - 1, last_check, -1)
            # With no stay in time, the plan is invalid, and the next check still starts a route.
            choices = [*in_time, *range(too_late, len(line) - 1)]
            if self._may_add_bases and not any(self._holds(fleet, line[at]) for at in in_time):
                stays = [line[at] for at in in_time if self._is_long_enough(fleet, line[at])]
                if too_late == len(line) - 1 and self._is_only_away(fleet, line, last_check):
                    stays = stays or [line[-1]]
                if stays:
                    busiest = max(stays, key=lambda stay: self._departures[stay.station])
                    self.new_bases.add((fleet, busiest.station))
                    continue
            chosen = next((at for at in choices if self._holds(fleet, line[at])), None)
            if chosen is None:
                return
            last_check = chosen
            self._taken[_night(line[chosen])] += 1
            self.checked.add(self._legs[line[chosen].departure].name)

    def _first_breach(self, fleet: int, line: Sequence[Stay], last_check: int) -> int | None:
        """The first stay after the last check that the tail cannot reach, or cannot end in."""
        too_late, due = self._follow(fleet, line, last_check)
        if too_late is not None:
            return too_late
        is_safe = line[-1].is_fresh or self._is_base(fleet, line[-1].station)
        if not is_safe and due < (self._instance.dated.days + 1) * DAY:
            return len(line) - 1
        return None

    def _is_only_away(self, fleet: int, line: Sequence[Stay], last_check: int) -> bool:
        """Whether the route keeps its limits, so that a base at its end would make it valid."""
        too_late, _ = self._follow(fleet, line, last_check)
        return too_late is None

    def _follow(
        self,
        fleet: int,
        line: Sequence[Stay],
        last_check: int,
    ) -> tuple[int | None, float]:
        """The first stay that is reached past a limit, if any, and when the route is then due."""
        fleets = self._instance.fleets
        due = line[0].due
        block = line[0].block
        cycles = line[0].cycles
        for at in range(max(last_check, 0), len(line) - 1):
            leg = self._legs[line[at].departure]
            if at == last_check or line[at].is_fresh:
                due = (leg.departure // DAY + fleets.interval_days[fleet]) * DAY
                block = 0
                cycles = 0
            block += leg.block
            cycles += 1
            is_past_hours = block > 60 * fleets.max_block_hours[fleet]
            if is_past_hours or cycles > fleets.max_cycles[fleet] or line[at + 1].since > due:
                return at + 1, due
        return None, due

    def _is_base(self, fleet: int, station: int) -> bool:
        return self._base_rows[fleet, station] != NONE or (fleet, station) in self.new_bases

    def _holds(self, fleet: int, stay: Stay) -> bool:
        return self._is_base(fleet, stay.station) and self._is_long_enough(fleet, stay)

    def _is_long_enough(self, fleet: int, stay: Stay) -> bool:
        """Whether the stay has the time and the hangar for a check, were it at a base."""
        instance = self._instance
        is_full = self._taken[_night(stay)] >= self._room.get(stay.station, np.inf)
        if is_full or stay.arrival in instance.connections.first:
            return False
        minutes = stay.until - stay.free
        base = self._base_rows[fleet, stay.station]
        if base != NONE:
            hours = instance.bases.opens[base], instance.bases.closes[base]
            minutes = longest_open(stay.free, int(stay.until), *hours)
        return bool(minutes >= instance.fleets.check[fleet])


def _night(stay: Stay) -> tuple[int, int]:
    """The station and the night, noon to noon, for which a check in this stay counts."""
    return stay.station, (stay.since - DAY // 2) // DAY
