"""The aircraft that stand at each station as a period goes by, and the ferries that restock it."""

import math
import statistics
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Sequence

import numpy as np

from atrah.io.airports import distance_km
from atrah.model.clock import DAY
from atrah.schedules.assumed.movements import Fleet, Movement, Tail

_TAXI_MINUTES = 30
_KM_A_MINUTE = 13
_WORTH_A_CHOICE = 300
"""Minutes, about those of a check. With as many to spare, a ferry is offered early and late."""


class Routes:
    """Block times for ferries, and the moments between which a ferry may leave."""

    def __init__(self, flights: Sequence[Movement]) -> None:
        self._shortest: dict[tuple[str, str], int] = {}
        for flight in sorted(flights, key=lambda flight: flight.block):
            self._shortest.setdefault((flight.origin, flight.destination), flight.block)
        self._usual = statistics.median_low(flight.block for flight in flights)
        # A ferry on another day than these would lengthen the period.
        self.start = min(flight.departure for flight in flights) // DAY * DAY
        self.last_day = max(flight.departure for flight in flights) // DAY * DAY

    def block(self, origin: str, destination: str) -> int:
        """That of the route's quickest flight, or of the way back, or else one for the distance."""
        for route in ((origin, destination), (destination, origin)):
            if route in self._shortest:
                return self._shortest[route]
        km = distance_km(origin, destination)
        if math.isnan(km):
            return self._usual
        return _TAXI_MINUTES + round(km / _KM_A_MINUTE)


class _Station:
    """Aircraft leave in the order in which they are ready: the nth departure takes the nth."""

    def __init__(self, ready: Iterable[int] = (), leaving: Iterable[Movement] = ()) -> None:
        self.ready = np.array([*sorted(ready), math.inf])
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

    def spare_spell(self, moment: int) -> tuple[float, float] | None:
        """From when and until when an aircraft can be spared, if one can at this moment."""
        gone = self._gone_by(moment)
        if self.ready[min(gone, len(self.ready) - 1)] > moment:
            return None
        needing_it = np.flatnonzero(self._are_unserved(taken=1))
        earlier = needing_it[needing_it < gone]
        later = needing_it[needing_it >= gone]
        since = self.ready[earlier[-1] + 1] if len(earlier) else self.ready[0]
        until = self._departures[later[0]] if len(later) else math.inf
        return float(since), float(until)

    def left_over(self) -> list[int]:
        """When each aircraft is ready that no departure takes."""
        return [int(ready) for ready in self.ready[len(self._leaving) : -1]]

    def _gone_by(self, moment: int) -> int:
        return int(np.searchsorted(self._departures, moment, side="right"))

    def _are_unserved(self, taken: int) -> np.ndarray:
        """For each departure, whether it finds no aircraft once some have been taken away."""
        aircraft = np.arange(len(self._departures)) + taken
        return np.asarray(self.ready.take(aircraft, mode="clip") > self._departures)


class Stock:
    """The aircraft of one fleet, any of which may take any departure. Checks are ignored."""

    def __init__(
        self,
        fleet: Fleet,
        movements: Iterable[Movement],
        tails: Iterable[Tail],
        routes: Routes,
    ) -> None:
        self._fleet = fleet
        self._routes = routes
        self.ferries: list[Movement] = []
        """Those that the stock counts on."""
        self.alternatives: list[Movement] = []
        """The same ferries, leaving as early as they can."""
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
        """The earliest departure that finds no aircraft."""
        unserved = filter(None, self._unserved.values())
        return min(unserved, key=lambda movement: movement.departure, default=None)

    def add_aircraft(self, station: str) -> None:
        self._stations[station].receive(self._routes.start)
        self._review(station)

    def cancel(self, movement: Movement) -> None:
        self._stations[movement.origin].do_not_send(movement)
        self._stations[movement.destination].do_not_receive(self._fleet.ready_after(movement))
        self._review(movement.origin, movement.destination)

    def fetch_for(self, flight: Movement, among: Collection[str] | None = None) -> Movement | None:
        """Ferry an aircraft in from the nearest station that can spare one for the longest.

        If stations are given to choose `among`, they lend nothing that they will need again.
        """
        offers = []
        for name in self._stations if among is None else among:
            ferry = self._last_ferry(name, flight)
            spell = self._stations[name].spare_spell(ferry.departure) if ferry else None
            if ferry and spell:
                since, until = spell
                if until == math.inf or (among is None and until > flight.departure):
                    offers.append((-until, ferry.block, ferry, since))
        if not offers:
            return None
        _, _, ferry, since = min(offers)
        earliest = max(int(since), self._routes.start)
        if ferry.departure - earliest >= _WORTH_A_CHOICE:
            self.alternatives.append(ferry._replace(departure=earliest))
        self.ferries.append(ferry)
        self._stations[ferry.origin].send(ferry)
        self._stations[ferry.destination].receive(self._fleet.ready_after(ferry))
        self._review(ferry.origin, ferry.destination)
        return ferry

    def ferries_home(self) -> list[Movement]:
        """To the nearest base, for each aircraft that a flight leaves elsewhere for good."""
        fleet = self._fleet
        ferries = []
        for name, station in self._stations.items():
            blocks = {base: self._routes.block(name, base) for base in fleet.bases}
            in_range = [base for base in blocks if fleet.reaches(name, base, blocks[base])]
            if name in fleet.bases or not in_range or not fleet.needs_checks:
                continue
            base = min(in_range, key=blocks.__getitem__)
            for ready in station.left_over():
                if self._routes.start < ready < self._routes.last_day:
                    ferries.append(Movement(name, base, ready, blocks[base], fleet.name))
        return ferries

    def _last_ferry(self, origin: str, flight: Movement) -> Movement | None:
        block = self._routes.block(origin, flight.origin)
        departure = flight.departure - self._fleet.turn_at(flight.origin) - block
        if origin == flight.origin or departure < self._routes.start:
            return None
        if not self._fleet.reaches(origin, flight.origin, block):
            return None
        return Movement(origin, flight.origin, departure, block, self._fleet.name)

    def _review(self, *names: str) -> None:
        for name in names:
            self._unserved[name] = self._stations[name].first_unserved()


def aircraft_needed(
    fleet: Fleet, flights: Sequence[Movement], routes: Routes, *, with_ferries: bool
) -> tuple[Counter[str], Stock]:
    """How many aircraft must start at each station, and the stock that they make.

    Ferries go only from stations with too many arrivals to stations with too few.
    """
    surplus = Counter(flight.destination for flight in flights)
    surplus.subtract(flight.origin for flight in flights)
    stock = Stock(fleet, flights, [], routes)
    needed = Counter[str]()
    while flight := stock.first_unserved():
        ferry = None
        if with_ferries and surplus[flight.origin] < 0:
            ferry = stock.fetch_for(flight, among=+surplus)
        if ferry:
            surplus[ferry.origin] -= 1
            surplus[ferry.destination] += 1
        else:
            needed[flight.origin] += 1
            stock.add_aircraft(flight.origin)
    return needed, stock
