"""A plan as the verifier sees it: each row joined with what the instance says of it."""

from typing import NamedTuple

import numpy as np

from atrah.model.instance import Instance, Options
from atrah.model.plan import Plan
from atrah.model.table import NONE, Flags, Ints, Names, positions


class Leg(NamedTuple):
    """A flight as a plan flies it. Fleets, stations and flights are given by their rows."""

    name: str
    fleet: int
    origin: int
    destination: int
    departure: int
    """The minute at which it leaves, with its shift."""
    block: int
    """Its fleet's minutes from gate to gate."""
    cost: float
    """Its option's cost less revenue."""
    next: int
    """The flight that the aircraft flies next. NONE for the last of a tail's line."""
    ground: int
    """The minutes on the ground until then."""
    checked: bool
    """Whether the aircraft is checked in that time."""
    shift: int
    """The minutes by which it leaves later than scheduled."""
    check_kind: str
    """The kind of the check, if there is one. Empty for the fleet's own."""
    turn: int
    """The least minutes on the ground after it, unless its connection is forced."""


Legs = dict[int, Leg]
"""The legs by flight, in the order of the plan's rows."""


def option_rows(instance: Instance, flight: Ints, fleet: Ints) -> Ints:
    """The row of `options` for each pair of a flight and a fleet, all of which must exist."""
    options = instance.options
    fleet_count = len(instance.fleets)
    return positions(flight * fleet_count + fleet, options.flight * fleet_count + options.fleet)


def turns_after(instance: Instance, flown: Options) -> Ints:
    """The minutes of the turn after each option: its fleet's or its station's, and any extra."""
    turns = instance.turns
    station = instance.flights.destination[flown.flight]
    special = np.full((len(instance.fleets), len(instance.stations)), NONE)
    special[turns.fleet, turns.station] = turns.turn
    at_station = special[flown.fleet, station]
    usual = np.where(at_station == NONE, instance.fleets.turn[flown.fleet], at_station)
    return np.asarray(usual + instance.flights.extra_turn[flown.flight])


def legs_of(instance: Instance, plan: Plan) -> Legs:
    """The legs of a week's plan whose flights and options exist."""
    flight = positions(plan.flight, instance.flights.name)
    fleet = positions(plan.fleet, instance.fleets.name)
    return joined_legs(
        instance,
        instance.options.take(option_rows(instance, flight, fleet)),
        next_flight=positions(plan.next_flight, instance.flights.name),
        ground=plan.ground_minutes,
        checked=plan.check_after,
        check_kind=plan.check_kind,
        shift=plan.shift_minutes,
    )


def joined_legs(
    instance: Instance,
    flown: Options,
    *,
    next_flight: Ints,
    ground: Ints,
    checked: Flags,
    check_kind: Names,
    shift: Ints,
) -> Legs:
    """Make a leg of each option that is flown. The arrays have a row for each of them."""
    flights = instance.flights.take(flown.flight)
    # Going by whole columns, in the order of the fields, is much quicker than by cells.
    legs = map(
        Leg,
        flights.name.tolist(),
        flown.fleet.tolist(),
        flights.origin.tolist(),
        flights.destination.tolist(),
        (flights.departure + shift).tolist(),
        flown.block.tolist(),
        (flown.cost - flown.revenue).tolist(),
        next_flight.tolist(),
        ground.tolist(),
        checked.tolist(),
        shift.tolist(),
        check_kind.tolist(),
        turns_after(instance, flown).tolist(),
    )
    return dict(zip(flown.flight.tolist(), legs, strict=True))
