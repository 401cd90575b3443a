"""An instance as the tables that its reader takes."""

import math
from typing import Any

import numpy as np

from atrah.io.formats.write import Columns, blank_if_infinite
from atrah.model.clock import DAY, day_of_week, time_of_day
from atrah.model.instance import Instance
from atrah.model.period import LaterWork
from atrah.model.table import at_rows


def flights_table(instance: Instance) -> Columns:
    flights, station, period = instance.flights, instance.stations.name, instance.period
    return {
        "flight": flights.name,
        "origin": station[flights.origin],
        "destination": station[flights.destination],
        "date" if period else "day": list(
            map(period.date if period else day_of_week, flights.departure.tolist())
        ),
        "departure": [time_of_day(minute) for minute in flights.departure.tolist()],
        "block_minutes": flights.block,
    }


def _in_use(**columns: tuple[Any, Any]) -> Columns:
    """Optional columns, each with what an empty cell stands for. One that has nothing else is left out."""
    return {name: column for name, (column, empty) in columns.items() if (column != empty).any()}


def _choices(instance: Instance) -> Columns:
    flights = instance.flights
    tails = instance.period.tails.name if instance.period else flights.name[:0]
    return _in_use(
        series=(flights.series, ""),
        earlier_minutes=(flights.earlier, 0),
        later_minutes=(flights.later, 0),
        shift_cost=(flights.shift_cost, 0),
        drop_cost=(flights.drop_cost, np.inf),
        odd_fleet_cost=(flights.odd_fleet_cost, 0),
        planned_fleet=(flights.planned_fleet, ""),
        fixed_tail=(at_rows(tails, flights.fixed_tail, ""), ""),
    )


def instance_tables(instance: Instance) -> dict[str, Columns]:
    flight, fleet, station = instance.flights.name, instance.fleets.name, instance.stations.name
    turns, hangars, forced, throughs = (
        instance.turns,
        instance.hangars,
        instance.connections,
        instance.throughs,
    )
    tables: dict[str, Columns] = {
        "flights": {**flights_table(instance), **_choices(instance)},
        "fleets": _fleets(instance),
        "options": _options(instance),
        "bases": _bases(instance),
        "hangars": {
            "station": station[hangars.station],
            "checks_per_night": hangars.checks_per_night,
        },
        "turns": {
            "fleet": fleet[turns.fleet],
            "station": station[turns.station],
            "turn_minutes": turns.turn,
        },
        "connections": {
            "from_flight": flight[forced.first],
            "to_flight": flight[forced.second],
            "fleet": at_rows(fleet, forced.fleet, ""),
        },
        "throughs": {
            "from_flight": flight[throughs.first],
            "to_flight": flight[throughs.second],
            "value": throughs.value,
        },
    }
    for name, own in (("delays", instance.delays), ("later_delays", instance.later_delays)):
        if len(own):
            tables[name] = {
                "flight": flight[own.flight],
                "scenario": own.scenario,
                "minutes": own.minutes,
            }
    return tables | _period_tables(instance) if instance.period else tables


def _fleets(instance: Instance) -> Columns:
    fleets = instance.fleets
    return {
        "fleet": fleets.name,
        **({} if instance.period else {"aircraft": fleets.aircraft}),
        "turn_minutes": fleets.turn,
        "check_minutes": fleets.check,
        "check_interval_days": blank_if_infinite(fleets.interval_days),
        "max_block_hours": blank_if_infinite(fleets.max_block_hours),
        "max_cycles": blank_if_infinite(fleets.max_cycles),
        **_in_use(
            aircraft_cost=(fleets.aircraft_cost, 0),
            max_weekly_block_hours=(fleets.max_weekly_block_hours, np.inf),
        ),
    }


def _options(instance: Instance) -> Columns:
    options = instance.options
    return {
        "flight": instance.flights.name[options.flight],
        "fleet": instance.fleets.name[options.fleet],
        "cost": options.cost,
        "revenue": options.revenue,
        "block_minutes": np.where(
            options.block == instance.flights.block[options.flight], np.nan, options.block
        ),
    }


def _bases(instance: Instance) -> Columns:
    bases = instance.bases
    hours = {
        name: np.where(
            bases.opens == bases.closes, "", [time_of_day(minute) for minute in minutes.tolist()]
        )
        for name, minutes in (("opens", bases.opens), ("closes", bases.closes))
    }
    places = {
        "fleet": instance.fleets.name[bases.fleet],
        "station": instance.stations.name[bases.station],
    }
    return {**places, **hours, **_in_use(check_cost=(bases.check_cost, 0))}


def _period_tables(instance: Instance) -> dict[str, Columns]:
    period, station = instance.dated, instance.stations.name
    tails, bans = period.tails, period.bans
    work = period.work
    booked = LaterWork(
        work.tail, station[work.station], work.starts, work.ends, work.is_check
    ).append(period.later_work)
    return {
        "tails": {
            "tail": tails.name,
            "fleet": instance.fleets.name[tails.fleet],
            "station": station[tails.station],
            "ready": list(map(period.moment, tails.ready.tolist())),
            "check_due": [
                "" if math.isnan(day) else period.date(int(day) * DAY) for day in tails.check_due
            ],
            "block_hours_used": tails.block_hours_used,
            "cycles_used": tails.cycles_used,
            "end_station": at_rows(station, tails.end_station, ""),
        },
        "work": {
            "tail": tails.name[booked.tail],
            "station": booked.station,
            "starts": list(map(period.moment, booked.starts.tolist())),
            "ends": list(map(period.moment, booked.ends.tolist())),
            "is_check": booked.is_check,
        },
        "bans": {"tail": tails.name[bans.tail], "station": station[bans.station]},
    }
