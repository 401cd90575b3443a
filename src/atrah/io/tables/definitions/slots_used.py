"""The table `slots_used`: the checks from before a dated period that take up its hangars."""

import numpy as np

from atrah.io.formats.write import Columns, without_defaults
from atrah.io.limits import MOST_AIRCRAFT
from atrah.io.sheets.header import Layout
from atrah.io.sheets.sheet import Sheet
from atrah.io.tables.moments import Moments
from atrah.model.instance import Instance, Stations
from atrah.model.period import SlotsUsed

LAYOUT = Layout(required=("station", "night", "checks"), optional=("check",), numeric=("checks",))


def read(sheet: Sheet, period_days: range, stations: Stations) -> SlotsUsed:
    """Read the checks. `period_days` has the ordinals of the period's dates."""
    sheet.require_unique("station", "night", optional=["check"])
    night = Moments(sheet, ("night",), period_days).days("night")
    sheet.fault_where(np.isnan(night), "night", "a value is needed")
    return SlotsUsed(
        station=sheet.references("station", stations.name, "station"),
        night=np.nan_to_num(night).astype(np.int64),
        kind=sheet.names("check", empty=""),
        checks=sheet.wholes("checks", 0, MOST_AIRCRAFT),
    )


def write(instance: Instance) -> Columns:
    """Return the slots that are used as a dated period begins."""
    period = instance.dated
    used = period.slots_used
    columns = {
        "station": instance.stations.name[used.station],
        "night": [period.date_or_blank(night) for night in used.night.tolist()],
        "check": used.kind,
        "checks": used.checks,
    }
    return without_defaults(columns, {"check": ""})
