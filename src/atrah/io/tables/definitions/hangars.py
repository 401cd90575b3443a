"""The table `hangars`: how many checks a station can make in a night, for all fleets together."""

from atrah.io.formats.write import Columns, without_defaults
from atrah.io.limits import MOST_AIRCRAFT, MOST_STATIONS
from atrah.io.sheets.header import Layout
from atrah.io.sheets.sheet import Sheet
from atrah.model.instance import Hangars, Instance, Stations

LAYOUT = Layout(
    required=("station", "checks_per_night"),
    optional=("check",),
    numeric=("checks_per_night",),
    most_rows=MOST_STATIONS,
)


def read(sheet: Sheet, stations: Stations) -> Hangars:
    """Read the hangars. A station with no row has no limit, and a row with no kind limits all."""
    sheet.require_unique("station", optional=["check"])
    return Hangars(
        station=sheet.references("station", stations.name, "station"),
        checks_per_night=sheet.wholes("checks_per_night", 0, MOST_AIRCRAFT),
        kind=sheet.names("check", empty=""),
    )


def write(instance: Instance) -> Columns:
    """Return the hangars."""
    hangars = instance.hangars
    columns = {
        "station": instance.stations.name[hangars.station],
        "checks_per_night": hangars.checks_per_night,
        "check": hangars.kind,
    }
    return without_defaults(columns, {"check": ""})
