"""A dated plan's flights, tails and checks: the tables that its files share."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from atrah.io.formats.write import blank_if_infinite
from atrah.model.clock import DAY, time_of_day
from atrah.model.maintenance import check_from
from atrah.model.table import NONE, Ints, totals
from atrah.model.verify.legs import option_rows
from atrah.model.verify.stays import Stay, lines_of
from atrah.report.plan.view import Columns, PlanView


@dataclass(frozen=True)
class PeriodView(PlanView):
    @cached_property
    def lines(self) -> list[list[Stay]]:
        return lines_of(self.instance, self.outcome.plan).stays

    @cached_property
    def tail(self) -> Ints:
        """For each row of `plan.csv`."""
        return np.repeat(np.arange(len(self.lines)), [len(line) - 1 for line in self.lines])

    def _stays(self, field: str, *, after: bool) -> np.ndarray:
        """Of the stay before or after each row's flight."""
        stays = (stay for line in self.lines for stay in (line[1:] if after else line[:-1]))
        return np.fromiter(
            (getattr(stay, field) for stay in stays), Stay.__annotations__[field], len(self.tail)
        )

    @cached_property
    def flight(self) -> Ints:
        return self._stays("departure", after=False)

    @cached_property
    def fleet(self) -> Ints:
        return self.instance.dated.tails.fleet[self.tail]

    @cached_property
    def departure(self) -> Ints:
        return self.instance.flights.departure[self.flight]

    @cached_property
    def check_start(self) -> Ints:
        """Of a check before each flight, whether or not there is one."""
        return check_from(
            self.instance, self.fleet, self.check_station, self._stays("free", after=False)
        )

    @cached_property
    def check_station(self) -> Ints:
        return self.instance.flights.origin[self.flight]

    @cached_property
    def night(self) -> Ints:
        return np.asarray((self._stays("since", after=False) - DAY // 2) // DAY)

    @cached_property
    def checked(self) -> np.ndarray:
        return self._stays("checked", after=False)

    @property
    def nights(self) -> list[str]:
        """With the one in which the period begins."""
        return [
            self.instance.dated.date(day * DAY)[5:] for day in range(-1, self.instance.dated.days)
        ]

    @cached_property
    def night_column(self) -> Ints:
        return np.maximum(self.night + 1, 0)

    @cached_property
    def flights(self) -> Columns:
        instance, period, fleets = (
            self.instance,
            self.instance.dated,
            self.instance.fleets.take(self.fleet),
        )
        flights = instance.flights.take(self.flight)
        options = instance.options.take(option_rows(instance, self.flight, self.fleet))
        landing, following, due = (
            self._stays(name, after=True) for name in ("since", "departure", "due")
        )
        hours, cycles = self._stays("block", after=True) / 60, self._stays("cycles", after=True)

        def of_checks(minutes: Ints) -> list[str]:
            return [
                period.moment(minute) if done else ""
                for minute, done in zip(minutes.tolist(), self.checked, strict=True)
            ]

        return {
            "flight": flights.name,
            "tail": period.tails.name[self.tail],
            "check_before": self.checked,
            "fleet": fleets.name,
            "origin": instance.stations.name[flights.origin],
            "destination": instance.stations.name[flights.destination],
            "date": list(map(period.date, flights.departure.tolist())),
            "departure": list(map(time_of_day, flights.departure.tolist())),
            "arrival": list(map(time_of_day, landing.tolist())),
            "block_minutes": options.block,
            "next_flight": np.where(following == NONE, "", instance.flights.name[following]),
            "ground_minutes": blank_if_infinite(self._stays("until", after=True) - landing),
            "cost": options.cost,
            "revenue": options.revenue,
            "check_starts": of_checks(self.check_start),
            "check_ends": of_checks(self.check_start + fleets.check),
            "check_due": [self.due_date(minute) for minute in due.tolist()],
            "block_hours_used": hours.round(2),
            "cycles_used": cycles,
        }

    def due_date(self, minute: float) -> str:
        return self.instance.dated.date(int(minute) - 1) if math.isfinite(minute) else ""

    @cached_property
    def tails(self) -> Columns:
        """What each does, and how it ends the period."""
        instance = self.instance
        rows = self.flights
        tails = self.instance.dated.tails
        last = [line[-1] for line in self.lines]
        return {
            "tail": tails.name,
            "fleet": instance.fleets.name[tails.fleet],
            "flights": np.bincount(self.tail, minlength=len(tails)),
            "checks": totals(self.tail, self.checked, len(tails)),
            "block_hours": (totals(self.tail, rows["block_minutes"], len(tails)) / 60).round(2),
            "profit": totals(self.tail, rows["revenue"] - rows["cost"], len(tails)).round(2),
            "ends_at": instance.stations.name[[stay.station for stay in last]],
            "check_due": ["" if stay.is_fresh else self.due_date(stay.due) for stay in last],
        }

    @cached_property
    def checks(self) -> Columns:
        """With the route that each ends."""
        rows, fleets = self.flights, self.instance.fleets.take(self.fleet)
        since, due, block, cycles = (
            self._stays(name, after=False) for name in ("since", "due", "block", "cycles")
        )
        columns = {
            "station": rows["origin"],
            "night": [self.instance.dated.date(night * DAY) for night in self.night.tolist()],
            "before_flight": rows["flight"],
            **{name: rows[name] for name in ("tail", "fleet", "check_starts", "check_ends")},
            "route_block_hours": (block / 60).round(2),
            "route_cycles": cycles,
            "interval_margin_hours": blank_if_infinite(((due - since) / 60).round(2)),
            "block_hours_margin": blank_if_infinite((fleets.max_block_hours - block / 60).round(2)),
            "cycles_margin": blank_if_infinite(fleets.max_cycles - cycles),
        }
        return {name: np.asarray(column)[self.checked] for name, column in columns.items()}

    def sheets(self) -> dict[str, Columns]:
        own = {
            "flights": self.flights,
            "tails": self.tails,
            "checks": self.checks,
            "fleets": self.fleets,
        }
        return own | {"costs": self.costs, "dropped": self.dropped}
