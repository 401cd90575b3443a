"""The tables `delays` and `later_delays`: how late flights land in each of some scenarios."""

import numpy as np

from atrah.io.formats.write import Columns
from atrah.io.limits import MOST_CELLS, MOST_MINUTES
from atrah.io.sheets.header import Layout
from atrah.io.sheets.sheet import Sheet
from atrah.model.errors import Fault, TooLargeError
from atrah.model.instance import Delays, Flights

LAYOUT = Layout(required=("flight", "scenario", "minutes"), numeric=("minutes",))


def read(sheet: Sheet, flights: Flights) -> Delays:
    """Read the delays, and number the scenarios in the order in which they first appear."""
    sheet.require_unique("flight", "scenario")
    scenario_names = sheet.names("scenario")
    minutes = sheet.amounts("minutes", empty=0.0, low=-MOST_MINUTES)
    numbers = {name: number for number, name in enumerate(dict.fromkeys(scenario_names))}
    if len(numbers) * len(flights) > MOST_CELLS:
        cause = f"its scenarios and the flights make more than {MOST_CELLS:,} delays"
        raise TooLargeError(Fault(sheet.file, cause))
    return Delays(
        flight=sheet.references("flight", flights.name, "flight"),
        scenario=np.array([numbers[name] for name in scenario_names], dtype=np.int64),
        minutes=minutes,
    )


def write(delays: Delays, flights: Flights) -> Columns:
    """Return one of an instance's two tables of delays, with its scenarios by number."""
    return {
        "flight": flights.name[delays.flight],
        "scenario": delays.scenario,
        "minutes": delays.minutes,
    }
