"""Lay a plan out as the records that the swaps work on, and read it back from them."""

from typing import Any

import numpy as np

from atrah.engine.annealing import UNLIMITED, Arrivals, Records, build_records
from atrah.model.check_kinds import OWN
from atrah.model.clock import DAY, DAYS, WEEK
from atrah.model.delay import LONG_STAY, flown_legs
from atrah.model.instance import Instance
from atrah.model.maintenance import hangar_slot, wait_for_check
from atrah.model.plan import Plan
from atrah.model.table import NONE, Flags, Ints, totals
from atrah.model.verify.legs import Leg
from atrah.model.verify.stays import Stay, lines_of
from atrah.polish.records import BOOKED, CHECK, FLIGHT, NO_CHECK, State
from atrah.polish.scenarios import Scenarios

_NIGHTS = 1000
"""More than a dated period has. Nights this far apart share a slot, which can only bar a swap."""
_ROUNDING = 1e-6
"""In minutes. Hours that amount to whole minutes must not be rounded down by one."""


class Layout:
    """A record for each flown flight and, in a dated period, one for each tail's start.

    The starts are numbered like flights, after those of the instance. A *row* is a position among
    the sorted records.
    """

    def __init__(self, instance: Instance, plan: Plan) -> None:
        self._instance = instance
        starts = _start_legs(instance)
        legs = flown_legs(instance, plan) | starts
        flight = np.array(list(legs))
        records = _flight_records(instance, flight, list(legs.values()))
        if instance.period:
            _note_lines(instance, plan, records, flight)
        place = records["fleet"].astype(np.int64) * len(instance.stations) + records["station"]
        ready = records["departure"] + records["ready"]
        if not instance.period:
            ready %= WEEK
        order = np.lexsort((ready, place))
        self.records = records[order]
        self._flight_of_row: Ints = flight[order]
        # The last entry is for NONE.
        self._row_of_flight = np.full(len(instance.flights) + len(starts) + 1, NONE)
        self._row_of_flight[self._flight_of_row] = np.arange(len(order))
        self._link(Arrivals(place[order], ready[order]))

    def rows_by_name(self) -> dict[str, int]:
        """Map the name of each flown flight to its row."""
        flown = self._flown()
        names = self._instance.flights.name[flown]
        return dict(zip(names, self._row_of_flight[flown].tolist(), strict=True))

    def start_row(self, tail: int) -> int:
        """Return the row with which a tail's line begins."""
        return int(self._row_of_flight[len(self._instance.flights) + tail])

    def state(self, scenarios: Scenarios, connection_worth: float) -> State:
        """Make the state for the swaps. It shares the records, so `plan` follows what they do."""
        period = self._instance.period
        rows_without_delay = len(self._row_of_flight) - len(scenarios.own_delay)
        by_flight = np.pad(scenarios.own_delay, ((0, rows_without_delay), (0, 0)))
        own_delay = by_flight[self._flight_of_row].astype(np.float32)
        return State(
            flights=self.records,
            is_week=not period,
            spare_minutes=self._spare_minutes(),
            free_checks=self._free_checks(),
            banned=_banned_stations(self._instance),
            last_due=(period.days + 1) * DAY if period else NONE,
            own_delay=own_delay,
            total_delay=own_delay.copy(),
            scenario_weight=scenarios.weight,
            risk=scenarios.risk,
            scratch=np.zeros(own_delay.shape[1], np.float32),
            connection_worth=connection_worth,
        )

    def plan(self) -> Plan:
        """Read the plan from the records as they are now."""
        instance = self._instance
        flown = self._flown()
        records = self.records[self._row_of_flight[flown]]
        names = instance.flights.name
        fleet = instance.fleets.name[records["fleet"]]
        if period := instance.period:
            check_before = self.records["check"][records["previous"]] == CHECK
            return Plan.dated(names[flown], period.tails.name[records["tail"]], check_before, fleet)
        return Plan(
            flight=names[flown],
            fleet=fleet,
            next_flight=names[self._flight_of_row[records["next"]]],
            ground_minutes=(records["until"] - records["lands"]).astype(np.int64),
            check_after=records["check"] == CHECK,
            shift_minutes=records["departure"] - instance.flights.departure[flown],
        )

    def _flown(self) -> Ints:
        return np.flatnonzero(self._row_of_flight[: len(self._instance.flights)] != NONE)

    def _link(self, arrivals: Arrivals) -> None:
        """Turn the successors from flights into rows, and note each row's neighbours."""
        following = self._row_of_flight[self.records["next"]]
        linked = np.flatnonzero(following != NONE)
        self.records["next"] = following
        self.records["previous"][following[linked]] = linked
        self.records["first_arrival"] = arrivals.first_at_place()
        self.records["arrivals"] = arrivals.count_at_place()

    def _spare_minutes(self) -> Ints:
        """Count each fleet's spare minutes. A fleet that pays for its aircraft may use none."""
        fleets = self._instance.fleets
        used = totals(self.records["fleet"], self.records["until"], len(fleets)).astype(np.int64)
        return np.where(fleets.aircraft_cost == 0, fleets.aircraft * WEEK - used, 0)

    def _free_checks(self) -> Ints:
        room = np.repeat(self._instance.hangars.checks_per_night, _nights(self._instance))
        free_checks = np.append(room, UNLIMITED)
        np.subtract.at(free_checks, self.records["slot"][self.records["check"] == CHECK], 1)
        return free_checks


def _nights(instance: Instance) -> int:
    return _NIGHTS if instance.period else DAYS


def _banned_stations(instance: Instance) -> Flags:
    period = instance.period
    banned = np.zeros((len(period.tails) if period else 0, len(instance.stations)), dtype=bool)
    if period:
        banned[period.bans.tail, period.bans.station] = True
    return banned


def _start_legs(instance: Instance) -> dict[int, Leg]:
    """Make a leg for each tail that takes no time, and lands when and where the tail is ready."""
    if not instance.period:
        return {}
    tails = instance.period.tails
    return {
        len(instance.flights) + tail: Leg(
            name=tails.name[tail],
            fleet=int(tails.fleet[tail]),
            origin=int(tails.station[tail]),
            destination=int(tails.station[tail]),
            departure=int(tails.ready[tail]),
            block=0,
            cost=0.0,
            next=NONE,
            ground=0,
            checked=False,
            shift=0,
            check_kind="",
            turn=0,
        )
        for tail in range(len(tails))
    }


def _flight_records(instance: Instance, flight: Ints, legs: list[Leg]) -> Records:
    """Make a record of each flight's leg. Its `next` is still a flight, and not a row."""
    fleet = np.array([leg.fleet for leg in legs])
    station = np.array([leg.destination for leg in legs])
    departure = np.array([leg.departure for leg in legs])
    block = np.array([leg.block for leg in legs])
    is_flight = flight < len(instance.flights)
    records = build_records(
        FLIGHT,
        len(legs),
        departure=departure,
        lands=block,
        ready=block + np.where(is_flight, instance.turn_times()[fleet, station], 0),
        block=block,
        cycles=np.where(is_flight, 1, 0),
        is_pinned=_is_pinned(instance, flight, legs),
        fleet=fleet,
        station=station,
        next=[leg.next for leg in legs],
        previous=NONE,
        until=[leg.block + leg.ground for leg in legs],
        check=[CHECK if leg.checked else NO_CHECK for leg in legs],
        tail=NONE,
        fixed_tail=NONE,
        preferred=NONE,
        preferred_tail=NONE,
    )
    _note_check_rules(instance, records)
    return records


def _is_pinned(instance: Instance, flight: Ints, legs: list[Leg]) -> Flags:
    """Mark the flights whose connection is forced, or earns a through value."""
    throughs = set(zip(instance.throughs.first, instance.throughs.second, strict=True))
    earns = [
        (number, leg.next) in throughs and leg.ground < DAY and not leg.checked
        for number, leg in zip(flight.tolist(), legs, strict=True)
    ]
    return np.logical_or(earns, np.isin(flight, instance.connections.first))


def _note_check_rules(instance: Instance, records: Records) -> None:
    """Fill in the limits of each flight's route, and what a check after the flight would take."""
    fleet = records["fleet"].astype(np.int64)
    station = records["station"].astype(np.int64)
    departure = records["departure"].astype(np.int64)
    fleets = instance.fleets.take(fleet)
    needs_checks = np.isfinite(fleets.interval_days)
    records["needs_checks"] = needs_checks
    records["check"][~needs_checks] = NO_CHECK
    records["due"] = np.minimum(fleets.interval_days * DAY - departure % DAY, UNLIMITED)
    records["max_block"] = np.minimum(60 * fleets.max_block_hours, UNLIMITED)
    records["max_cycles"] = np.minimum(fleets.max_cycles, UNLIMITED)
    records["to_base"] = instance.base_rows()[fleet, station] != NONE

    wait = wait_for_check(instance, fleet, station, departure + records["ready"])
    can_check = needs_checks & (wait != NONE)
    checked = np.minimum(records["ready"] + wait + fleets.check, UNLIMITED)
    slot = hangar_slot(instance, station, departure + records["lands"], _nights(instance))
    is_free = can_check & (slot == NONE) & (instance.check_costs()[fleet, station] <= 0)
    records["checked"] = np.where(can_check, checked, NONE)
    records["slot"] = slot
    records["has_free_check"] = is_free
    long_stay = records["lands"] + LONG_STAY
    records["rested"] = np.where(is_free, np.minimum(checked, long_stay), long_stay)


def _note_lines(instance: Instance, plan: Plan, records: Records, flight: Ints) -> None:
    """Link a period's records along the tails' lines, and note the tails' commitments."""
    tails = instance.dated.tails
    fixed_tail = np.append(instance.flights.fixed_tail, np.full(len(tails), NONE))
    records["fixed_tail"] = fixed_tail[flight]
    record_of = dict(zip(flight.tolist(), records, strict=True))
    for tail, stays in enumerate(lines_of(instance, plan).stays):
        start = record_of[len(instance.flights) + tail]
        _note_counters(start, stays[0], instance.fleets.max_block_hours[tails.fleet[tail]])
        for stay in stays:
            record = start if stay.arrival == NONE else record_of[stay.arrival]
            is_last = stay.departure == NONE
            record["tail"] = tail
            record["next"] = stay.departure
            record["until"] = UNLIMITED if is_last else stay.until - record["departure"]
            record["check"] = _check_in(stay)
            # A stay that holds work or ends at an end station stays as it is, and with its tail.
            if stay.work or (is_last and tails.end_station[tail] != NONE):
                record["is_pinned"] = True
                record["fixed_tail"] = tail


def _note_counters(start: Any, first_stay: Stay, max_block_hours: float) -> None:
    """Give the record of a tail's start what its route has used before the period."""
    start["due"] = min(max(first_stay.routes[OWN].due - first_stay.since, 0), UNLIMITED)
    block_left = 60 * max_block_hours - first_stay.routes[OWN].block + _ROUNDING
    start["block"] = start["max_block"] - int(np.clip(block_left, 0, start["max_block"]))
    start["cycles"] = min(first_stay.routes[OWN].cycles, start["max_cycles"])


def _check_in(stay: Stay) -> int:
    if stay.checked:
        return CHECK
    return BOOKED if stay.is_fresh else NO_CHECK
