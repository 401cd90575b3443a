"""The table `turns`: the stations at which a fleet has another turn time than its usual one."""

from atrah.io.formats.write import Columns
from atrah.io.limits import MOST_MINUTES
from atrah.io.sheets.header import Layout
from atrah.io.sheets.sheet import Sheet
from atrah.model.instance import Fleets, Instance, Stations, Turns

LAYOUT = Layout(required=("fleet", "station", "turn_minutes"), numeric=("turn_minutes",))


def read(sheet: Sheet, fleets: Fleets, stations: Stations) -> Turns:
    """Read the turn times, of which a fleet has at most one at each station."""
    sheet.require_unique("fleet", "station")
    return Turns(
        fleet=sheet.references("fleet", fleets.name, "fleet"),
        station=sheet.references("station", stations.name, "station"),
        turn=sheet.wholes("turn_minutes", 0, MOST_MINUTES),
    )


def write(instance: Instance) -> Columns:
    """Return the turn times."""
    turns = instance.turns
    return {
        "fleet": instance.fleets.name[turns.fleet],
        "station": instance.stations.name[turns.station],
        "turn_minutes": turns.turn,
    }
