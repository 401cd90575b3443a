"""Lay a plan out as the records that the swaps work on, and read it back from them."""

import numpy as np

from atrah.engine.annealing import UNLIMITED, Arrivals, Records, build_records
from atrah.model.check_kinds import OWN
from atrah.model.clock import DAY, WEEK
from atrah.model.delay import LONG_STAY
from atrah.model.instance import Instance
from atrah.model.maintenance import booked_levels
from atrah.model.plan import Plan
from atrah.model.table import NONE, Flags, Ints, Names, totals
from atrah.model.verify.legs import Leg, legs_of
from atrah.model.verify.stays import Stay, lines_of
from atrah.polish.kinds import free_checks, kind_records, note_counters, shared_slots
from atrah.polish.records import FLIGHT, State
from atrah.polish.scenarios import Scenarios


class Layout:
    """A record for each flown flight and, in a dated period, one for each tail's start.

    The starts are numbered like flights, after those of the instance. A *row* is a position among
    the sorted records.
    """

    def __init__(self, instance: Instance, plan: Plan) -> None:
        self._instance = instance
        starts = _start_legs(instance)
        stays, legs = lines_of(instance, plan) if instance.period else ([], legs_of(instance, plan))
        legs |= starts
        flight = np.array(list(legs))
        records = _flight_records(instance, flight, list(legs.values()))
        kinds = kind_records(instance, records)
        _note_rests(records, kinds)
        if instance.period:
            _note_lines(instance, stays, records, flight)
            note_counters(instance, stays, kinds[len(legs) - len(starts) :])
        records["check"][records["levels"] == 0] = NONE
        records["preferred_check"] = records["check"]
        place = records["fleet"].astype(np.int64) * len(instance.stations) + records["station"]
        ready = records["departure"] + records["ready"]
        if not instance.period:
            ready %= WEEK
        order = np.lexsort((ready, place))
        self.records = records[order]
        self._kinds = kinds[order]
        self.flight_of_row: Ints = flight[order]
        # The last entry is for NONE.
        self._row_of_flight = np.full(len(instance.flights) + len(starts) + 1, NONE)
        self._row_of_flight[self.flight_of_row] = np.arange(len(order))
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
        own_delay = by_flight[self.flight_of_row].astype(np.float32)
        return State(
            flights=self.records,
            kinds=self._kinds,
            is_week=not period,
            spare_minutes=self._spare_minutes(),
            free_checks=free_checks(self._instance, self.records, self._kinds),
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
        shift = records["departure"] - instance.flights.departure[flown]
        if period := instance.period:
            before = self.records[records["previous"]]
            return Plan.dated(
                flight=names[flown],
                tail=period.tails.name[records["tail"]],
                check_before=before["check"] != NONE,
                fleet=fleet,
                shift_minutes=shift,
                check_kind=_check_names(instance, before),
            )
        return Plan(
            flight=names[flown],
            fleet=fleet,
            next_flight=names[self.flight_of_row[records["next"]]],
            ground_minutes=(records["until"] - records["lands"]).astype(np.int64),
            check_after=records["check"] != NONE,
            shift_minutes=shift,
            check_kind=_check_names(instance, records),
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


def _check_names(instance: Instance, records: Records) -> Names:
    """Name the kind of the check after each flight. No check has no name, as a fleet's own."""
    return instance.programme.kinds(records["fleet"], np.maximum(records["check"], OWN)).name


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
    is_checked = np.array([leg.checked for leg in legs])
    check_kind = np.array([leg.check_kind if leg.checked else "" for leg in legs], dtype=object)
    needs_checks = np.isfinite(instance.fleets.interval_days)
    is_tied = _is_tied(instance, flight, legs)
    return build_records(
        FLIGHT,
        len(legs),
        departure=departure,
        lands=block,
        ready=block + np.array([leg.turn for leg in legs]),
        block=block,
        cycles=np.where(flight < len(instance.flights), 1, 0),
        slot=shared_slots(instance, station, departure + block),
        levels=np.where(needs_checks, instance.programme.kind_counts, 0)[fleet],
        to_base=instance.base_rows()[fleet, station] != NONE,
        is_tied=is_tied,
        is_pinned=is_tied,
        fleet=fleet,
        station=station,
        next=[leg.next for leg in legs],
        previous=NONE,
        until=[leg.block + leg.ground for leg in legs],
        check=np.where(is_checked, instance.programme.levels_of(fleet, check_kind), NONE),
        booked=NONE,
        tail=NONE,
        fixed_tail=NONE,
        preferred=NONE,
        preferred_tail=NONE,
    )


def _is_tied(instance: Instance, flight: Ints, legs: list[Leg]) -> Flags:
    """Mark the flights whose connection is forced, or earns a through value."""
    throughs = set(zip(instance.throughs.first, instance.throughs.second, strict=True))
    earns = [
        (number, leg.next) in throughs and leg.ground < DAY and not leg.checked
        for number, leg in zip(flight.tolist(), legs, strict=True)
    ]
    return np.logical_or(earns, np.isin(flight, instance.connections.first))


def _note_rests(records: Records, kinds: Records) -> None:
    """Note when no delay passes any more: after a long stay, or after the quickest free check."""
    after_free_check = np.where(kinds["is_free"], kinds["checked"], UNLIMITED).min(axis=1)
    records["rested"] = np.minimum(after_free_check, records["lands"] + LONG_STAY)


def _note_lines(
    instance: Instance, stays_by_tail: list[list[Stay]], records: Records, flight: Ints
) -> None:
    """Link a period's records along the tails' lines, and note the tails' commitments."""
    tails = instance.dated.tails
    fixed_tail = np.append(instance.flights.fixed_tail, np.full(len(tails), NONE))
    records["fixed_tail"] = fixed_tail[flight]
    record_of = dict(zip(flight.tolist(), records, strict=True))
    booked = booked_levels(instance)
    for tail, stays in enumerate(stays_by_tail):
        start = record_of[len(instance.flights) + tail]
        kinds = instance.programme.of_fleet(tails.fleet[tail]).name.tolist()
        for stay in stays:
            record = start if stay.arrival == NONE else record_of[stay.arrival]
            is_last = stay.departure == NONE
            record["tail"] = tail
            record["next"] = stay.departure
            record["until"] = UNLIMITED if is_last else stay.until - record["departure"]
            record["check"] = kinds.index(stay.check_kind) if stay.checked else NONE
            # A stay that holds work or ends at an end station stays as it is, and with its tail.
            if stay.work or (is_last and tails.end_station[tail] != NONE):
                record["booked"] = booked[stay.work].max(initial=NONE)
                record["is_pinned"] = True
                record["fixed_tail"] = tail
