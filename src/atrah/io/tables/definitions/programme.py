"""The table `programme`: the longer kinds of check that fleets need besides their own."""

import numpy as np

from atrah.io.formats.write import Columns, blank_if_infinite
from atrah.io.limits import MOST_CHECK_KINDS, MOST_CYCLES, MOST_MINUTES
from atrah.io.sheets.header import Layout
from atrah.io.sheets.sheet import Sheet
from atrah.model.check_kinds import CheckKinds
from atrah.model.clock import LONGEST_PROGRAMME_INTERVAL_DAYS
from atrah.model.instance import Fleets, Instance

_LIMITS = ("max_block_hours", "max_cycles")
LAYOUT = Layout(
    required=("fleet", "check", "check_minutes", "check_interval_days"),
    optional=_LIMITS,
    numeric=("check_minutes", "check_interval_days", *_LIMITS),
)


def read(sheet: Sheet, fleets: Fleets) -> CheckKinds:
    """Read the further kinds. A fleet's intervals must differ, and be longer than its own."""
    faults_before = len(sheet.faults)
    sheet.require_unique("fleet", "check")
    kinds = CheckKinds(
        fleet=sheet.references("fleet", fleets.name, "fleet"),
        name=sheet.names("check"),
        minutes=sheet.wholes("check_minutes", 0, MOST_MINUTES),
        interval_days=sheet.wholes(
            "check_interval_days", 1, LONGEST_PROGRAMME_INTERVAL_DAYS, dtype=np.float64
        ),
        max_block_hours=sheet.amounts("max_block_hours", empty=np.inf, low=0),
        max_cycles=sheet.whole_limits("max_cycles", 0, MOST_CYCLES),
    )
    if len(sheet.faults) == faults_before:
        _require_ordered_intervals(sheet, kinds, fleets)
    return kinds


def write(instance: Instance) -> Columns:
    """Return the further kinds."""
    kinds = instance.further_checks
    return {
        "fleet": instance.fleets.name[kinds.fleet],
        "check": kinds.name,
        "check_minutes": kinds.minutes,
        "check_interval_days": kinds.interval_days,
        "max_block_hours": blank_if_infinite(kinds.max_block_hours),
        "max_cycles": blank_if_infinite(kinds.max_cycles),
    }


def _require_ordered_intervals(sheet: Sheet, kinds: CheckKinds, fleets: Fleets) -> None:
    """The intervals say which kind stands for which, so no two of a fleet may be the same."""
    rows_by_fleet: dict[int, dict[float, int]] = {}
    for row, fleet in enumerate(kinds.fleet.tolist()):
        interval = kinds.interval_days[row]
        own_interval = fleets.interval_days[fleet]
        row_by_interval = rows_by_fleet.setdefault(fleet, {})
        first = row_by_interval.setdefault(interval, row)
        if np.isinf(own_interval):
            cause = "the fleet has no check of its own; give its shortest check in the table fleets"
            sheet.fault(row, "fleet", cause)
        elif interval <= own_interval:
            cause = f"it must be longer than the {own_interval:g} days of the fleet's own check"
            sheet.fault(row, "check_interval_days", cause)
        elif first != row:
            cause = (
                f"{kinds.name[first]!r} in row {sheet.rows[first]} has the same interval; "
                "a longer kind stands for the shorter, so they must differ"
            )
            sheet.fault(row, "check_interval_days", cause)
        elif len(row_by_interval) == MOST_CHECK_KINDS + 1:
            sheet.fault(row, "check", f"a fleet may have {MOST_CHECK_KINDS} further kinds at most")
