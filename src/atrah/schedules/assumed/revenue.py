"""Revenue is counted once: by itinerary where there are any, and else by flight."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from atrah.io.sheets.sheet import Sheet
from atrah.io.tables.definitions.itineraries import LEG_COLUMNS, flights_taken
from atrah.model.instance import Instance
from atrah.schedules.legs.account import counted

_FLIGHT_REVENUE = ("demand", "fare")


def without_revenue_by_flight(sheets: Mapping[str, Sheet], notes: list[str]) -> Sheet:
    """Give the sheet of flights, with no demand and fare on those that itineraries take."""
    flights = sheets["flights"]
    taken = {name for column in LEG_COLUMNS for name in sheets["itineraries"].texts(column)}
    is_taken = np.array([name in taken for name in flights.texts("flight")])
    has_own = flights.is_filled("demand") | flights.is_filled("fare")
    if not (is_taken & has_own).any():
        return flights
    notes.append(
        "Did not use the schedule's demand and fare for the"
        f" {counted(int((is_taken & has_own).sum()), 'flight')} that itineraries take,"
        " since the revenue would be counted twice."
    )
    cells = dict(flights.cells)
    for column in cells.keys() & _FLIGHT_REVENUE:
        pairs = zip(cells[column], is_taken, strict=True)
        cells[column] = ["" if is_emptied else text for text, is_emptied in pairs]
    return replace(flights, cells=cells)


def doubts_about_revenue(instance: Instance) -> list[str]:
    """Tell of flights that earn both by themselves and by itineraries, or in neither way."""
    if not len(instance.itineraries):
        return []
    is_taken = flights_taken(instance.itineraries, instance.flights)
    earns = np.zeros(len(is_taken), dtype=bool)
    earns[instance.options.flight[instance.options.revenue > 0]] = True
    must_fly = np.isinf(instance.flights.drop_cost)  # unlike a ferry
    doubts = []
    if twice := int((is_taken & earns).sum()):
        doubts.append(
            f"Check this: options.csv has revenue for {counted(twice, 'flight')} that itineraries"
            " take. Their fares add to it, so it should hold only other revenue, such as cargo."
        )
    if idle := int((~is_taken & ~earns & must_fly).sum()):
        doubts.append(f"Check this: no itinerary and no revenue for {counted(idle, 'flight')}.")
    return doubts
