"""From a schedule's legs to tables, with assumed ones for those that the user has not given."""

from collections.abc import Mapping, Sequence
from functools import partial

from atrah.io.formats.grids import columns_grid
from atrah.io.formats.write import Columns
from atrah.io.sheets.header import read_sheet
from atrah.io.tables.layouts import DATED_LAYOUTS, LAYOUTS
from atrah.io.tables.sources import Tables
from atrah.model.errors import Fault, InputError
from atrah.schedules.assumed.balancing import unbalanced_flights, without_flights
from atrah.schedules.assumed.ferries import add_ferries
from atrah.schedules.assumed.fleets import (
    add_bases_for_long_waits,
    assumed_bases,
    assumed_fleets,
    give_freight_its_own_fleets,
    shorten_turns,
)
from atrah.schedules.assumed.own_tables import Grids, read_fleets, read_tails
from atrah.schedules.assumed.period_tables import (
    PeriodTables,
    last_before,
    movements_of,
    tails_table,
)
from atrah.schedules.legs.account import Account, some_of
from atrah.schedules.legs.clock import Columns as ListColumns
from atrah.schedules.legs.clock import on_one_clock
from atrah.schedules.legs.legs import Schedule
from atrah.schedules.legs.plausibility import one_way_stations
from atrah.schedules.legs.settings import ImportSettings

_DATED_FLIGHT_COLUMNS = ("flight", "origin", "destination", "date", "departure", "block_minutes")
_MOST_NAMED = 50


def tables_of(
    schedule: Schedule,
    settings: ImportSettings,
    own: Grids,
) -> tuple[Tables, dict[str, str]]:
    """The tables, and the tail of each flight for which the schedule names one.

    Flights are left out first, so that no aircraft is assumed for them.
    """
    notes = schedule.account.notes
    made = on_one_clock(schedule, settings)
    if settings.drop_unbalanced:
        made = balanced(made, schedule.account, schedule.file)
    flights = made["flights"]
    notes += one_way_stations(flights, settings)
    _add_fleets_and_bases(made, schedule, settings, own)
    tail_of = {}
    if settings.from_date:
        _add_tails_and_ferries(made, schedule, settings, own)
        tails = zip(flights["flight"], flights.pop("tail"), strict=True)
        tail_of = {flight: tail for flight, tail in tails if tail}
    elif settings.ferries:
        add_ferries(flights, notes)
    del flights["seats"]
    return in_memory(schedule.file, made, flights.pop("row")), tail_of


def _add_fleets_and_bases(
    made: dict[str, ListColumns], schedule: Schedule, settings: ImportSettings, own: Grids
) -> None:
    notes = schedule.account.notes
    flights = made["flights"]
    is_dated = bool(settings.from_date)
    if "fleets" in own:
        layout = (DATED_LAYOUTS if is_dated else LAYOUTS)["fleets"]
        sheet = read_sheet(own["fleets"](), layout, settings.dialect, [])
        if not sheet.rows:
            raise InputError(Fault(sheet.file, "there are no fleets"))
        fleets = sheet.names("fleet").tolist()
        give_freight_its_own_fleets(flights, fleets, notes)
    else:
        give_freight_its_own_fleets(flights, None, notes)
        made["fleets"] = assumed_fleets(
            flights,
            notes,
            with_ferries=settings.ferries,
            is_dated=is_dated,
        )
        fleets = made["fleets"]["fleet"]
        if is_dated:
            movements = movements_of(flights)
            shorten_turns(made["fleets"], movements, last_before(schedule, movements), notes)
    if "bases" not in own:
        made["bases"] = assumed_bases(flights, fleets, notes)
        if is_dated and not any(flights["tail"]):
            add_bases_for_long_waits(made["bases"], movements_of(flights), notes)


def _add_tails_and_ferries(
    made: dict[str, ListColumns], schedule: Schedule, settings: ImportSettings, own: Grids
) -> None:
    flights = made["flights"]
    movements = movements_of(flights)
    bare = {column: flights[column] for column in _DATED_FLIGHT_COLUMNS}
    drafts = in_memory(schedule.file, made | {"flights": bare}, flights["row"]).grids
    grids = {**drafts, **own, "flights": drafts["flights"]}
    period = PeriodTables(
        movements,
        read_fleets(grids, settings.dialect),
        schedule.account.notes,
        with_ferries=settings.ferries,
        are_fleets_assumed="fleets" not in own,
    )
    if "tails" in own:
        tails = read_tails(schedule.file, grids, settings.dialect)
    else:
        tails = period.first_positions(last_before(schedule, movements))
        made["tails"] = tails_table(tails)
    if settings.ferries:
        period.offer_ferries(tails, made)
    else:
        period.advise_ferries(tails)


def in_memory(place: str, tables: Mapping[str, Columns], rows: Sequence[int]) -> Tables:
    """A fault in a flight names the row that the user wrote."""
    grids = {
        table: partial(columns_grid, f"{place}, as {table}", columns)
        for table, columns in tables.items()
    }
    return Tables(place, grids | {"flights": partial(columns_grid, place, tables["flights"], rows)})


def balanced(
    tables: Mapping[str, Columns], account: Account, file: str
) -> dict[str, dict[str, list[object]]]:
    if len(dropped := unbalanced_flights(tables["flights"])) == len(tables["flights"]["flight"]):
        raise InputError(
            Fault(file, "no flight has a way back, so --drop-unbalanced would leave none")
        )
    if dropped:
        account.left_out["with no return"] += len(dropped)
        account.unbalanced_flights += dropped
        names = some_of(dropped, _MOST_NAMED)
        if len(dropped) > _MOST_NAMED:
            names += " that import.json names"
        account.notes.append(f"Left out so that stations balance: {names}.")
    return without_flights(tables, dropped)
