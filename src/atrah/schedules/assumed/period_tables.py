"""The tails and the ferries of a dated period that is being imported."""

import datetime
import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace

from atrah.io.formats import cells
from atrah.model.clock import DAY, time_of_day
from atrah.schedules.assumed.dated_ferries import append_ferries, bridge, gaps, restock, stocks
from atrah.schedules.assumed.fleets import rows_by_fleet
from atrah.schedules.assumed.movements import Fleet, Movement, Tail, date_of, lines_by_tail
from atrah.schedules.assumed.stock import Routes
from atrah.schedules.assumed.tails import (
    assumed_tails,
    ferried_beforehand,
    first_needs,
    named_tails,
    with_spares,
)
from atrah.schedules.legs.account import some_of
from atrah.schedules.legs.clock import Columns
from atrah.schedules.legs.legs import Schedule


def movements_of(flights: Columns) -> list[Movement]:
    """Each flight with its planned type. One that has none gets the most common."""
    return [
        Movement(
            flights["origin"][row],
            flights["destination"][row],
            _departure(flights, row),
            flights["block_minutes"][row],
            fleet,
            flights["tail"][row],
            flights["flight"][row],
        )
        for fleet, rows in rows_by_fleet(flights).items()
        for row in rows
    ]


def last_before(schedule: Schedule, flights: Sequence[Movement]) -> dict[str, Movement]:
    """Each tail's last leg before the period, on the clock of the period's flights."""
    first_in_utc = min(leg.utc_minute for leg in schedule.legs)
    to_clock = min(flight.departure for flight in flights) - first_in_utc
    return {
        tail: Movement(leg.origin, leg.destination, leg.utc_minute + to_clock, leg.block, tail=tail)
        for tail, leg in schedule.last_before.items()
    }


class PeriodTables:
    """Places the tails, and offers ferries or tells where they would help."""

    def __init__(
        self,
        flights: Sequence[Movement],
        fleets: Mapping[str, Fleet],
        notes: list[str],
        *,
        with_ferries: bool,
        are_fleets_assumed: bool,
    ) -> None:
        self._flights = flights
        self._fleets = fleets
        self._notes = notes
        self._with_ferries = with_ferries
        self._are_fleets_assumed = are_fleets_assumed
        self._routes = Routes(flights)
        self._ferries: list[Movement] = []
        """Those without which the flights cannot all be flown as planned."""
        self._further_ferries: list[Movement] = []
        if are_fleets_assumed:  # an assumed range is widened to fit the ferries
            self._fleets = {name: replace(fleets[name], range_minutes=math.inf) for name in fleets}

    def first_positions(self, last_legs: Mapping[str, Movement]) -> list[Tail]:
        are_named = any(flight.tail for flight in self._flights)
        tails = self._named_tails(last_legs) if are_named else self._assumed_tails()
        self._notes.append("Assumed that every tail has just been checked as the period begins.")
        return tails

    def offer_ferries(self, tails: Sequence[Tail], made: dict[str, Columns]) -> None:
        """Add them to the tables that were `made`."""
        self._bridge_gaps(tails)
        unserved = []
        for stock in stocks([*self._flights, *self._ferries], tails, self._fleets, self._routes):
            unserved += restock(stock)
            self._further_ferries += [*stock.ferries, *stock.alternatives, *stock.ferries_home()]
        if unserved:
            self._notes.append(
                "Check this: even with ferries, no tail of the planned type was found for"
                f" {some_of([flight.name for flight in unserved])}. If `atrah solve` finds none"
                " of another type, add tails, or give these flights a drop_cost."
            )
        ferries = [
            ferry if ferry.fleet in self._fleets else ferry._replace(fleet="")
            for ferry in [*self._ferries, *self._further_ferries]
        ]
        if not ferries:
            self._notes.append("Offered no ferries, since none would help a stranded tail.")
            return
        append_ferries(made["flights"], ferries)
        self._notes.append(f"Offered ferries, which the plan takes or leaves: {len(ferries):,}.")
        if self._are_fleets_assumed:
            self._widen_ranges(made["fleets"], ferries)

    def advise_ferries(self, tails: Sequence[Tail]) -> None:
        """Tell where tails would be stranded without them."""
        advice = "Import again with --ferries, which offers empty flights where tails are stranded."
        found = list(gaps(self._flights, tails, self._fleets))
        if found:
            examples = [f"{tail.name} from {tail.station} to {leg.name}" for tail, leg in found]
            self._notes.append(
                "Check this: legs seem to be missing, since tails leave from other stations than"
                f" they landed at: {some_of(examples)}. {advice}"
            )
            return
        own_stocks = stocks(self._flights, tails, self._fleets, self._routes)
        unserved = [flight.name for stock in own_stocks if (flight := stock.first_unserved())]
        if unserved:
            cause = f"no tail of the planned type is there for {some_of(unserved)}"
            self._notes.append(f"Check this: {cause}. {advice}")

    def _named_tails(self, last_legs: Mapping[str, Movement]) -> list[Tail]:
        tails = named_tails(self._flights, last_legs, self._fleets, self._routes.start, self._notes)
        if not self._with_ferries:
            return tails
        lines = lines_by_tail(self._flights)
        moved = []
        for place, tail in enumerate(tails):
            if tail.name in last_legs:
                last = last_legs[tail.name]
                first = lines[tail.name][0]
                fleet = self._fleets[tail.fleet]
                tails[place] = ferried_beforehand(tail, last, first, fleet, self._routes)
            if tails[place] != tail:
                moved.append(tail.name)
        if moved:
            names = some_of(moved)
            self._notes.append(f"Assumed a ferry before the period to the first flight of {names}.")
        return tails

    def _assumed_tails(self) -> list[Tail]:
        needs, ferries, alternatives = first_needs(
            self._flights,
            self._fleets,
            self._routes,
            with_ferries=True,
        )
        if self._with_ferries:
            self._ferries += ferries
            self._further_ferries += alternatives
        elif ferries:
            fewer = sum(needed.total() for needed in needs.values())
            needs, _, _ = first_needs(self._flights, self._fleets, self._routes, with_ferries=False)
            more = sum(needed.total() for needed in needs.values())
            self._notes.append(
                f"Check this: stations do not balance, so the flights take {more:,} aircraft."
                f" With --ferries, which offers empty flights back, they take {fewer:,}."
            )
        sizes = {name: fleet.size for name, fleet in self._fleets.items()}
        if self._are_fleets_assumed:
            sizes = {name: with_spares(needs[name].total()) for name in sizes}
        ((busiest, _),) = Counter(flight.origin for flight in self._flights).most_common(1)
        return assumed_tails(needs, sizes, busiest, self._routes.start, self._notes)

    def _bridge_gaps(self, tails: Sequence[Tail]) -> None:
        found = list(gaps(self._flights, tails, self._fleets))
        bridges = [bridge(gap, self._fleets[gap.tail.fleet], self._routes) for gap in found]
        ferries = list(filter(None, bridges))
        self._ferries += ferries
        if found:
            self._notes.append(
                f"Gaps where a tail leaves from another station than it landed at: {len(found):,}."
                f" Time and range allow a ferry in {len(ferries):,} of them."
            )

    def _widen_ranges(self, fleets: Columns, ferries: Sequence[Movement]) -> None:
        for row, name in enumerate(fleets["fleet"]):
            longest = max((ferry.block for ferry in ferries if ferry.fleet == name), default=0)
            if longest > fleets["range_minutes"][row]:
                fleets["range_minutes"][row] = longest
                self._notes.append(f"Raised the range of {name} to that of its longest ferry.")


def tails_table(tails: Sequence[Tail]) -> Columns:
    return {
        "tail": [tail.name for tail in tails],
        "fleet": [tail.fleet for tail in tails],
        "station": [tail.station for tail in tails],
        "ready": [f"{date_of(tail.ready)} {time_of_day(tail.ready)}" for tail in tails],
    }


def _departure(flights: Columns, row: int) -> int:
    day = datetime.date.fromisoformat(flights["date"][row]).toordinal()
    return day * DAY + cells.time_of_day(flights["departure"][row])
