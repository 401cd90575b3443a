"""The table `connections`: pairs of flights that one aircraft must fly one after the other."""

from atrah.io.formats.write import Columns
from atrah.io.limits import MOST_FLIGHTS
from atrah.io.sheets.header import Layout
from atrah.io.sheets.sheet import Sheet
from atrah.model.instance import Connections, Fleets, Flights, Instance
from atrah.model.table import NONE, at_rows

LAYOUT = Layout(required=("from_flight", "to_flight"), optional=("fleet",), most_rows=MOST_FLIGHTS)


def read(sheet: Sheet, flights: Flights, fleets: Fleets) -> Connections:
    """Read the forced connections. A flight may begin one and end one."""
    sheet.require_unique("from_flight")
    sheet.require_unique("to_flight")
    return Connections(
        first=sheet.references("from_flight", flights.name, "flight"),
        second=sheet.references("to_flight", flights.name, "flight"),
        fleet=sheet.references("fleet", fleets.name, "fleet", empty=NONE),
    )


def write(instance: Instance) -> Columns:
    """Return the forced connections, with no fleet where any will do."""
    connections = instance.connections
    return {
        "from_flight": instance.flights.name[connections.first],
        "to_flight": instance.flights.name[connections.second],
        "fleet": at_rows(instance.fleets.name, connections.fleet, ""),
    }
