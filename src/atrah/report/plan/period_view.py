"""The tables of a dated plan: its flights, tails and checks."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from atrah.io.formats.write import blank_if_infinite
from atrah.model.check_kinds import OWN
from atrah.model.clock import DAY, time_of_day
from atrah.model.maintenance import check_from
from atrah.model.table import NONE, Flags, Floats, Ints, Names, totals
from atrah.model.verify.legs import option_rows
from atrah.model.verify.stays import Stay, lines_of
from atrah.report.plan.view import Columns, PlanView, select_rows

_NOON = DAY // 2


@dataclass(frozen=True)
class _StayColumns:
    """A stay on the ground for each row of `plan.csv`. The fields are those of `Stay`."""

    since: Ints
    free: Ints
    until: Floats
    departure: Ints
    checked: Flags
    check_kind: Names
    due: Floats
    block: Floats
    cycles: Ints

    @classmethod
    def of(cls, stays: list[Stay]) -> "_StayColumns":
        return cls(
            since=np.array([stay.since for stay in stays], dtype=np.int64),
            free=np.array([stay.free for stay in stays], dtype=np.int64),
            until=np.array([stay.until for stay in stays], dtype=float),
            departure=np.array([stay.departure for stay in stays], dtype=np.int64),
            checked=np.array([stay.checked for stay in stays], dtype=bool),
            check_kind=np.array([stay.check_kind for stay in stays], dtype=object),
            due=np.array([stay.routes[OWN].due for stay in stays], dtype=float),
            block=np.array([stay.routes[OWN].block for stay in stays], dtype=float),
            cycles=np.array([stay.routes[OWN].cycles for stay in stays], dtype=np.int64),
        )


@dataclass(frozen=True)
class PeriodView(PlanView):
    """A plan for a dated period. Its rows are in flying order, tail by tail."""

    @cached_property
    def flights(self) -> Columns:
        instance = self.instance
        period = instance.dated
        flights = instance.flights.take(self.flight)
        fleets = instance.fleets.take(self.fleet)
        options = instance.options.take(option_rows(instance, self.flight, self.fleet))
        after = self._stay_after
        is_last = after.departure == NONE
        return {
            "flight": flights.name,
            "tail": period.tails.name[self.tail],
            "check_before": self.has_check,
            "shift_minutes": self.departure - flights.departure,
            "check_kind": self._stay_before.check_kind,
            "fleet": fleets.name,
            "origin": instance.stations.name[flights.origin],
            "destination": instance.stations.name[flights.destination],
            "date": [period.date(minute) for minute in self.departure.tolist()],
            "departure": [time_of_day(minute) for minute in self.departure.tolist()],
            "arrival": [time_of_day(minute) for minute in after.since.tolist()],
            "block_minutes": options.block,
            "next_flight": np.where(is_last, "", instance.flights.name[after.departure]),
            "ground_minutes": blank_if_infinite(after.until - after.since),
            "cost": options.cost,
            "revenue": options.revenue,
            "check_starts": self._check_moments(self.check_start),
            "check_ends": self._check_moments(self.check_start + fleets.check),
            "check_due": [self._due_date(minute) for minute in after.due.tolist()],
            "block_hours_used": (after.block / 60).round(2),
            "cycles_used": after.cycles,
        }

    @cached_property
    def checks(self) -> Columns:
        rows = self.flights
        fleets = self.instance.fleets.take(self.fleet)
        stay = self._stay_before
        block_hours = stay.block / 60
        columns = {
            "station": rows["origin"],
            "night": [self.instance.dated.date(day * DAY) for day in self._evening.tolist()],
            "before_flight": rows["flight"],
            "tail": rows["tail"],
            "fleet": rows["fleet"],
            "check_starts": rows["check_starts"],
            "check_ends": rows["check_ends"],
            "route_block_hours": block_hours.round(2),
            "route_cycles": stay.cycles,
            "interval_margin_hours": blank_if_infinite(((stay.due - stay.since) / 60).round(2)),
            "block_hours_margin": blank_if_infinite(
                (fleets.max_block_hours - block_hours).round(2)
            ),
            "cycles_margin": blank_if_infinite(fleets.max_cycles - stay.cycles),
        }
        return select_rows(columns, self.has_check)

    def sheets(self) -> dict[str, Columns]:
        return {
            "flights": self.flights,
            "tails": self.tails,
            "checks": self.checks,
            "fleets": self.fleets,
            "costs": self.costs,
            "dropped": self.dropped,
        }

    @property
    def days(self) -> int:
        return self.instance.dated.days

    @property
    def night_names(self) -> list[str]:
        """The first night is that in which the period begins, so it is named for the day before."""
        return [self.month_and_day(day) for day in range(-1, self.days)]

    @cached_property
    def flight(self) -> Ints:
        return self._stay_before.departure

    @cached_property
    def fleet(self) -> Ints:
        return self.instance.dated.tails.fleet[self.tail]

    @cached_property
    def departure(self) -> Ints:
        return self._stay_before.until.astype(np.int64)

    @cached_property
    def has_check(self) -> Flags:
        return self._stay_before.checked

    @cached_property
    def check_station(self) -> Ints:
        return self.instance.flights.origin[self.flight]

    @cached_property
    def check_start(self) -> Ints:
        return check_from(self.instance, self.fleet, self.check_station, self._stay_before.free)

    @cached_property
    def check_night(self) -> Ints:
        return np.maximum(self._evening + 1, 0)

    @cached_property
    def stays(self) -> list[list[Stay]]:
        """The stays on the ground, by tail. A flight lies between each stay and the next."""
        return lines_of(self.instance, self.outcome.plan).stays

    @cached_property
    def tail(self) -> Ints:
        """The tail's number in the instance, by row."""
        flight_counts = [len(stays) - 1 for stays in self.stays]
        return np.repeat(np.arange(len(self.stays)), flight_counts)

    @cached_property
    def tails(self) -> Columns:
        """A row for each tail, with what it flies and how it ends the period."""
        tails = self.instance.dated.tails
        block_minutes = totals(self.tail, self.flights["block_minutes"], len(tails))
        last_stays = [stays[-1] for stays in self.stays]
        return {
            "tail": tails.name,
            "fleet": self.instance.fleets.name[tails.fleet],
            "flights": np.bincount(self.tail, minlength=len(tails)),
            "checks": totals(self.tail, self.has_check, len(tails)),
            "block_hours": (block_minutes / 60).round(2),
            "profit": totals(self.tail, self.profit, len(tails)).round(2),
            "ends_at": self.instance.stations.name[[stay.station for stay in last_stays]],
            "check_due": [
                "" if stay.is_fresh else self._due_date(stay.routes[OWN].due) for stay in last_stays
            ],
        }

    def month_and_day(self, day: int) -> str:
        """Write a day of the period, of which the first is 0, as MM-DD."""
        _, _, without_year = self.instance.dated.date(day * DAY).partition("-")
        return without_year

    @cached_property
    def _stay_before(self) -> _StayColumns:
        return _StayColumns.of([stay for stays in self.stays for stay in stays[:-1]])

    @cached_property
    def _stay_after(self) -> _StayColumns:
        return _StayColumns.of([stay for stays in self.stays for stay in stays[1:]])

    @cached_property
    def _evening(self) -> Ints:
        """The day on which the night of a row's check begins. Nights run from noon to noon."""
        return (self._stay_before.since - _NOON) // DAY

    def _check_moments(self, minutes: Ints) -> list[str]:
        return [
            self.instance.dated.moment(minute) if has_check else ""
            for minute, has_check in zip(minutes.tolist(), self.has_check, strict=True)
        ]

    def _due_date(self, minute: float) -> str:
        """A route is due at a midnight, which is written as the day that ends then."""
        return self.instance.dated.date(int(minute) - 1) if math.isfinite(minute) else ""
