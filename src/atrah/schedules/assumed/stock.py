"""The aircraft that stand at each station as a period goes by, and the ferries that restock it."""

import math
import statistics
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple

import numpy as np

from atrah.io.airports import distance_km
from atrah.model.clock import DAY
from atrah.model.table import Flags
from atrah.schedules.assumed.movements import Fleet, Movement, Tail, first_midnight
from atrah.schedules.assumed.parameters import FERRY


class FerryTimes:
    """Block times for ferries, and the moments between which a ferry may leave."""

    def __init__(self, flights: Sequence[Movement]) -> None:
        self._shortest: dict[tuple[str, str], int] = {}
        for flight in sorted(flights, key=lambda flight: flight.block):
            self._shortest.setdefault((flight.origin, flight.destination), flight.block)
        self._usual = statistics.median_low(flight.block for flight in flights)
        # A ferry on another day than these would lengthen the period.
        self.start = first_midnight(flights)
        self.last_day = max(flight.departure for flight in flights) // DAY * DAY

    def block(self, origin: str, destination: str) -> int:
        """Time a ferry by the quickest flight there, or else back, or else by the distance."""
        for stations in ((origin, destination), (destination, origin)):
            if stations in self._shortest:
                return self._shortest[stations]
        km = distance_km(origin, destination)
        if math.isnan(km):
            return self._usual
        return FERRY.taxi_minutes + round(km / FERRY.km_a_minute)


class _Spell(NamedTuple):
    """The moments between which a station can spare an aircraft. `until` may be infinite."""

    since: float
    until: float


class _Offer(NamedTuple):
    """A ferry that a station could send, and for how long the station can spare its aircraft."""

    ferry: Movement
    spell: _Spell

    def rank(self) -> tuple[float, int, Movement]:
        """The best offer, which ranks lowest, is spared the longest and then is the nearest."""
        return -self.spell.until, self.ferry.block, self.ferry


class _Station:
    """Aircraft leave in the order in which they are ready: the nth departure takes the nth."""

    def __init__(self, ready: Iterable[int] = (), leaving: Iterable[Movement] = ()) -> None:
        self.ready = np.array([*sorted(ready), math.inf])
        """When each aircraft is ready. The last, which never is, stands for all that lack."""
        self._leaving = sorted(leaving, key=lambda movement: movement.departure)
        self._departures = np.array([movement.departure for movement in self._leaving], float)

    def receive(self, ready: int) -> None:
        self.ready = np.insert(self.ready, np.searchsorted(self.ready, ready), ready)

    def do_not_receive(self, ready: int) -> None:
        self.ready = np.delete(self.ready, np.searchsorted(self.ready, ready))

    def send(self, movement: Movement) -> None:
        place = self._gone_by(movement.departure)
        self._leaving.insert(place, movement)
        self._departures = np.insert(self._departures, place, movement.departure)

    def do_not_send(self, movement: Movement) -> None:
        place = self._leaving.index(movement)
        del self._leaving[place]
        self._departures = np.delete(self._departures, place)

    def first_unserved(self) -> Movement | None:
        unserved = np.flatnonzero(self._are_unserved(taken=0))
        return self._leaving[unserved[0]] if len(unserved) else None

    def spare_spell(self, moment: int) -> _Spell | None:
        """Find the spell round a moment in which an aircraft can be spared, if there is one."""
        gone = self._gone_by(moment)
        if self.ready[min(gone, len(self.ready) - 1)] > moment:
            return None
        needing_it = np.flatnonzero(self._are_unserved(taken=1))
        earlier = needing_it[needing_it < gone]
        later = needing_it[needing_it >= gone]
        since = self.ready[earlier[-1] + 1] if len(earlier) else self.ready[0]
        until = self._departures[later[0]] if len(later) else math.inf
        return _Spell(float(since), float(until))

    def left_over(self) -> list[int]:
        """List when each aircraft is ready that no departure takes."""
        return [int(ready) for ready in self.ready[len(self._leaving) : -1]]

    def _gone_by(self, moment: int) -> int:
        return int(np.searchsorted(self._departures, moment, side="right"))

    def _are_unserved(self, taken: int) -> Flags:
        """Tell for each departure whether it finds no aircraft once some are taken away."""
        aircraft = np.arange(len(self._departures)) + taken
        return np.asarray(self.ready.take(aircraft, mode="clip") > self._departures)


class Stock:
    """The aircraft of one fleet, any of which may take any departure. Checks are ignored."""

    def __init__(
        self,
        fleet: Fleet,
        movements: Iterable[Movement],
        tails: Iterable[Tail],
        times: FerryTimes,
    ) -> None:
        self._fleet = fleet
        self._times = times
        self.ferries: list[Movement] = []
        """The ferries that the stock counts on."""
        self.alternatives: list[Movement] = []
        """For some of those ferries, a copy that leaves as early as it can."""
        ready = defaultdict(list)
        leaving = defaultdict(list)
        for tail in tails:
            ready[tail.station].append(tail.ready)
        for movement in movements:
            leaving[movement.origin].append(movement)
            ready[movement.destination].append(fleet.ready_after(movement))
        names = sorted(ready.keys() | leaving.keys())
        self._stations = {name: _Station(ready[name], leaving[name]) for name in names}
        self._unserved = {name: self._stations[name].first_unserved() for name in names}

    def first_unserved(self) -> Movement | None:
        """Find the earliest departure that finds no aircraft."""
        unserved = filter(None, self._unserved.values())
        return min(unserved, key=lambda movement: movement.departure, default=None)

    def add_aircraft(self, station: str) -> None:
        """Put one more aircraft at a station from the start of the period."""
        self._stations[station].receive(self._times.start)
        self._review(station)

    def cancel(self, movement: Movement) -> None:
        """Take a movement out of the stock, so that it neither takes nor brings an aircraft."""
        self._stations[movement.origin].do_not_send(movement)
        self._stations[movement.destination].do_not_receive(self._fleet.ready_after(movement))
        self._review(movement.origin, movement.destination)

    def fetch_for(self, flight: Movement, among: Collection[str] | None = None) -> Movement | None:
        """Ferry an aircraft in from the nearest station that can spare one for the longest.

        If stations are given to choose `among`, they lend nothing that they will need again.
        """
        offers = []
        for name in self._stations if among is None else among:
            offer = self._offer_of(name, flight)
            if offer is None:
                continue
            is_spare_for_good = offer.spell.until == math.inf
            is_spare_for_now = offer.spell.until > flight.departure
            if is_spare_for_good or (among is None and is_spare_for_now):
                offers.append(offer)
        if not offers:
            return None
        ferry, spell = min(offers, key=_Offer.rank)
        earliest = max(int(spell.since), self._times.start)
        if ferry.departure - earliest >= FERRY.slack_for_two:
            self.alternatives.append(ferry._replace(departure=earliest))
        self.ferries.append(ferry)
        self._stations[ferry.origin].send(ferry)
        self._stations[ferry.destination].receive(self._fleet.ready_after(ferry))
        self._review(ferry.origin, ferry.destination)
        return ferry

    def ferries_home(self) -> list[Movement]:
        """Make a ferry to the nearest base for each aircraft that is left elsewhere for good."""
        fleet = self._fleet
        ferries = []
        for name, station in self._stations.items():
            blocks = {base: self._times.block(name, base) for base in fleet.bases}
            in_range = [base for base in blocks if fleet.reaches(name, base, blocks[base])]
            if name in fleet.bases or not in_range or not fleet.needs_checks:
                continue
            base = min(in_range, key=blocks.__getitem__)
            for ready in station.left_over():
                if self._times.start < ready < self._times.last_day:
                    ferries.append(Movement(name, base, ready, blocks[base], fleet.name))
        return ferries

    def _offer_of(self, origin: str, flight: Movement) -> _Offer | None:
        """Find the last ferry from a station that is in time for a flight, if one can go."""
        block = self._times.block(origin, flight.origin)
        departure = flight.departure - self._fleet.turn_at(flight.origin) - block
        if origin == flight.origin or departure < self._times.start:
            return None
        if not self._fleet.reaches(origin, flight.origin, block):
            return None
        spell = self._stations[origin].spare_spell(departure)
        if spell is None:
            return None
        return _Offer(Movement(origin, flight.origin, departure, block, self._fleet.name), spell)

    def _review(self, *names: str) -> None:
        for name in names:
            self._unserved[name] = self._stations[name].first_unserved()


def aircraft_needed(
    fleet: Fleet, flights: Sequence[Movement], times: FerryTimes, *, with_ferries: bool
) -> tuple[Counter[str], Stock]:
    """Count the aircraft that must start at each station, and give the stock that they make.

    Ferries go only from stations with too many arrivals to stations with too few.
    """
    surplus = Counter(flight.destination for flight in flights)
    surplus.subtract(flight.origin for flight in flights)
    stock = Stock(fleet, flights, [], times)
    needed = Counter[str]()
    while flight := stock.first_unserved():
        ferry = None
        if with_ferries and surplus[flight.origin] < 0:
            lenders = [station for station, count in surplus.items() if count > 0]
            ferry = stock.fetch_for(flight, among=lenders)
        if ferry:
            surplus[ferry.origin] -= 1
            surplus[ferry.destination] += 1
        else:
            needed[flight.origin] += 1
            stock.add_aircraft(flight.origin)
    return needed, stock
