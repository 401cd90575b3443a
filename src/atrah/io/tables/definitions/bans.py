"""The table `bans`: the stations that a tail of a dated period may not fly to."""

from atrah.io.formats.write import Columns
from atrah.io.sheets.header import Layout
from atrah.io.sheets.sheet import Sheet
from atrah.model.instance import Instance, Stations
from atrah.model.period import Bans, Tails

LAYOUT = Layout(required=("tail", "station"))


def read(sheet: Sheet, tails: Tails, stations: Stations) -> Bans:
    """Read the bans. One that is repeated does no harm."""
    return Bans(
        tail=sheet.references("tail", tails.name, "tail"),
        station=sheet.references("station", stations.name, "station"),
    )


def write(instance: Instance) -> Columns:
    """Return the bans of a dated period."""
    period = instance.dated
    return {
        "tail": period.tails.name[period.bans.tail],
        "station": instance.stations.name[period.bans.station],
    }
