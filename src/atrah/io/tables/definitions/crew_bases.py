"""The table `crew_bases`: where each fleet's crews are at home."""

from atrah.io.formats.write import Columns
from atrah.io.sheets.header import Layout
from atrah.io.sheets.sheet import Sheet
from atrah.model.crews import CrewBases
from atrah.model.instance import Fleets, Instance, Stations

LAYOUT = Layout(required=("fleet", "station"))


def read(sheet: Sheet, fleets: Fleets, stations: Stations) -> CrewBases:
    """Read the crew bases."""
    sheet.require_unique("fleet", "station")
    return CrewBases(
        fleet=sheet.references("fleet", fleets.name, "fleet"),
        station=sheet.references("station", stations.name, "station"),
    )


def write(instance: Instance) -> Columns:
    """Return the crew bases."""
    crew_bases = instance.crew_bases
    return {
        "fleet": instance.fleets.name[crew_bases.fleet],
        "station": instance.stations.name[crew_bases.station],
    }
