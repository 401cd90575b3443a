"""The tables that a plan's files show, as far as a week and a period have them in common."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from atrah.io.tables.definitions.flights import flights_table
from atrah.model.instance import Instance
from atrah.model.table import Flags, Ints, totals
from atrah.stages.verify import Outcome

Columns = dict[str, Any]
"""A table, as a list or an array for each heading."""


def select_rows(columns: Mapping[str, Any], rows: Flags | Ints) -> Columns:
    """Cut a table down to some of its rows."""
    return {name: np.asarray(column)[rows] for name, column in columns.items()}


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
    def has_check(self) -> Flags:
        """Whether a row has a check: after its flight in a week, and before it in a period."""

    @property
    @abstractmethod
    def check_station(self) -> Ints:
        """Where a row's check is, or would be if it had one."""

    @property
    @abstractmethod
    def check_start(self) -> Ints:
        """When a row's check starts, or would start if it had one."""

    @property
    @abstractmethod
    def check_night(self) -> Ints:
        """The night of a row's check, as a position in `night_names`."""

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
