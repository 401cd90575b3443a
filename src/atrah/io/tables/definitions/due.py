"""The table `due`: where the tails of a dated period stand with each further kind of check."""

from atrah.io.formats.write import Columns
from atrah.io.limits import MOST_CYCLES
from atrah.io.sheets.header import Layout
from atrah.io.sheets.sheet import Sheet
from atrah.io.tables.moments import Moments
from atrah.model.instance import Instance
from atrah.model.period import Due, Tails

LAYOUT = Layout(
    required=("tail", "check"),
    optional=("check_due", "block_hours_used", "cycles_used"),
    numeric=("block_hours_used", "cycles_used"),
)


def read(sheet: Sheet, period_days: range, tails: Tails) -> Due:
    """Read the counters. `period_days` has the ordinals of the period's dates."""
    sheet.require_unique("tail", "check")
    return Due(
        tail=sheet.references("tail", tails.name, "tail"),
        kind=sheet.names("check"),
        check_due=Moments(sheet, ("check_due",), period_days).days("check_due"),
        block_hours_used=sheet.amounts("block_hours_used", empty=0.0, low=0),
        cycles_used=sheet.wholes("cycles_used", 0, MOST_CYCLES, empty=0),
    )


def write(instance: Instance) -> Columns:
    """Return the counters of a dated period's further kinds."""
    period = instance.dated
    due = period.due
    return {
        "tail": period.tails.name[due.tail],
        "check": due.kind,
        "check_due": [period.date_or_blank(day) for day in due.check_due],
        "block_hours_used": due.block_hours_used,
        "cycles_used": due.cycles_used,
    }
