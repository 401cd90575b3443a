"""A plan's aircraft, checks and fleets: the tables that the page and the workbook share."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from atrah.io.tables.instance_tables import flights_table
from atrah.model.clock import DAY_NAMES, DAYS, WEEK
from atrah.model.instance import Instance
from atrah.model.maintenance import earliest_check, night_of
from atrah.model.table import Flags, Ints, positions, totals
from atrah.report.plan.table import plan_table
from atrah.stages.verify import Outcome

Columns = dict[str, Any]
_FLIGHT_COLUMNS = (
    *(
        "flight",
        "fleet",
        "next_flight",
        "ground_minutes",
        "check_after",
        "shift_minutes",
        "rotation",
        "week",
    ),
    *("origin", "destination", "day", "departure", "arrival", "cost", "revenue"),
)


@dataclass(frozen=True)
class PlanView:
    instance: Instance
    outcome: Outcome

    @cached_property
    def flights(self) -> Columns:
        """The columns of `plan.csv`."""
        return plan_table(self.instance, self.outcome.plan)

    @cached_property
    def flight(self) -> Ints:
        """For each of those rows, as is `fleet`."""
        return positions(self.flights["flight"], self.instance.flights.name)

    @cached_property
    def fleet(self) -> Ints:
        return positions(self.flights["fleet"], self.instance.fleets.name)

    @cached_property
    def departure(self) -> Ints:
        return np.asarray(
            (self.instance.flights.departure[self.flight] + self.flights["shift_minutes"]) % WEEK
        )

    @cached_property
    def landing(self) -> Ints:
        return np.asarray(self.departure + self.flights["block_minutes"])

    @cached_property
    def check_start(self) -> Ints:
        """On the clock of `landing`, whether or not there is a check."""
        return earliest_check(
            self.instance, self.fleet, self.instance.flights.destination[self.flight], self.landing
        )

    @cached_property
    def checked(self) -> Flags:
        """The rows that have a check. `check_station` and `night_column` tell of those too."""
        return np.asarray(self.flights["check_after"])

    @cached_property
    def check_station(self) -> Ints:
        return self.instance.flights.destination[self.flight]

    @property
    def nights(self) -> list[str]:
        return list(DAY_NAMES)

    @cached_property
    def night_column(self) -> Ints:
        return night_of(self.landing)

    @property
    def days(self) -> int:
        return self.instance.period.days if self.instance.period else DAYS

    @cached_property
    def rotations(self) -> Columns:
        rows, own = self.flights, self.flights["rotation"] - 1
        first = np.unique(own, return_index=True)[1]
        return {
            "rotation": rows["rotation"][first],
            "fleet": rows["fleet"][first],
            "aircraft": totals(own, rows["block_minutes"] + rows["ground_minutes"], 0).astype(
                np.int64
            )
            // WEEK,
            "flights": np.bincount(own),
            "checks": totals(own, rows["check_after"], 0),
            "block_hours": (totals(own, rows["block_minutes"], 0) / 60).round(2),
            "profit": totals(own, rows["revenue"] - rows["cost"], 0).round(2),
            "first_flight": rows["flight"][first],
        }

    @cached_property
    def checks(self) -> Columns:
        rows, checked = self.flights, self.flights["check_after"]
        named = {
            "station": rows["destination"],
            "night": np.array(DAY_NAMES)[night_of(self.landing)],
            "after_flight": rows["flight"],
        }
        own = (
            "fleet",
            "rotation",
            "check_starts",
            "check_ends",
            "route_block_hours",
            "route_cycles",
        )
        margins = ("interval_margin_hours", "block_hours_margin", "cycles_margin", "hangar_margin")
        return {
            name: np.asarray(column)[checked]
            for name, column in (named | {key: rows[key] for key in own + margins}).items()
        }

    @cached_property
    def fleets(self) -> Columns:
        fleets, rows, count = self.instance.fleets, self.flights, len(self.instance.fleets)
        used, worth = (
            np.array([self.outcome.aircraft[name] for name in fleets.name]),
            self.outcome.aircraft_worth,
        )
        hours = totals(self.fleet, rows["block_minutes"], count) / 60
        return {
            "fleet": fleets.name,
            "aircraft_used": used,
            "aircraft_available": fleets.aircraft,
            "flights": np.bincount(self.fleet, minlength=count),
            "block_hours": hours.round(2),
            "block_hours_per_aircraft_day": (hours / self.days / np.maximum(used, 1)).round(2),
            "profit": totals(self.fleet, rows["revenue"] - rows["cost"], count).round(2),
            "estimated_worth_of_one_more": np.array(
                [worth.get(name, np.nan) for name in fleets.name], dtype=float
            ),
        }

    @cached_property
    def uncovered(self) -> Columns:
        return self._left_out(np.isinf(self.instance.flights.drop_cost), {})

    @cached_property
    def dropped(self) -> Columns:
        drop_cost = self.instance.flights.drop_cost
        return self._left_out(np.isfinite(drop_cost), {"drop_cost": drop_cost})

    def _left_out(self, among: Flags, more: Columns) -> Columns:
        rows = among & self.outcome.left_out(self.instance)
        return {
            name: np.asarray(column)[rows]
            for name, column in {**flights_table(self.instance), **more}.items()
        }

    @cached_property
    def moved(self) -> Columns:
        return self._flown(
            self.flights["shift_minutes"] != 0, {"shift_minutes": self.flights["shift_minutes"]}
        )

    @cached_property
    def odd(self) -> Columns:
        """The flights that are not on their series' main fleet."""
        odd, flights = set(self.outcome.odd_flights), self.instance.flights.take(self.flight)
        rows = np.array([name in odd for name in flights.name], dtype=bool)
        return self._flown(
            rows, {"series": flights.series, "odd_fleet_cost": flights.odd_fleet_cost}
        )

    def _flown(self, rows: Flags, more: Columns) -> Columns:
        own = {
            name: self.flights[name]
            for name in ("flight", "fleet", "origin", "destination", "day", "departure")
        }
        return {name: np.asarray(column)[rows] for name, column in (own | more).items()}

    @cached_property
    def costs(self) -> Columns:
        parts = self.outcome.cost_parts
        return {"part": np.array(list(parts), dtype=object), "cost": np.array(list(parts.values()))}

    def sheets(self) -> dict[str, Columns]:
        """Of the workbook."""
        flights = {name: self.flights[name] for name in _FLIGHT_COLUMNS}
        sheets = {
            "flights": flights,
            "rotations": self.rotations,
            "checks": self.checks,
            "fleets": self.fleets,
        }
        if self.instance.choices():
            return sheets | {
                "costs": self.costs,
                "moved": self.moved,
                "dropped": self.dropped,
                "odd": self.odd,
            }
        del flights["shift_minutes"]
        return sheets
