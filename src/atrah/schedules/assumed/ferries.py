"""Empty flights that a week may use to balance."""

from atrah.io.formats import cells
from atrah.model.clock import DAY, day_of_week, time_of_day
from atrah.schedules.assumed.balancing import unbalanced_flights
from atrah.schedules.legs.clock import Columns

FERRY_MARK = "ferry-"
FERRY_GROUND = 60
"""Minutes between a ferry and the flight that it serves."""


def add_ferries(flights: Columns, notes: list[str]) -> None:
    """For each flight with no return, one that takes its aircraft back afterwards, and one that fetches it before."""
    row_of = {name: row for row, name in enumerate(flights["flight"])}
    rows = [row_of[name] for name in unbalanced_flights(flights)]
    if not rows:
        return
    flights["drop_cost"] = [""] * len(row_of)
    for row in rows:
        own = {name: column[row] for name, column in flights.items()}
        leaves, lead = (
            (own["day"] - 1) * DAY + cells.time_of_day(own["departure"]),
            own["block_minutes"] + FERRY_GROUND,
        )
        for when, minute in (("after", leaves + lead), ("before", leaves - lead)):
            ferry = own | dict.fromkeys(("series", "planned_fleet", "demand", "fare"), "")
            ferry |= {"flight": f"{FERRY_MARK}{when}-{own['flight']}", "drop_cost": 0}
            ferry |= {"origin": own["destination"], "destination": own["origin"]}
            ferry |= {"day": day_of_week(minute), "departure": time_of_day(minute)}
            for name, column in flights.items():
                column.append(ferry[name])
    notes.append(
        f"Offered ferries for {len(rows):,} flights with no return, one before and one after each."
    )
