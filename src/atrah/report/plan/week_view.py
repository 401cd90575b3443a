"""The tables of a weekly plan: its flights, rotations, checks and choices."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from atrah.model.clock import DAY_NAMES, DAYS, WEEK
from atrah.model.maintenance import earliest_check, night_of
from atrah.model.table import Flags, Ints, positions, totals
from atrah.report.plan.table import plan_table
from atrah.report.plan.view import Columns, PlanView, select_rows

_IN_FLIGHTS_SHEET = (
    "flight",
    "fleet",
    "next_flight",
    "ground_minutes",
    "check_after",
    "shift_minutes",
    "rotation",
    "week",
    "origin",
    "destination",
    "day",
    "departure",
    "arrival",
    "cost",
    "revenue",
)
_IN_CHECKS_SHEET = (
    "fleet",
    "rotation",
    "check_starts",
    "check_ends",
    "route_block_hours",
    "route_cycles",
    "interval_margin_hours",
    "block_hours_margin",
    "cycles_margin",
    "hangar_margin",
)
_IN_LISTS_OF_FLIGHTS = ("flight", "fleet", "origin", "destination", "day", "departure")


@dataclass(frozen=True)
class WeekView(PlanView):
    """A plan that repeats every week. Its rows are in flying order, rotation by rotation."""

    @cached_property
    def flights(self) -> Columns:
        return plan_table(self.instance, self.outcome.plan)

    @cached_property
    def checks(self) -> Columns:
        columns = {
            "station": self.flights["destination"],
            "night": np.array(self.night_names)[self.check_night],
            "after_flight": self.flights["flight"],
            **self._flight_columns(_IN_CHECKS_SHEET),
        }
        return select_rows(columns, self.has_check)

    def sheets(self) -> dict[str, Columns]:
        sheets = {
            "flights": self._flight_columns(_IN_FLIGHTS_SHEET),
            "rotations": self.rotations,
            "checks": self.checks,
            "fleets": self.fleets,
        }
        if self.instance.choices():
            sheets.update(costs=self.costs, moved=self.moved, dropped=self.dropped, odd=self.odd)
        else:
            del sheets["flights"]["shift_minutes"]
        return sheets

    @property
    def days(self) -> int:
        return DAYS

    @property
    def night_names(self) -> list[str]:
        return list(DAY_NAMES)

    @cached_property
    def flight(self) -> Ints:
        return positions(self.flights["flight"], self.instance.flights.name)

    @cached_property
    def fleet(self) -> Ints:
        return positions(self.flights["fleet"], self.instance.fleets.name)

    @cached_property
    def departure(self) -> Ints:
        scheduled = self.instance.flights.departure[self.flight]
        return np.asarray((scheduled + self.flights["shift_minutes"]) % WEEK)

    @cached_property
    def has_check(self) -> Flags:
        return np.asarray(self.flights["check_after"])

    @cached_property
    def check_station(self) -> Ints:
        return self.instance.flights.destination[self.flight]

    @cached_property
    def check_start(self) -> Ints:
        return earliest_check(self.instance, self.flight, self.fleet, self.landing)

    @cached_property
    def check_night(self) -> Ints:
        return night_of(self.landing)

    @cached_property
    def rotations(self) -> Columns:
        """A row for each rotation. It takes as many aircraft as it lasts weeks."""
        rows = self.flights
        rotation = rows["rotation"] - 1
        _, first_row = np.unique(rotation, return_index=True)
        count = len(first_row)
        minutes = totals(rotation, rows["block_minutes"] + rows["ground_minutes"], count)
        return {
            "rotation": rows["rotation"][first_row],
            "fleet": rows["fleet"][first_row],
            "aircraft": minutes.astype(np.int64) // WEEK,
            "flights": np.bincount(rotation),
            "checks": totals(rotation, self.has_check, count),
            "block_hours": (totals(rotation, rows["block_minutes"], count) / 60).round(2),
            "profit": totals(rotation, self.profit, count).round(2),
            "first_flight": rows["flight"][first_row],
        }

    @cached_property
    def moved(self) -> Columns:
        """The flights that leave at another time than the schedule's."""
        columns = self._flight_columns((*_IN_LISTS_OF_FLIGHTS, "shift_minutes"))
        return select_rows(columns, columns["shift_minutes"] != 0)

    @cached_property
    def odd(self) -> Columns:
        """The flights that are not on their series' main fleet."""
        flights = self.instance.flights.take(self.flight)
        odd_names = set(self.outcome.odd_flights)
        is_odd = np.array([name in odd_names for name in flights.name], dtype=bool)
        columns = self._flight_columns(_IN_LISTS_OF_FLIGHTS)
        columns.update(series=flights.series, odd_fleet_cost=flights.odd_fleet_cost)
        return select_rows(columns, is_odd)

    def _flight_columns(self, names: tuple[str, ...]) -> Columns:
        return {name: self.flights[name] for name in names}
