"""The table `throughs`: pairs of flights that earn more if one aircraft flies both."""

from atrah.io.formats.write import Columns
from atrah.io.limits import MOST_FLIGHTS
from atrah.io.sheets.header import Layout
from atrah.io.sheets.sheet import Sheet
from atrah.model.instance import Flights, Instance, Throughs

LAYOUT = Layout(
    required=("from_flight", "to_flight", "value"), numeric=("value",), most_rows=MOST_FLIGHTS
)


def read(sheet: Sheet, flights: Flights) -> Throughs:
    """Read the through pairs. A flight may be in several."""
    sheet.require_unique("from_flight", "to_flight")
    return Throughs(
        first=sheet.references("from_flight", flights.name, "flight"),
        second=sheet.references("to_flight", flights.name, "flight"),
        value=sheet.amounts("value", empty=0.0, low=0),
    )


def write(instance: Instance) -> Columns:
    """Return the through pairs."""
    throughs = instance.throughs
    return {
        "from_flight": instance.flights.name[throughs.first],
        "to_flight": instance.flights.name[throughs.second],
        "value": throughs.value,
    }
