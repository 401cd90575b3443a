"""The table `options`: which fleet may fly which flight, at what cost and for what revenue."""

import numpy as np

from atrah.io.formats.write import Columns
from atrah.io.sheets.header import Layout
from atrah.io.sheets.sheet import Sheet
from atrah.model.instance import Fleets, Flights, Instance, Options
from atrah.model.table import NONE

LAYOUT = Layout(
    required=("flight", "fleet", "cost"),
    optional=("revenue", "block_minutes"),
    numeric=("cost", "revenue", "block_minutes"),
)


def read(sheet: Sheet, flights: Flights, fleets: Fleets) -> Options:
    """Read the options. One with no block time has its flight's."""
    sheet.require_unique("flight", "fleet")
    flight = sheet.references("flight", flights.name, "flight")
    fleet = sheet.references("fleet", fleets.name, "fleet")
    cost = sheet.amounts("cost")
    revenue = sheet.amounts("revenue", empty=0.0)
    given_block = sheet.block_times("block_minutes", empty=NONE)
    block = np.where(given_block == NONE, flights.block[flight], given_block)
    return Options(flight=flight, fleet=fleet, cost=cost, revenue=revenue, block=block)


def write(instance: Instance) -> Columns:
    """Return the options, with a block time only where it differs from the flight's."""
    options = instance.options
    is_as_scheduled = options.block == instance.flights.block[options.flight]
    return {
        "flight": instance.flights.name[options.flight],
        "fleet": instance.fleets.name[options.fleet],
        "cost": options.cost,
        "revenue": options.revenue,
        "block_minutes": np.where(is_as_scheduled, np.nan, options.block),
    }
