"""A plan as the verifier sees it."""

from typing import NamedTuple

from atrah.model.instance import Instance
from atrah.model.plan import Plan
from atrah.model.table import Ints, positions


class Leg(NamedTuple):
    """A row of the plan, joined with what the instance says of it."""

    name: str
    fleet: int
    origin: int
    destination: int
    departure: int
    block: int
    cost: float
    next: int
    ground: int
    checked: bool
    shift: int


Legs = dict[int, Leg]


def option_rows(instance: Instance, flight: Ints, fleet: Ints) -> Ints:
    options, fleets = instance.options, len(instance.fleets)
    return positions(flight * fleets + fleet, options.flight * fleets + options.fleet)


def legs_of(instance: Instance, plan: Plan) -> Legs:
    flights, options = instance.flights, instance.options
    flight_of = {name: index for index, name in enumerate(flights.name)}
    rows = option_rows(
        instance, positions(plan.flight, flights.name), positions(plan.fleet, instance.fleets.name)
    )
    legs = {}
    for row, (name, option) in enumerate(zip(plan.flight, rows.tolist(), strict=True)):
        flight, fleet = flight_of[name], int(options.fleet[option])
        legs[flight] = Leg(
            name,
            fleet,
            int(flights.origin[flight]),
            int(flights.destination[flight]),
            int(flights.departure[flight] + plan.shift_minutes[row]),
            int(options.block[option]),
            float(options.cost[option] - options.revenue[option]),
            flight_of[plan.next_flight[row]],
            int(plan.ground_minutes[row]),
            bool(plan.check_after[row]),
            int(plan.shift_minutes[row]),
        )
    return legs
