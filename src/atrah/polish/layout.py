"""A plan as the arrays that the moves work on, and back."""

import numpy as np

from atrah.model.clock import DAY, DAYS, WEEK
from atrah.model.delay import LONG_STAY, flown_legs
from atrah.model.instance import Instance
from atrah.model.maintenance import hangar_slot, wait_for_check
from atrah.model.plan import Plan
from atrah.model.table import NONE, Ints, totals
from atrah.model.verify.legs import Leg
from atrah.model.verify.stays import lines_of
from atrah.polish.moves import BOOKED, CHECK, FLIGHT, Flights, State
from atrah.polish.scenarios import Scenarios

_FAR = 2**29
_NIGHTS = 1000
"""More than a dated period has. Nights this far apart share their slots, which can only bar a swap."""


class Layout:
    """A row for each flown flight and, in a dated period, one for each tail as it begins."""

    def __init__(self, instance: Instance, plan: Plan) -> None:
        self._instance, flown = instance, flown_legs(instance, plan)
        legs = flown | _first_legs(instance)
        own = Leg(*(np.array(column) for column in zip(*legs.values(), strict=True)))  # type: ignore[arg-type]
        rows = _rows(instance, np.array(list(legs)), own)
        self.flight: Ints = np.array(list(legs))
        """By row. Tails come after the instance's flights."""
        if instance.period:
            _note_tails(instance, plan, rows, self.flight)
        ready = rows["departure"] + rows["ready"]
        order = np.lexsort(
            (ready if instance.period else ready % WEEK, rows["station"], rows["fleet"])
        )
        self.rows, self.flight = rows[order], self.flight[order]
        self.row = np.full(len(instance.flights) + len(legs) - len(flown) + 1, NONE)
        """By flight, and NONE for NONE."""
        self.row[self.flight] = np.arange(len(order))
        _link(self.rows, self.row[self.rows["next"]], len(instance.stations))

    def state(self, delays: Scenarios, kept_worth: float) -> State:
        instance, rows, period = self._instance, self.rows, self._instance.period
        used = totals(rows["fleet"], rows["until"], len(instance.fleets)).astype(np.int64)
        slots = np.append(
            np.repeat(instance.hangars.checks_per_night, _NIGHTS if period else DAYS), _FAR
        )
        np.subtract.at(slots, rows["slot"][rows["check"] == CHECK], 1)
        banned = np.zeros((len(period.tails) if period else 0, len(instance.stations)), dtype=bool)
        if period:
            banned[period.bans.tail, period.bans.station] = True
        own = np.pad(delays.own, ((0, len(self.row) - len(delays.own)), (0, 0)))[
            self.flight
        ].astype(np.float32)
        return State(
            rows,
            (instance.fleets.aircraft * WEEK - used) * (instance.fleets.aircraft_cost == 0),
            slots,
            banned,
            (period.days + 1) * DAY if period else NONE,
            own,
            own.copy(),
            delays.weight,
            delays.risk,
            np.zeros(own.shape[1], np.float32),
            kept_worth,
        )

    def plan(self) -> Plan:
        instance, flights = (
            self._instance,
            np.flatnonzero(self.row[: len(self._instance.flights)] != NONE),
        )
        rows, names = self.rows[self.row[flights]], instance.flights.name
        if period := instance.period:
            check_before, tail = self.rows["check"][rows["previous"]] == CHECK, rows["tail"]
            return Plan.dated(
                names[flights],
                period.tails.name[tail],
                check_before,
                instance.fleets.name[rows["fleet"]],
            )
        return Plan(
            names[flights],
            instance.fleets.name[rows["fleet"]],
            names[self.flight[rows["next"]]],
            (rows["until"] - rows["lands"]).astype(np.int64),
            rows["check"] == CHECK,
            rows["departure"] - instance.flights.departure[flights],
        )


def _first_legs(instance: Instance) -> dict[int, Leg]:
    if not instance.period:
        return {}
    tails = instance.period.tails
    rows = zip(
        tails.name, tails.fleet.tolist(), tails.station.tolist(), tails.ready.tolist(), strict=True
    )
    return {
        len(instance.flights) + at: Leg(
            name, fleet, station, station, ready, 0, 0.0, NONE, 0, False, 0
        )
        for at, (name, fleet, station, ready) in enumerate(rows)
    }


def _rows(instance: Instance, flight: Ints, legs: Leg) -> Flights:
    """`legs` has a column in each field. `next` is still told in flights."""
    fleet, station, departure, block = map(
        np.asarray, (legs.fleet, legs.destination, legs.departure, legs.block)
    )
    fleets, is_flight, throughs = (
        instance.fleets.take(fleet),
        flight < len(instance.flights),
        instance.throughs,
    )
    ready, base = (
        block + instance.turn_times()[fleet, station] * is_flight,
        instance.base_rows()[fleet, station],
    )
    wait = wait_for_check(instance, fleet, station, departure + ready)
    needs_checks = np.isfinite(fleets.interval_days)
    earns = np.isin(flight * _FAR + legs.next, throughs.first * _FAR + throughs.second)
    earns &= np.less(legs.ground, DAY) & np.logical_not(legs.checked)
    columns = {
        "departure": departure,
        "lands": block,
        "ready": ready,
        "checked": np.where((wait == NONE) | ~needs_checks, NONE, ready + wait + fleets.check),
        "due": fleets.interval_days * DAY - departure % DAY,
        "block": block,
        "cycles": is_flight,
        "max_block": 60 * fleets.max_block_hours,
        "max_cycles": fleets.max_cycles,
        "needs_checks": needs_checks,
        "slot": hangar_slot(
            instance, station, departure + block, _NIGHTS if instance.period else DAYS
        ),
        "has_fee": instance.check_costs()[fleet, station] > 0,
        "to_base": base != NONE,
        "fleet": fleet,
        "station": station,
        "next": legs.next,
        "until": block + legs.ground,
        "check": np.multiply(legs.checked, needs_checks),
        "pinned": earns | np.isin(flight, instance.connections.first),
        **dict.fromkeys(("tail", "owner", "wished", "wished_tail"), NONE),
    }
    rows = np.zeros(len(flight), FLIGHT)
    for name, column in columns.items():
        rows[name] = np.minimum(np.asarray(column, dtype=np.float64), _FAR)
    has_free_check = (rows["checked"] != NONE) & (rows["slot"] == NONE) & (rows["has_fee"] == 0)
    rows["rested"] = np.minimum(block + LONG_STAY, np.where(has_free_check, rows["checked"], _FAR))
    return rows


def _note_tails(instance: Instance, plan: Plan, rows: Flights, flight: Ints) -> None:
    """A stay that holds work or ends at an end station stays as it is, and with its tail."""
    period, row = instance.dated, dict(zip(flight.tolist(), rows, strict=True))
    fixed = np.append(instance.flights.fixed_tail, np.full(len(period.tails), NONE))
    rows["owner"] = fixed[flight]
    for tail, line in enumerate(lines_of(instance, plan).stays):
        first = row[len(instance.flights) + tail]
        first["due"] = min(max(line[0].due - line[0].since, 0), _FAR)
        left = 60 * instance.fleets.max_block_hours[first["fleet"]] - line[0].block + 1e-6
        first["block"] = first["max_block"] - int(np.clip(left, 0, first["max_block"]))
        first["cycles"] = min(line[0].cycles, first["max_cycles"])
        for stay in line:
            own, is_last = (
                first if stay.arrival == NONE else row[stay.arrival],
                stay.departure == NONE,
            )
            own["tail"], own["next"] = tail, stay.departure
            own["until"] = 2**30 if is_last else stay.until - own["departure"]
            own["check"] = CHECK if stay.checked else BOOKED * stay.is_fresh
            if stay.work or (is_last and period.tails.end_station[tail] != NONE):
                own["pinned"], own["owner"] = True, tail


def _link(rows: Flights, following: Ints, stations: int) -> None:
    rows["next"], rows["previous"], linked = following, NONE, np.flatnonzero(following != NONE)
    rows["previous"][following[linked]] = linked
    place = rows["fleet"].astype(np.int64) * stations + rows["station"]
    rows["station_first"] = np.searchsorted(place, place)
    rows["station_size"] = np.searchsorted(place, place, side="right") - rows["station_first"]
