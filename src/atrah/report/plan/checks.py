"""A plan's checks and the routes that they end, in one shape for every kind, week and period."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from atrah.io.formats.write import blank_if_infinite
from atrah.model.clock import DAY, HOUR
from atrah.model.instance import Instance
from atrah.model.table import NONE, Floats, Ints, Names, Table
from atrah.report.plan.columns import Columns


@dataclass(frozen=True, eq=False)
class Checks(Table):
    """Checks that a plan makes, or that are booked. Times are minutes on the schedule clock."""

    row: Ints
    """The row of `plan.csv` that has it, or NONE for a booked check."""
    tail: Ints
    """The tail that gets it, or NONE in a week."""
    fleet: Ints
    level: Ints
    """The level of its kind. It stands for the lower levels too."""
    station: Ints
    start: Ints
    end: Ints

    def kind(self, instance: Instance) -> Names:
        """Name each check's kind. The name of a fleet's own is empty."""
        return instance.programme.kinds(self.fleet, self.level).name


@dataclass(frozen=True, eq=False)
class Routes(Table):
    """What aircraft have used since their last check that stands for a kind."""

    fleet: Ints
    level: Ints
    """The level of that kind."""
    minutes_left: Floats
    """From the route's last landing to the midnight at which it is due."""
    block: Floats
    """Its block minutes."""
    cycles: Ints

    def kind(self, instance: Instance) -> Names:
        """Name the kind whose limits each route keeps."""
        return instance.programme.kinds(self.fleet, self.level).name


class EndedRoutes(NamedTuple):
    """A row for each check and each kind that it stands for. The two tables run in step."""

    checks: Checks
    routes: Routes

    def take(self, rows: Ints) -> "EndedRoutes":
        """Keep some rows of both tables."""
        return EndedRoutes(self.checks.take(rows), self.routes.take(rows))


def has_programme(instance: Instance) -> bool:
    """Whether a fleet has more kinds than its own. Only then need a reader hear of kinds."""
    return bool(len(instance.further_checks))


def margins(instance: Instance, routes: Routes) -> Columns:
    """Tell what routes have flown, and what they leave of each limit. No limit gives NaN."""
    kinds = instance.programme.kinds(routes.fleet, routes.level)
    block_hours = routes.block / HOUR
    return {
        "route_block_hours": block_hours.round(2),
        "route_cycles": routes.cycles,
        "interval_margin_hours": blank_if_infinite((routes.minutes_left / HOUR).round(2)),
        "block_hours_margin": blank_if_infinite((kinds.max_block_hours - block_hours).round(2)),
        "cycles_margin": blank_if_infinite(kinds.max_cycles - routes.cycles),
    }


def usage(instance: Instance, routes: Routes) -> Columns:
    """Tell how much of each limit routes have used. No limit gives NaN."""
    kinds = instance.programme.kinds(routes.fleet, routes.level)
    interval_days = blank_if_infinite(kinds.interval_days)
    days = interval_days - routes.minutes_left / DAY
    # A tail may be given a due date that is more than an interval off. Then the days are unknown.
    days = np.where(days < 0, np.nan, days)
    block_hours = routes.block / HOUR
    return {
        "days_used": days.round(2),
        "interval_days": interval_days,
        "share_of_days": _share(days, kinds.interval_days),
        "block_hours_used": block_hours.round(2),
        "max_block_hours": blank_if_infinite(kinds.max_block_hours),
        "share_of_block_hours": _share(block_hours, kinds.max_block_hours),
        "cycles_used": routes.cycles,
        "max_cycles": blank_if_infinite(kinds.max_cycles),
        "share_of_cycles": _share(routes.cycles, kinds.max_cycles),
    }


def margins_of_own_kinds(instance: Instance, ended: EndedRoutes, row_count: int) -> Columns:
    """By row of `plan.csv`, what is left of the limits of its check's own kind, or NaN."""
    checks, routes = ended
    is_own_kind = (checks.level == routes.level) & (checks.row != NONE)
    left = margins(instance, routes.take(is_own_kind))
    columns = {}
    for name in ("interval_margin_hours", "block_hours_margin", "cycles_margin"):
        column = np.full(row_count, np.nan)
        column[checks.row[is_own_kind]] = left[name]
        columns[f"kind_{name}"] = column
    return columns


def _share(used: Floats | Ints, limit: Floats) -> Floats:
    has_share = np.isfinite(limit) & (limit > 0)
    share = np.full(len(limit), np.nan)
    share[has_share] = used[has_share] / limit[has_share]
    return share.round(4)
