"""The table `bases`: where each fleet can have each kind of check, when, and at what cost."""

import numpy as np

from atrah.io.formats.write import Columns, without_defaults
from atrah.io.sheets.header import Layout
from atrah.io.sheets.sheet import Sheet
from atrah.model.clock import DAY, time_of_day
from atrah.model.instance import Bases, Fleets, Instance, Stations

LAYOUT = Layout(
    required=("fleet", "station"),
    optional=("opens", "closes", "check_cost", "check"),
    numeric=("check_cost",),
)


def read(sheet: Sheet, fleets: Fleets, stations: Stations) -> Bases:
    """Read the bases. One with no hours is always open, and gets two equal ones."""
    sheet.require_unique("fleet", "station", optional=["check"])
    has_opening = sheet.is_filled("opens")
    for row in np.flatnonzero(has_opening != sheet.is_filled("closes")).tolist():
        empty_column = "closes" if has_opening[row] else "opens"
        sheet.fault(row, empty_column, "give both hours, or neither if it is always open")
    return Bases(
        fleet=sheet.references("fleet", fleets.name, "fleet"),
        station=sheet.references("station", stations.name, "station"),
        opens=sheet.times("opens", empty=0) % DAY,
        closes=sheet.times("closes", empty=0) % DAY,
        check_cost=sheet.amounts("check_cost", empty=0.0, low=0),
        kind=sheet.names("check", empty=""),
    )


def write(instance: Instance) -> Columns:
    """Return the bases, with no hours for those that are always open."""
    bases = instance.bases
    is_always_open = bases.opens == bases.closes
    columns = {
        "fleet": instance.fleets.name[bases.fleet],
        "station": instance.stations.name[bases.station],
        "opens": np.where(is_always_open, "", list(map(time_of_day, bases.opens.tolist()))),
        "closes": np.where(is_always_open, "", list(map(time_of_day, bases.closes.tolist()))),
        "check_cost": bases.check_cost,
        "check": bases.kind,
    }
    return without_defaults(columns, {"check_cost": 0, "check": ""})
