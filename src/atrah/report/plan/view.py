"""The tables that a plan's files show, as far as a week and a period have them in common."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from atrah.io.tables.definitions.flights import flights_table
from atrah.model.instance import Instance
from atrah.model.table import Flags, Ints, Names, at_rows, totals
from atrah.report.plan.checks import Checks, EndedRoutes, has_programme, usage
from atrah.report.plan.columns import Columns, select_rows
from atrah.report.plan.hangars import Load, load_table, loads
from atrah.stages.verify import Outcome

_ABOUT_KINDS = (
    "check_kind",
    "kind_interval_margin_hours",
    "kind_block_hours_margin",
    "kind_cycles_margin",
    "hangar_margin",
)


@dataclass(frozen=True)
class PlanView(ABC):
    """A verified plan, laid out for `plan.csv`, the page and the workbook.

    Each table is worked out when it is first needed. "By row" means for each row of `plan.csv`,
    and times are minutes from the start of the week or the period.
    """

    instance: Instance
    outcome: Outcome

    @property
    @abstractmethod
    def flights(self) -> Columns:
        """The columns of `plan.csv`."""

    @property
    @abstractmethod
    def checks(self) -> Columns:
        """A row for each check, with the margins of the route that it ends."""

    @abstractmethod
    def sheets(self) -> dict[str, Columns]:
        """The workbook's tables, by title."""

    @property
    @abstractmethod
    def days(self) -> int:
        """The number of days that the plan covers."""

    @property
    @abstractmethod
    def night_names(self) -> list[str]:
        """A heading for each night in which a check may take place."""

    @property
    @abstractmethod
    def flight(self) -> Ints:
        """The flight's number in the instance, by row."""

    @property
    @abstractmethod
    def fleet(self) -> Ints:
        """The fleet's number in the instance, by row."""

    @property
    @abstractmethod
    def departure(self) -> Ints:
        """When the flight leaves, after any shift, by row."""

    @property
    @abstractmethod
    def planned_checks(self) -> Checks:
        """The plan's checks, in the order of its rows.

        A row's check is after its flight in a week, and before it in a period.
        """

    @property
    @abstractmethod
    def check_night(self) -> Ints:
        """The night of each planned check, as a position in `night_names`."""

    @property
    @abstractmethod
    def ended_routes(self) -> EndedRoutes:
        """Each check, be it planned or booked, with the route that it ends for each kind."""

    @abstractmethod
    def moment(self, minute: int) -> str:
        """Write the day and the time of a minute."""

    @abstractmethod
    def _aircraft_of(self, checks: Checks) -> Columns:
        """The columns that tell which aircraft gets each check, and beside which flight."""

    @abstractmethod
    def _listed(self, *further: str) -> Columns:
        """The columns of `plan.csv` by which a list shows a flight, and further ones."""

    def described(self, ended: EndedRoutes) -> Columns:
        """Tell of some checks where and when they are, and which kind each row is about."""
        checks = ended.checks
        starts = [self.moment(minute) for minute in checks.start.tolist()]
        return {
            **self._aircraft_of(checks),
            "fleet": self.instance.fleets.name[checks.fleet],
            "station": self.instance.stations.name[checks.station],
            "check_starts": np.array(starts, dtype=object),
            "check_kind": checks.kind(self.instance),
            "stands_for": ended.routes.kind(self.instance),
        }

    @cached_property
    def intervals(self) -> Columns:
        """A row for each check and each kind that it stands for, with what had been used."""
        ended = self.ended_routes
        return {**self.described(ended), **usage(self.instance, ended.routes)}

    @cached_property
    def hangar_loads(self) -> list[Load]:
        """The checks by base, kind and night."""
        return loads(self.instance, self.planned_checks, self.check_night, len(self.night_names))

    @cached_property
    def has_check(self) -> Flags:
        """Whether a row has a check."""
        has_check = np.zeros(len(self.flight), dtype=bool)
        has_check[self.planned_checks.row] = True
        return has_check

    @cached_property
    def landing(self) -> Ints:
        """When the flight lands, by row. That may be after the last day."""
        return np.asarray(self.departure + self.flights["block_minutes"])

    @cached_property
    def profit(self) -> np.ndarray:
        """The flight's revenue less its cost, by row."""
        return np.asarray(self.flights["revenue"] - self.flights["cost"])

    @cached_property
    def fleets(self) -> Columns:
        """A row for each fleet, with what it flies and earns."""
        fleets = self.instance.fleets
        used = np.array([self.outcome.aircraft[name] for name in fleets.name])
        worth = [self.outcome.aircraft_worth.get(name, np.nan) for name in fleets.name]
        hours = totals(self.fleet, self.flights["block_minutes"], len(fleets)) / 60
        return {
            "fleet": fleets.name,
            "aircraft_used": used,
            "aircraft_available": fleets.aircraft,
            "flights": np.bincount(self.fleet, minlength=len(fleets)),
            "block_hours": hours.round(2),
            "block_hours_per_aircraft_day": (hours / self.days / np.maximum(used, 1)).round(2),
            "profit": totals(self.fleet, self.profit, len(fleets)).round(2),
            "estimated_worth_of_one_more": np.array(worth, dtype=float),
        }

    @cached_property
    def uncovered(self) -> Columns:
        """The flights that must be flown, but that a partial plan lacks."""
        must_be_flown = np.isinf(self.instance.flights.drop_cost)
        left_out = self.outcome.left_out(self.instance)
        return select_rows(flights_table(self.instance), left_out & must_be_flown)

    @cached_property
    def dropped(self) -> Columns:
        """The flights that the plan leaves out at their drop cost."""
        drop_cost = self.instance.flights.drop_cost
        left_out = self.outcome.left_out(self.instance)
        columns = {**flights_table(self.instance), "drop_cost": drop_cost}
        return select_rows(columns, left_out & np.isfinite(drop_cost))

    @cached_property
    def costs(self) -> Columns:
        """A row for each part of the plan's cost."""
        parts = self.outcome.cost_parts
        return {"part": np.array(list(parts), dtype=object), "cost": np.array(list(parts.values()))}

    @cached_property
    def moved(self) -> Columns:
        """The flights that leave at another time than the schedule's."""
        columns = self._listed("shift_minutes")
        return select_rows(columns, columns["shift_minutes"] != 0)

    @cached_property
    def odd(self) -> Columns:
        """The flights that are not on their series' main fleet."""
        flights = self.instance.flights.take(self.flight)
        odd_names = set(self.outcome.odd_flights)
        is_odd = np.array([name in odd_names for name in flights.name], dtype=bool)
        columns = self._listed()
        columns.update(series=flights.series, odd_fleet_cost=flights.odd_fleet_cost)
        return select_rows(columns, is_odd)

    def _flight_columns(self, *names: str) -> Columns:
        return {name: self.flights[name] for name in names}

    def _flight_of(self, checks: Checks) -> Names:
        """Name the flight of each check's row. A booked check has none."""
        return at_rows(self.flights["flight"], checks.row, "")

    def _kind_columns(self) -> Columns:
        """The columns of `plan.csv` that a list of checks needs only with several kinds."""
        if not has_programme(self.instance):
            return {}
        return self._flight_columns(*_ABOUT_KINDS)

    def _programme_sheets(self) -> dict[str, Columns]:
        if not has_programme(self.instance):
            return {}
        hangars = load_table(self.hangar_loads, self.night_names)
        return {"intervals": self.intervals, "hangars": hangars}
