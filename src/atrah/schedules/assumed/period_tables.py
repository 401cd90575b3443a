"""The tails and the ferries of a dated period that is being imported."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

from atrah.model.clock import time_of_day
from atrah.schedules.assumed.fleets import rows_by_fleet, with_spares
from atrah.schedules.assumed.movements import Fleet, Movement, Tail, lines_by_tail
from atrah.schedules.assumed.period_ferries import append_ferries, bridge, gaps, restock, stocks
from atrah.schedules.assumed.stock import FerryTimes
from atrah.schedules.assumed.tails import (
    assumed_tails,
    ferried_beforehand,
    first_needs,
    named_tails,
)
from atrah.schedules.legs.account import some_of
from atrah.schedules.legs.flight_table import ListColumns, date_of, departures_of, extra_turns
from atrah.schedules.legs.legs import Schedule, busiest_station


def movements_of(flights: ListColumns) -> list[Movement]:
    """List the flights with their planned types. One that has none gets the most common."""
    departures = departures_of(flights)
    extra = extra_turns(flights)
    return [
        Movement(
            origin=flights["origin"][row],
            destination=flights["destination"][row],
            departure=departures[row],
            block=flights["block_minutes"][row],
            fleet=fleet,
            tail=flights["tail"][row],
            name=flights["flight"][row],
            extra_turn=extra[row],
        )
        for fleet, rows in rows_by_fleet(flights).items()
        for row in rows
    ]


def last_before(schedule: Schedule, flights: Sequence[Movement]) -> dict[str, Movement]:
    """Put each tail's last leg before the period on the clock of the period's flights."""
    first_in_utc = min(leg.utc_minute for leg in schedule.legs)
    to_clock = min(flight.departure for flight in flights) - first_in_utc
    return {
        tail: Movement(
            leg.origin,
            leg.destination,
            leg.utc_minute + to_clock,
            leg.block,
            tail=tail,
            extra_turn=leg.extra_turn,
        )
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
        self._times = FerryTimes(flights)
        self._ferries: list[Movement] = []
        """The ferries without which the flights cannot all be flown as planned."""
        self._further_ferries: list[Movement] = []
        """The ferries that only give the plan more to choose from."""
        if are_fleets_assumed:  # an assumed range is widened to fit the ferries
            self._fleets = {name: replace(fleets[name], range_minutes=math.inf) for name in fleets}

    def first_positions(self, last_legs: Mapping[str, Movement]) -> list[Tail]:
        """Place the tails that the flights name, or else assumed ones, as the period begins."""
        are_named = any(flight.tail for flight in self._flights)
        tails = self._named_tails(last_legs) if are_named else self._assumed_tails()
        self._notes.append("Assumed that every tail has just been checked as the period begins.")
        return tails

    def offer_ferries(self, tails: Sequence[Tail], tables: dict[str, ListColumns]) -> None:
        """Add ferries to the flights, and widen the assumed ranges of the fleets to fit them."""
        self._bridge_gaps(tails)
        unserved = []
        for stock in stocks([*self._flights, *self._ferries], tails, self._fleets, self._times):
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
        append_ferries(tables["flights"], ferries)
        self._notes.append(f"Offered ferries, which the plan takes or leaves: {len(ferries):,}.")
        if self._are_fleets_assumed:
            self._widen_ranges(tables["fleets"], ferries)

    def advise_ferries(self, tails: Sequence[Tail]) -> None:
        """Tell where tails would be stranded without ferries."""
        advice = "Import again with --ferries, which offers empty flights where tails are stranded."
        all_gaps = list(gaps(self._flights, tails, self._fleets))
        if all_gaps:
            examples = [f"{tail.name} from {tail.station} to {leg.name}" for tail, leg in all_gaps]
            self._notes.append(
                "Check this: legs seem to be missing, since tails leave from other stations than"
                f" they landed at: {some_of(examples)}. {advice}"
            )
            return
        fleet_stocks = stocks(self._flights, tails, self._fleets, self._times)
        first_unserved = [stock.first_unserved() for stock in fleet_stocks]
        unserved = [flight.name for flight in first_unserved if flight]
        if unserved:
            cause = f"no tail of the planned type is there for {some_of(unserved)}"
            self._notes.append(f"Check this: {cause}. {advice}")

    def _named_tails(self, last_legs: Mapping[str, Movement]) -> list[Tail]:
        tails = named_tails(self._flights, last_legs, self._fleets, self._times.start, self._notes)
        if not self._with_ferries:
            return tails
        lines = lines_by_tail(self._flights)
        moved = []
        for place, tail in enumerate(tails):
            if tail.name in last_legs:
                last = last_legs[tail.name]
                first = lines[tail.name][0]
                fleet = self._fleets[tail.fleet]
                tails[place] = ferried_beforehand(tail, last, first, fleet, self._times)
            if tails[place] != tail:
                moved.append(tail.name)
        if moved:
            names = some_of(moved)
            self._notes.append(f"Assumed a ferry before the period to the first flight of {names}.")
        return tails

    def _assumed_tails(self) -> list[Tail]:
        needs = first_needs(self._flights, self._fleets, self._times, with_ferries=True)
        if self._with_ferries:
            self._ferries += needs.ferries
            self._further_ferries += needs.alternatives
        elif needs.ferries:
            fewer = needs.total()
            needs = first_needs(self._flights, self._fleets, self._times, with_ferries=False)
            self._notes.append(
                "Check this: stations do not balance,"
                f" so the flights take {needs.total():,} aircraft."
                f" With --ferries, which offers empty flights back, they take {fewer:,}."
            )
        sizes = {name: fleet.size for name, fleet in self._fleets.items()}
        if self._are_fleets_assumed:
            sizes = {name: with_spares(needs.aircraft[name].total()) for name in sizes}
        busiest = busiest_station(flight.origin for flight in self._flights)
        return assumed_tails(needs.aircraft, sizes, busiest, self._times.start, self._notes)

    def _bridge_gaps(self, tails: Sequence[Tail]) -> None:
        all_gaps = list(gaps(self._flights, tails, self._fleets))
        bridges = [bridge(gap, self._fleets[gap.tail.fleet], self._times) for gap in all_gaps]
        ferries = list(filter(None, bridges))
        self._ferries += ferries
        if all_gaps:
            self._notes.append(
                "Gaps where a tail leaves from another station than it landed at:"
                f" {len(all_gaps):,}. Time and range allow a ferry in {len(ferries):,} of them."
            )

    def _widen_ranges(self, fleets: ListColumns, ferries: Sequence[Movement]) -> None:
        for row, name in enumerate(fleets["fleet"]):
            longest = max((ferry.block for ferry in ferries if ferry.fleet == name), default=0)
            if longest > fleets["range_minutes"][row]:
                fleets["range_minutes"][row] = longest
                self._notes.append(f"Raised the range of {name} to that of its longest ferry.")


def tails_table(tails: Sequence[Tail]) -> ListColumns:
    """Write the tails as the columns of `tails.csv`."""
    return {
        "tail": [tail.name for tail in tails],
        "fleet": [tail.fleet for tail in tails],
        "station": [tail.station for tail in tails],
        "ready": [f"{date_of(tail.ready)} {time_of_day(tail.ready)}" for tail in tails],
    }
