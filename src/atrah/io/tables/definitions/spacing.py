"""The table `spacing`: pairs of flights that should not leave too close together."""

from atrah.io.formats.write import Columns
from atrah.io.limits import MOST_FLIGHTS, MOST_MINUTES
from atrah.io.sheets.header import Layout
from atrah.io.sheets.sheet import Sheet
from atrah.model.crews import Spacing
from atrah.model.instance import Flights, Instance
from atrah.model.table import NONE

LAYOUT = Layout(
    required=("from_flight", "to_flight", "minutes", "cost"),
    numeric=("minutes", "cost"),
    most_rows=MOST_FLIGHTS,
)


def read(sheet: Sheet, flights: Flights) -> Spacing:
    """Read the pairs. A flight may be in several."""
    sheet.require_unique("from_flight", "to_flight")
    spacing = Spacing(
        first=sheet.references("from_flight", flights.name, "flight"),
        second=sheet.references("to_flight", flights.name, "flight"),
        minutes=sheet.wholes("minutes", 0, MOST_MINUTES),
        cost=sheet.amounts("cost", empty=0.0, low=0),
    )
    is_same = (spacing.first == spacing.second) & (spacing.first != NONE)
    sheet.fault_where(is_same, "to_flight", "it is the same flight; correct or drop this row")
    return spacing


def write(instance: Instance) -> Columns:
    """Return the pairs."""
    spacing = instance.spacing
    return {
        "from_flight": instance.flights.name[spacing.first],
        "to_flight": instance.flights.name[spacing.second],
        "minutes": spacing.minutes,
        "cost": spacing.cost,
    }
