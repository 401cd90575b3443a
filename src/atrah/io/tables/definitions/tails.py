"""The table `tails`: the aircraft of a dated period, and the state in which each begins it."""

from atrah.io.formats.write import Columns
from atrah.io.limits import MOST_CYCLES, MOST_TAILS
from atrah.io.sheets.header import Layout
from atrah.io.sheets.sheet import Sheet
from atrah.io.tables.moments import Moments
from atrah.model.instance import Fleets, Instance, Stations
from atrah.model.period import Tails
from atrah.model.table import NONE, at_rows

LAYOUT = Layout(
    required=("tail", "fleet", "station"),
    optional=("ready", "check_due", "block_hours_used", "cycles_used", "end_station"),
    numeric=("block_hours_used", "cycles_used"),
    most_rows=MOST_TAILS,
)


def read(sheet: Sheet, period_days: range, fleets: Fleets, stations: Stations) -> Tails:
    """Read the tails. `period_days` has the ordinals of the period's dates."""
    sheet.require_unique("tail")
    moments = Moments(sheet, ("ready", "check_due"), period_days)
    return Tails(
        name=sheet.names("tail"),
        fleet=sheet.references("fleet", fleets.name, "fleet"),
        station=sheet.references("station", stations.name, "station"),
        ready=moments.minutes("ready", empty=0),
        check_due=moments.days("check_due"),
        block_hours_used=sheet.amounts("block_hours_used", empty=0.0, low=0),
        cycles_used=sheet.wholes("cycles_used", 0, MOST_CYCLES, empty=0),
        end_station=sheet.references("end_station", stations.name, "station", empty=NONE),
    )


def write(instance: Instance) -> Columns:
    """Return the tails of a dated period."""
    period = instance.dated
    tails = period.tails
    return {
        "tail": tails.name,
        "fleet": instance.fleets.name[tails.fleet],
        "station": instance.stations.name[tails.station],
        "ready": list(map(period.moment, tails.ready.tolist())),
        "check_due": [period.date_or_blank(day) for day in tails.check_due],
        "block_hours_used": tails.block_hours_used,
        "cycles_used": tails.cycles_used,
        "end_station": at_rows(instance.stations.name, tails.end_station, ""),
    }
