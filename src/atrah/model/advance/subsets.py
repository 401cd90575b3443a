"""An instance with only some of its flights, tails or stations."""

from dataclasses import replace
from typing import TypeVar

import numpy as np

from atrah.model.crews import Spacing
from atrah.model.instance import Connections, Delays, Instance, Options, Throughs
from atrah.model.passengers import Itineraries
from atrah.model.period import Bans, Due, LaterWork, Work
from atrah.model.table import NONE, Flags, Ints, at_rows, renumbered

_ByFlight = TypeVar("_ByFlight", Options, Delays)
_ByTail = TypeVar("_ByTail", Work, LaterWork, Bans, Due)
_Pairs = TypeVar("_Pairs", Connections, Throughs, Spacing)


def with_flights(instance: Instance, kept: Flags) -> Instance:
    """Keep only some flights, and the rows of other tables that are about them alone.

    The itineraries must take no other flights.
    """
    new_number = renumbered(kept)
    legs = at_rows(new_number, instance.itineraries.flights, NONE)

    def kept_pairs(table: _Pairs) -> _Pairs:
        table = table.take(kept[table.first] & kept[table.second])
        return replace(table, first=new_number[table.first], second=new_number[table.second])

    def kept_rows(table: _ByFlight) -> _ByFlight:
        return replace(table, flight=new_number[table.flight]).take(kept[table.flight])

    return replace(
        instance,
        flights=instance.flights.take(kept),
        options=kept_rows(instance.options),
        delays=kept_rows(instance.delays),
        later_delays=kept_rows(instance.later_delays),
        connections=kept_pairs(instance.connections),
        throughs=kept_pairs(instance.throughs),
        spacing=kept_pairs(instance.spacing),
        itineraries=with_legs(instance.itineraries, legs),
    )


def with_legs(itineraries: Itineraries, flights: Ints) -> Itineraries:
    """Give the itineraries other flights, by itinerary and leg."""
    first, second, third, fourth = flights.T.copy()
    return replace(itineraries, flight_1=first, flight_2=second, flight_3=third, flight_4=fourth)


def with_tails(instance: Instance, kept: Flags) -> Instance:
    """Keep only some tails. The flights that were fixed to another one lose their options."""
    period = instance.dated
    new_number = renumbered(kept)

    def kept_rows(table: _ByTail) -> _ByTail:
        return replace(table, tail=new_number[table.tail]).take(kept[table.tail])

    period = replace(
        period,
        tails=period.tails.take(kept),
        work=kept_rows(period.work),
        bans=kept_rows(period.bans),
        later_work=kept_rows(period.later_work),
        due=kept_rows(period.due),
    )
    fixed_tail = instance.flights.fixed_tail
    can_be_flown = at_rows(kept, fixed_tail, True)
    options = instance.options.take(can_be_flown[instance.options.flight])
    flights = replace(instance.flights, fixed_tail=at_rows(new_number, fixed_tail, NONE))
    return replace(instance, flights=flights, options=options, period=period)


def with_stations_in_use(instance: Instance) -> Instance:
    """Drop the rows about stations that are not used, which a reader would take for slips."""
    flights = instance.flights
    period = instance.dated
    used = np.concatenate(
        [flights.origin, flights.destination, instance.bases.station, period.tails.station]
    )
    period = replace(
        period,
        bans=period.bans.take(np.isin(period.bans.station, used)),
        slots_used=period.slots_used.take(np.isin(period.slots_used.station, used)),
    )
    return replace(
        instance,
        turns=instance.turns.take(np.isin(instance.turns.station, used)),
        hangars=instance.hangars.take(np.isin(instance.hangars.station, used)),
        crew_bases=instance.crew_bases.take(np.isin(instance.crew_bases.station, used)),
        period=period,
    )
