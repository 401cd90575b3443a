"""What an import must know of the tables of fleets and tails, be they assumed or the user's."""

import math
from collections import defaultdict
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import partial

from atrah.io.formats.grids import Dialect, Grid, columns_grid
from atrah.io.limits import MOST_MINUTES, MOST_TAILS
from atrah.io.sheets.header import Layout, read_sheet
from atrah.io.sheets.sheet import Sheet
from atrah.io.tables.instance import parse_instance
from atrah.io.tables.layouts import DATED_LAYOUTS, LAYOUTS, read_sheets
from atrah.io.tables.sources import Tables
from atrah.model.clock import DAY
from atrah.model.errors import Fault, InputError
from atrah.schedules.assumed.movements import Fleet, Tail
from atrah.schedules.legs.settings import ImportSettings

Grids = Mapping[str, Callable[[], Grid]]
"""For each table's name, a function that reads it."""


def fleets_named_in(grids: Grids, dialect: Dialect) -> set[str]:
    """Collect the fleets that the tables name. A table's faults are told when it is used."""
    layout = Layout(("fleet",), aliases={"fleet": ("fleet", "planned_fleet")})
    names = set[str]()
    for read in grids.values():
        with suppress(InputError):
            names.update(read_sheet(read(), layout, dialect, []).texts("fleet"))
    return names


def fleet_names(grid: Grid, settings: ImportSettings) -> list[str]:
    """Read the names in a fleets table, which must have at least one."""
    layouts = DATED_LAYOUTS if settings.is_dated else LAYOUTS
    sheet = read_sheet(grid, layouts["fleets"], settings.dialect, [])
    if not sheet.rows:
        raise InputError(Fault(sheet.file, "there are no fleets"))
    return list(sheet.names("fleet"))


def read_fleets(grids: Grids, dialect: Dialect) -> dict[str, Fleet]:
    """Read a period's fleets from the tables `fleets`, `bases` and, if it is there, `turns`."""
    faults: list[Fault] = []

    def table(name: str) -> Sheet:
        if name not in grids:
            return Sheet("", faults)
        return read_sheet(grids[name](), DATED_LAYOUTS[name], dialect, faults)

    turns = _station_turns(table("turns"))
    bases = _bases(table("bases"))
    sheet = table("fleets")
    turn = sheet.wholes("turn_minutes", 0, MOST_MINUTES).tolist()
    size = sheet.wholes("aircraft", 0, MOST_TAILS, empty=None, dtype=object)
    minutes = sheet.amounts("range_minutes", empty=math.inf, low=0).tolist()
    km = sheet.amounts("range_km", empty=math.inf, low=0).tolist()
    fleets = {
        name: Fleet(
            name,
            turn=turn[row],
            size=size[row],
            needs_checks=bool(sheet.texts("check_interval_days")[row]),
            range_minutes=minutes[row],
            range_km=km[row],
            station_turns=turns[name],
            bases=tuple(bases[name]),
        )
        for row, name in enumerate(sheet.names("fleet"))
    }
    if faults:
        raise InputError(*faults)
    return fleets


def read_tails(place: str, grids: Grids, dialect: Dialect) -> list[Tail]:
    """Read the user's tails. Their dates are read as an instance's are, beside its flights."""
    needed = {name: grids[name] for name in ("flights", "fleets", "bases", "tails")}
    no_options = partial(columns_grid, place, {"flight": [], "fleet": [], "cost": []})
    sheets = read_sheets(Tables(place, {**needed, "options": no_options}), dialect)
    instance = parse_instance(sheets)
    if sheets["tails"].faults:
        raise InputError(*sheets["tails"].faults)
    tails = instance.dated.tails
    fleets = instance.fleets.name[tails.fleet]
    stations = instance.stations.name[tails.station]
    ready = instance.dated.first_day * DAY + tails.ready
    return list(map(Tail, tails.name, fleets, stations, ready.tolist()))


def _station_turns(sheet: Sheet) -> defaultdict[str, dict[str, int]]:
    turns = defaultdict[str, dict[str, int]](dict)
    minutes = sheet.wholes("turn_minutes", 0, MOST_MINUTES).tolist()
    rows = zip(sheet.names("fleet"), sheet.names("station"), minutes, strict=True)
    for fleet, station, turn in rows:
        turns[fleet][station] = turn
    return turns


def _bases(sheet: Sheet) -> defaultdict[str, list[str]]:
    """List each fleet's bases for its own check, which are those that a tail may end at."""
    bases = defaultdict[str, list[str]](list)
    rows = zip(sheet.names("fleet"), sheet.names("station"), sheet.texts("check"), strict=True)
    for fleet, station, kind in rows:
        if not kind:
            bases[fleet].append(station)
    return bases
